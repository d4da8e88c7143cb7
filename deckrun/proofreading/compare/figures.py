"""Pair the figures of a transcript line with those of the listing line it was placed on.

Most lines match in order, in one pass. For the rest, the pairing is the cheapest path through an
edit-distance table, in which several pieces of the transcript may make up one figure. Words that
both lines have cut them into zones, and a figure is paired only within its own zone.
"""

import math
import re
from bisect import bisect
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from deckrun.proofreading.compare.labels import WordFault, shared_words
from deckrun.proofreading.read.tokens import (
    LOOKALIKES,
    MOST_PIECES,
    Figure,
    ListingLine,
    Misprints,
    Numeral,
    Piece,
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
_KNOWN_MISPRINT = _PASS_OVER / 2  # cheaper than any other way to treat it

_MOST_SURPLUS_CHARACTERS = 3  # that pieces may have beyond the figure, and still be its misprint


class PairedCell(NamedTuple):
    """A stretch of a transcript line, and what it stands for."""

    start: int
    end: int
    figure: int | None  # among the figures of the listing line
    status: Status
    computed: str = ""
    word_fault: WordFault | None = None  # if its status is "label"


class _Run(NamedTuple):
    """Pieces in a row, which may together be one figure."""

    stop: int  # the index of the piece after it
    extent: Piece
    printed: str
    readings: list[Numeral]
    is_unbroken: bool  # one piece, or several with no blank between them


class _Route(NamedTuple):
    """The cheapest way found to a state, which is a count of pieces and of figures dealt with."""

    cost: float
    previous: tuple[int, int] = (0, 0)
    cell: PairedCell | None = None  # made by its last step


class _EditTable:
    def __init__(self, pieces: int, figures: int) -> None:
        self._routes = [[_Route(math.inf)] * (figures + 1) for _ in range(pieces + 1)]
        self._routes[0][0] = _Route(0.0)
        self._goal = pieces, figures

    def relax(
        self, source: tuple[int, int], target: tuple[int, int], cost: float, cell: PairedCell | None
    ) -> None:
        total = self._routes[source[0]][source[1]].cost + cost
        if total < self._routes[target[0]][target[1]].cost:
            self._routes[target[0]][target[1]] = _Route(total, source, cell)

    def trace_back(self) -> list[PairedCell]:
        cells, state = [], self._goal
        while state != (0, 0):
            _, state, cell = self._routes[state[0]][state[1]]
            if cell:
                cells.append(cell)
        return cells[::-1]


class Pairing:
    def __init__(
        self, line: TranscriptLine, listed: ListingLine, slack: int, misprints: Misprints = ()
    ) -> None:
        self._line, self._slack, self._misprints = line, slack, misprints
        self._figures, self._words = listed.figures, listed.words
        self._has_zero = any(figure.text == "0" for figure in listed.figures)
        self._pieces = [piece for piece in line.pieces if piece.word not in listed.spellings]
        ours, theirs = _zone_boundaries(line, listed)
        self._piece_zones = [bisect(ours, piece.start) for piece in self._pieces]
        self._figure_zones = [
            None if self._is_in_a_copied_word(figure) else bisect(theirs, figure.start)
            for figure in listed.figures
        ]

    def cells(self) -> list[PairedCell]:
        return self._match_in_order() or self._cheapest()

    def shifted(self, cells: list[PairedCell], direction: int) -> list[PairedCell]:
        """Pair each cell furthest left (-1) or right (1), where equal figures leave a choice."""
        limit = len(self._figures) if direction > 0 else -1
        moved = []
        for cell in cells[::-direction]:
            if cell.figure is not None:
                further = range(limit - direction, cell.figure, -direction)
                limit = next(self._agreeing(cell, further), cell.figure)
                cell = cell._replace(figure=limit, computed=self._figures[limit].text)
            moved.append(cell)
        return moved[::-direction]

    def _agreeing(self, cell: PairedCell, figures: range) -> Iterator[int]:
        if cell.status == "matched":
            extent = Piece(cell.start, cell.end)
            readings = self._line.read(extent, extent)
            yield from (
                each for each in figures if self._agrees(readings, self._figures[each].value)
            )

    def _is_in_a_copied_word(self, figure: Figure) -> bool:
        """Tell whether it is part of a word, such as YR1, that the transcript has whole."""
        return figure.in_word and any(
            word.start <= figure.start < word.end and word.spelling in self._line.spellings
            for word in self._words
        )

    def _may_pair(self, piece: int, figure: int) -> bool:
        if self._figures[figure].in_word:
            before = self._line.text[: self._pieces[piece].start]
            if before.rstrip().endswith("="):
                return False
        return self._piece_zones[piece] == self._figure_zones[figure]

    def _agrees(self, readings: list[Numeral], value: float) -> bool:
        return any(each.agrees(value, self._slack) for each in readings)

    def _match_in_order(self) -> list[PairedCell] | None:
        """Match each piece with the next figure that agrees. Return None if one is left over."""
        remaining = iter(enumerate(self._figures))
        cells = []
        for piece_index, piece in enumerate(self._pieces):
            readings = self._line.read(piece, piece)
            for index, figure in remaining:
                if self._may_pair(piece_index, index) and self._agrees(readings, figure.value):
                    if _is_bare_zero(readings, figure):
                        return None
                    cells.append(PairedCell(piece.start, piece.end, index, "matched", figure.text))
                    break
            else:
                return None
        return cells

    def _cheapest(self) -> list[PairedCell]:
        piece_count, figure_count = len(self._pieces), len(self._figures)
        table = _EditTable(piece_count, figure_count)
        for piece in range(piece_count + 1):
            runs = list(self._runs_from(piece))
            pass_over_cost = _PASS_OVER if piece < piece_count else 0.0
            for figure in range(figure_count + 1):
                for run in runs:
                    self._try_run(table, run, piece, figure)
                if figure < figure_count:
                    table.relax((piece, figure), (piece, figure + 1), pass_over_cost, None)
        return table.trace_back()

    def _try_run(self, table: _EditTable, run: _Run, piece: int, figure: int) -> None:
        """Try a run as an extra figure, and as the counterpart of the next computed one."""
        start, end, _ = run.extent
        if run.is_unbroken:
            cost = _EXTRA + _PER_CHARACTER * len(run.printed)
            extra = PairedCell(start, end, None, "figure")
            table.relax((piece, figure), (run.stop, figure), cost, extra)
        if figure == len(self._figures) or not self._may_pair(piece, figure):
            return
        if outcome := self._cost_of_pair(run, self._figures[figure]):
            cost, status = outcome
            cell = PairedCell(start, end, figure, status, self._figures[figure].text)
            table.relax((piece, figure), (run.stop, figure + 1), cost, cell)

    def _cost_of_pair(self, run: _Run, figure: Figure) -> tuple[float, Status] | None:
        printed, readings = run.printed, run.readings
        # In `0 .5`, the 0 is a figure of its own if the listing prints no leading zeros.
        takes_a_zero = figure.text[0] == "." and printed.split()[0] == "0" and self._has_zero
        agrees = self._agrees(readings, figure.value) and not takes_a_zero
        if agrees or _follows_label(printed, figure, self._words):
            return _BARE_ZERO if _is_bare_zero(readings, figure) else 0.0, "matched"
        if (squeezed(printed), squeezed(figure.text)) in self._misprints:
            return _KNOWN_MISPRINT, "figure"
        has_splits = len(self._pieces) != len(self._figures)
        may_be_one_figure = run.is_unbroken or (has_splits and _may_be_split(printed, figure))
        if figure.in_word or not may_be_one_figure:
            return None
        if self._agrees(readings, -figure.value):  # only its sign is wrong
            return _WRONG, "figure"
        return _WRONG + _PER_CHARACTER * _changed_characters(printed, figure.text), "figure"

    def _runs_from(self, first: int) -> Iterator[_Run]:
        for last in range(first, min(first + MOST_PIECES, len(self._pieces))):
            opening, closing = self._pieces[first], self._pieces[last]
            printed = self._line.printed(opening, closing)
            yield _Run(
                stop=last + 1,
                extent=Piece(opening.start, closing.end),
                printed=printed,
                readings=self._line.read(opening, closing),
                is_unbroken=last == first or len(printed.split()) == 1,
            )


def _zone_boundaries(line: TranscriptLine, listed: ListingLine) -> tuple[list[int], list[int]]:
    """Return where the shared words start in each line, if they come in the same order."""
    pairs = shared_words(line, listed)
    ours, theirs = [word.start for word, _ in pairs], [word.start for _, word in pairs]
    return (ours, theirs) if theirs == sorted(theirs) else ([], [])


def _is_bare_zero(readings: list[Numeral], figure: Figure) -> bool:
    """Tell whether it is a lone 0, which agrees with any small figure, and so proves little."""
    return bool(readings and figure.value) and not readings[0].digits


def _may_be_split(printed: str, figure: Figure) -> bool:
    """Tell whether pieces with a blank between them have the look of one figure."""
    if re.search(r"\t| -|E ?[+-] ?[0-9]+ ", printed) or printed.count(".") != 1:
        return False
    return len(printed.replace(" ", "")) <= len(figure.text) + _MOST_SURPLUS_CHARACTERS


def _follows_label(printed: str, figure: Figure, words: Sequence[Word]) -> bool:
    """Tell whether a scan has run a row's label into this figure: YR10219 for YR10 219."""
    if not (printed.endswith(figure.text) and re.match("[A-Z]{2}", printed)):
        return False
    label = printed.removesuffix(figure.text)
    return any(_digits(word.text) == _digits(label) for word in words)


def _digits(label: str) -> str:
    return re.sub("[^0-9]", "", label.translate(LOOKALIKES))


def _changed_characters(printed: str, computed: str) -> int:
    """Count the printed characters that lie outside the longest common subsequence."""
    printed = "".join(printed.split())
    # The bit-parallel form of the usual table: a bit is cleared for each character in common.
    unmatched = everything = (1 << len(computed)) - 1
    masks = _bit_masks(computed)
    for char in printed:
        hits = unmatched & masks.get(char, 0)
        unmatched = ((unmatched + hits) | (unmatched - hits)) & everything
    return len(printed) - len(computed) + unmatched.bit_count()


@lru_cache(maxsize=64)
def _bit_masks(text: str) -> dict[str, int]:
    return {char: sum(1 << k for k, each in enumerate(text) if each == char) for char in text}
