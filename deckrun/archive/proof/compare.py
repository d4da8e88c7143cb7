"""Pair the figures of a transcript line with those of the listing line it was placed on."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from deckrun.archive.proof.tokens import (
    MOST_PIECES,
    Figure,
    ListingLine,
    Piece,
    Reading,
    TranscriptLine,
)

# Costs. A transcript may leave columns out, so passing over a computed figure is nearly free.
_PASS_OVER, _WRONG, _EXTRA, _PER_CHARACTER = 0.1, 1.0, 1.2, 0.5


class Comparison(NamedTuple):
    printed: str
    position: int | None  # of its counterpart among the computed figures
    matches: bool


def compare(line: TranscriptLine, against: Sequence[ListingLine], slack: int) -> list[Comparison]:
    """Each figure of the transcript line, with the position of its counterpart in `against`."""
    figures = [figure for each in against for figure in each.figures]
    kept = [
        (piece, readings)
        for piece, readings in zip(line.pieces, line.readings, strict=True)
        if not any(piece.word in each.words for each in against)
    ]
    remaining = iter(enumerate(figures))
    in_order = []
    for piece, readings in kept:
        index = next((k for k, figure in remaining if _agrees(readings, figure, slack)), None)
        if index is None:
            return _cheapest(line, [piece for piece, _ in kept], figures, slack)
        in_order.append(Comparison(line.printed(piece, piece), index, True))
    return in_order


def _agrees(readings: Sequence[Reading], figure: Figure, slack: int) -> bool:
    return any(each.agrees(figure.value, slack) for each in readings)


def _cheapest(
    line: TranscriptLine, pieces: list[Piece], figures: list[Figure], slack: int
) -> list[Comparison]:
    """An edit-distance table, in which several pieces may make up one figure."""
    unreached = (float("inf"), 0, 0, None)
    table: list[list[tuple[float, int, int, Comparison | None]]] = [
        [unreached] * (len(figures) + 1) for _ in range(len(pieces) + 1)
    ]
    has_splits = len(pieces) != len(figures)
    table[0][0] = (0.0, 0, 0, None)

    def offer(i: int, j: int, to_i: int, to_j: int, cost: float, step: Comparison | None) -> None:
        if table[i][j][0] + cost < table[to_i][to_j][0]:
            table[to_i][to_j] = (table[i][j][0] + cost, i, j, step)

    for i in range(len(pieces) + 1):
        runs = list(_runs(line, pieces, i))
        for j in range(len(figures) + 1):
            for end, printed, readings in runs:
                is_whole = end == i + 1 or len(printed.split()) == 1
                if is_whole:
                    cost = _EXTRA + _PER_CHARACTER * len(printed)
                    offer(i, j, end, j, cost, Comparison(printed, None, False))
                if j == len(figures):
                    continue
                figure = figures[j]
                if _agrees(readings, figure, slack) or _follows_label(printed, figure):
                    offer(i, j, end, j + 1, 0.0, Comparison(printed, j, True))
                elif not figure.in_word and (
                    is_whole or (has_splits and _may_be_split(printed, figure))
                ):
                    cost = _cost_of_wrong(printed, readings, figure, slack)
                    offer(i, j, end, j + 1, cost, Comparison(printed, j, False))
            if j < len(figures):
                offer(i, j, i, j + 1, _PASS_OVER if i < len(pieces) else 0.0, None)

    steps = []
    i, j = len(pieces), len(figures)
    while i or j:
        _, i, j, step = table[i][j]
        if step:
            steps.append(step)
    return steps[::-1]


def _cost_of_wrong(printed: str, readings: list[Reading], figure: Figure, slack: int) -> float:
    """A figure that is right but for its sign counts as having no wrong character."""
    if any(each.agrees(-figure.value, slack) for each in readings):
        return _WRONG
    return _WRONG + _PER_CHARACTER * _changed(printed, figure.text)


def _runs(
    line: TranscriptLine, pieces: list[Piece], first: int
) -> Iterator[tuple[int, str, list[Reading]]]:
    """Each run of pieces from `first`: where it ends, its text and its readings."""
    for last in range(first, min(first + MOST_PIECES, len(pieces))):
        ends = pieces[first], pieces[last]
        yield last + 1, line.printed(*ends), line.read(*ends)


def _may_be_split(printed: str, figure: Figure) -> bool:
    """Across a blank, pieces count as one wrong figure only if they have the look of one."""
    if re.search(r"\t| -|E ?[+-] ?[0-9]+ ", printed) or printed.count(".") != 1:
        return False
    return len(printed.replace(" ", "")) <= len(figure.text) + 3


def _follows_label(printed: str, figure: Figure) -> bool:
    """A scan can run a row's label into its first figure: YR10219 for YR10 219."""
    return printed.endswith(figure.text) and bool(re.match("[A-Z]{2}", printed))


def _changed(printed: str, computed: str) -> int:
    """How many printed characters lie outside the longest common subsequence."""
    printed = "".join(printed.split())
    # The bit-parallel form of the usual table: a bit is cleared for each character in common.
    unmatched = everything = (1 << len(computed)) - 1
    places = _places(computed)
    for char in printed:
        hits = unmatched & places.get(char, 0)
        unmatched = ((unmatched + hits) | (unmatched - hits)) & everything
    return len(printed) - len(computed) + unmatched.bit_count()


@lru_cache(maxsize=64)
def _places(text: str) -> dict[str, int]:
    return {char: sum(1 << k for k, each in enumerate(text) if each == char) for char in text}
