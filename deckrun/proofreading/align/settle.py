"""Give a place to each line that the search left without one, or put where it is not all found.

The search favours staying in step, so it passes over a short row that is far from its neighbours,
and a row too damaged to score. Two rules settle them. A line goes where all of it is found, and in
a neighbour's table if it is found there too. Failing that, it goes to the free place beside its
neighbour's, if it resembles the line there: a row whose figures are all wrong must be reported as
wrong, and not as foreign.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from deckrun.proofreading.align.candidates import (
    MOST_PIECES_IN_A_LINE,
    NOWHERE,
    CandidateFinder,
    PostingLists,
    candidates,
)
from deckrun.proofreading.align.score import Features
from deckrun.proofreading.read.furniture import is_furniture, looks_like_results
from deckrun.proofreading.read.lines import Integers

_LEAST_WEIGHT_ALONE = 5  # a lighter line, such as `1 2`, is found somewhere by chance
_LONGEST_GAP = 12  # a placed line further off than this is no neighbour
_SEARCH_RADIUS = 100  # lines from a neighbour, which bounds the work in a long table
_FEW_FREE = 200  # so few free places are each tried, which saves an index of every figure


class GapFiller:
    def __init__(
        self, finder: CandidateFinder, positions: Integers, imperfect: Sequence[int]
    ) -> None:
        self._finder, self._positions, self._imperfect = finder, positions, imperfect
        self._transcript, self._listing = finder.transcript, finder.listing
        self._used = np.zeros(len(self._listing), np.bool_)
        certain = np.delete(positions, imperfect)
        self._used[certain[certain != NOWHERE]] = True
        self._free = np.flatnonzero(~self._used)[: _FEW_FREE + 1].tolist()

    def fill(self) -> None:
        """Change the positions in place."""
        unplaced = np.flatnonzero(self._positions == NOWHERE).tolist()
        with_figures = [line for line in unplaced if self._has_figures(line)]
        for line in sorted([*with_figures, *self._imperfect]):
            self._put(line, self._where_all_is_found(line, only_free=True))
        # Downwards for lines below a placed one, then upwards for those above the first.
        for direction in (1, -1):
            for line in with_figures[::direction]:
                if self._positions[line] == NOWHERE:
                    self._put(line, self._best_guess(line, direction))
        for line, neighbours in self._alone_in_their_tables():
            self._put(line, self._where_found_beside(line, neighbours))

    def _has_figures(self, index: int) -> bool:
        return 0 < len(self._transcript.line(index).pieces) < MOST_PIECES_IN_A_LINE

    def _alone_in_their_tables(self) -> Iterator[tuple[int, list[int]]]:
        """Yield each line whose placed neighbours are in other tables, with those neighbours."""
        positions = self._positions
        placed = np.flatnonzero(positions != NOWHERE)
        sections = self._listing.sections[positions[placed]]
        changes_table = np.diff(sections, prepend=-1, append=-1) != 0
        for rank in np.flatnonzero(changes_table[:-1] & changes_table[1:]).tolist():
            line = int(placed[rank])
            follows_on = rank > 0 and positions[line] == positions[placed[rank - 1]] + 1
            if not follows_on:
                around = placed[max(rank - 1, 0) : rank + 2].tolist()
                yield line, [each for each in around if each != line]

    def _where_found_beside(self, line: int, neighbours: list[int]) -> int | None:
        """Return a position in a neighbour's table that has all of the line."""
        listing, features = self._listing, self._finder.features(line)
        if not features.line.pieces:
            return None
        for centre in self._positions[neighbours].tolist():
            table = listing.section(centre)
            for position in range(centre - _SEARCH_RADIUS, centre + _SEARCH_RADIUS):
                if position in table and features.is_within(listing.line(position)):
                    return position
        return None

    def _best_guess(self, line: int, direction: int) -> int | None:
        beside, is_enclosed = self._beside_its_neighbour(line, direction)
        if is_enclosed or direction < 0:
            return beside
        repeated = self._where_all_is_found(line, only_free=False)
        return beside if repeated is None else repeated

    def _put(self, line: int, position: int | None) -> None:
        if position is not None:
            self._positions[line] = position
        if self._positions[line] != NOWHERE:
            self._used[self._positions[line]] = True

    def _where_all_is_found(self, index: int, only_free: bool) -> int | None:
        """Return the position nearest to the line above that has all of this line."""
        listing = self._listing
        if not looks_like_results(self._transcript.line(index), listing.labels):
            return None
        features = self._finder.features(index)
        current, above = int(self._positions[index]), int(self._positions[max(index - 1, 0)])
        if current != NOWHERE and features.is_within(listing.line(current)):
            return current
        positions = self._positions_to_try(index, features, above, only_free)
        for position in sorted(positions, key=lambda each: abs(each - above)):
            is_available = 0 <= position < len(listing) and not (only_free and self._used[position])
            if is_available and features.is_within(listing.line(position)):
                return position
        return None

    def _positions_to_try(
        self, index: int, features: Features, above: int, only_free: bool
    ) -> set[int]:
        posting_lists: PostingLists
        if exact_copies := self._listing.with_key(self._transcript.keys[index]):
            posting_lists = [exact_copies]
        elif features.total < _LEAST_WEIGHT_ALONE:
            return set()
        elif only_free and len(self._free) <= _FEW_FREE:
            return set(self._free)
        elif not (posting_lists := self._finder.rarest_postings(features)):
            return set()
        return {*candidates(above, posting_lists), *candidates(NOWHERE, posting_lists)}

    def _beside_its_neighbour(self, index: int, direction: int) -> tuple[int | None, bool]:
        """Return the free position next to the neighbour's, if the line resembles what is there.

        Also say whether the line is enclosed: the transcript and the listing have as many lines
        between it and the next placed line.
        """
        positions, listing = self._positions, self._listing
        neighbour = self._next_placed(index, -direction)
        if neighbour is None:
            return None, False
        position = int(positions[neighbour]) + direction
        if not 0 <= position < len(listing) or self._used[position]:
            return None, False
        ahead = self._next_placed(index, direction)
        is_enclosed = ahead is not None and positions[ahead] - position == ahead - index
        line, listed = self._transcript.line(index), listing.line(position)
        if is_furniture(line):
            has_same_shape = (
                len(line.words) == len(listed.words) and len(line.pieces) == listed.size
            )
            fits = is_enclosed and has_same_shape
        else:
            features = self._finder.features(index)
            fits = features.resembles(listed, self._transcript.line(neighbour), is_enclosed)
        return (position, is_enclosed) if fits else (None, False)

    def _next_placed(self, index: int, direction: int) -> int | None:
        for each in range(index + direction, index + direction * _LONGEST_GAP, direction):
            if 0 <= each < len(self._positions) and self._positions[each] != NOWHERE:
                return each
        return None
