"""Give a place to each line that the search left without one, or put where it is not all found.

The search favours staying in step, so it passes over a short row that is far from its neighbours,
and a row too damaged to score. Two rules settle them. A line goes where all of it is found, and in
a neighbour's table if it is found there too. Failing that, it goes to the free place beside its
neighbour's, if it resembles the line there: a row whose figures are all wrong must be reported as
wrong, and not as foreign.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from deckrun.proof.align.candidates import MOST_PIECES_IN_A_LINE, NOWHERE, Finder, candidates
from deckrun.proof.read.furniture import is_furniture, looks_like_results
from deckrun.proof.read.lines import Integers

_LEAST_WEIGHT_ALONE = 5  # a lighter line, such as `1 2`, is found somewhere by chance
_LONGEST_GAP = 12  # a placed line further off than this is no neighbour
_REACH = 100  # lines from a neighbour, which bounds the work in a long table
_FEW_FREE = 200  # so few free places are each tried, which saves an index of every figure


class Settler:
    def __init__(self, finder: Finder, positions: Integers, imperfect: Sequence[int]) -> None:
        self._finder, self._positions, self._imperfect = finder, positions, imperfect
        self._transcript, self._listing = finder.transcript, finder.listing
        self._used = np.zeros(len(self._listing), np.bool_)
        certain = np.delete(positions, imperfect)
        self._used[certain[certain != NOWHERE]] = True
        self._free = np.flatnonzero(~self._used)[: _FEW_FREE + 1].tolist()

    def settle(self) -> None:
        """Changes the positions in place."""
        unplaced = np.flatnonzero(self._positions == NOWHERE).tolist()
        left = [
            k for k in unplaced if 0 < len(self._transcript.line(k).pieces) < MOST_PIECES_IN_A_LINE
        ]
        for line in sorted([*left, *self._imperfect]):
            self._put(line, self._where_all_is_found(line, only_free=True))
        # Downwards for lines below a placed one, then upwards for those above the first.
        for direction in (1, -1):
            for line in left[::direction]:
                if self._positions[line] == NOWHERE:
                    self._put(line, self._best_guess(line, direction))
        for line, neighbours in self._alone_in_their_tables():
            self._put(line, self._where_found_beside(line, neighbours))

    def _alone_in_their_tables(self) -> Iterator[tuple[int, list[int]]]:
        """Each with the placed lines on either side."""
        positions = self._positions
        placed = np.flatnonzero(positions != NOWHERE)
        changes = np.diff(self._listing.sections[positions[placed]], prepend=-1, append=-1) != 0
        for k in np.flatnonzero(changes[:-1] & changes[1:]).tolist():
            line = int(placed[k])
            if not k or positions[line] != positions[placed[k - 1]] + 1:
                yield line, np.setdiff1d(placed[max(k - 1, 0) : k + 2], line).tolist()

    def _where_found_beside(self, line: int, neighbours: list[int]) -> int | None:
        listing, features = self._listing, self._finder.features(line)
        for host in self._positions[neighbours].tolist() if features.line.pieces else ():
            for at in range(host - _REACH, host + _REACH):
                if at in listing.section(host) and features.is_within(listing.line(at)):
                    return at
        return None

    def _best_guess(self, line: int, direction: int) -> int | None:
        beside, is_hemmed_in = self._beside_its_neighbour(line, direction)
        if is_hemmed_in or direction < 0:
            return beside
        repeated = self._where_all_is_found(line, only_free=False)
        return beside if repeated is None else repeated

    def _put(self, line: int, position: int | None) -> None:
        if position is not None:
            self._positions[line] = position
        if self._positions[line] != NOWHERE:
            self._used[self._positions[line]] = True

    def _where_all_is_found(self, index: int, only_free: bool) -> int | None:
        listing = self._listing
        if not looks_like_results(self._transcript.line(index), listing.labels):
            return None
        features = self._finder.features(index)
        now, before = int(self._positions[index]), int(self._positions[max(index - 1, 0)])
        if now != NOWHERE and features.is_within(listing.line(now)):
            return now
        copies = listing.with_key(self._transcript.keys[index])
        if not copies and features.total < _LEAST_WEIGHT_ALONE:
            return None
        if not copies and only_free and len(self._free) <= _FEW_FREE:
            places: set[int] = set(self._free)
        else:
            keys = [copies] if copies else self._finder.rarest_keys(features)
            places = {*candidates(before, keys), *candidates(NOWHERE, keys)} if keys else set()
        for position in sorted(places, key=lambda each: abs(each - before)):
            is_open = 0 <= position < len(listing) and not (only_free and self._used[position])
            if is_open and features.is_within(listing.line(position)):
                return position
        return None

    def _beside_its_neighbour(self, index: int, direction: int) -> tuple[int | None, bool]:
        """Also whether both sides have as many lines free, up to the next placed line."""
        positions, listing = self._positions, self._listing
        neighbour, ahead = (self._next_placed(index, way) for way in (-direction, direction))
        if neighbour is None:
            return None, False
        position = int(positions[neighbour]) + direction
        if not 0 <= position < len(listing) or self._used[position]:
            return None, False
        hemmed_in = ahead is not None and positions[ahead] - position == ahead - index
        line, other = self._transcript.line(index), listing.line(position)
        if is_furniture(line):
            fits = hemmed_in and (len(line.words), len(line.pieces)) == (
                len(other.words),
                other.size,
            )
        else:
            fits = self._finder.features(index).resembles(
                other, self._transcript.line(neighbour), hemmed_in
            )
        return (position, hemmed_in) if fits else (None, False)

    def _next_placed(self, index: int, direction: int) -> int | None:
        for each in range(index + direction, index + direction * _LONGEST_GAP, direction):
            if 0 <= each < len(self._positions) and self._positions[each] != NOWHERE:
                return each
        return None
