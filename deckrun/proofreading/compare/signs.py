"""Find a mark beside a figure that gives it the other sign. Its digits have matched already."""

import re

from deckrun.proofreading.compare.figures import PairedCell
from deckrun.proofreading.read.tokens import ListingLine, TranscriptLine

# By each operator, those that it cannot be a misreading of. Scans do write + for *.
_CONTRADICTED = {
    "-": {"+", "*", "/"},
    "—": {"+", "*", "/"},
    "+": {"-", "/"},
    "*": {"-", "/"},
    "/": {"+", "-", "*"},
}
_DASH_BEFORE = re.compile(r"(?<![-—])(?:- |— ?)$")  # a plain minus has been read with its figure
_DASH_AFTER = re.compile(r"[-—](?![^\s%])")
_EQUALS_BEFORE = re.compile(r"[0-9.]\s+=$")  # among figures, a scanner's reading of a minus
_INTRODUCERS = ("=", ":")  # of a labelled figure


def with_signs(
    line: TranscriptLine, listed: ListingLine, cells: list[PairedCell], has_blanks: bool
) -> list[PairedCell]:
    """Widen each matched cell that has such a mark, and make it a difference.

    `has_blanks` says that the row has empty cells, for which a typist may have put dashes.
    """
    paired = {cell.figure for cell in cells}
    checked = []
    for cell in cells:
        if cell.figure is not None and cell.status == "matched":
            follows_a_gap = cell.figure > 0 and cell.figure - 1 not in paired
            cell = _Surroundings(line.text, listed, cell).check(has_blanks or follows_a_gap)
        checked.append(cell)
    return checked


class _Surroundings:
    """What stands around one matched figure, on the paper and in the listing."""

    def __init__(self, text: str, listed: ListingLine, cell: PairedCell) -> None:
        assert cell.figure is not None
        self._text, self._listed_text, self._cell = text, listed.text, cell
        self._figure = listed.figures[cell.figure]
        self._before = text[: cell.start]
        self._listed_mark = _last_mark(listed.text[: self._figure.start])
        self._has_minus = text[cell.start] == "-"

    def check(self, dash_may_be_a_blank: bool) -> PairedCell:
        cell = self._cell
        if self._has_wrong_operator():
            return cell._replace(start=len(self._before.rstrip()) - 1, status="figure")
        if self._figure.value <= 0 or self._figure.in_word or self._has_minus:
            return cell
        if dash := self._minus_before(dash_may_be_a_blank):
            return cell._replace(start=dash.start(), status="figure")
        if self._has_minus_after():
            return cell._replace(end=cell.end + 1, status="figure")
        if _EQUALS_BEFORE.search(self._before) and self._listed_mark not in _INTRODUCERS:
            return cell._replace(start=cell.start - 1, status="unreadable")
        return cell

    def _has_wrong_operator(self) -> bool:
        mark_is_its_sign = self._figure.value < 0 and not self._has_minus
        frames_a_title = self._listed_mark == "*" and "=" not in self._listed_text
        if mark_is_its_sign or frames_a_title:
            return False
        return self._listed_mark in _CONTRADICTED.get(_last_mark(self._before), ())

    def _minus_before(self, may_be_a_blank: bool) -> re.Match[str] | None:
        """Find a dash before the figure that can only be read as its sign."""
        before = self._before
        dash = _DASH_BEFORE.search(before, max(len(before) - 2, 0))
        if not dash or self._listed_mark == "-":
            return None
        has_introducer = _last_mark(before[: dash.start()]) in _INTRODUCERS
        is_misread_equals = self._listed_mark in _INTRODUCERS and not has_introducer
        is_a_blank = may_be_a_blank and dash[0].endswith(" ")
        return None if is_misread_equals or is_a_blank else dash

    def _has_minus_after(self) -> bool:
        following = self._listed_text[self._figure.end :].lstrip()
        may_be_the_next_sign = following.startswith(("-", "+", "="))
        return bool(_DASH_AFTER.match(self._text, self._cell.end)) and not may_be_the_next_sign


def _last_mark(text: str) -> str:
    return text.rstrip()[-1:]
