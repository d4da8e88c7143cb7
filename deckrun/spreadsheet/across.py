"""Turn a table whose time runs across the top into one with a row for each period."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from deckrun.diagnostics import Messages, UsageError, counted
from deckrun.spreadsheet.axis import Axis, Column, find_axis, months_in, whole_number
from deckrun.spreadsheet.grid import MISSING, Grid, usual_width, without_footer
from deckrun.spreadsheet.labels import readings, season_of
from deckrun.spreadsheet.numerals import is_number
from deckrun.spreadsheet.rows import BLANKS, Row, Sheet

_MOST_ROWS_ABOVE = 30
_MOST_LISTED = 20


class Across(NamedTuple):
    """A row for each cell of the series. It holds the cell's value alone."""

    rows: list[Row]
    axis: Axis


class _Top(NamedTuple):
    header: Row
    body: list[Row]
    span: range  # the columns that are headed by times or seasons

    @property
    def labels(self) -> Column:
        corner = self.header.cell(self.span.start - 1) if self.span.start else ""
        return Column.of(0, corner, map(self.header.cell, self.span))

    @property
    def after(self) -> range:
        return range(self.span.stop, len(self.header.cells))

    def is_headed_as_years(self, index: int) -> bool:
        return Column.of(0, self.header.cell(index), ()).is_headed_as_years

    def side(self, index: int) -> Column:
        return Column.of(0, self.header.cell(index), (row.cell(index) for row in self.body))

    def cell(self, row: Row, index: int) -> Row:
        return Row(row.line, (row.cell(index),), 1, self.header.cell(index))


def read_across(
    sheet: Sheet, row_name: str | None, has_column: bool, messages: Messages
) -> Across | Grid | None:
    """A grid if one column of such a table is wanted, and None if it is no such table."""
    for top in _tops(sheet):
        quiet = Messages(sheet.file)
        kept = top._replace(body=without_footer(sheet, top.body, quiet))
        sides = [kept.side(index) for index in range(top.span.start)]
        sides += [kept.side(index) for index in top.after if top.is_headed_as_years(index)]
        months = _whole_year(top.labels._replace(heading=""))
        times = None if months else _even_axis(top.labels)
        years_down = next(filter(None, map(_years, sides)), None) if months else None
        months_down = next(filter(None, map(_whole_year, sides)), None) if times else None
        years_across = _years(top.labels) if months_down else None
        if not (years_down or years_across):
            is_long = len(kept.body) > 1 and any(map(_is_time, sides or [kept.side(0)]))
            times = times or _even_axis(top.labels)
            if not times or is_long or len(top.span) < 3:
                continue
            row = _chosen(sheet, top, row_name, has_column)
            _check_width(sheet, top, row)
            _note_other_columns(top, [row], messages)
            return Across([top.cell(row, index) for index in top.span], times)
        if row_name:
            raise UsageError("the whole table is one series, so it needs no --row", sheet.file)
        top = top._replace(body=without_footer(sheet, top.body, messages))
        if has_column:
            return Grid(top.header.cells, top.body)
        _note_other_columns(top, top.body, messages)
        if years_down and months:
            return _year_to_a_row(sheet, top, years_down, months, messages)
        assert years_across and months_down
        return _year_to_a_column(sheet, top, years_across, months_down, messages)
    if row_name:
        raise UsageError("--row needs years or dates across the top of the table", sheet.file)
    return None


def without_empty_ends(rows: list[Row], axis: Axis, messages: Messages) -> Across:
    filled = [index for index, row in enumerate(rows) if row.cell(0).lower() not in MISSING]
    kept = slice(filled[0], filled[-1] + 1) if filled else slice(None)
    if dropped := len(rows) - len(rows[kept]):
        ends = f"from {rows[kept][0].name} to {rows[kept][-1].name}"
        messages.note(f"the series runs {ends}, with {counted(dropped, 'empty cell')} outside it")
    return Across(rows[kept], axis._replace(ticks=axis.ticks[kept]))


def _tops(sheet: Sheet) -> list[_Top]:
    """The rows that could be such a header: none below a full row of words or of numbers."""
    tops, width = [], usual_width(sheet.rows)
    for index, row in enumerate(sheet.rows[: min(_MOST_ROWS_ABOVE, len(sheet.rows) - 1)]):
        body, header = sheet.rows[index + 1 :], row
        span = _longest_run([_is_label(cell.lower()) for cell in row.cells])
        if len(body) > 1 and _gives_units(body[0]):
            del body[0]
        if len(span) >= 2:
            is_wider = max(len(each.cells) for each in body) > len(row.cells)
            if not span.start and (is_wider or not is_number(body[0].cell(0))):  # no corner cell
                header = row._replace(cells=("", *row.cells))
                span = range(1, span.stop + 1)
            tops.append(_Top(header, body, span))
        is_worded = not span and len(row.cells) >= max(width - 1, 2) and all(row.cells[1:])
        if is_worded or (len(row.cells) >= width and any(map(is_number, row.cells))):
            break
    return tops


def _gives_units(row: Row) -> bool:
    return not any(_is_label(cell.lower()) or is_number(cell) for cell in row.cells)


def _is_label(cell: str) -> bool:
    return bool(season_of(cell) or whole_number(cell) or any(readings([cell], numerals=True)))


