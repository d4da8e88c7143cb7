"""How much a transcript line looks like a listing line."""

from collections.abc import Callable
from difflib import SequenceMatcher
from functools import cached_property

from deckrun.proof.read.tokens import ListingLine, Numeral, Piece, Pins, TranscriptLine, squeezed

# Weight is counted in characters: a figure's significant digits, and a word's letters.
_WORD_WEIGHT = 4  # at most, so that the figures decide between lines with the same words
_POINT_WEIGHT = 2  # added for a decimal point, which page numbers and years lack
_LABEL_WEIGHT = 3  # added for beginning with the same word or figure
_LEAST_SHARE = 0.35  # of a line's weight that must be found
_CONVINCING = 7  # with less than this, half of the listing line must be accounted for too
_UNFOUND_COST = 0.3  # for the weight that is not found, so that a poor place is not worth a jump
_UNCOPIED_COST = 0.3  # for each item left out, so that of two places the closer fit wins
_LEAST_SIMILARITY = 0.6  # of the characters of a line whose figures are past reading


class Features:
    """What a transcript line offers to be recognised by."""

    def __init__(self, line: TranscriptLine, slack: int, pins: Pins = ()) -> None:
        self.line = line
        self._pins = pins
        self._slack = slack
        self._weights = list(map(self._weight, line.pieces, line.readings))
        self.total = sum(self._weights) + sum(map(_word_weight, line.spellings))
        first, *rest = line.text.upper().split(maxsplit=1)
        self._label = first if any(map(str.isdigit, "".join(rest))) else None

    @cached_property
    def joined(self) -> list[tuple[range, Numeral]]:
        return list(self.line.joined_readings())

    def score(self, other: ListingLine) -> float | None:
        """None if the two cannot be the same line, and near `total` if they are."""
        line = self.line
        words = [word for word in line.spellings if word in other.spellings]
        if line.pieces and not other.figures and len(words) < len(line.words):
            return None  # a page header that borrows the words of a title
        found = self._pieces_found(other)
        if not found and 2 * len(words) <= len(line.words):
            return None  # prose that borrows the words of a heading
        seen = sum(self._weights[index] for index in found) + sum(map(_word_weight, words))
        uncopied = max(len(other.spellings) + other.size - len(found) - len(words), 0)
        if seen < _CONVINCING and 2 * uncopied > len(other.spellings) + other.size:
            return None
        credit = seen + self._label_credit(other)
        if credit < _LEAST_SHARE * self.total:
            return None
        return credit - _UNFOUND_COST * (self.total - seen) - _UNCOPIED_COST * min(uncopied, 3)

    def could_be_found(self, is_listed: Callable[[Numeral], bool]) -> bool:
        """Whether enough of its figures are anywhere in the listing to be worth a search."""
        found = {k for k, some in enumerate(self.line.readings) if any(map(is_listed, some))}
        found.update(k for run, reading in self.joined if is_listed(reading) for k in run)
        missing = sum(weight for k, weight in enumerate(self._weights) if k not in found)
        return bool(self._pins) or self.total - missing + _LABEL_WEIGHT >= _LEAST_SHARE * self.total

    def is_all_found(self, other: ListingLine, score: float | None) -> bool:
        return score is not None and score > self.total + self._label_credit(other) - 1

    def is_within(self, other: ListingLine) -> bool:
        """Whether the other line has all of this one's words and figures."""
        if not other.spellings.issuperset(self.line.spellings):
            return False
        # Most lines that are tried lack the very first figure, which is quick to see.
        values = [figure.value for figure in other.figures]
        if self._opening and not any(self._use_up(each, values) for each in self._opening):
            return False
        return len(self._pieces_found(other)) == len(self._weights)

    @cached_property
    def _opening(self) -> list[Numeral]:
        """Every reading of the first piece, alone or joined; none if an erratum may excuse it."""
        if self._pins or not self.line.pieces:
            return []
        return [*self.line.readings[0], *(each for run, each in self.joined if 0 in run)]

    def resembles(self, other: ListingLine, neighbour: TranscriptLine, hemmed_in: bool) -> bool:
        """For a line too damaged to score, whose placed neighbour suggests where it belongs."""
        pieces, surplus_words = len(self.line.pieces), len(self.line.words) - len(other.spellings)
        if not other.size:
            return False
        has_shape = pieces > 1 and pieces in (other.size, len(neighbour.pieces))
        if surplus_words in (-1, 0) and has_shape:
            return True
        if surplus_words <= 2 and self._label_credit(other) and 2 * pieces > other.size:
            return True
        if surplus_words <= 3 and hemmed_in and 2 * pieces > other.size:
            return True
        ours, theirs = ("".join(each.text.split()).upper()[:300] for each in (self.line, other))
        return SequenceMatcher(None, ours, theirs).ratio() >= _LEAST_SIMILARITY

    def _weight(self, piece: Piece, readings: list[Numeral]) -> int:
        if piece.word:
            return 0
        digits = max(readings[0].digits, 1) if readings else 1
        has_point = not self.line.printed(piece, piece).lstrip("-").isdigit()
        return digits + _POINT_WEIGHT * has_point

    def _label_credit(self, other: ListingLine) -> int:
        return _LABEL_WEIGHT * (other.text.split(maxsplit=1)[0].upper() == self._label)

    def _pieces_found(self, other: ListingLine) -> set[int]:
        values = [figure.value for figure in other.figures]
        found = {
            index
            for index, readings in enumerate(self.line.readings)
            if any(self._use_up(reading, values) for reading in readings)
        }
        if len(found) < len(self._weights):
            # Half of a split figure may have used its value up, so start from all of them again.
            values = [figure.value for figure in other.figures]
            for indices, reading in self.joined:
                if not found.issuperset(indices) and self._use_up(reading, values):
                    found.update(indices)
            # An erratum says which figure a misprint stands for, and so where its row belongs.
            for printed, computed in self._pins:
                if any(squeezed(figure.text) == computed for figure in other.figures):
                    pieces = enumerate(self.line.pieces)
                    found.update(
                        k
                        for k, each in pieces
                        if squeezed(self.line.printed(each, each)) == printed
                    )
        return found

    def _use_up(self, reading: Numeral, values: list[float]) -> bool:
        """Remove a value that agrees with the reading, if there is one."""
        centre, reach = reading.value, reading.reach(self._slack)
        for index, value in enumerate(values):
            if -reach <= value - centre <= reach:
                del values[index]
                return True
        return False


def _word_weight(word: str) -> int:
    return min(len(word), _WORD_WEIGHT)
