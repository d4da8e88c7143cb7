"""Inverted indexes of a listing: which lines hold a word, or a figure to a given precision.

Each index is built only when it is first needed, which a faithful transcript never does.
"""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from deckrun.proofreading.read.lines import Integers
from deckrun.proofreading.read.listing import Listing
from deckrun.proofreading.read.tokens import Numeral, outline


class ListingIndex:
    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self.postings = lru_cache(maxsize=1024)(self._sorted_postings)
        self.span_of = lru_cache(maxsize=4096)(self._span_of)
        self.with_word = lru_cache(maxsize=256)(self._with_word)

    def _span_of(self, reading: Numeral, slack: int) -> range:
        """Return the run of the index that agrees with a reading, for `postings` to look up."""
        values, tolerance = self._by_value[0], reading.tolerance(slack)
        low = bisect_left(values, reading.value - tolerance)
        return range(low, bisect_right(values, reading.value + tolerance))

    @cached_property
    def _by_value(self) -> tuple[Sequence[float], Integers]:
        """Give the value of every figure in rising order, and the position of each one's line."""
        values, positions = [np.zeros(0)], [np.zeros(0, np.int64)]
        for group in self._positions_by_shape():
            for column in self._columns(group):
                values.append(column)
                positions.append(group)
        all_values = np.concatenate(values)
        order = np.argsort(all_values)
        return array("d", all_values[order].tobytes()), np.concatenate(positions)[order]

    def _positions_by_shape(self) -> list[Integers]:
        shape_ids = self._listing.shape_ids
        order = np.argsort(shape_ids, kind="stable")
        boundaries = np.flatnonzero(np.diff(shape_ids[order])) + 1
        return [group for group in np.split(order, boundaries) if len(group)]

    def _columns(self, positions: Integers) -> NDArray[np.float64]:
        """Cut the figures out of lines of one shape at once, since their columns are the same."""
        listing = self._listing
        model = listing.shapes[listing.shape_ids[positions[0]]].line
        if model.text.isascii():
            with suppress(ValueError):  # a spelling that only Fortran has
                cut = [listing.cut(positions, each.start, each.end) for each in model.figures]
                return np.array([each.astype(np.float64) for each in cut])
        rows = np.full((len(positions), len(model.figures)), np.inf)
        for row, position in zip(rows, positions.tolist(), strict=True):
            figures = listing.line(position).figures[: len(row)]
            row[: len(figures)] = [figure.value for figure in figures]
        return rows.T

    def _sorted_postings(self, span: range) -> Sequence[int]:
        return array("q", np.sort(self._by_value[1][span.start : span.stop]).tobytes())

    def _with_word(self, spelling: str) -> Sequence[int]:
        """Return the lines that hold a word. Its digits are not told apart, as in a shape."""
        wanted = outline(spelling)
        listing = self._listing
        held = np.array([wanted in words for words in self._words_by_shape], np.bool_)
        if not held.any():
            return ()
        return array("q", np.flatnonzero(held[listing.shape_ids]).astype(np.int64).tobytes())

    @cached_property
    def _words_by_shape(self) -> list[set[str]]:
        return [set(map(outline, shape.line.spellings)) for shape in self._listing.shapes]
