"""Place each line of a transcript on a line of the listing, by content.

Exact stretches are placed first. Between them a beam search goes down the transcript. Each line is
tried next to where the line before was put, and wherever its rarest words and figures occur, so
the work for a line is bounded. Skipping, repeating and going back all cost something, which keeps
a misprinted row in its own table.
"""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.proof.align.copies import Tile, tiles
from deckrun.proof.align.index import ListingIndex
from deckrun.proof.align.score import Likeness
from deckrun.proof.read.furniture import (
    is_furniture,
    is_page_header,
    is_page_number,
    looks_like_results,
)
from deckrun.proof.read.lines import Integers
from deckrun.proof.read.listing import Listing
from deckrun.proof.read.tokens import Pins
from deckrun.proof.read.transcript import Transcript

NOWHERE = -1

_BEAM_WIDTH, _BEAM_DEPTH = 12, 20.0
_KEYS, _FEW_HOLDERS, _MOST_LEAPS = 4, 12, 60
_REPEAT_COST, _LEAST_SKIP_COST, _MOST_SKIP_COST, _MOST_BACK_COST = 2.0, 1.5, 11.0, 13.0
_PAGE_COST = 3.0  # at the top of a page, no jump costs more
_UNPLACED_COST = 0.4  # as a share of the weight of a line that holds figures
_LEAST_WEIGHT_ALONE = 5  # to be placed with no help from its neighbours
_LONGEST_GAP, _REACH = 12, 100
_MOST_PIECES = 400  # more than three printed lines can hold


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
    search = _Search(transcript, listing, slack, pins)
    positions = search.positions
    done = 0
    for tile in tiles(transcript, listing):
        search.place(range(done, tile.line), tile)
        done = tile.line + tile.length
        positions[tile.line : done] = np.arange(tile.position, tile.position + tile.length)
    search.place(range(done, len(transcript)), None)
    search.place_the_rest()
    placed = np.flatnonzero(positions != NOWHERE)
    exact = np.zeros(len(positions), np.bool_)
    exact[placed] = transcript.keys[placed] == listing.keys[positions[placed]]
    return Alignment(positions, exact)


