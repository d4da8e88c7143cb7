"""What else the program could have printed, by which another run's words are told from damage."""

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import pairwise

from deckrun.proofreading.read.listing import Listing
from deckrun.proofreading.read.tokens import ListingLine, Word, listing_line

Phrases = Callable[[], Iterable[str]]  # called only if a transcript has a strange word


class Wording:
    def __init__(self, listing: Listing, phrases: Phrases | None) -> None:
        """Take the program's `phrases`. With none, it could print anything in capitals."""
        self._listing, self._phrases = listing, phrases

    def is_listed(self, word: Word) -> bool:
        return word.spelling in self._listed[0]

    def is_known(self, word: Word) -> bool:
        return self.is_listed(word) or word.spelling in self._own[0]

    def could_print(self, word: Word) -> bool:
        return self.is_known(word) if self._phrases else word.text.isupper()

    def is_another_runs(self, pair: tuple[Word, Word]) -> bool:
        """Tell whether the program could print two words together, and this run does not."""
        if not self._phrases:
            return not all(map(self.is_listed, pair))
        spellings = pair[0].spelling, pair[1].spelling
        return spellings in self._own[1] and spellings not in self._listed[1]

    @cached_property
    def _listed(self) -> tuple[set[str], set[tuple[str, str]]]:
        return _words_and_pairs(shape.line for shape in self._listing.shapes)

    @cached_property
    def _own(self) -> tuple[set[str], set[tuple[str, str]]]:
        return _words_and_pairs(map(listing_line, self._phrases() if self._phrases else ()))


def _words_and_pairs(lines: Iterable[ListingLine]) -> tuple[set[str], set[tuple[str, str]]]:
    spelled = [[word.spelling for word in line.words] for line in lines]
    return set().union(*spelled), {pair for words in spelled for pair in pairwise(words)}