def _longest_run(flags: Sequence[bool]) -> range:
    runs = [list(run) for flag, run in groupby(range(len(flags)), flags.__getitem__) if flag]
    longest = max(runs, key=len, default=None)
    return range(longest[0], longest[-1] + 1) if longest else range(0)


def _even_axis(labels: Column) -> Axis | None:
    axis = find_axis([labels])
    if axis and axis.unit == "count" and not labels.is_headed_as_time:
        return None  # values may count too
    is_distinct = axis and len(set(axis.known)) == len(axis.known) > 1
    return axis if axis and is_distinct and 2 * axis.regular_steps >= len(axis.ticks) - 1 else None


def _is_time(side: Column) -> bool:
    axis = find_axis([side])
    return bool(axis and axis.step and (axis.unit != "count" or side.is_headed_as_time))


def _years(labels: Column) -> Axis | None:
    axis = find_axis([labels._replace(heading="year")])
    is_plausible = axis and (labels.is_headed_as_time or min(axis.known, default=0) >= 12_000)
    is_yearly = axis and axis.unit == "month" and not any(tick % 12 for tick in axis.known)
    return axis if is_plausible and is_yearly else None


class _Months(NamedTuple):
    offsets: list[int]  # from January of the year that they are listed under
    step: int


def _whole_year(labels: Column) -> _Months | None:
    months, step = months_in(labels) or ([], 1)
    offsets = [month - 1 for month in months if month]
    if len(offsets) != len(months) or sorted(k // step for k in offsets) != list(range(12 // step)):
        return None
    if all((b - a) % 12 == step for a, b in pairwise(offsets)):  # as April to March does
        offsets = [each + 12 * (each < offsets[0]) for each in offsets]
    return _Months(offsets, step)


def _year_to_a_row(
    sheet: Sheet, top: _Top, years: Axis, months: _Months, messages: Messages
) -> Across:
    cells = []
    for row, year in zip(top.body, years.ticks, strict=True):
        short = len(top.header.cells) - len(row.cells)
        is_plain = sheet.delimiter == BLANKS and not top.after
        if is_plain and short > 0 and year in (min(years.known), max(years.known)):
            # Blanks keep no place for an empty cell, but a part-year can only touch the rest.
            if len(top.body) > 1 and year == min(years.known):
                start = top.span.start
                row = row._replace(cells=(*row.cells[:start], *[""] * short, *row.cells[start:]))
        else:
            _check_width(sheet, top, row)
        cells.append([top.cell(row, index) for index in top.span])
    return _joined(sheet, cells, years, months, messages)


def _year_to_a_column(
    sheet: Sheet, top: _Top, years: Axis, months: _Months, messages: Messages
) -> Across:
    for row in top.body:
        _check_width(sheet, top, row)
    cells = [[top.cell(row, index) for row in top.body] for index in top.span]
    return _joined(sheet, cells, years, months, messages)


def _joined(
    sheet: Sheet, by_year: list[list[Row]], years: Axis, months: _Months, messages: Messages
) -> Across:
    ticks = []
    for cells, year in zip(by_year, years.ticks, strict=True):
        if year is None:
            raise sheet.error(cells[0], "belongs to no year that can be read")
        ticks += [year + offset for offset in months.offsets]
    if max(months.offsets) >= 12:
        messages.note("its years do not begin in January; each is dated by its first month")
    rows = [cell for cells in by_year for cell in cells]
    return Across(rows, years._replace(ticks=ticks, expected=months.step))


def _check_width(sheet: Sheet, top: _Top, row: Row) -> None:
    count, width = len(row.cells), len(top.header.cells)
    if sheet.delimiter == BLANKS and count != width:
        advice = "blanks cannot show which is missing or extra, so part the cells with commas"
        raise sheet.error(row, f"has {count} cells where the header has {width}; {advice}")
    sheet.refuse_extra_number(row, width, "the header")


def _note_other_columns(top: _Top, rows: Sequence[Row], messages: Messages) -> None:
    for index in top.after:
        if not top.is_headed_as_years(index) and any(is_number(row.cell(index)) for row in rows):
            heading = top.header.cell(index) or str(index + 1)
            messages.warn(heading, f"the column {heading!r} is no period, and is left out")


def _chosen(sheet: Sheet, top: _Top, name: str | None, has_column: bool) -> Row:
    rows = [row for row in top.body if any(is_number(row.cell(index)) for index in top.span)]
    labelled = {row: [cell for cell in row.cells[: top.span.start] if cell] for row in rows}
    wanted = (name or "").strip().casefold()
    named = [row for row in rows if wanted in map(str.casefold, labelled[row])]
    found = named or [row for row in rows if name in (None, str(row.line))]
    if len(found) == 1 and not has_column:
        return found[0]
    if has_column:
        problem = "the time runs across this table, so --column picks no series"
    elif name is None:
        problem = "the time runs across this table, and several rows hold numbers"
    else:
        problem = f"{'several rows are' if found else 'no row of numbers is'} called {name!r}"
    choices = named if len(named) > 1 else rows
    listed = [
        f"{row.line} ({labelled[row][0]})" if labelled[row] else str(row.line)
        for row in choices[:_MOST_LISTED]
    ]
    more = f", and {len(choices) - len(listed):,} more" if len(choices) > len(listed) else ""
    advice = f"choose a row by name or number with --row: {', '.join(listed)}{more}"
    raise UsageError(f"{problem}; {advice}", sheet.file)
