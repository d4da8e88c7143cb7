"""How far each figure of a listing moves when the run is varied, and which lines come and go.

Two listings of one job are walked together. Lines correspond if they have the same words and as
many figures. Where they stop corresponding, the walk goes on from the nearest place where they do
again.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

from deckrun.proofreading.read.listing import Listing
from deckrun.proofreading.read.tokens import Figure, ListingLine, Word, number, squeezed

FACTOR = 3  # a figure may differ by so many times the most that any run moved it

_FARTHEST = 2000  # lines, within which two listings must fall into step again
_LINES_IN_STEP = 3

Key = tuple[tuple[str, ...], int]


def key_of(line: ListingLine) -> Key:
    return spellings_of(line.words), len(figures_of(line))


def spellings_of(words: "tuple[Word, ...] | list[Word]") -> tuple[str, ...]:
    return tuple(word.spelling for word in words)


def figures_of(line: ListingLine) -> list[Figure]:
    return [figure for figure in line.figures if not figure.in_word]


class Spread:
    def __init__(self, listing: Listing) -> None:
        self.listing = listing
        self.runs = 0  # with disturbed last bits
        # By position and by where the figure starts. What the clock moved has moved without limit.
        self._moved: dict[tuple[int, int], float] = {}
        # By the position that they came before: the lines that each run added.
        self.added: dict[int, list[list[ListingLine]]] = defaultdict(list)

    def add_disturbed(self, other: Listing) -> None:
        self.runs += 1
        added = defaultdict(list)
        for position, line, is_added in _differences(self.listing, other):
            if is_added:
                added[position].append(line)
            else:
                self._move(position, line, is_clock=False)
        for position, lines in added.items():
            self.added[position].append(lines)

    def add_other_clock(self, other: Listing) -> None:
        for position, line, is_added in _differences(self.listing, other):
            if not is_added:
                self._move(position, line, is_clock=True)

    def allowance(self, position: int, figure: Figure) -> float:
        return FACTOR * self._moved.get((position, figure.start), 0.0)

    def steady_digits(self, position: int, figure: Figure) -> int:
        """Count a figure's significant digits that are above its allowance."""
        reading, allowance = number(squeezed(figure.text)), self.allowance(position, figure)
        if not reading or allowance >= abs(figure.value) > 0:
            return 0
        if not allowance:
            return reading.digits
        return (
            max(reading.digits - math.ceil(math.log10(allowance / reading.unit)), 0)
            if math.isfinite(allowance)
            else 0
        )

    def _move(self, position: int, other: ListingLine, is_clock: bool) -> None:
        for ours, theirs in zip(
            figures_of(self.listing.line(position)), figures_of(other), strict=True
        ):
            if ours.value != theirs.value:
                distance = math.inf if is_clock else abs(ours.value - theirs.value)
                place = position, ours.start
                self._moved[place] = max(distance, self._moved.get(place, 0.0))


def _differences(ours: Listing, theirs: Listing) -> Iterator[tuple[int, ListingLine, bool]]:
    """Yield each of their lines that differs, with its position, and whether it is added there."""
    here = there = 0
    while there < len(theirs):
        is_left = here < len(ours)
        if is_left and ours.keys[here] == theirs.keys[there]:
            here, there = here + 1, there + 1
        elif is_left and key_of(ours.line(here)) == key_of(theirs.line(there)):
            yield here, theirs.line(there), False
            here, there = here + 1, there + 1
        else:
            next_here, next_there = _in_step_again(ours, theirs, here, there)
            yield from ((here, theirs.line(k), True) for k in range(there, next_there))
            here, there = next_here, next_there


def _in_step_again(ours: Listing, theirs: Listing, here: int, there: int) -> tuple[int, int]:
    def keys_at(listing: Listing, start: int) -> tuple[Key, ...]:
        return tuple(
            key_of(listing.line(k)) for k in range(start, min(start + _LINES_IN_STEP, len(listing)))
        )

    seen_here: dict[tuple[Key, ...], int] = {}
    seen_there: dict[tuple[Key, ...], int] = {}
    for step in range(_FARTHEST):
        our_keys, their_keys = keys_at(ours, here + step), keys_at(theirs, there + step)
        seen_here.setdefault(our_keys, min(here + step, len(ours)))
        seen_there.setdefault(their_keys, min(there + step, len(theirs)))
        if their_keys in seen_here:
            return seen_here[their_keys], seen_there[their_keys]
        if our_keys in seen_there:
            return seen_here[our_keys], seen_there[our_keys]
    return len(ours), len(theirs)
