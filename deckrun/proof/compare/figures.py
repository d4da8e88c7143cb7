"""Pair the figures of a transcript line with those of the listing line it was placed on."""

import re
from bisect import bisect
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from deckrun.proof.compare.labels import shared_words
from deckrun.proof.read.tokens import (
    LOOKALIKES,
    MOST_PIECES,
    Figure,
    ListingLine,
    Numeral,
    Piece,
    Pins,
    TranscriptLine,
    Word,
    squeezed,
)

Status = Literal["matched", "figure", "unreadable", "label", "garbled", "date"]

# What each step of a pairing costs. The cheapest pairing is taken.
_PASS_OVER = 0.1  # a computed figure: nearly free, since a transcript may leave columns out
_WRONG = 1.0  # a figure opposite one that it does not match
_EXTRA = 1.2  # a figure opposite nothing: dearer, so that a misprint is named beside its value
_PER_CHARACTER = 0.5  # that differs, so that a misprint goes to the figure that it resembles
_BARE_ZERO = 0.3  # a 0 opposite a small figure: it is more likely the end of a split one


class PairedCell(NamedTuple):
    """A stretch of a transcript line, and what it stands for."""

    start: int
    end: int
    figure: int | None  # among the figures of the listing line
    status: Status
    computed: str = ""


