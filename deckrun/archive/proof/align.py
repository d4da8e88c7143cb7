"""Place each line of a transcript on a line of the listing, by content.

A beam search goes down the transcript. Each line is tried next to where the line before was put,
and wherever its rarest words and figures occur, so the work for a line is bounded. Skipping,
repeating and going back all cost something, which keeps a misprinted row in its own table.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from deckrun.archive.proof.likeness import Evidence
from deckrun.archive.proof.listing_index import ListingIndex
from deckrun.archive.proof.tokens import TranscriptLine

_BEAM_WIDTH, _BEAM_DEPTH = 8, 20.0
_KEYS, _FEW_HOLDERS, _MOST_LEAPS = 4, 12, 60
_REPEAT_COST, _LEAST_SKIP_COST, _MOST_SKIP_COST, _BACK_COST = 2.0, 1.5, 11.0, 13.0
_UNPLACED_COST = 0.4  # as a share of the evidence of a line that holds figures
_LONGEST_GAP = 12
_NOWHERE = -1


class _Path(NamedTuple):
    score: float
    position: int  # of the last line placed
    line: int  # which transcript line that was
    before: "_Path | None"


def align(lines: Sequence[TranscriptLine], listing: ListingIndex, slack: int) -> dict[int, int]:
    """Listing positions by index into `lines`, for the lines that could be placed."""
    beam = [_Path(0.0, _NOWHERE, -1, None)]
    for index, line in enumerate(lines):
        beam = _advance(beam, index, Evidence(line, slack), listing, slack)
    placed = {}
    path = beam[0]
    while path.before:
        placed[path.line] = path.position
        path = path.before
    for direction in (1, -1):
        _place_damaged(lines, listing, placed, direction, slack)
    return placed


def _advance(
    beam: list[_Path], index: int, evidence: Evidence, listing: ListingIndex, slack: int
) -> list[_Path]:
    @cache
    def score_at(position: int) -> float | None:
        return evidence.score(listing.line(position)) if 0 <= position < len(listing) else None

    following = beam[0].position + 1
    follows_on = 0 < following < len(listing) and evidence.is_all_found(
        listing.line(following), score_at(following)
    )
    keys = [] if follows_on else _rarest_keys(evidence, listing, slack)
    unplaced = _UNPLACED_COST * evidence.total if evidence.line.pieces else 0.0
    best = {path.position: path._replace(score=path.score - unplaced) for path in beam}
    for path in beam:
        for position in [path.position + 1] if follows_on else _candidates(path.position, keys):
            if (score := score_at(position)) is None:
                continue
            total = path.score + score - _move_cost(path.position, position)
            if position not in best or total > best[position].score:
                best[position] = _Path(total, position, index, path)
    ranked = sorted(best.values(), key=lambda path: (-path.score, path.position))[:_BEAM_WIDTH]
    return [path for path in ranked if path.score >= ranked[0].score - _BEAM_DEPTH]


def _move_cost(start: int, end: int) -> float:
    skipped = end - start - 1
    if start == _NOWHERE or not skipped:
        return 0.0
    if skipped > 0:
        return min(_LEAST_SKIP_COST * (1 + math.log2(skipped)), _MOST_SKIP_COST)
    return _REPEAT_COST if end == start else _BACK_COST


def _rarest_keys(evidence: Evidence, listing: ListingIndex, slack: int) -> list[Sequence[int]]:
    """For each of the line's rarest words and figures, the sorted positions that hold it."""
    line = evidence.line
    readings = [each for some in line.readings for each in some]
    readings += [reading for _, reading in evidence.joined]
    spans = dict.fromkeys(listing.span_of(reading, slack) for reading in readings)
    keys = [*spans, *map(listing.with_word, dict.fromkeys(line.words))]
    rarest = sorted(filter(None, keys), key=len)[:_KEYS]
    return [listing.holders(key) if isinstance(key, range) else key for key in rarest]


def _candidates(position: int, keys: list[Sequence[int]]) -> list[int]:
    found = {position, position + 1, position + 2}
    for holders in keys:
        after = bisect_left(holders, position + 1)
        is_rare = holders is keys[0] and len(holders) <= _FEW_HOLDERS
        found.update(holders if is_rare else holders[max(after - 1, 0) : after + 2])
    if keys:
        found.add(_next_with_all(position + 1, keys))
    return sorted(found)


def _next_with_all(position: int, keys: list[Sequence[int]]) -> int:
    """Leapfrog to a line that holds every key, for rows whose figures are each common."""
    for _ in range(_MOST_LEAPS):
        start = position
        for holders in keys:
            at = bisect_left(holders, position)
            if at == len(holders):
                return _NOWHERE
            position = holders[at]
        if position == start:
            return position
    return _NOWHERE


def _place_damaged(
    lines: Sequence[TranscriptLine],
    listing: ListingIndex,
    placed: dict[int, int],
    direction: int,
    slack: int,
) -> None:
    """A row whose figures are all wrong must be reported as wrong, not passed over as foreign."""
    used = set(placed.values())
    neighbour = None
    for index in range(len(lines))[::direction]:
        if neighbour is not None and index not in placed and lines[index].pieces:
            position = placed[neighbour] + direction
            if position not in used and 0 <= position < len(listing):
                # Hemmed in: up to the next placed line, both sides have as many lines free.
                steps = range(direction, direction * _LONGEST_GAP, direction)
                gap = next((step for step in steps if index + step in placed), 0)
                hemmed_in = placed.get(index + gap) == position + gap
                evidence = Evidence(lines[index], slack)
                if evidence.resembles(listing.line(position), lines[neighbour], hemmed_in):
                    placed[index] = position
                    used.add(position)
        if index in placed:
            neighbour = index
