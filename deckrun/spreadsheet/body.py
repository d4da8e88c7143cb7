"""Account for every row: it gives values to the series, or the user is told that it does not."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from deckrun.diagnostics import DeckError, Messages, Place
from deckrun.spreadsheet.labels import is_time, is_year
from deckrun.spreadsheet.layout import TOTAL, Layout
from deckrun.spreadsheet.numerals import is_number
from deckrun.spreadsheet.sheet import Row

_YEAR_OR_SPAN = re.compile("[12][0-9]{3}( ?(-|–|to) ?[0-9]{2,4})?")
_LONGEST_QUOTE = 40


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
    ticks = dict(zip(layout.body, layout.axis.ticks, strict=True)) if layout.axis else {}
    rows = [row for row in layout.body if ticks.get(row) is not None or not _is_aside(layout, row)]
    rows = rows or layout.body
    _report_rows_left_out(layout, rows, messages)
    _check_header(layout, messages)
    entries: list[Entry] = []
    for row in rows:
        entries += _entries_in(layout, row, ticks.get(row), rows)
    if layout.width == 1:
        _refuse_empty_rows(layout)
    return entries


def _entries_in(layout: Layout, row: Row, tick: int | None, rows: Sequence[Row]) -> Iterator[Entry]:
    sheet = layout.sheet
    if tick is None and layout.months:
        raise sheet.error(row, "belongs to no year that can be read")
    texts = _value_cells(layout, row, rows)
    for index, text, month in zip(layout.value_columns, texts, layout.months or [0], strict=True):
        if sheet.is_transposed:
            line, heading = sheet.source_lines[index], _label(layout, row)
        else:
            line, heading = row.line, layout.header.cell(index) if layout.months else ""
        name = f"row {line} under {heading}" if heading else f"row {line}"
        yield Entry(name, sheet.place(line), text, None if tick is None else tick + month, row)


def _refuse_empty_rows(layout: Layout) -> None:
    """Raise at a gap in a single column, where only an empty row can mark a missing value."""
    sheet = layout.sheet
    neighbours = list(pairwise(row.line for row in layout.body))
    spacing = min((below - above for above, below in neighbours), default=1)
    for above, below in neighbours:
        opens_a_quote = sheet.lines[above - 1].count('"') == 1  # so its cell has several lines
        if below - above > spacing and not opens_a_quote:
            raise sheet.error(Row(above + spacing, (), 0), "is empty: a gap in the series")


def _label(layout: Layout, row: Row) -> str:
    columns = sorted(layout.time_columns) or [0]
    return " ".join(row.cell(index) for index in columns).strip()


def _is_aside(layout: Layout, row: Row) -> bool:
    """Tell whether a row with no tick is a total, a repeated header or a note."""
    label = _label(layout, row).lower()
    if TOTAL.fullmatch(label) or TOTAL.fullmatch(row.cell(0).lower()):
        return True
    if row.cells == layout.header.cells:
        return True
    is_other_frequency = is_time(label) or _YEAR_OR_SPAN.fullmatch(label)  # a year among quarters
    return bool(layout.axis and (is_other_frequency or not row.has_number))


def _value_cells(layout: Layout, row: Row, rows: Sequence[Row]) -> list[str]:
    """Return the row's values, or raise if it is not sure which column each belongs to."""
    sheet, texts = layout.sheet, [row.cell(index) for index in layout.value_columns]
    header_width = len(layout.header.cells)
    seasons_end_the_row = layout.months and layout.value_columns[-1] == header_width - 1
    width = header_width if seasons_end_the_row else layout.width
    is_short = row.is_ragged and len(row.cells) < width
    if seasons_end_the_row and is_short and row in (rows[0], rows[-1]):
        # A part-year touches the rest of the series: the latest year lacks its last seasons,
        # and the earliest its first.
        is_latest = _label(layout, row) >= max(_label(layout, rows[0]), _label(layout, rows[-1]))
        return texts if is_latest else sorted(texts, key=bool)
    if row.is_ragged:
        advice = "blanks cannot show which is missing or extra, so part the cells with commas"
    elif sheet.delimiter and is_number(row.cell(width)):
        advice = "a number that holds the separator needs quotes"
    else:
        return texts
    raise sheet.error(row, f"has {len(row.cells)} cells, unlike the rest; {advice}")


def _report_rows_left_out(layout: Layout, rows: Sequence[Row], messages: Messages) -> None:
    header = layout.header
    used_lines = {row.line for row in (*rows, header)}
    for is_used, group in groupby(layout.sheet.rows, lambda row: row.line in used_lines):
        run = [row for row in group if not row.is_comment and row.cells != header.cells]
        if is_used or not run:
            continue
        reaches_values = any(row.cell(index) for row in run for index in layout.value_columns)
        is_title = run[0].line < header.line and not reaches_values
        if not is_title:
            _report_run(layout, run, rows[0].line, messages)


def _report_run(layout: Layout, run: Sequence[Row], first_used: int, messages: Messages) -> None:
    """Name some rows that are left out: in a note if they cannot be data, or else a warning."""
    first, last, noun = run[0], run[-1], layout.sheet.row_noun
    which = f"{noun}s {first.line} to {last.line} are" if len(run) > 1 else f"{noun} {last.line} is"
    is_above = last.line < first_used
    what = "a heading" if is_above else "a total or a footer"
    quote = first.text[:_LONGEST_QUOTE].lstrip(", ")
    message = f"{which} taken for {what}, and left out: {quote}"
    if layout.axis and is_above and (last.line < layout.header.line or not last.has_number):
        messages.note(message)
    else:
        messages.warn(what, message)


def _check_header(layout: Layout, messages: Messages) -> None:
    header, row_noun, column_noun = layout.header, layout.sheet.row_noun, layout.sheet.column_noun
    heading, numeric = header.cell(layout.value_columns[0]), layout.numeric_columns()
    if is_number(heading) and not is_year(heading) and not layout.months:
        message = f"{row_noun} {header.line} is taken for the header, but holds a number"
        messages.warn("header", message)
    if numeric and 0 < len(header.cells) <= numeric[-1]:
        message = f"the header is too short, so a name may be of the wrong {column_noun}"
        messages.warn("short", message)
    if not layout.months:
        return
    for index in numeric:
        name = header.cell(index)
        if index > layout.value_columns[-1] and name != header.cell(layout.time_columns[0]):
            messages.warn("period", f"the {column_noun} {name!r} is no period, and is left out")
