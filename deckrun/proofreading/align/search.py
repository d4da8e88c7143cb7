"""Place each line of a transcript on a line of the listing, by content.

The anchors, which are exact, are placed first. Between them a beam search goes down the transcript.
Each line is tried next to where the line before was put, and wherever its rarest words and figures
occur, so the work for a line is bounded. Skipping, repeating and going back all cost something,
which keeps a misprinted row in its own table. `settle` then places what is left.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.proofreading.align.anchors import Anchor, find_anchors
from deckrun.proofreading.align.candidates import (
    MOST_PIECES_IN_A_LINE,
    NOWHERE,
    CandidateFinder,
    PostingLists,
    candidates,
)
from deckrun.proofreading.align.score import Features
from deckrun.proofreading.align.settle import GapFiller
from deckrun.proofreading.read.furniture import is_page_header, is_page_number
from deckrun.proofreading.read.lines import Integers
from deckrun.proofreading.read.listing import Listing
from deckrun.proofreading.read.tokens import Misprints, TranscriptLine
from deckrun.proofreading.read.transcript import Transcript

# Costs are in the units of a line's score, where a figure of five digits is worth about 7.
_BEAM_WIDTH = 12  # rival readings kept: similar tables tie until a later row tells them apart
_BEAM_DEPTH = 20.0  # one that is so far behind the best cannot catch up, and only costs time
_REPEAT_COST = 2.0  # a line is repeated less often than it is followed by the next
_SKIP_COST = 1.5  # for each doubling of the lines skipped, so that the nearer of two equals wins
_MOST_SKIP_COST = 11.0  # an excerpt may go anywhere, so one good row must pay for any jump
_MOST_BACK_COST = 13.0  # going back is rarer than skipping
_PAGE_COST = 3.0  # at the top of a page no jump costs more, since pages get out of order
_UNPLACED_COST = 0.4  # as a share of its weight, or a damaged row would be dropped to save a jump


class Alignment(NamedTuple):
    """Where each line of the transcript stands in the listing."""

    positions: Integers
    exact: NDArray[np.bool_]  # it has the listing line's very characters


class _Path(NamedTuple):
    score: float
    position: int  # of the last line placed
    line: int  # which transcript line that was
    before: "_Path | None"
    is_perfect: bool = True  # whether that line was all found there


def align(
    transcript: Transcript, listing: Listing, slack: int, misprints: Mapping[int, Misprints]
) -> Alignment:
    finder = CandidateFinder(transcript, listing, slack, misprints)
    search = _BeamSearch(finder)
    positions = search.positions
    done = 0
    for anchor in find_anchors(transcript, listing):
        search.place(range(done, anchor.line), anchor)
        done = anchor.next_line
        positions[anchor.line : done] = np.arange(anchor.position, anchor.next_position)
    search.place(range(done, len(transcript)), None)
    GapFiller(finder, positions, search.imperfect).fill()
    placed = np.flatnonzero(positions != NOWHERE)
    exact = np.zeros(len(positions), np.bool_)
    exact[placed] = transcript.keys[placed] == listing.keys[positions[placed]]
    return Alignment(positions, exact)


class _BeamSearch:
    def __init__(self, finder: CandidateFinder) -> None:
        self._finder, self._transcript, self._listing = finder, finder.transcript, finder.listing
        self.positions = np.full(len(finder.transcript), NOWHERE, np.int64)
        self.imperfect: list[int] = []  # lines put where they are not all found

    def place(self, lines: range, next_anchor: Anchor | None) -> None:
        """Place the lines between two anchors."""
        if not lines:
            return
        start = int(self.positions[lines.start - 1]) if lines.start else NOWHERE
        beam = [_Path(0.0, start, -1, None)]
        for line in lines:
            # Where the line would be if none were missing before the next anchor.
            counted_back = (
                next_anchor.position - (next_anchor.line - line) if next_anchor else NOWHERE
            )
            beam = self._advance(beam, line, counted_back)

        def final_score(path: _Path) -> float:
            if not next_anchor:
                return path.score
            return path.score - _move_cost(path.position, next_anchor.position)

        self._trace_back(max(beam, key=final_score))

    def _trace_back(self, path: _Path) -> None:
        while path.before:
            self.positions[path.line] = path.position
            if not path.is_perfect:
                self.imperfect.append(path.line)
            path = path.before

    def _advance(self, beam: list[_Path], index: int, counted_back: int) -> list[_Path]:
        """Extend each path by one line of the transcript, and keep the best."""
        listing, line = self._listing, self._transcript.line(index)
        if _has_no_place(line):
            return beam
        features, turns_page = self._finder.features(index), index in self._transcript.page_tops

        @cache
        def score_at(position: int) -> float | None:
            return features.score(listing.line(position)) if 0 <= position < len(listing) else None

        posting_lists: PostingLists = []
        if turns_page or not self._follows_on(beam[0], features, score_at, counted_back):
            posting_lists = self._finder.rarest_postings(features)
        unplaced_cost = _UNPLACED_COST * features.total if line.pieces else 0.0
        best_at = {path.position: path._replace(score=path.score - unplaced_cost) for path in beam}
        for path in beam:
            for position in (*candidates(path.position, posting_lists), counted_back):
                if (score := score_at(position)) is None:
                    continue
                is_perfect = features.is_perfect(listing.line(position), score)
                cost = _move_cost(path.position, position, is_perfect)
                if turns_page:
                    cost = min(cost, _PAGE_COST)
                total = path.score + score - cost
                if position not in best_at or total > best_at[position].score:
                    best_at[position] = _Path(total, position, index, path, is_perfect)
        return _prune(best_at.values())

    def _follows_on(
        self,
        path: _Path,
        features: Features,
        score_at: Callable[[int], float | None],
        counted_back: int,
    ) -> bool:
        """Tell whether the line fits so well after the path that no other place need be tried."""
        following = path.position + 1
        if path.position == NOWHERE or (score := score_at(following)) is None:
            return False
        if features.is_perfect(self._listing.line(following), score):
            return True
        return following == counted_back and 2 * score > features.total


def _has_no_place(line: TranscriptLine) -> bool:
    return is_page_number(line) or is_page_header(line) or len(line.pieces) >= MOST_PIECES_IN_A_LINE


def _prune(paths: Iterable[_Path]) -> list[_Path]:
    ranked = sorted(paths, key=lambda path: (-path.score, path.position))[:_BEAM_WIDTH]
    return [path for path in ranked if path.score >= ranked[0].score - _BEAM_DEPTH]


def _move_cost(start: int, end: int, is_perfect: bool = True) -> float:
    skipped = end - start - 1
    if start == NOWHERE or not skipped:
        return 0.0
    if skipped > 0:
        return min(_SKIP_COST * (1 + math.log2(skipped)), _MOST_SKIP_COST)
    if end == start:
        return _REPEAT_COST
    if not is_perfect:
        return _MOST_BACK_COST
    return min(_REPEAT_COST + _SKIP_COST * (1 + math.log2(start - end)), _MOST_BACK_COST)
