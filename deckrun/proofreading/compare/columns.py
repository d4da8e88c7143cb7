"""Judge over a whole table which columns a transcript has, and hold each row to them."""

from collections import Counter
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from deckrun.proofreading.compare.figures import PairedCell
from deckrun.proofreading.read.tokens import ListingLine


class PairedRow(NamedTuple):
    """A row that is paired twice, since equal figures leave a choice: leftmost and rightmost."""

    listed: ListingLine
    columns: Sequence[int]  # of each of its figures
    leftmost: list[PairedCell]
    rightmost: list[PairedCell]

    def surely_present(self) -> set[int]:
        """Return the figures that have the same cell in both pairings."""
        return _figures_of([cell for cell in self.leftmost if cell in self.rightmost])

    def surely_absent(self) -> set[int]:
        """Return the figures that no cell stands for, in either pairing or in any between them."""
        absent = self._standalone() - _figures_of(self.leftmost) - _figures_of(self.rightmost)
        for left, right in zip(self.leftmost, self.rightmost, strict=False):
            if left.figure is not None and right.figure is not None:
                absent -= set(range(left.figure, right.figure))
        return absent

    def possibly_absent(self) -> set[int]:
        return self._standalone() - (_figures_of(self.leftmost) & _figures_of(self.rightmost))

    def columns_of(self, figures: set[int]) -> frozenset[int]:
        return frozenset(self.columns[figure] for figure in figures)

    def _standalone(self) -> set[int]:
        return {index for index, figure in enumerate(self.listed.figures) if not figure.in_word}


def _figures_of(cells: Sequence[PairedCell]) -> set[int]:
    return {cell.figure for cell in cells if cell.figure is not None}


class ColumnVotes:
    """Counts of the rows that have or lack each column, and each pair of columns."""

    def __init__(self, rows: Sequence[PairedRow], complete_rows: int) -> None:
        """Count the rows' votes, with further `complete_rows` that have every column."""
        self._complete_rows = complete_rows
        self._has: Counter[int] = Counter()
        self._lacks: Counter[int] = Counter()
        self._has_only_first: Counter[tuple[int, int]] = Counter()
        self._has_both: Counter[tuple[int, int]] = Counter()
        patterns = Counter(
            (row.columns_of(row.surely_present()), row.columns_of(row.surely_absent()))
            for row in rows
        )
        for (present, absent), count in patterns.items():
            self._has.update(dict.fromkeys(present, count))
            self._lacks.update(dict.fromkeys(absent, count))
            self._has_only_first.update(dict.fromkeys(product(present, absent), count))
            self._has_both.update(dict.fromkeys(product(present, present), count))

    def is_transcribed(self, column: int) -> bool:
        """Tell whether the other rows have a column that one row lacks."""
        return self._has[column] + self._complete_rows >= self._lacks[column] - 1

    def enforce(self, row: PairedRow) -> list[PairedCell]:
        """Mark a figure as wrong if it agrees only with a column that the table leaves out."""
        cells, present, absent = list(row.leftmost), row.surely_present(), row.possibly_absent()
        for index, cell in enumerate(cells):
            if cell.status != "matched" or cell.figure not in present:
                continue
            for rival in _absent_neighbours(cell.figure, absent):
                if self._outvotes(row.columns[rival], row.columns[cell.figure]):
                    text = row.listed.figures[rival].text
                    cells[index] = cell._replace(figure=rival, status="figure", computed=text)
                    break
        return cells

    def _outvotes(self, rival: int, column: int) -> bool:
        """Tell whether the table as a whole has the rival column in the place of this one."""
        for_rival = self._has_only_first[rival, column]
        for_column = self._has_only_first[column, rival]
        for_both = self._has_both[column, rival] + self._complete_rows
        return rival != column and for_rival >= for_column and for_rival > for_both


def _absent_neighbours(figure: int, absent: set[int]) -> list[int]:
    """Return the figures that a cell could stand for without passing another cell."""
    found = []
    for direction in (1, -1):
        neighbour = figure + direction
        while neighbour in absent:
            found.append(neighbour)
            neighbour += direction
    return found
