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
    written: int  # how many cells it had, with the empty ones at its end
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
    turned: Sequence[int] = ()  # in a sheet on its side, the line that each column came from

    @property
    def nouns(self) -> tuple[str, str]:
        """What the user would call a row and a column."""
        return ("column", "row") if self.turned else ("row", "column")

    def place(self, line: int) -> Place:
        return Place(self.file, line, self.lines[line - 1].expandtabs())

    def error(self, row: Row, problem: str) -> DeckError:
        place = None if self.turned else self.place(row.line)
        return DeckError(f"{self.nouns[0]} {row.line} {problem}", place)

    def on_its_side(self, rows: Sequence[Row]) -> "Sheet":
        width = max(len(row.cells) for row in rows)
        columns = (Row.of(k + 1, [row.cell(k) for row in rows]) for k in range(width))
        filled = [each for each in columns if each.cells]
        return self._replace(rows=filled, turned=[row.line for row in rows])
