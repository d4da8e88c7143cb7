"""Place each line of a transcript on a line of the listing, by content.

Exact stretches are placed first. Between them a beam search goes down the transcript. Each line is
tried next to where the line before was put, and wherever its rarest words and figures occur, so
the work for a line is bounded. Skipping, repeating and going back all cost something, which keeps
a misprinted row in its own table. `settle` then places what is left.
"""

import math
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.proof.align.candidates import MOST_PIECES_IN_A_LINE, NOWHERE, Finder, candidates
from deckrun.proof.align.copies import Tile, tiles
from deckrun.proof.align.settle import Settler
from deckrun.proof.read.furniture import (
    is_page_header,
    is_page_number,
)
from deckrun.proof.read.lines import Integers
from deckrun.proof.read.listing import Listing
from deckrun.proof.read.tokens import Pins
from deckrun.proof.read.transcript import Transcript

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
    """By line of the transcript."""

    positions: Integers
    exact: NDArray[np.bool_]  # it has the listing line's very characters


class _Path(NamedTuple):
    score: float
    position: int  # of the last line placed
    line: int  # which transcript line that was
    before: "_Path | None"
    is_perfect: bool = True  # whether that line was all found there


def align(
    transcript: Transcript, listing: Listing, slack: int, pins: Mapping[int, Pins]
) -> Alignment:
    finder = Finder(transcript, listing, slack, pins)
    search = _LineSearch(finder)
    positions = search.positions
    done = 0
    for tile in tiles(transcript, listing):
        search.place(range(done, tile.line), tile)
        done = tile.line + tile.length
        positions[tile.line : done] = np.arange(tile.position, tile.position + tile.length)
    search.place(range(done, len(transcript)), None)
    Settler(finder, positions, search.imperfect).settle()
    placed = np.flatnonzero(positions != NOWHERE)
    exact = np.zeros(len(positions), np.bool_)
    exact[placed] = transcript.keys[placed] == listing.keys[positions[placed]]
    return Alignment(positions, exact)


class _LineSearch:
    def __init__(self, finder: Finder) -> None:
        self._finder, self._transcript, self._listing = finder, finder.transcript, finder.listing
        self.positions = np.full(len(finder.transcript), NOWHERE, np.int64)
        self.imperfect: list[int] = []  # lines put where they are not all found

    def place(self, lines: range, then: Tile | None) -> None:
        if not lines:
            return
        start = int(self.positions[lines.start - 1]) if lines.start else NOWHERE
        beam = [_Path(0.0, start, -1, None)]
        for line in lines:
            # Where the line would be if none were missing before the next exact stretch.
            counted_back = then.position - (then.line - line) if then else NOWHERE
            beam = self._advance(beam, line, counted_back)
        path = max(
            beam,
            key=lambda each: each.score - (_move_cost(each.position, then.position) if then else 0),
        )
        while path.before:
            self.positions[path.line] = path.position
            if not path.is_perfect:
                self.imperfect.append(path.line)
            path = path.before

    def _advance(self, beam: list[_Path], index: int, counted_back: int) -> list[_Path]:
        listing, line = self._listing, self._transcript.line(index)
        if (
            is_page_number(line)
            or is_page_header(line)
            or len(line.pieces) >= MOST_PIECES_IN_A_LINE
        ):
            return beam
        features = self._finder.features(index)

        @cache
        def score_at(position: int) -> float | None:
            return features.score(listing.line(position)) if 0 <= position < len(listing) else None

        following = beam[0].position + 1
        score = score_at(following) if following else None
        turns_page = index in self._transcript.page_tops
        follows_on = (score is not None and not turns_page) and (
            features.is_all_found(listing.line(following), score)
            or (following == counted_back and 2 * score > features.total)
        )
        keys = [] if follows_on else self._finder.rarest_keys(features)
        unplaced = _UNPLACED_COST * features.total if line.pieces else 0.0
        best = {path.position: path._replace(score=path.score - unplaced) for path in beam}
        for path in beam:
            for position in (*candidates(path.position, keys), counted_back):
                if (score := score_at(position)) is None:
                    continue
                is_perfect = features.is_all_found(listing.line(position), score)
                cost = _move_cost(path.position, position, is_perfect)
                total = path.score + score - (min(cost, _PAGE_COST) if turns_page else cost)
                if position not in best or total > best[position].score:
                    best[position] = _Path(total, position, index, path, is_perfect)
        ranked = sorted(best.values(), key=lambda path: (-path.score, path.position))[:_BEAM_WIDTH]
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
