"""Where in the listing a line is worth trying. The number of places is bounded."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence

from deckrun.proof.align.index import ListingIndex
from deckrun.proof.align.score import Features
from deckrun.proof.read.furniture import looks_like_results
from deckrun.proof.read.listing import Listing
from deckrun.proof.read.tokens import Pins
from deckrun.proof.read.transcript import Transcript

NOWHERE = -1
MOST_PIECES_IN_A_LINE = 400  # more than three printed lines can hold

_KEYS = 4  # the rarest figure may be the misprinted one, so a few more are followed
_FEW_HOLDERS = 12  # a key that so few lines hold is tried at all of them
_MOST_LEAPS = 60  # or a line that no row holds whole would be sought through the whole listing

Keys = list[Sequence[int]]  # for each of some words and figures, the positions that hold it


class Finder:
    def __init__(
        self, transcript: Transcript, listing: Listing, slack: int, pins: Mapping[int, Pins]
    ) -> None:
        self.transcript, self.listing = transcript, listing
        self._slack, self._pins = slack, pins
        self._index = ListingIndex(listing)

    def rarest_keys(self, features: Features) -> Keys:
        line, index = features.line, self._index
        keys = list(map(index.with_word, dict.fromkeys(line.spellings)))
        if looks_like_results(line, self.listing.labels):
            if not features.could_be_found(lambda each: bool(index.span_of(each, self._slack))):
                return []
            readings = [each for some in line.readings for each in some]
            readings += [reading for _, reading in features.joined]
            keys[:0] = dict.fromkeys(index.span_of(reading, self._slack) for reading in readings)
        rarest = sorted(filter(None, keys), key=len)[:_KEYS]
        return [index.holders(key) if isinstance(key, range) else key for key in rarest]

    def features(self, index: int) -> Features:
        line = self.transcript.line(index)
        return Features(line, self._slack, self._pins.get(line.number, ()))


def candidates(position: int, keys: Keys) -> list[int]:
    """For the line after the one at `position`."""
    if not keys:
        return [position + 1]
    found = {position, position + 1, position + 2, _next_with_all(position + 1, keys)}
    for holders in keys:
        after = bisect_left(holders, position + 1)
        is_rare = holders is keys[0] and len(holders) <= _FEW_HOLDERS
        found.update(holders if is_rare else holders[max(after - 1, 0) : after + 2])
    return sorted(found)


def _next_with_all(position: int, keys: Keys) -> int:
    """Leapfrog to a line that holds every key, for rows whose figures are each common."""
    for _ in range(_MOST_LEAPS):
        start = position
        for holders in keys:
            at = bisect_left(holders, position)
            if at == len(holders):
                return NOWHERE
            position = holders[at]
        if position == start:
            return position
    return NOWHERE
