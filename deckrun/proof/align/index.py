"""Find the lines of a listing that hold a word, or a figure at a transcript's precision.

Each index is built only when it is first needed, which a faithful transcript never does.
"""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from deckrun.proof.read.lines import Integers
from deckrun.proof.read.listing import Listing
from deckrun.proof.read.tokens import Numeral, outline


class ListingIndex:
    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self.holders = lru_cache(maxsize=1024)(self._sorted_holders)
        self.span_of = lru_cache(maxsize=4096)(self._span_of)
        self.with_word = lru_cache(maxsize=256)(self._with_word)

    def _span_of(self, reading: Numeral, slack: int) -> range:
        """The run of the index that agrees with a reading. `holders` turns it into positions."""
        values, reach = self._by_value[0], reading.reach(slack)
        low = bisect_left(values, reading.value - reach)
        return range(low, bisect_right(values, reading.value + reach))

    @cached_property
    def _by_value(self) -> tuple[Sequence[float], Integers]:
        listing = self._listing
        by_shape = np.argsort(listing.shape_ids, kind="stable")
        groups = np.split(by_shape, np.flatnonzero(np.diff(listing.shape_ids[by_shape])) + 1)
        columns = [(group, each) for group in groups if len(group) for each in self._columns(group)]
        values = np.concatenate([np.zeros(0), *(each for _, each in columns)])
        holders = np.concatenate([by_shape[:0], *(group for group, _ in columns)])
        order = np.argsort(values)
        return array("d", values[order].tobytes()), holders[order]

    def _columns(self, positions: Integers) -> NDArray[np.float64]:
        """Lines of one shape have their figures in the same places, so cut them out together."""
        listing = self._listing
        line = listing.shapes[listing.shape_ids[positions[0]]].line
        if line.text.isascii():
            with suppress(ValueError):  # a spelling that only Fortran has
                cut = [listing.cut(positions, each.start, each.end) for each in line.figures]
                return np.array([each.astype(np.float64) for each in cut])
        figures = (listing.line(at).figures for at in positions.tolist())
        padded = (
            [*(each.value for each in some), *[np.inf] * len(line.figures)] for some in figures
        )
        return np.array([values[: len(line.figures)] for values in padded]).T

    def _sorted_holders(self, span: range) -> Sequence[int]:
        return array("q", np.sort(self._by_value[1][span.start : span.stop]).tobytes())

    def _with_word(self, spelling: str) -> Sequence[int]:
        """Its digits are not told apart, since it goes by the lines' shapes."""
        wanted = outline(spelling)
        listing = self._listing
        held = np.array([wanted in words for words in self._words_by_shape], np.bool_)
        if not held.any():
            return ()
        return array("q", np.flatnonzero(held[listing.shape_ids]).astype(np.int64).tobytes())

    @cached_property
    def _words_by_shape(self) -> list[set[str]]:
        return [set(map(outline, shape.line.spellings)) for shape in self._listing.shapes]
