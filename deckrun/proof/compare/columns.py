"""Judge over a whole table which columns a transcript has, and hold each row to them."""

from collections import Counter
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from deckrun.proof.compare.figures import PairedCell
from deckrun.proof.read.tokens import ListingLine


class PairedLine(NamedTuple):
    other: ListingLine
    columns: Sequence[int]  # of each of its figures
    cells: list[PairedCell]
    from_the_right: list[PairedCell]

    def certain(self) -> set[int]:
        """The figures that it has, however equal figures are paired."""
        return {
            cell.figure
            for cell in set(self.cells) & set(self.from_the_right)
            if cell.figure is not None
        }

    def absent(self) -> set[int]:
        """The figures that it lacks, however equal figures are paired."""
        lacking = {at for at, figure in enumerate(self.other.figures) if not figure.in_word}
        lacking -= {cell.figure for cell in (*self.cells, *self.from_the_right)}
        for left, right in zip(self.cells, self.from_the_right, strict=False):
            if left.figure is not None and right.figure is not None:
                lacking -= set(range(left.figure, right.figure))
        return lacking


class Votes:
    def __init__(self, rows: Sequence[PairedLine], complete: int) -> None:
        """`complete` counts further rows that have every column."""
        self._complete = complete
        self._has: Counter[int] = Counter()
        self._lacks: Counter[int] = Counter()
        self._one_only: Counter[tuple[int, int]] = Counter()  # has the first, lacks the second
        self._both: Counter[tuple[int, int]] = Counter()
        patterns = Counter(
            tuple(
                frozenset(row.columns[at] for at in some) for some in (row.certain(), row.absent())
            )
            for row in rows
        )
        for (has, lacks), count in patterns.items():
            self._has.update(dict.fromkeys(has, count))
            self._lacks.update(dict.fromkeys(lacks, count))
            self._one_only.update(dict.fromkeys(product(has, lacks), count))
            self._both.update(dict.fromkeys(product(has, has), count))

    def is_transcribed(self, column: int) -> bool:
        """Whether the other rows have a column that one row lacks."""
        return self._has[column] + self._complete >= self._lacks[column] - 1

    def enforced(self, row: PairedLine) -> list[PairedCell]:
        """A figure that agrees only with a column that the table leaves out is a wrong figure."""
        cells, certain = list(row.cells), row.certain()
        absent = {at for at, figure in enumerate(row.other.figures) if not figure.in_word} - (
            {cell.figure for cell in row.cells} & {cell.figure for cell in row.from_the_right}
        )
        for index, cell in enumerate(cells):
            if cell.status != "matched" or cell.figure not in certain:
                continue
            for rival in _beside(cell.figure, absent):
                ours, theirs = row.columns[cell.figure], row.columns[rival]
                against = self._one_only[theirs, ours]
                both = self._both[ours, theirs] + self._complete
                if ours != theirs and against >= self._one_only[ours, theirs] and against > both:
                    text = row.other.figures[rival].text
                    cells[index] = cell._replace(figure=rival, status="figure", computed=text)
                    break
        return cells


def _beside(figure: int, absent: set[int]) -> list[int]:
    """The figures that a cell could stand for without passing another cell."""
    found = []
    for direction in (1, -1):
        at = figure + direction
        while at in absent:
            found.append(at)
            at += direction
    return found
