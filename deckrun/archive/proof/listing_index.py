"""Find the lines of a listing that hold a word, or a figure at a transcript's precision."""

from array import array
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from deckrun.archive.proof.tokens import ListingLine, Reading, listing_line


class ListingIndex:
    """Lines with neither a word nor a figure are left out; a position counts the others."""

    def __init__(self, records: str) -> None:
        self._texts: list[str] = []
        self.figure_count = 0
        self._words: dict[str, list[int]] = defaultdict(list)
        values, holders = array("d"), array("q")
        for record in records.split("\n"):
            line = listing_line(record[1:])
            if line.words or line.figures:
                for word in line.words:
                    self._words[word].append(len(self._texts))
                values.extend([figure.value for figure in line.figures])
                holders.extend([len(self._texts)] * len(line.figures))
                self._texts.append(line.text)
                self.figure_count += line.size
        order = np.argsort(values, kind="stable")
        self._values, self._holders = np.asarray(values)[order], np.asarray(holders)[order]
        self._parsed = lru_cache(maxsize=4096)(listing_line)
        self.holders = lru_cache(maxsize=1024)(self._sorted_holders)

    def __len__(self) -> int:
        return len(self._texts)

    def line(self, position: int) -> ListingLine:
        return self._parsed(self._texts[position])

    def with_word(self, word: str) -> Sequence[int]:
        return self._words.get(word, ())

    def span_of(self, reading: Reading, slack: int) -> range:
        """The run of the index that agrees with a reading. `holders` turns it into positions."""
        reach = reading.reach(slack)
        low = self._values.searchsorted(reading.value - reach, "left")
        return range(low, self._values.searchsorted(reading.value + reach, "right"))

    def _sorted_holders(self, span: range) -> Sequence[int]:
        return array("q", np.sort(self._holders[span.start : span.stop]).tobytes())
