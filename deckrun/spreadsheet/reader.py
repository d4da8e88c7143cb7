"""Choose a table's column of values, and read it without gaps or guesses kept quiet."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from deckrun.cards.textfile import TextFile
from deckrun.diagnostics import DeckError, Messages, Place, UsageError
from deckrun.spreadsheet import numerals
from deckrun.spreadsheet.dates import Axis, find_axis
from deckrun.spreadsheet.grid import Grid, Row, split
from deckrun.spreadsheet.series import Series

_SUMMARY_LABELS = {"total", "totals", "sum", "grand total", "average", "mean"}


def read_series(
    table: TextFile, column: str | None, decimal_mark: str | None, messages: Messages
) -> Series:
    return _TableReader(table, messages).read(column, decimal_mark)


class _TableReader:
    def __init__(self, table: TextFile, messages: Messages) -> None:
        self.file = table.name
        self.messages = messages
        self.lines = list(table.lines())
        self.grid: Grid = split(self.lines, messages)

    def read(self, column: str | None, decimal_mark: str | None) -> Series:
        headings = self.grid.headings
        rows = self._without_footer(self.grid.body)
        columns = [[row.cell(index) for row in rows] for index in range(len(headings))]
        index = self._named_column(column) if column else -1
        axis = find_axis(headings, columns, skip=index)
        if index < 0:
            index = self._only_column(columns, axis)
        self._check_rows(rows)
        mark = decimal_mark or self._decimal_mark(rows, index)
        values = tuple(self._value(row, index, mark) for row in rows)
        if axis and axis.step:
            self._check_steps(rows, axis)
        return Series(values, tuple(row.line for row in rows), axis.calendar() if axis else None)

    def _place(self, line: int) -> Place:
        return Place(self.file, line, self.lines[line - 1].expandtabs())

    def _without_footer(self, body: list[Row]) -> list[Row]:
        rows = list(body)
        while len(rows) > 1:
            last = rows[-1]
            is_summary = last.cell(0).lower().rstrip(":") in _SUMMARY_LABELS
            is_note = len(last.cells) == 1 and sum(map(str.isalpha, last.cells[0])) > 4
            if not (is_summary or is_note):
                break
            message = f"row {last.line} is taken for a footer, and left out"
            self.messages.warn("footer", message, self._place(last.line))
            rows.pop()
        return rows

    def _labels(self, indices: Sequence[int]) -> str:
        headings = self.grid.headings
        return ", ".join(f"{i + 1} ({headings[i]})" if headings[i] else str(i + 1) for i in indices)

    def _named_column(self, name: str) -> int:
        folded = [heading.casefold() for heading in self.grid.headings]
        wanted = name.strip().casefold()
        if folded.count(wanted) == 1:
            return folded.index(wanted)
        if name.isdecimal() and 1 <= int(name[:9]) <= len(folded):
            return int(name) - 1
        problem = "several columns are" if wanted in folded else "no column is"
        choices = self._labels(range(len(folded)))
        raise UsageError(f"{problem} called {name!r}; the columns are {choices}", self.file)

    def _only_column(self, columns: list[list[str]], axis: Axis | None) -> int:
        numeric = [
            index
            for index, cells in enumerate(columns)
            if not (axis and index in axis.columns)
            and 2 * sum(map(numerals.is_number, cells)) >= max(sum(map(bool, cells)), 1)
        ]
        if not numeric:
            raise DeckError("no column holds values; if one does, name it with --column")
        if len(numeric) > 1:
            raise UsageError(
                f"several columns hold numbers: {self._labels(numeric)}; "
                "choose one by name or number with --column",
                self.file,
            )
        return numeric[0]

    def _check_rows(self, rows: list[Row]) -> None:
        width = len(self.grid.headings)
        for row in rows:
            if len(row.cells) > width and numerals.is_number(row.cells[width]):
                raise DeckError(
                    f"row {row.line} has {len(row.cells)} cells where the table has {width}; "
                    "a number that holds the separator needs quotes",
                    self._place(row.line),
                )
        # With one column, nothing but an empty row can mark a missing value.
        spacing = min((b.line - a.line for a, b in pairwise(rows)), default=1)
        for above, below in pairwise(rows):
            if width == 1 and below.line - above.line > spacing:
                line = above.line + spacing
                raise DeckError(f"row {line} is empty: a gap in the series", self._place(line))

    def _decimal_mark(self, rows: list[Row], index: int) -> str:
        own = [row.cell(index) for row in rows]
        for cells in (own, [cell for row in rows for cell in row.cells]):
            if mark := next(filter(None, map(numerals.proven_mark, cells)), None):
                return mark
        mark, other = ",." if self.grid.delimiter == ";" else ".,"
        for row, cell in zip(rows, own, strict=True):
            value, alternative = numerals.parse(cell, mark), numerals.parse(cell, other)
            if value != alternative and not ("." in cell and self.grid.delimiter == ","):
                word = "point" if other == "." else "comma"
                message = f"{cell} is read as {value}; --decimal {word} reads {alternative}"
                self.messages.warn("decimal mark", message, self._place(row.line))
        return mark

    def _value(self, row: Row, index: int, mark: str) -> Decimal:
        cell = row.cell(index)
        value = numerals.parse(cell, mark)
        if value is not None:
            return value
        if numerals.is_number(cell):
            problem = f"holds {cell!r}, but the table's decimal mark is {mark!r}"
        elif cell:
            problem = f"holds {cell!r}, which is no number: a gap in the series"
        else:
            problem = "has no value: a gap in the series"
        raise DeckError(f"row {row.line} {problem}", self._place(row.line))

    def _check_steps(self, rows: list[Row], axis: Axis) -> None:
        step = axis.step
        for (above, earlier), (row, later) in pairwise(zip(rows, axis.ticks, strict=True)):
            if earlier is None or later is None or later - earlier == step:
                continue
            if later > earlier:
                problem = f"does not follow on from row {above.line}: a gap in the series"
            else:
                problem = f"is not later than row {above.line}; sort the table, oldest first"
            raise DeckError(f"row {row.line} {problem}", self._place(row.line))
