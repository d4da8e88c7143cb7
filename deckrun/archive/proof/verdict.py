"""Compare a listing with a transcript of an old printout, figure by figure."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from deckrun.archive.proof.align import align
from deckrun.archive.proof.compare import Comparison, compare
from deckrun.archive.proof.errata import Erratum
from deckrun.archive.proof.listing_index import ListingIndex
from deckrun.archive.proof.tokens import TranscriptLine

MAX_TRANSCRIPT_BYTES = 256 << 20

_MOST_JOINED_LINES = 3


class Discrepancy(NamedTuple):
    line: int
    printed: str
    computed: str  # empty if the listing has no figure there
    listing_text: str


@dataclass
class Proof:
    matched: int = 0  # each figure of the listing once, however often the transcript repeats it
    matched_by_lookalike: int = 0  # those of them in which l, I or O was read as a digit
    in_listing: int = 0
    explained: list[Discrepancy] = field(default_factory=list)
    unexplained: list[Discrepancy] = field(default_factory=list)
    unplaced: list[TranscriptLine] = field(default_factory=list)
    stale: list[Erratum] = field(default_factory=list)

    @property
    def compared(self) -> int:
        return self.matched + len(self.explained) + len(self.unexplained)

    @property
    def holds(self) -> bool:
        return self.compared > 0 and not self.unexplained and not self.stale


def prove(
    records: str, transcript: Iterable[str], errata: Sequence[Erratum] = (), slack: int = 0
) -> Proof:
    """`records` is the listing in ASA form."""
    listing = ListingIndex(records)
    scanned = (TranscriptLine(number, text) for number, text in enumerate(transcript, 1))
    lines = [line for line in scanned if line.words or line.pieces]
    placed = align(lines, listing, slack)
    used = set(placed.values())
    pinned = defaultdict(list)
    for erratum in errata:
        pinned[_identity(erratum)].append(erratum)

    proof = Proof(in_listing=listing.figure_count)
    matched: set[tuple[int, int]] = set()
    for index, line in enumerate(lines):
        if index not in placed:
            proof.unplaced.append(line)
            continue
        positions, comparisons = _compare(line, placed[index], listing, used, slack)
        figures = [(at, *pair) for at in positions for pair in enumerate(listing.line(at).figures)]
        for printed, counterpart, matches in comparisons:
            at, column, figure = (
                (placed[index], 0, None) if counterpart is None else figures[counterpart]
            )
            if not matches:
                text = listing.line(at).text
                found = Discrepancy(line.number, printed, figure.text if figure else "", text)
                is_known = pinned[_identity(found)] and pinned[_identity(found)].pop()
                (proof.explained if is_known else proof.unexplained).append(found)
            elif figure and not figure.in_word and (at, column) not in matched:
                matched.add((at, column))
                proof.matched_by_lookalike += not set(printed).isdisjoint("lIOo")
    proof.matched = len(matched)
    proof.stale = sorted(erratum for left in pinned.values() for erratum in left)
    return proof


def _identity(entry: Erratum | Discrepancy) -> tuple[int, str, str]:
    return entry.line, "".join(entry.printed.split()), entry.computed.strip()


def _compare(
    line: TranscriptLine, position: int, listing: ListingIndex, used: set[int], slack: int
) -> tuple[range, list[Comparison]]:
    """If figures are left over, the scan may have joined lines: try the unclaimed neighbours."""

    def attempt(positions: range) -> tuple[range, list[Comparison]]:
        return positions, compare(line, [listing.line(at) for at in positions], slack)

    alone = attempt(range(position, position + 1))
    if all(each.matches for each in alone[1]):
        return alone
    if len(line.pieces) <= len(listing.line(position).figures):
        return alone
    joined = map(attempt, _runs_around(position, used, len(listing)))
    return max([alone, *joined], key=lambda found: sum(each.matches for each in found[1]))


def _runs_around(position: int, used: set[int], end: int) -> Iterator[range]:
    for length in range(2, _MOST_JOINED_LINES + 1):
        for first in range(max(position - length + 1, 0), min(position, end - length) + 1):
            run = range(first, first + length)
            if all(at == position or at not in used for at in run):
                yield run
