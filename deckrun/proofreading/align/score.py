"""Score how much a transcript line looks like a listing line.

Each word and figure of the transcript line has a weight, counted in characters: a figure's
significant digits, and a word's letters. The score is the weight that the listing line also has,
less a part of what either line has left over.
"""

from collections.abc import Callable, Iterator
from difflib import SequenceMatcher
from functools import cached_property

from deckrun.proofreading.read.tokens import (
    ListingLine,
    Misprints,
    Numeral,
    Piece,
    TranscriptLine,
    squeezed,
)

_MOST_WORD_WEIGHT = 4  # so that the figures decide between lines with the same words
_POINT_WEIGHT = 2  # added for a decimal point, which page numbers and years lack
_LABEL_WEIGHT = 3  # added for beginning with the same word or figure
_LEAST_SHARE = 0.35  # of a line's weight that must be found
_CONVINCING_WEIGHT = 7  # with less than this, half of the listing line must be accounted for too
_UNFOUND_COST = 0.3  # for the weight that is not found, so that a poor place is not worth a jump
_UNCOPIED_COST = 0.3  # for each item left out, so that of two places the closer fit wins
_MOST_UNCOPIED_CHARGED = 3  # items, since a transcript may leave out whole columns
_PERFECT_MARGIN = 1  # just over the most that uncopied items can cost

# For a line whose figures are past reading. A garbled figure may be taken for a word, so the
# stronger the other evidence is, the more surplus words are allowed.
_SURPLUS_WORDS_BY_SHAPE = (-1, 0)
_MOST_SURPLUS_WORDS_WITH_LABEL = 2
_MOST_SURPLUS_WORDS_WHEN_ENCLOSED = 3
_LEAST_SIMILARITY = 0.6  # of its characters, when there is no other evidence
_MOST_CHARACTERS_COMPARED = 300  # since comparing them takes quadratic time


