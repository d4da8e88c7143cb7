"""Tell whether a transcript's heading is a table's own, another's, or too garbled to say."""

from difflib import SequenceMatcher
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

import numpy as np

from deckrun.proof.align.candidates import NOWHERE
from deckrun.proof.align.search import Alignment
from deckrun.proof.compare.labels import exchanged, renumbered
from deckrun.proof.read.furniture import is_page_header
from deckrun.proof.read.listing import Listing, Role
from deckrun.proof.read.tokens import ListingLine, TranscriptLine
from deckrun.proof.read.transcript import Transcript

_LEGIBLE = 0.85  # a line less like another table's heading than this may be a page's header
_CLEARLY_CLOSER = 0.08  # or a misread letter would turn a heading into its near twin
_LONGEST_HEADING = 200  # bounds the work for a line of prose


class Identity(NamedTuple):
    standing: Literal["title", "own", "foreign", "unknown"]
    position: int = NOWHERE  # of the listing's heading that a foreign one is


class Headings:
    def __init__(self, transcript: Transcript, listing: Listing, alignment: Alignment) -> None:
        self._transcript, self._listing = transcript, listing
        self._positions = alignment.positions
        self._closest = lru_cache(maxsize=1024)(self._closest_to)

    def identify(self, index: int, member: int) -> Identity:
        """What transcript line `index` is to the row or statement at listing position `member`."""
        listing, line = self._listing, self._transcript.line(index)
        if is_page_header(line):
            return Identity("unknown")
        head = listing.head(member)
        titles = [head.start, *listing.titles(member)]
        own = list(dict.fromkeys([*head[:_LONGEST_HEADING], *titles]))

        def ours(position: int) -> Identity:
            is_top = position == head.start or position not in head
            return Identity("title" if is_top else "own")

        placed = int(self._positions[index])
        keys = [self._transcript.keys[index]]
        if placed != NOWHERE and line.pieces and listing.sizes[placed]:
            keys.append(listing.keys[placed])  # its figures say which it is
        for key in keys:
            if same := [at for at in own if listing.keys[at] == key]:
                return ours(same[0])
            if holders := listing.with_key(key):
                position = (
                    placed if placed != NOWHERE and listing.keys[placed] == key else holders[0]
                )
                if any(_leaves_out_columns(line, listing.line(at)) for at in head[1:]):
                    return Identity("own")
                return Identity("foreign", position)

        letters = "".join(line.spellings)
        if not letters or len(letters) > _LONGEST_HEADING:
            return Identity("unknown")
        likeness, nearest = max((_similarity(letters, listing.line(at)), -at) for at in own)
        nearest_line = listing.line(-nearest)
        rearranged = sorted(line.spellings) == sorted(word.spelling for word in nearest_line.words)
        if (rearranged and exchanged(line, nearest_line)) or renumbered(line, nearest_line):
            return Identity("foreign", -nearest)
        if any(_leaves_out_columns(line, listing.line(at)) for at in head[1:]):
            return Identity("own")
        best, rival = self._closest(letters)
        if best >= _LEGIBLE and (best - likeness >= _CLEARLY_CLOSER or likeness < best == 1):
            return Identity("foreign", rival)
        return ours(-nearest) if likeness >= 0.6 else Identity("unknown")

    def _closest_to(self, letters: str) -> tuple[float, int]:
        scores = ((_similarity(letters, line, _LEGIBLE), at) for at, line in self._distinct)
        return max(scores, key=lambda pair: pair[0], default=(0.0, NOWHERE))

    @cached_property
    def _distinct(self) -> list[tuple[int, ListingLine]]:
        listing = self._listing
        positions = np.flatnonzero(listing.roles == Role.HEADING)
        kinds = np.where(listing.sizes > 0, listing.shape_ids, listing.keys)[positions]
        firsts = np.sort(positions[np.unique(kinds, return_index=True)[1]])
        return [(at, listing.line(at)) for at in firsts.tolist()]


def _similarity(letters: str, other: ListingLine, least: float = 0.0) -> float:
    return _ratio(letters, "".join(word.spelling for word in other.words), least)


@lru_cache(maxsize=4096)
def _ratio(ours: str, theirs: str, least: float) -> float:
    matcher = SequenceMatcher(None, ours, theirs, autojunk=False)
    if matcher.real_quick_ratio() < least or matcher.quick_ratio() < least:
        return 0.0
    return matcher.ratio()


def _leaves_out_columns(line: TranscriptLine, other: ListingLine) -> bool:
    theirs = iter([word.spelling for word in other.words])
    is_part = bool(line.words) and all(spelling in theirs for spelling in line.spellings)
    return is_part and "  " in other.text.strip() and not (line.pieces and "=" in other.text)