class _Search:
    def __init__(
        self, transcript: Transcript, listing: Listing, slack: int, pins: Mapping[int, Pins]
    ) -> None:
        self._transcript, self._listing, self._slack = transcript, listing, slack
        self._pins = pins
        self._index = ListingIndex(listing)
        self.positions = np.full(len(transcript), NOWHERE, np.int64)
        self._imperfect: list[int] = []
        self._free: list[int] = []
        self._used = np.zeros(len(listing), np.bool_)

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
                self._imperfect.append(path.line)
            path = path.before

    def place_the_rest(self) -> None:
        """A row whose figures are all wrong must be reported as wrong, not as foreign."""
        left = np.flatnonzero(self.positions == NOWHERE).tolist()
        left = [line for line in left if 0 < len(self._transcript.line(line).pieces) < _MOST_PIECES]
        settled = np.delete(self.positions, self._imperfect)
        self._used[settled[settled != NOWHERE]] = True
        self._free = np.flatnonzero(~self._used)[: 2 * _REACH + 1].tolist()
        for line in sorted([*left, *self._imperfect]):
            self._place_alone(line, only_unused=True)
        self._used[self.positions[self._imperfect]] = True
        for line in left:
            self._place_damaged(line, 1, only_hemmed_in=True)
        for line in left:
            if self.positions[line] == NOWHERE:
                self._place_alone(line)
        for direction in (1, -1):
            for line in left[::direction]:
                self._place_damaged(line, direction)
        self._bring_home()

    def _bring_home(self) -> None:
        """A line that is alone in its table may be as much at home in a neighbour's."""
        listing, placed = self._listing, np.flatnonzero(self.positions != NOWHERE)
        sections = listing.sections[self.positions[placed]]
        changes = np.diff(sections, prepend=-1, append=-1) != 0
        for k in np.flatnonzero(changes[:-1] & changes[1:]).tolist():
            index = int(placed[k])
            likeness = self._likeness(index)
            if k and self.positions[index] == self.positions[placed[k - 1]] + 1:
                continue
            hosts = self.positions[np.setdiff1d(placed[max(k - 1, 0) : k + 2], index)].tolist()
            homes = (
                at
                for host in hosts
                for at in range(host - _REACH, host + _REACH)
                if at in listing.section(host) and likeness.is_within(listing.line(at))
            )
            if likeness.line.pieces:
                self.positions[index] = next(homes, self.positions[index])

    def _advance(self, beam: list[_Path], index: int, counted_back: int) -> list[_Path]:
        listing, line = self._listing, self._transcript.line(index)
        if is_page_number(line) or is_page_header(line) or len(line.pieces) >= _MOST_PIECES:
            return beam
        likeness = self._likeness(index)

        @cache
        def score_at(position: int) -> float | None:
            return likeness.score(listing.line(position)) if 0 <= position < len(listing) else None

        following = beam[0].position + 1
        score = score_at(following) if following else None
        turns_page = index in self._transcript.page_tops
        follows_on = (score is not None and not turns_page) and (
            likeness.is_all_found(listing.line(following), score)
            or (following == counted_back and 2 * score > likeness.total)
        )
        keys = [] if follows_on else self._rarest_keys(likeness)
        unplaced = _UNPLACED_COST * likeness.total if line.pieces else 0.0
        best = {path.position: path._replace(score=path.score - unplaced) for path in beam}
        for path in beam:
            for position in (*_candidates(path.position, keys), counted_back):
                if (score := score_at(position)) is None:
                    continue
                is_perfect = likeness.is_all_found(listing.line(position), score)
                cost = _move_cost(path.position, position, is_perfect)
                total = path.score + score - (min(cost, _PAGE_COST) if turns_page else cost)
                if position not in best or total > best[position].score:
                    best[position] = _Path(
                        total,
                        position,
                        index,
                        path,
                        likeness.is_all_found(listing.line(position), score),
                    )
        ranked = sorted(best.values(), key=lambda path: (-path.score, path.position))[:_BEAM_WIDTH]
        return [path for path in ranked if path.score >= ranked[0].score - _BEAM_DEPTH]

    def _rarest_keys(self, likeness: Likeness) -> list[Sequence[int]]:
        """For each of the line's rarest words and figures, the sorted positions that hold it."""
        line, index = likeness.line, self._index
        keys = list(map(index.with_word, dict.fromkeys(line.spellings)))
        if looks_like_results(line, self._listing.labels):
            if not likeness.could_be_found(lambda each: bool(index.span_of(each, self._slack))):
                return []
            readings = [each for some in line.readings for each in some]
            readings += [reading for _, reading in likeness.joined]
            keys[:0] = dict.fromkeys(index.span_of(reading, self._slack) for reading in readings)
        rarest = sorted(filter(None, keys), key=len)[:_KEYS]
        return [index.holders(key) if isinstance(key, range) else key for key in rarest]

    def _likeness(self, index: int) -> Likeness:
        line = self._transcript.line(index)
        return Likeness(line, self._slack, self._pins.get(line.number, ()))

    def _put(self, line: int, position: int) -> None:
        self.positions[line] = position
        self._used[position] = True

    def _place_alone(self, index: int, only_unused: bool = False) -> None:
        """A short row far from its neighbours is not worth the search's jump, but may be right."""
        listing, line = self._listing, self._transcript.line(index)
        if not looks_like_results(line, listing.labels):
            return
        likeness = self._likeness(index)
        now, before = int(self.positions[index]), int(self.positions[max(index - 1, 0)])
        if now != NOWHERE and likeness.is_within(listing.line(now)):
            return
        copies = listing.with_key(self._transcript.keys[index])
        keys = [copies] if copies else []
        candidates: set[int] = set()
        if not copies and likeness.total >= _LEAST_WEIGHT_ALONE:
            if only_unused and len(self._free) <= 2 * _REACH:
                candidates.update(self._free)  # so that a misprint costs no index of every figure
            else:
                keys = self._rarest_keys(likeness)
        if keys:
            candidates.update(_candidates(before, keys), _candidates(NOWHERE, keys))
        for position in sorted(candidates, key=lambda each: abs(each - before)):
            is_free = 0 <= position < len(listing) and not (only_unused and self._used[position])
            if is_free and likeness.is_within(listing.line(position)):
                self._put(index, position)
                return

    def _place_damaged(self, index: int, direction: int, only_hemmed_in: bool = False) -> None:
        positions, listing = self.positions, self._listing
        if positions[index] != NOWHERE:
            return
        neighbour, ahead = (self._next_placed(index, way) for way in (-direction, direction))
        if neighbour is None:
            return
        position = int(positions[neighbour]) + direction
        if not 0 <= position < len(listing) or self._used[position]:
            return
        # Up to the next placed line, both sides have as many lines free.
        hemmed_in = ahead is not None and positions[ahead] - position == ahead - index
        line, other = self._transcript.line(index), listing.line(position)
        if not is_furniture(line):
            likeness = self._likeness(index)
            fits = likeness.resembles(other, self._transcript.line(neighbour), hemmed_in)
        else:
            outline = (len(line.words), len(line.pieces))
            fits = hemmed_in and outline == (len(other.words), other.size)
        if fits and (hemmed_in or not only_hemmed_in):
            self._put(index, position)

    def _next_placed(self, index: int, direction: int) -> int | None:
        for each in range(index + direction, index + direction * _LONGEST_GAP, direction):
            if 0 <= each < len(self.positions) and self.positions[each] != NOWHERE:
                return each
        return None


def _move_cost(start: int, end: int, is_perfect: bool = True) -> float:
    skipped = end - start - 1
    if start == NOWHERE or not skipped:
        return 0.0
    if skipped > 0:
        return min(_LEAST_SKIP_COST * (1 + math.log2(skipped)), _MOST_SKIP_COST)
    if end == start:
        return _REPEAT_COST
    if not is_perfect:
        return _MOST_BACK_COST
    return min(_REPEAT_COST + _LEAST_SKIP_COST * (1 + math.log2(start - end)), _MOST_BACK_COST)


def _candidates(position: int, keys: list[Sequence[int]]) -> list[int]:
    if not keys:
        return [position + 1]
    found = {position, position + 1, position + 2, _next_with_all(position + 1, keys)}
    for holders in keys:
        after = bisect_left(holders, position + 1)
        is_rare = holders is keys[0] and len(holders) <= _FEW_HOLDERS
        found.update(holders if is_rare else holders[max(after - 1, 0) : after + 2])
    return sorted(found)


def _next_with_all(position: int, keys: list[Sequence[int]]) -> int:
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
