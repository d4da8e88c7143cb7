"""Work out the one description that a table is read by.

The key is the first column that mostly holds numbers or times. The body runs from the first row
with such a key to the last, and the rows above it name the columns. If the body has no column of
times, but a row of them at its top, the sheet is turned on its side and described in the same way.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby, takewhile
from typing import NamedTuple

from deckrun.diagnostics import DeckError, UsageError
from deckrun.spreadsheet.axis import TIMES, WHOLE, YEARS, Axis, Column, find_axis, months_in
from deckrun.spreadsheet.labels import is_time, mostly, season_of
from deckrun.spreadsheet.numerals import is_failure, is_missing, is_number, is_spoilt
from deckrun.spreadsheet.sheet import Choices, Row, Sheet

TOTAL = re.compile(
    r"((grand|sub|annual|yearly)[ -]?)?(totals?|sum|average|avg|mean)([:.]|:? \(?[0-9].*)?"
    r"|annual|year|.* (total|average|mean|annual|year|m13|q0?5)"
)
_HOLDS_YEAR = re.compile("[12][0-9]{3}")
_MOST_LISTED = 20


class Layout(NamedTuple):
    sheet: Sheet
    above: list[Row]  # the rows that name the columns, the header first
    body: list[Row]
    width: int
    axis: Axis | None = None
    values: Sequence[int] = ()  # the column of values, or one for each season of the year
    months: Sequence[int] = ()  # in which those seasons begin, January being 0

    @property
    def header(self) -> Row:
        return self.above[0] if self.above else Row(0, (), 0)

    @property
    def times(self) -> tuple[int, ...]:
        return self.axis.columns if self.axis else ()

    def column(self, index: int) -> Column:
        heading = self.header.cell(index).lower().rstrip(",:")
        return Column(index, heading, [row.cell(index).lower() for row in self.body])

    def numeric(self) -> list[int]:
        """The columns that could hold the values."""
        others = [k for k in range(self.width) if k not in self.times]
        filled = ([r.cell(k) for r in self.body if not is_missing(r.cell(k))] for k in others)
        counts = ((sum(is_number(c) or is_failure(c) for c in each), len(each)) for each in filled)
        return [k for k, (some, every) in zip(others, counts, strict=True) if 2 * some >= every > 0]

    def listed(self, indices: Sequence[int]) -> str:
        numbers = self.sheet.turned or range(1, self.width + 1)
        names = [f"{numbers[k]} ({self.header.cell(k)})".removesuffix(" ()") for k in indices]
        return ", ".join(names[:_MOST_LISTED]) + ", ..." * (len(names) > _MOST_LISTED)

    def named(self, name: str) -> int:
        """A column by any of its headings, or by its number."""
        every, noun = range(self.width), self.sheet.nouns[1]
        headings = self.above[:1] if name.isdecimal() else self.above
        by_name = ([k for k in every if _same(row.cell(k), name)] for row in headings)
        found = next(filter(None, by_name), [])
        if len(found) != 1:
            found = [k for k in every if self.listed([k]).split()[0] == name] or found
        if len(found) != 1:
            problem = f"several {noun}s are" if found else f"no {noun} is"
            advice = f"choose by name or number from {self.listed(found or every)}"
            raise UsageError(f"{problem} called {name!r}; {advice}", self.sheet.file)
        return found[0]


def describe(sheet: Sheet, choices: Choices) -> Layout:
    for name, value in choices.where:
        sheet = _where(_framed(sheet, choices.header_row), name, value)
    down = _timed(_framed(sheet, choices.header_row), choices.time_columns)
    is_dated = choices.time_columns or (down.axis and down.axis.unit != "row")
    across = _across(down) if choices.row or not is_dated else None
    if across and not (across.months and choices.column):
        if choices.column:
            raise UsageError("--column picks no series here: use --row", sheet.file)
        return _with_values(across, choices.row)
    if choices.row:
        raise UsageError("--row needs years or dates across the top of the table", sheet.file)
    return _with_values(down, choices.column)


def _framed(sheet: Sheet, header_row: int | None) -> Layout:
    """Where the header and the body are."""
    rows = [row for row in sheet.rows if row.line > (header_row or 0) and not row.is_comment]
    widths = Counter(len(row.cells) for row in rows if row.has_number)
    if not widths:
        raise DeckError("the table holds no numbers" + " below that header" * bool(header_row))
    width = max(widths, key=lambda each: (widths[each], each))
    full = {row.line: row for row in rows if row.has_number and len(row.cells) >= min(width, 2)}
    usual = ([row for row in full.values() if not row.is_ragged] or rows)[:200]
    keys = (k for k in range(width) if 2 * sum(_is_figure(r.cell(k)) for r in usual) >= len(usual))
    key = next(keys, width - 1)
    model = usual[len(usual) // 2].cell(key)
    runs = [list(run) for fits, run in groupby(rows, lambda r: _belongs(r, key, model)) if fits]
    runs = [run for run in runs if any(r.line in full for r in run)] or [rows]  # not a lone year
    body = [row for row in rows if runs[0][0].line <= row.line <= runs[-1][-1].line]
    nearest = [r for r in sheet.rows[::-1] if r.line < body[0].line]
    above = _headers([r for r in nearest if header_row in (None, r.line)], usual, width, key)
    return Layout(sheet, above, body, max(width, len(above[0].cells) if above else 0))


def _headers(nearest: Sequence[Row], usual: Sequence[Row], width: int, key: int) -> list[Row]:
    """The best names the time, or leaves the corner above it empty. Units and codes do neither."""
    worded = [row for row in nearest if re.search(r"\w", row.text)]
    whole = [_with_corner(r, usual) if r.cells[1:] or r is worded[0] else r for r in worded]
    above = list(takewhile(lambda r: not r.is_ragged, (r for r in whole if r.cells[width > 1 :])))
    above.sort(key=lambda row: (row.cell(0) != "", row.cells.count("")))
    return sorted(above, key=lambda row: not TIMES.fullmatch(row.cell(key).lower()))


def _is_figure(cell: str) -> bool:
    return is_number(cell) or is_time(cell.lower()) or bool(season_of(cell.lower()))


def _belongs(row: Row, key: int, model: str) -> bool:
    """Its key is a figure, or is a misspelt one beside a number."""
    cell = row.cell(key)
    is_prose = row.is_ragged and any(map(str.isalpha, row.cells))
    if is_prose or TIMES.fullmatch(row.cell(0).lower()) or TOTAL.fullmatch(row.cell(0).lower()):
        return False
    is_alike = len(cell) == len(model) and re.search("[0-9]", cell) and row.has_number
    if is_number(model):
        return is_number(cell) or is_time(cell.lower()) or is_spoilt(cell)
    return _is_figure(cell) or is_spoilt(cell) or bool(is_alike)


def _with_corner(header: Row, rows: Sequence[Row]) -> Row:
    """R heads every column but its first. Others leave the heading off a last one, of remarks."""
    if not header.written == len(header.cells) == max(len(row.cells) for row in rows) - 1:
        return header
    own, beside, last = ([row.cell(k).lower() for row in rows] for k in (0, 1, header.written))
    heading = header.cell(0).lower()
    if TIMES.fullmatch(heading):
        is_dated = [mostly(c, is_time) or mostly(c, _HOLDS_YEAR.search) for c in (own, beside)]
        is_short = own == beside or is_dated == [False, True]
    else:
        is_numbered = own[:2] == ["1", "2"] and not Column(0, heading, own).is_counter
        is_short = is_numbered or mostly(last, is_number)
    return header._replace(cells=("",) * is_short + header.cells, is_ragged=False)


def _timed(layout: Layout, names: Sequence[str] = (), values: int | None = None) -> Layout:
    """With its axis. A row for each year, under the seasons of a whole year, is one series."""
    columns = [layout.column(k) for k in range(layout.width) if k != values]
    axis = None if list(names) == ["none"] else find_axis(columns)
    chosen = [layout.column(layout.named(name)) for name in names if name != "none"]
    dated = axis.columns if axis and axis.unit != "row" else ()
    if any(each.position not in dated for each in chosen):
        words = ("year", "month", "day") if chosen[1:] else ("time",)
        axis = find_axis([c._replace(heading=w) for c, w in zip(chosen, words, strict=False)])
        if not axis:
            raise UsageError(f"the times in {names[0]!r} are not understood", layout.sheet.file)
    for header in layout.above if axis and axis.is_of_years else ():
        cells = [cell.lower() for cell in header.cells]
        flags = [bool(season_of(cell) or WHOLE.fullmatch(cell)) for cell in cells]
        for run in (list(run) for _, run in groupby(range(len(cells)), flags.__getitem__)):
            months, step = months_in(Column(0, "", [cells[k] for k in run])) or ([], 1)
            known = [month for month in months if month is not None]
            if sorted(k // step for k in known) == [*range(12 // step)] and known == months:
                return layout._replace(above=[header], axis=axis, values=run, months=known)
    return layout._replace(axis=axis)


def _across(down: Layout) -> Layout | None:
    sheet = down.sheet
    for top in sorted([*down.above[:2], down.body[0]]):
        rows = [r for r in sheet.rows if r.line > top.line and (r.cells[1:] or _is_figure(r.text))]
        if not any(row.has_number for row in rows) or len(top.cells) < 2:
            continue
        if _is_figure(top.cell(0)) and max(len(row.cells) for row in rows) > top.written:
            top = top._replace(cells=("", *top.cells), is_ragged=False)  # it has no corner cell
        layout = _timed(_framed(sheet.on_its_side([top, *rows]), None))
        axis = layout.axis
        is_even = axis and axis.unit != "row" and axis.is_even and len(layout.body) > 2
        if 0 in layout.times and (is_even or layout.months):
            return layout
    return None


def _where(layout: Layout, name: str, value: str) -> Sheet:
    sheet = layout.sheet
    if any(_same(cell, name) for cell in layout.body[0].cells):  # the times run across
        layout = layout._replace(above=layout.body[:1], body=layout.body[1:])
    index = layout.named(name)
    others = {row for row in layout.body if not _same(row.cell(index), value)}
    if len(others) == len(layout.body):
        found = ", ".join(list(dict.fromkeys(r.cell(index) for r in layout.body))[:_MOST_LISTED])
        raise UsageError(f"no row has {value!r} under {name}, which holds {found}", sheet.file)
    if blank := sorted(row for row in others if row.has_number and not row.cell(index)):
        raise sheet.error(blank[0], f"has nothing under {name}, so --where cannot place it")
    return sheet._replace(rows=[row for row in sheet.rows if row not in others])


def _with_values(layout: Layout, name: str | None) -> Layout:
    sheet, noun = layout.sheet, layout.sheet.nouns[1]
    if layout.months and not name:
        return layout
    found = [layout.named(name)] if name else layout.numeric()
    # What is left may be the values, though they look like times.
    times = [layout.column(k) for k in layout.times if k or layout.width == 1]
    spare = [c.position for c in times if mostly(c.cells, is_number) and not YEARS.match(c.heading)]
    is_counted = not name and found and layout.column(found[0]).is_counter
    if is_counted and (found[1:] or spare) and (layout.axis or layout.above):
        del found[0]
    if not (found := found or spare) or (sheet.turned and found[0] in layout.times):
        raise DeckError(f"no {noun} holds values; if one does, name it with --{noun}")
    if found[1:]:
        advice = f"choose one by name or number with --{noun}: {layout.listed(found)}"
        raise UsageError(f"several {noun}s hold numbers; {advice}", sheet.file)
    layout = _timed(layout, (), found[0]) if found[0] in layout.times else layout
    return layout._replace(values=found, months=())


def _same(cell: str, name: str) -> bool:
    """A heading may hold a line break, or have lost the mark that made its line a comment."""
    return len({"".join(each.split()).strip("#%,").casefold() for each in (cell, name)}) == 1
