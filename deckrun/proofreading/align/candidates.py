"""Choose where in the listing a line is worth trying. The number of positions is bounded."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence

from deckrun.proofreading.align.index import ListingIndex
from deckrun.proofreading.align.score import Features
from deckrun.proofreading.read.furniture import looks_like_results
from deckrun.proofreading.read.listing import Listing
from deckrun.proofreading.read.tokens import Misprints, Numeral
from deckrun.proofreading.read.transcript import Transcript

NOWHERE = -1
MOST_PIECES_IN_A_LINE = 400  # more than three printed lines can hold

_RAREST_TERMS = 4  # the rarest figure may be the misprinted one, so a few more are followed
_FEW_POSTINGS = 12  # a term that so few lines hold is tried at all of them
_MOST_LEAPS = 60  # or a line that no row holds whole would be sought through the whole listing

PostingLists = list[Sequence[int]]  # for each of some words and figures, the positions that hold it


class CandidateFinder:
    def __init__(
        self,
        transcript: Transcript,
        listing: Listing,
        slack: int,
        misprints: Mapping[int, Misprints],
    ) -> None:
        self.transcript, self.listing = transcript, listing
        self._slack, self._misprints = slack, misprints
        self._index = ListingIndex(listing)

    def rarest_postings(self, features: Features) -> PostingLists:
        """Return the positions that hold each of the line's rarest words and figures."""
        line, index = features.line, self._index
        terms = [index.with_word(spelling) for spelling in dict.fromkeys(line.spellings)]
        if looks_like_results(line, self.listing.labels):
            if not features.could_be_found(self._is_in_listing):
                return []
            readings = [reading for of_piece in line.readings for reading in of_piece]
            readings += [reading for _, reading in features.joined_readings]
            spans = dict.fromkeys(index.span_of(reading, self._slack) for reading in readings)
            terms = [*spans, *terms]
        rarest = sorted(filter(None, terms), key=len)[:_RAREST_TERMS]
        # A figure's span has the length of its posting list, which is made only if it is needed.
        return [index.postings(term) if isinstance(term, range) else term for term in rarest]

    def _is_in_listing(self, reading: Numeral) -> bool:
        return bool(self._index.span_of(reading, self._slack))

    def features(self, index: int) -> Features:
        line = self.transcript.line(index)
        return Features(line, self._slack, self._misprints.get(line.number, ()))


def candidates(position: int, posting_lists: PostingLists) -> list[int]:
    """Return the positions to try for the line after the one at `position`."""
    if not posting_lists:
        return [position + 1]
    found = {position, position + 1, position + 2, _next_in_all(position + 1, posting_lists)}
    for postings in posting_lists:
        after = bisect_left(postings, position + 1)
        is_rare = postings is posting_lists[0] and len(postings) <= _FEW_POSTINGS
        found.update(postings if is_rare else postings[max(after - 1, 0) : after + 2])
    return sorted(found)


def _next_in_all(position: int, posting_lists: PostingLists) -> int:
    """Leapfrog to a line that is in every list, for rows whose figures are each common."""
    for _ in range(_MOST_LEAPS):
        start = position
        for postings in posting_lists:
            at = bisect_left(postings, position)
            if at == len(postings):
                return NOWHERE
            position = postings[at]
        if position == start:
            return position
    return NOWHERE
