"""One tidy table for every program: a row for each figure."""

import csv
from collections.abc import Callable
from types import SimpleNamespace

from deckrun.results.model import Cell, Result

HEADER = ("program", "job", "case", "table", "key", "variable", "value", "text")


class CsvWriter:
    def __init__(self, write: Callable[[str], object]) -> None:
        self._writer = csv.writer(SimpleNamespace(write=write), lineterminator="\n")
        self._writer.writerow(HEADER)

    def add(self, result: Result) -> None:
        case = (result.program, result.job, result.case)
        for name, cells in (("inputs", result.inputs), ("values", result.values)):
            self._writer.writerows(
                (*case, name, None, variable, *_value_and_text(cell))
                for variable, cell in cells.items()
            )
        for name, table in result.tables.items():
            self._writer.writerows(
                (*case, name, _inert(key), variable, *_value_and_text(cell))
                for key, *cells in table.rows()
                for variable, cell in zip(table.columns[1:], cells, strict=True)
                if cell is not None
            )


def _value_and_text(cell: Cell) -> tuple[Cell, Cell]:
    return (None, _inert(cell)) if isinstance(cell, str) else (cell, None)


def _inert(cell: Cell) -> Cell:
    """Add an apostrophe, which keeps a spreadsheet from running text as a formula."""
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{cell}"
    return cell
