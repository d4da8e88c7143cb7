"""Account for every row: it gives values to the series, or the user is told that it does not."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from deckrun.diagnostics import DeckError, Messages, Place
from deckrun.spreadsheet.labels import is_time, is_year
from deckrun.spreadsheet.layout import TOTAL, Layout
from deckrun.spreadsheet.numerals import is_number
from deckrun.spreadsheet.sheet import Row

_YEARS = re.compile("[12][0-9]{3}( ?(-|–|to) ?[0-9]{2,4})?")


class Entry(NamedTuple):
    """One cell of the series."""

    name: str
    place: Place
    text: str
    tick: int | None
    row: Row

    def error(self, problem: str) -> DeckError:
        return DeckError(f"{self.name} {problem}", self.place)


def entries_of(layout: Layout, messages: Messages) -> list[Entry]:
    sheet, entries = layout.sheet, []
    ticks = dict(zip(layout.body, layout.axis.ticks, strict=True)) if layout.axis else {}
    rows = [row for row in layout.body if ticks.get(row) is not None or not _is_aside(layout, row)]
    _tell_of_the_rest(layout, rows := rows or layout.body, messages)
    for row in rows:
        if (tick := ticks.get(row)) is None and layout.months:
            raise sheet.error(row, "belongs to no year that can be read")
        texts = _value_cells(layout, row, rows)
        for index, text, month in zip(layout.values, texts, layout.months or [0], strict=True):
            line, under = row.line, layout.header.cell(index) if layout.months else ""
            if sheet.turned:
                line, under = sheet.turned[index], _label(layout, row)
            name = f"row {line} under {under}" if under else f"row {line}"
            when = None if tick is None else tick + month
            entries.append(Entry(name, sheet.place(line), text, when, row))
    # With one column, nothing but an empty row can mark a missing value.
    lines = list(pairwise(row.line for row in layout.body if layout.width == 1))
    spacing = min((below - above for above, below in lines), default=1)
    for above in (above for above, below in lines if below - above > spacing):
        if sheet.lines[above - 1].count('"') != 1:
            raise sheet.error(Row(above + spacing, (), 0), "is empty: a gap in the series")
    return entries


def _label(layout: Layout, row: Row) -> str:
    return " ".join(map(row.cell, sorted(layout.times) or [0])).strip()


def _is_aside(layout: Layout, row: Row) -> bool:
    """A total or a repeated header. Among times, also words alone, or a year among quarters."""
    label = _label(layout, row).lower()
    is_total = TOTAL.fullmatch(label) or TOTAL.fullmatch(row.cell(0).lower())
    is_foreign = layout.axis and (not row.has_number or is_time(label) or _YEARS.fullmatch(label))
    return bool(is_total or is_foreign or row.cells == layout.header.cells)


def _value_cells(layout: Layout, row: Row, rows: Sequence[Row]) -> list[str]:
    """Each must be sure of its column. A part-year can only touch the rest of the series."""
    sheet, texts = layout.sheet, [row.cell(index) for index in layout.values]
    ends_year = layout.months and layout.values[-1] == len(layout.header.cells) - 1
    width = len(layout.header.cells) if ends_year else layout.width
    if row.is_ragged and ends_year and len(row.cells) < width and row in (rows[0], rows[-1]):
        is_latest = _label(layout, row) >= max(_label(layout, rows[0]), _label(layout, rows[-1]))
        return texts if is_latest else sorted(texts, key=bool)
    if row.is_ragged or (sheet.delimiter and is_number(row.cell(width))):
        advice = "blanks cannot show which is missing or extra, so part the cells with commas"
        advice = advice if row.is_ragged else "a number that holds the separator needs quotes"
        raise sheet.error(row, f"has {len(row.cells)} cells, unlike the rest; {advice}")
    return texts


def _tell_of_the_rest(layout: Layout, rows: Sequence[Row], messages: Messages) -> None:
    sheet, (noun, other), header = layout.sheet, layout.sheet.nouns, layout.header
    used = {row.line for row in (*rows, header)}
    for is_used, group in groupby(sheet.rows, lambda row: row.line in used):
        run = [row for row in group if not row.is_comment and row.cells != header.cells]
        has_cell = any(row.cell(k) for row in run for k in layout.values)
        if is_used or not run or (run[0].line < header.line and not has_cell):
            continue
        first, last = run[0], run[-1]
        which = f"{noun}s {first.line} to {last.line} are" if run[1:] else f"{noun} {last.line} is"
        what = "a heading" if last.line < rows[0].line else "a total or a footer"
        is_apart = what == "a heading" and (last.line < header.line or not last.has_number)
        text = f"{which} taken for {what}, and left out: {first.text[:40].lstrip(', ')}"
        messages.note(text) if layout.axis and is_apart else messages.warn(what, text)
    heading, numeric = header.cell(layout.values[0]), layout.numeric()
    if is_number(heading) and not is_year(heading) and not layout.months:
        messages.warn("header", f"{noun} {header.line} is taken for the header, but holds a number")
    if numeric and 0 < len(header.cells) <= numeric[-1]:
        messages.warn("short", f"the header is too short, so a name may be of the wrong {other}")
    for name in (header.cell(k) for k in numeric if layout.months and k > layout.values[-1]):
        if name != header.cell(layout.times[0]):
            messages.warn("period", f"the {other} {name!r} is no period, and is left out")