class Features:
    """The words and figures by which a transcript line can be recognised."""

    def __init__(self, line: TranscriptLine, slack: int, misprints: Misprints = ()) -> None:
        self.line = line
        self._misprints = misprints
        self._slack = slack
        self._piece_weights = list(map(self._piece_weight, line.pieces, line.readings))
        self.total = sum(self._piece_weights) + sum(map(_word_weight, line.spellings))
        first, *rest = line.text.upper().split(maxsplit=1)
        has_later_digits = any(char.isdigit() for char in "".join(rest))
        self._label = first if has_later_digits else None

    @cached_property
    def joined_readings(self) -> list[tuple[range, Numeral]]:
        return list(self.line.joined_readings())

    def score(self, listed: ListingLine) -> float | None:
        """Return None if the two cannot be the same line, and about `total` if they are."""
        line = self.line
        words = [word for word in line.spellings if word in listed.spellings]
        if line.pieces and not listed.figures and len(words) < len(line.words):
            return None  # a page header that borrows the words of a title
        pieces = self._pieces_found(listed)
        if not pieces and 2 * len(words) <= len(line.words):
            return None  # prose that borrows the words of a heading

        found = sum(self._piece_weights[index] for index in pieces) + sum(map(_word_weight, words))
        listed_items = len(listed.spellings) + listed.size
        uncopied = max(listed_items - len(pieces) - len(words), 0)
        if found < _CONVINCING_WEIGHT and 2 * uncopied > listed_items:
            return None
        credit = found + self._label_credit(listed)
        if credit < _LEAST_SHARE * self.total:
            return None
        unfound_cost = _UNFOUND_COST * (self.total - found)
        uncopied_cost = _UNCOPIED_COST * min(uncopied, _MOST_UNCOPIED_CHARGED)
        return credit - unfound_cost - uncopied_cost

    def could_be_found(self, is_in_listing: Callable[[Numeral], bool]) -> bool:
        """Tell whether enough of its figures are anywhere in the listing to be worth a search."""
        if self._misprints:
            return True
        missing = set(range(len(self._piece_weights)))
        for index, readings in enumerate(self.line.readings):
            if any(map(is_in_listing, readings)):
                missing.remove(index)
        for indices, reading in self.joined_readings:
            if is_in_listing(reading):
                missing.difference_update(indices)
        best_credit = self.total - sum(self._piece_weights[index] for index in missing)
        return best_credit + _LABEL_WEIGHT >= _LEAST_SHARE * self.total

    def is_perfect(self, listed: ListingLine, score: float | None) -> bool:
        """Tell from its score whether all of this line was found in the listing line."""
        full_credit = self.total + self._label_credit(listed)
        return score is not None and score > full_credit - _PERFECT_MARGIN

    def is_within(self, listed: ListingLine) -> bool:
        """Tell whether the listing line has all of this one's words and figures."""
        if not listed.spellings.issuperset(self.line.spellings):
            return False
        # Most lines that are tried lack the very first figure, which is quick to see.
        values, firsts = _values_of(listed), self._readings_of_first_piece
        if firsts and not any(self._consume(reading, values) for reading in firsts):
            return False
        return len(self._pieces_found(listed)) == len(self._piece_weights)

    def resembles(self, listed: ListingLine, neighbour: TranscriptLine, is_enclosed: bool) -> bool:
        """Judge a line that is too damaged to score, at the place that its neighbour suggests.

        `is_enclosed` says that placed lines on both sides leave it no other place.
        """
        if not listed.size:
            return False
        pieces = len(self.line.pieces)
        surplus_words = len(self.line.words) - len(listed.spellings)
        has_same_shape = pieces > 1 and pieces in (listed.size, len(neighbour.pieces))
        if has_same_shape and surplus_words in _SURPLUS_WORDS_BY_SHAPE:
            return True
        if 2 * pieces > listed.size:
            if self._label_credit(listed) and surplus_words <= _MOST_SURPLUS_WORDS_WITH_LABEL:
                return True
            if is_enclosed and surplus_words <= _MOST_SURPLUS_WORDS_WHEN_ENCLOSED:
                return True
        return _similarity(self.line.text, listed.text) >= _LEAST_SIMILARITY

    @cached_property
    def _readings_of_first_piece(self) -> list[Numeral]:
        """Give them alone and joined to the next; or none, if an erratum may excuse the piece."""
        if self._misprints or not self.line.pieces:
            return []
        joined = [reading for indices, reading in self.joined_readings if 0 in indices]
        return [*self.line.readings[0], *joined]

    def _piece_weight(self, piece: Piece, readings: list[Numeral]) -> int:
        if piece.word:
            return 0
        digits = max(readings[0].digits, 1) if readings else 1
        is_whole_number = self.line.printed(piece, piece).lstrip("-").isdigit()
        return digits if is_whole_number else digits + _POINT_WEIGHT

    def _label_credit(self, listed: ListingLine) -> int:
        has_same_label = listed.text.split(maxsplit=1)[0].upper() == self._label
        return _LABEL_WEIGHT if has_same_label else 0

    def _pieces_found(self, listed: ListingLine) -> set[int]:
        """Return the indices of the pieces that stand for some figure of the listing line."""
        values, found = _values_of(listed), set()
        for index, readings in enumerate(self.line.readings):
            if any(self._consume(reading, values) for reading in readings):
                found.add(index)
        if len(found) == len(self._piece_weights):
            return found
        # Half of a split figure may have consumed its value, so start from all of them again.
        values = _values_of(listed)
        for indices, reading in self.joined_readings:
            if not found.issuperset(indices) and self._consume(reading, values):
                found.update(indices)
        found.update(self._misprinted_pieces(listed))
        return found

    def _misprinted_pieces(self, listed: ListingLine) -> Iterator[int]:
        """Yield the pieces that an erratum ties to a figure of the listing line."""
        for printed, computed in self._misprints:
            if any(squeezed(figure.text) == computed for figure in listed.figures):
                for index, piece in enumerate(self.line.pieces):
                    if squeezed(self.line.printed(piece, piece)) == printed:
                        yield index

    def _consume(self, reading: Numeral, values: list[float]) -> bool:
        """Remove a value that agrees with the reading, and say whether there was one."""
        centre, tolerance = reading.value, reading.tolerance(self._slack)
        for index, value in enumerate(values):
            if -tolerance <= value - centre <= tolerance:
                del values[index]
                return True
        return False


def _values_of(listed: ListingLine) -> list[float]:
    return [figure.value for figure in listed.figures]


def _word_weight(word: str) -> int:
    return min(len(word), _MOST_WORD_WEIGHT)


def _similarity(printed: str, computed: str) -> float:
    ours, theirs = (
        squeezed(text).upper()[:_MOST_CHARACTERS_COMPARED] for text in (printed, computed)
    )
    return SequenceMatcher(None, ours, theirs).ratio()
