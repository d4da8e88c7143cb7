"""A table's rows of cells, and what the user has said of them."""

from collections.abc import Sequence
from typing import NamedTuple

from deckrun.diagnostics import DeckError, Place
from deckrun.spreadsheet.numerals import is_number


class Choices(NamedTuple):
    column: str | None = None
    row: str | None = None
    sheet: str | None = None
    decimal_mark: str | None = None
    encoding: str | None = None
    header_row: int | None = None  # 0 says that there is none
    time_columns: Sequence[str] = ()
    where: Sequence[tuple[str, str]] = ()
    missing: Sequence[str] = ()


class Row(NamedTuple):
    line: int
    cells: tuple[str, ...]  # up to the last that is not empty
    written_count: int  # how many cells it had, with the empty ones at its end
    is_comment: bool = False
    is_ragged: bool = False  # blanks part it into too few cells or too many

    @classmethod
    def of(cls, line: int, cells: Sequence[str]) -> "Row":
        kept = [cell.strip() for cell in cells]
        while kept and not kept[-1]:
            kept.pop()
        return cls(line, tuple(kept), len(cells))

    @property
    def has_number(self) -> bool:
        return not self.is_comment and any(map(is_number, self.cells))

    @property
    def text(self) -> str:
        return ", ".join(self.cells)

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


class Sheet(NamedTuple):
    file: str
    lines: Sequence[str]  # for messages to quote
    delimiter: str  # empty in a workbook
    rows: list[Row]  # empty ones are left out
    source_lines: Sequence[int] = ()  # in a transposed sheet, the line that each column came from

    @property
    def is_transposed(self) -> bool:
        return bool(self.source_lines)

    @property
    def row_noun(self) -> str:
        """Say what the user, who sees the sheet untransposed, would call one of its rows."""
        return "column" if self.is_transposed else "row"

    @property
    def column_noun(self) -> str:
        return "row" if self.is_transposed else "column"

    def place(self, line: int) -> Place:
        return Place(self.file, line, self.lines[line - 1].expandtabs())

    def error(self, row: Row, problem: str) -> DeckError:
        place = None if self.is_transposed else self.place(row.line)
        return DeckError(f"{self.row_noun} {row.line} {problem}", place)

    def transposed(self, rows: Sequence[Row]) -> "Sheet":
        width = max(len(row.cells) for row in rows)
        columns = (Row.of(k + 1, [row.cell(k) for row in rows]) for k in range(width))
        filled = [each for each in columns if each.cells]
        return self._replace(rows=filled, source_lines=[row.line for row in rows])
