"""Account for what a line holds besides legible figures: blots, and garbled row numbers."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from deckrun.proofreading.compare.figures import PairedCell
from deckrun.proofreading.read.tokens import BLOT, LOOKALIKES, ListingLine, TranscriptLine, number

_TOKEN = re.compile(r"\*{3,}%?|(?:(?!\*{3})\S)+")  # an overflow fills its field, up to the label
_INK = re.compile(r"[^\W_]|[?#�]")
_MORE_DIGITS = re.compile(r"[^\s0-9]{1,3}[0-9]\S*")
_PLAIN_NUMBER = re.compile(r"[-+0-9.,]+")

_Mark = re.Match[str]  # a token that is neither a paired figure nor one of the listing's words


class BlotFinder:
    """Finds the marks that stand where a line's figures are missing."""

    def __init__(
        self,
        line: TranscriptLine,
        listed: ListingLine,
        is_expected: Callable[[int], bool],
        slack: int,
    ) -> None:
        """Take `is_expected`, which says by index whether a figure should be there."""
        self._line, self._listed = line, listed
        self._is_expected, self._slack = is_expected, slack

    def add_to(self, cells: list[PairedCell]) -> list[PairedCell]:
        """Return the cells, with one more for each such mark."""
        line, figures = self._line, self._listed.figures
        cells = [_if_partly_read(line, cell, cells) for cell in cells]
        paired = [cell for cell in cells if cell.figure is not None]
        if len(paired) == len(figures) and not line.words and "?" not in line.text:
            return cells
        before_all = PairedCell(0, 0, -1, "matched")
        after_all = PairedCell(len(line.text), 0, len(figures), "matched")
        found = list(cells)
        for left, right in pairwise([before_all, *paired, after_all]):
            found += self._between(left, right, cells)
        found += self._elsewhere(found)
        return sorted(found, key=lambda cell: cell.start)

    def _between(
        self, left: PairedCell, right: PairedCell, cells: Sequence[PairedCell]
    ) -> Iterator[PairedCell]:
        """Pair the marks between two cells with the figures that the listing has between them."""
        assert left.figure is not None and right.figure is not None
        missing = self._standalone(range(left.figure + 1, right.figure))
        if not missing:
            return
        is_beside_damage = {left.status, right.status} != {"matched"} or self._lacks_a_word()
        for mark in self._marks(cells, left.end, right.start):
            figure = self._figure_for(mark, missing, is_beside_damage)
            if figure is not None:
                yield self._cell(mark, figure)
                missing = [each for each in missing if each > figure]

    def _figure_for(self, mark: _Mark, missing: list[int], is_beside_damage: bool) -> int | None:
        agreeing = [each for each in missing if self._agrees(mark, each)]
        expected = [each for each in missing if self._is_expected(each)]
        if BLOT.fullmatch(mark[0]):
            choices = agreeing or expected or missing
        elif is_beside_damage:
            choices = agreeing  # otherwise it may be the rest of what is already seen as damaged
        else:
            choices = agreeing or expected
        return choices[0] if choices else None

    def _elsewhere(self, cells: Sequence[PairedCell]) -> list[PairedCell]:
        """Pair the other blots. Beside equal figures, one may lie outside the gap left for it."""
        paired = {cell.figure for cell in cells}
        indices = range(len(self._listed.figures))
        free = [each for each in self._standalone(indices) if each not in paired]
        found = []
        for mark in self._marks(cells, 0, len(self._line.text)):
            if not BLOT.fullmatch(mark[0]):
                continue
            if free:
                found.append(self._cell(mark, free.pop(0)))
            elif "*" not in mark[0] and not self._lacks_a_word():
                found.append(PairedCell(*mark.span(), None, "unreadable"))
        return found

    def _standalone(self, figures: range) -> list[int]:
        return [each for each in figures if not self._listed.figures[each].in_word]

    def _cell(self, mark: _Mark, figure: int) -> PairedCell:
        cell = PairedCell(*mark.span(), figure, "unreadable", self._listed.figures[figure].text)
        return cell._replace(status="matched") if self._agrees(mark, figure) else cell

    def _agrees(self, mark: _Mark, figure: int) -> bool:
        reading = number(mark[0].translate(LOOKALIKES))
        return bool(reading and reading.agrees(self._listed.figures[figure].value, self._slack))

    def _marks(self, cells: Sequence[PairedCell], start: int, end: int) -> Iterator[_Mark]:
        line, listed = self._line, self._listed
        taken = [(cell.start, cell.end) for cell in cells]
        taken += [
            (word.start, word.end) for word in line.words if word.spelling in listed.spellings
        ]
        listed_tokens = _TOKEN.findall(listed.text)
        for token in _TOKEN.finditer(line.text):
            if not start <= token.start() < end or token[0] in listed_tokens:
                continue
            is_free = all(token.end() <= first or last <= token.start() for first, last in taken)
            if is_free and (_INK.search(token[0]) or BLOT.fullmatch(token[0])):
                yield token

    def _lacks_a_word(self) -> bool:
        return not self._listed.spellings <= set(self._line.spellings)


def _if_partly_read(line: TranscriptLine, cell: PairedCell, cells: list[PairedCell]) -> PairedCell:
    """Mark a figure such as 5046.8S92 as unreadable, though the part before the S agrees."""
    tail = _MORE_DIGITS.match(line.text, cell.end) if cell.status == "matched" else None
    if not tail or any(cell.end <= each.start < tail.end() for each in cells):
        return cell
    printed = line.text[cell.start : cell.end]
    is_short = _count_digits(printed) < _count_digits(cell.computed.lstrip("0"))
    return cell._replace(end=tail.end(), status="unreadable") if is_short else cell


def _count_digits(text: str) -> int:
    return sum(char.isdigit() for char in text)


def with_garbled_label(
    line: TranscriptLine, listed: ListingLine, cells: list[PairedCell]
) -> list[PairedCell]:
    """Mark a row's year or number that has letters in it as damage, and no difference."""
    label = _TOKEN.search(line.text)
    is_numbered_row = listed.size >= 2 and listed.text.split()[0].isdigit()
    if not label or not is_numbered_row or _PLAIN_NUMBER.fullmatch(label[0]):
        return cells
    inside = [cell for cell in cells if cell.end <= label.end()]
    rest = cells[len(inside) :]
    is_paired_later = any(cell.figure == 0 for cell in rest)
    holds_a_figure = any(cell.status == "matched" or cell.figure for cell in inside)
    if not inside or is_paired_later or holds_a_figure:
        return cells
    return [PairedCell(*label.span(), 0, "garbled", listed.figures[0].text), *rest]
