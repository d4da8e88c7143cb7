"""How a program describes its results."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Literal, NamedTuple

Cell = float | str | None


def finite(cell: Cell) -> Cell:
    """Replace NaN and infinity with None, and an old machine's number with a plain float."""
    if isinstance(cell, float):
        return float(cell) if math.isfinite(cell) else None
    return cell


class Table:
    """Named columns, of which the first identifies the row. A missing figure is None."""

    def __init__(self, columns: Iterable[str], rows: Callable[[], Iterable[Iterable[Cell]]]):
        # Rows are made on demand, so that a grid search of any size can be streamed.
        self.columns = tuple(columns)
        self._rows = rows

    def rows(self) -> Iterator[tuple[Cell, ...]]:
        return (tuple(map(finite, row)) for row in self._rows())

    def column(self, name: str) -> list[Cell]:
        if name not in self.columns:
            raise KeyError(name)
        index = self.columns.index(name)
        return [row[index] for row in self.rows()]

    def __repr__(self) -> str:
        return f"Table(columns={self.columns})"


def table_of(**columns: Iterable[Cell]) -> Table:
    """Build a table, filling with None the columns that end early."""
    kept = [tuple(column) for column in columns.values()]
    return Table(columns, lambda: zip_longest(*kept))


@dataclass(frozen=True, kw_only=True)
class Result:
    """One case of one job, at full precision."""

    program: str
    job: int
    case: int
    inputs: Mapping[str, Cell]
    values: Mapping[str, Cell]
    tables: Mapping[str, Table]


class Trace(NamedTuple):
    label: str
    x: Sequence[float]
    y: Sequence[float | None]
    kind: Literal["observed", "fit", "forecast", "bound", "bar"]


class Chart(NamedTuple):
    title: str
    x_label: str
    traces: Sequence[Trace]
    held_out_from: float | None = None


class Findings(NamedTuple):
    """What a program says about a case. The runner adds which program, job and case it was."""

    inputs: Mapping[str, Cell]
    values: Mapping[str, Cell]
    tables: Mapping[str, Table]
    charts: Sequence[Chart] = ()
