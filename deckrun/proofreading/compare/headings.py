"""Tell whether a transcript's heading is a table's own, another's, or too garbled to say."""

from difflib import SequenceMatcher
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

import numpy as np

from deckrun.proofreading.align.candidates import NOWHERE
from deckrun.proofreading.align.search import Alignment
from deckrun.proofreading.compare.labels import exchanged, renumbered
from deckrun.proofreading.read.furniture import is_page_header
from deckrun.proofreading.read.listing import Listing, Role
from deckrun.proofreading.read.tokens import ListingLine, TranscriptLine
from deckrun.proofreading.read.transcript import Transcript

_LEGIBLE = 0.85  # a line less like another table's heading than this may be a page's header
_CLEARLY_CLOSER = 0.08  # or a misread letter would turn a heading into its near twin
_RECOGNISABLE = 0.6  # a line so like its own table's heading is that heading, damaged
_LONGEST_HEADING = 200  # bounds the work for a line of prose


class HeadingMatch(NamedTuple):
    relation: Literal["title", "own", "foreign", "unknown"]
    position: int = NOWHERE  # of the listing's heading that a foreign one is


class Headings:
    def __init__(self, transcript: Transcript, listing: Listing, alignment: Alignment) -> None:
        self._transcript, self._listing = transcript, listing
        self._positions = alignment.positions
        self._closest = lru_cache(maxsize=1024)(self._closest_to)

    def identify(self, index: int, member: int) -> HeadingMatch:
        """Say what transcript line `index` is to the row or statement at position `member`."""
        listing, line = self._listing, self._transcript.line(index)
        if is_page_header(line):
            return HeadingMatch("unknown")
        head = listing.head(member)
        own = list(dict.fromkeys([*head[:_LONGEST_HEADING], head.start, *listing.titles(member)]))
        return self._by_exact_text(index, head, own) or self._by_similarity(line, head, own)

    def _by_exact_text(self, index: int, head: range, own: list[int]) -> HeadingMatch | None:
        listing, line = self._listing, self._transcript.line(index)
        placed = int(self._positions[index])
        keys = [self._transcript.keys[index]]
        if placed != NOWHERE and line.pieces and listing.sizes[placed]:
            keys.append(listing.keys[placed])  # its figures say which it is
        for key in keys:
            for position in own:
                if listing.keys[position] == key:
                    return _own_heading(position, head)
            if copies := listing.with_key(key):
                if self._abridges(line, head):
                    return HeadingMatch("own")
                is_placed_copy = placed != NOWHERE and listing.keys[placed] == key
                return HeadingMatch("foreign", placed if is_placed_copy else copies[0])
        return None

    def _by_similarity(self, line: TranscriptLine, head: range, own: list[int]) -> HeadingMatch:
        listing, letters = self._listing, "".join(line.spellings)
        if not letters or len(letters) > _LONGEST_HEADING:
            return HeadingMatch("unknown")
        nearest = max(
            sorted(own), key=lambda position: _similarity(letters, listing.line(position))
        )
        if _is_altered(line, listing.line(nearest)):
            return HeadingMatch("foreign", nearest)
        if self._abridges(line, head):
            return HeadingMatch("own")
        similarity = _similarity(letters, listing.line(nearest))
        best, rival = self._closest(letters)
        is_rival_closer = best - similarity >= _CLEARLY_CLOSER or similarity < best == 1
        if best >= _LEGIBLE and is_rival_closer:
            return HeadingMatch("foreign", rival)
        return (
            _own_heading(nearest, head) if similarity >= _RECOGNISABLE else HeadingMatch("unknown")
        )

    def _abridges(self, line: TranscriptLine, head: range) -> bool:
        """Tell whether the line is the table's own column headings, with some left out."""
        return any(_is_some_of_the_columns(line, self._listing.line(each)) for each in head[1:])

    def _closest_to(self, letters: str) -> tuple[float, int]:
        scores = ((_similarity(letters, line, _LEGIBLE), at) for at, line in self._distinct)
        return max(scores, key=lambda pair: pair[0], default=(0.0, NOWHERE))

    @cached_property
    def _distinct(self) -> list[tuple[int, ListingLine]]:
        """Give the first copy of each heading of the listing, with its position."""
        listing = self._listing
        positions = np.flatnonzero(listing.roles == Role.HEADING)
        kinds = np.where(listing.sizes > 0, listing.shape_ids, listing.keys)[positions]
        firsts = np.sort(positions[np.unique(kinds, return_index=True)[1]])
        return [(at, listing.line(at)) for at in firsts.tolist()]


def _own_heading(position: int, head: range) -> HeadingMatch:
    is_top = position == head.start or position not in head
    return HeadingMatch("title" if is_top else "own")


def _is_altered(line: TranscriptLine, heading: ListingLine) -> bool:
    """Tell whether the line is that heading with its words exchanged, or with another number."""
    has_same_words = sorted(line.spellings) == sorted(word.spelling for word in heading.words)
    return bool((has_same_words and exchanged(line, heading)) or renumbered(line, heading))


def _similarity(letters: str, listed: ListingLine, least: float = 0.0) -> float:
    return _ratio(letters, "".join(word.spelling for word in listed.words), least)


@lru_cache(maxsize=4096)
def _ratio(ours: str, theirs: str, least: float) -> float:
    matcher = SequenceMatcher(None, ours, theirs, autojunk=False)
    if matcher.real_quick_ratio() < least or matcher.quick_ratio() < least:
        return 0.0
    return matcher.ratio()


def _is_some_of_the_columns(line: TranscriptLine, listed: ListingLine) -> bool:
    remaining = iter(word.spelling for word in listed.words)
    is_subsequence = all(spelling in remaining for spelling in line.spellings)
    heads_columns = "  " in listed.text.strip() and not (line.pieces and "=" in listed.text)
    return bool(line.words) and is_subsequence and heads_columns
