"""The description that a table is read by: its header, its body, its times and its values."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from deckrun.diagnostics import UsageError
from deckrun.spreadsheet.axis import Axis, Column
from deckrun.spreadsheet.numerals import is_error_cell, is_missing, is_number
from deckrun.spreadsheet.sheet import Row, Sheet

TOTAL = re.compile(
    r"((grand|sub|annual|yearly)[ -]?)?(totals?|sum|average|avg|mean)([:.]|:? \(?[0-9].*)?"
    r"|annual|year|.* (total|average|mean|annual|year|m13|q0?5)"
)
MOST_LISTED = 20  # choices in one message


class Layout(NamedTuple):
    sheet: Sheet
    header_rows: list[Row]  # the rows that name the columns, the best first
    body: list[Row]
    width: int
    axis: Axis | None = None
    value_columns: Sequence[int] = ()  # one, or one for each season of the year
    months: Sequence[int] = ()  # in which those seasons begin, January being 0

    @property
    def header(self) -> Row:
        return self.header_rows[0] if self.header_rows else Row(0, (), 0)

    @property
    def time_columns(self) -> tuple[int, ...]:
        return self.axis.columns if self.axis else ()

    def column(self, index: int) -> Column:
        heading = self.header.cell(index).lower().rstrip(",:")
        return Column(index, heading, [row.cell(index).lower() for row in self.body])

    def numeric_columns(self) -> list[int]:
        """Return the columns that could hold the values."""
        others = [index for index in range(self.width) if index not in self.time_columns]
        return [index for index in others if self._is_numeric(index)]

    def list_columns(self, indices: Sequence[int]) -> str:
        """Name columns for a message, as in "2 (sales), 3 (cost)"."""
        names = []
        for index in indices[:MOST_LISTED]:
            number, heading = self._number_of(index), self.header.cell(index)
            names.append(f"{number} ({heading})" if heading else number)
        if len(indices) > MOST_LISTED:
            names.append("...")
        return ", ".join(names)

    def find_column(self, name: str) -> int:
        """Find a column by any of its headings, or by its number."""
        every = range(self.width)
        found = self._columns_headed(name)
        if len(found) != 1:
            found = [index for index in every if self._number_of(index) == name] or found
        if len(found) != 1:
            noun = self.sheet.column_noun
            problem = f"several {noun}s are" if found else f"no {noun} is"
            advice = f"choose by name or number from {self.list_columns(found or every)}"
            raise UsageError(f"{problem} called {name!r}; {advice}", self.sheet.file)
        return found[0]

    def _is_numeric(self, index: int) -> bool:
        cells = [row.cell(index) for row in self.body]
        filled = [cell for cell in cells if not is_missing(cell)]
        numbers = sum(is_number(cell) or is_error_cell(cell) for cell in filled)
        return bool(filled) and 2 * numbers >= len(filled)

    def _number_of(self, index: int) -> str:
        return str(self.sheet.source_lines[index] if self.sheet.is_transposed else index + 1)

    def _columns_headed(self, name: str) -> list[int]:
        # A number in a row of units or codes must not hide the column of that number.
        rows = self.header_rows[:1] if name.isdecimal() else self.header_rows
        for row in rows:
            found = [index for index in range(self.width) if is_same_name(row.cell(index), name)]
            if found:
                return found
        return []


def is_same_name(cell: str, name: str) -> bool:
    """Compare a heading with a name, ignoring case, line breaks and a comment's mark."""
    return _normalised(cell) == _normalised(name)


def _normalised(name: str) -> str:
    return "".join(name.split()).strip("#%,").casefold()