class Pairing:
    def __init__(self, line: TranscriptLine, other: ListingLine, slack: int, pins: Pins = ()):
        self._line, self._slack, self._pins = line, slack, pins
        self._figures, self._words = other.figures, other.words
        self._has_zero = any(figure.text == "0" for figure in other.figures)
        self._pieces = [piece for piece in line.pieces if piece.word not in other.spellings]
        # A figure must stand between the same words on both lines.
        anchors = shared_words(line, other)
        ours, theirs = ([pair[side].start for pair in anchors] for side in (0, 1))
        if theirs != sorted(theirs):
            ours = theirs = []
        self._zones = [bisect(ours, piece.start) for piece in self._pieces]
        named = [word for word in other.words if word.spelling in line.spellings]
        self._figure_zones = [
            None
            if figure.in_word and any(word.start <= figure.start < word.end for word in named)
            else bisect(theirs, figure.start)
            for figure in other.figures
        ]

    def cells(self) -> list[PairedCell]:
        return self._in_order() or self._cheapest()

    def slid(self, cells: list[PairedCell], direction: int) -> list[PairedCell]:
        """Where equal figures leave a choice, pair each furthest left (-1) or right (1)."""
        limit = len(self._figures) if direction > 0 else -1
        moved = []
        for cell in cells[::-direction]:
            if cell.figure is not None:
                extent = Piece(cell.start, cell.end)
                readings = self._line.read(extent, extent) if cell.status == "matched" else []
                further = range(limit - direction, cell.figure, -direction)
                agreeing = (at for at in further if self._agrees(readings, self._figures[at].value))
                limit = next(agreeing, cell.figure)
                cell = cell._replace(figure=limit, computed=self._figures[limit].text)
            moved.append(cell)
        return moved[::-direction]

    def _in_order(self) -> list[PairedCell] | None:
        remaining = iter(enumerate(self._figures))
        cells = []
        for index, piece in enumerate(self._pieces):
            readings = self._line.read(piece, piece)
            for at, figure in remaining:
                if self._may_pair(index, at) and self._agrees(readings, figure.value):
                    if _is_bare_zero(readings, figure):
                        return None
                    cells.append(PairedCell(piece.start, piece.end, at, "matched", figure.text))
                    break
            else:
                return None
        return cells

    def _may_pair(self, piece: int, figure: int) -> bool:
        if self._figures[figure].in_word:
            before = self._line.text[: self._pieces[piece].start]
            if before.rstrip().endswith("="):
                return False
        return self._zones[piece] == self._figure_zones[figure]

    def _agrees(self, readings: list[Numeral], value: float) -> bool:
        return any(each.agrees(value, self._slack) for each in readings)

    def _cheapest(self) -> list[PairedCell]:
        """An edit-distance table, in which several pieces may make up one figure."""
        pieces, figures = self._pieces, self._figures
        table: list[list[tuple[float, int, int, PairedCell | None]]] = [
            [(float("inf"), 0, 0, None)] * (len(figures) + 1) for _ in range(len(pieces) + 1)
        ]
        table[0][0] = (0.0, 0, 0, None)

        def offer(
            i: int, j: int, to_i: int, to_j: int, cost: float, step: PairedCell | None
        ) -> None:
            if table[i][j][0] + cost < table[to_i][to_j][0]:
                table[to_i][to_j] = (table[i][j][0] + cost, i, j, step)

        for i in range(len(pieces) + 1):
            runs = list(self._runs(i))
            for j in range(len(figures) + 1):
                for end, run, printed, readings in runs:
                    is_whole = end == i + 1 or len(printed.split()) == 1
                    if is_whole:
                        cost = _EXTRA + _PER_CHARACTER * len(printed)
                        offer(i, j, end, j, cost, PairedCell(run.start, run.end, None, "figure"))
                    if j == len(figures) or not self._may_pair(i, j):
                        continue
                    if step := self._step(printed, readings, figures[j], is_whole):
                        cell = PairedCell(run.start, run.end, j, step[1], figures[j].text)
                        offer(i, j, end, j + 1, step[0], cell)
                if j < len(figures):
                    offer(i, j, i, j + 1, _PASS_OVER if i < len(pieces) else 0.0, None)

        cells = []
        i, j = len(pieces), len(figures)
        while i or j:
            _, i, j, taken = table[i][j]
            if taken:
                cells.append(taken)
        return cells[::-1]

    def _step(
        self, printed: str, readings: list[Numeral], figure: Figure, is_whole: bool
    ) -> tuple[float, Status] | None:
        # In `0 .5`, the 0 is a figure of its own if the listing prints no leading zeros.
        takes_a_zero = figure.text[0] == "." and printed.split()[0] == "0" and self._has_zero
        if (self._agrees(readings, figure.value) and not takes_a_zero) or _follows_label(
            printed, figure, self._words
        ):
            return _BARE_ZERO * _is_bare_zero(readings, figure), "matched"
        if (squeezed(printed), squeezed(figure.text)) in self._pins:
            return _PASS_OVER / 2, "figure"
        has_splits = len(self._pieces) != len(self._figures)
        if figure.in_word or not (is_whole or (has_splits and _may_be_split(printed, figure))):
            return None
        # A figure that is right but for its sign counts as having no wrong character.
        changed = 0 if self._agrees(readings, -figure.value) else _changed(printed, figure.text)
        return _WRONG + _PER_CHARACTER * changed, "figure"

    def _runs(self, first: int) -> Iterator[tuple[int, Piece, str, list[Numeral]]]:
        """Each run of pieces from `first`: where it ends, its extent, its text and its readings."""
        for last in range(first, min(first + MOST_PIECES, len(self._pieces))):
            ends = self._pieces[first], self._pieces[last]
            extent = Piece(ends[0].start, ends[1].end)
            yield last + 1, extent, self._line.printed(*ends), self._line.read(*ends)


def _is_bare_zero(readings: list[Numeral], figure: Figure) -> bool:
    """A 0 agrees with any small figure, but is more likely the end of the figure before it."""
    return bool(readings and figure.value) and not readings[0].digits


def _may_be_split(printed: str, figure: Figure) -> bool:
    """Across a blank, pieces count as one wrong figure only if they have the look of one."""
    if re.search(r"\t| -|E ?[+-] ?[0-9]+ ", printed) or printed.count(".") != 1:
        return False
    return len(printed.replace(" ", "")) <= len(figure.text) + 3


def _follows_label(printed: str, figure: Figure, words: Sequence[Word]) -> bool:
    """A scan can run a row's label into its first figure: YR10219 for YR10 219."""
    if not (printed.endswith(figure.text) and re.match("[A-Z]{2}", printed)):
        return False
    label = printed.removesuffix(figure.text)
    return any(_digits(word.text) == _digits(label) for word in words)


def _digits(label: str) -> str:
    return re.sub("[^0-9]", "", label.translate(LOOKALIKES))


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
