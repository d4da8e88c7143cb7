"""Choose a table's series, and read it without gaps or guesses kept quiet."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from deckrun.cards.source import Source
from deckrun.cards.textfile import TextFile
from deckrun.diagnostics import DeckError, Messages, UsageError
from deckrun.spreadsheet import numerals, workbook
from deckrun.spreadsheet.across import Across, read_across, without_empty_ends
from deckrun.spreadsheet.axis import Axis, Column, find_axis
from deckrun.spreadsheet.grid import Grid, find_grid
from deckrun.spreadsheet.order import UNCHECKED, check_steps, oldest_first
from deckrun.spreadsheet.rows import Row, Sheet, split
from deckrun.spreadsheet.series import Series


class Table(NamedTuple):
    source: Source
    column: str | None = None
    row: str | None = None
    sheet: str | None = None
    decimal_mark: str | None = None
    encoding: str | None = None


def read_series(table: Table, messages: Messages) -> Series:
    sheet = _open(table, messages)
    found = read_across(sheet, table.row, bool(table.column), messages)
    axis: Axis | None
    if isinstance(found, Across):
        index = 0
        rows, axis = without_empty_ends(*oldest_first(sheet, *found, messages), messages)
    else:
        grid = found or find_grid(sheet, messages)
        index, axis = _values_and_time(sheet, grid, table.column, messages)
        _check_rows(sheet, grid)
        rows, axis = oldest_first(sheet, grid.body, axis, messages) if axis else (grid.body, None)
    mark = table.decimal_mark or _decimal_mark(sheet, rows, index, messages)
    values = tuple(_value(sheet, row, index, mark) for row in rows)
    if axis:
        check_steps(sheet, rows, axis, messages)
    return Series(values, tuple(row.name for row in rows), axis.calendar() if axis else None)


def _open(table: Table, messages: Messages) -> Sheet:
    name = table.source.name
    with table.source.open() as stream:
        try:
            start = stream.tell()
            head = stream.read(8)
            if workbook.is_workbook(head):
                return workbook.read_sheet(name, head + stream.read(), table.sheet)
            if table.sheet:
                raise UsageError("--sheet is for workbooks, and this is none", name)
            stream.seek(start)
            return split(name, list(TextFile(stream, name, table.encoding).lines()), messages)
        except OSError as error:
            raise UsageError(f"cannot read it: {error.strerror}", name) from None


def _values_and_time(
    sheet: Sheet, grid: Grid, name: str | None, messages: Messages
) -> tuple[int, Axis | None]:
    columns = list(map(grid.column, range(len(grid.headings))))
    index = _named_column(sheet, grid, name) if name else _last_resort(columns)
    others = [column for column in columns if column.position != index]
    is_alone = len(grid.headings) == 1 and not (others and others[0].is_headed_as_years)
    axis = None if is_alone else find_axis(others)
    if index is None:
        index = _only_column(sheet, grid, others, axis)
    if not axis or axis.unit == "count":
        for column in others:
            is_used = column.position == index or (axis and column.position in axis.columns)
            if not is_used and column.looks_like_time:
                where = _labels(grid, [column.position])
                example = grid.body[0].cell(column.position)
                message = f"column {where} looks like times, but {example!r} is not understood"
                messages.warn("time", f"{message}, so {UNCHECKED}")
                break
    return index, axis


def _last_resort(columns: Sequence[Column]) -> int | None:
    """Where one column alone could hold the values, it does, however like times they look."""
    numeric = [each for each in columns if each.is_numeric]
    if len(numeric) == 2 and numeric[0].is_counter:
        del numeric[0]
    if len(numeric) != 1 or numeric[0].is_headed_as_years:
        return None
    (only,) = numeric
    axis = None if only.position else find_axis([only])
    return None if axis and axis.unit == "month" else only.position


def _labels(grid: Grid, indices: Sequence[int]) -> str:
    headings = grid.headings
    return ", ".join(f"{i + 1} ({headings[i]})" if headings[i] else str(i + 1) for i in indices)


def _named_column(sheet: Sheet, grid: Grid, name: str) -> int:
    *folded, wanted = (each.strip().casefold() for each in (*grid.headings, name))
    if wanted not in folded:  # a heading may hold a line break
        *folded, wanted = ("".join(each.split()) for each in (*folded, wanted))
    if folded.count(wanted) == 1:
        return folded.index(wanted)
    if name.isdecimal() and len(name) < 10 and 1 <= int(name) <= len(folded):
        return int(name) - 1
    problem = "several columns are" if wanted in folded else "no column is"
    choices = _labels(grid, range(len(folded)))
    raise UsageError(f"{problem} called {name!r}; the columns are {choices}", sheet.file)


def _only_column(sheet: Sheet, grid: Grid, columns: Sequence[Column], axis: Axis | None) -> int:
    taken = axis.columns if axis else ()
    numeric = [each for each in columns if each.position not in taken and each.is_numeric]
    if not numeric:
        raise DeckError("no column holds values; if one does, name it with --column")
    if len(numeric) > 1 and numeric[0].is_counter and (axis or any(grid.headings)):
        del numeric[0]
    if len(numeric) > 1:
        raise UsageError(
            f"several columns hold numbers: {_labels(grid, [each.position for each in numeric])}; "
            "choose one by name or number with --column",
            sheet.file,
        )
    return numeric[0].position


def _check_rows(sheet: Sheet, grid: Grid) -> None:
    width, rows = len(grid.headings), grid.body
    for row in rows:
        sheet.refuse_extra_number(row, width, "the table")
    # With one column, nothing but an empty row can mark a missing value.
    spacing = min((b.line - a.line for a, b in pairwise(rows)), default=1)
    for above, below in pairwise(rows):
        if width == 1 and below.line - above.line > spacing and "\n" not in above.cell(0):
            raise sheet.error(Row(above.line + spacing, (), 0), "is empty: a gap in the series")


def _decimal_mark(sheet: Sheet, rows: list[Row], index: int, messages: Messages) -> str:
    own = [row.cell(index) for row in rows]
    for cells in (own, [cell for row in rows for cell in row.cells]):
        if mark := next(filter(None, map(numerals.proven_mark, cells)), None):
            return mark
    mark, other = ",." if sheet.delimiter == ";" else ".,"
    for row, cell in zip(rows, own, strict=True):
        value, alternative = numerals.parse(cell, mark), numerals.parse(cell, other)
        if value != alternative and not ("." in cell and sheet.delimiter == ","):
            word = "point" if other == "." else "comma"
            message = f"{cell} is read as {value}; --decimal {word} reads {alternative}"
            messages.warn("decimal mark", message, sheet.place(row.line))
    return mark


def _value(sheet: Sheet, row: Row, index: int, mark: str) -> Decimal:
    cell = row.cell(index)
    value = numerals.parse(cell, mark)
    if value is not None:
        return value
    if numerals.is_number(cell):
        raise sheet.error(row, f"holds {cell!r}, but the table's decimal mark is {mark!r}")
    problem = f"holds {cell[:80]!r}, which is no number" if cell else "has no value"
    raise sheet.error(row, f"{problem}: a gap in the series")
