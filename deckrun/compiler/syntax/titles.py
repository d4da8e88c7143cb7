"""Tell a title card from a statement, where a routine should begin.

A title is any words at all, in any column, so it may even parse: REAL ESTATE does. What shows a
card to be a statement is that the rest of the source needs it. A card that is wrongly passed over
still gets a warning.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import cached_property

from deckrun.cards.card import Card
from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.lines import Line, is_comment, label_field
from deckrun.compiler.syntax.scanner import Scanner
from deckrun.compiler.syntax.statements import KEYWORDS, statement
from deckrun.diagnostics import DeckError

_WORD = re.compile(r"[A-Z][A-Z0-9]*")
_HEADER = re.compile(
    r"PROGRAM[^=]*$|SUBROUTINE[^=]*$|OVERLAY\(|BLOCKDATA$|[A-Z0-9*]*FUNCTION\w+[*0-9]*\([^=]*$"
)
_OTHER_KEYWORDS = ("CHARACTER", "INTRINSIC", "INCLUDE", "INQUIRE", "ACCEPT", "TYPE", "FORMAT")
_TYPE_WORDS = ("INTEGER", "REAL", "DOUBLE", "COMPLEX", "LOGICAL", "IF", "DO", "GO")
_MISSPELT = 0.75  # so like a keyword that it was meant for one: DIMENSON, INTEGR


class Titles:
    def __init__(self, cards: Sequence[Card], machine: Machine) -> None:
        self._cards, self._machine = cards, machine

    def is_title(self, line: Line, following: Line | None) -> bool:
        is_before_header = following is not None and _is_header(following)
        if _starts_too_far_left(line):
            shifted = Line(line.cards, line.cards[0].statement.lstrip(" 0123456789"))
            return not self._is_needed(self._parse(shifted), line)
        node = self._parse(Line(line.cards))
        if isinstance(node, tree.Header):  # PROGRAM FOR SALES, above the true PROGRAM card
            return is_before_header and node.kind == "PROGRAM" and not node.files
        if node is not None:
            return is_before_header and not isinstance(node, tree.OverlayCard | tree.End)
        return not _is_header(line) if is_before_header else _is_prose(line)

    def _parse(self, line: Line) -> tree.Node | None:
        try:
            line.squeeze()
            return statement(Scanner(line, self._machine, (0, len(line.text))), is_first=True)
        except DeckError:
            return None

    def _is_needed(self, node: tree.Node | None, line: Line) -> bool:
        """Tell whether a statement that stands in the wrong columns names what other cards do."""
        if isinstance(node, tree.Header):
            return node.kind != "PROGRAM"
        names = {each.name for each in tree.walk([node]) if isinstance(each, tree.Name)}
        own_words = _count_words(line.cards)
        has_signs = bool(re.search("[=(]", line.cards[0].statement))
        return bool(node) and (has_signs or any(self._words[n] > own_words[n] for n in names))

    @cached_property
    def _words(self) -> Counter[str]:
        return _count_words(card for card in self._cards if not is_comment(card))


def _count_words(cards: Iterable[Card]) -> Counter[str]:
    return Counter(word for card in cards for word in _WORD.findall(card.statement.upper()))


def _starts_too_far_left(line: Line) -> bool:
    first = line.cards[0]
    has_words_for_label = re.search("[^0-9Oo]", label_field(first))
    is_dated = re.match("[0-9]+ [A-Za-z]{2}", first.text[:7])  # 1975 SALES, with S in column 6
    return bool(has_words_for_label or (is_dated and first.text[5] != " "))


def _is_header(line: Line) -> bool:
    return not _starts_too_far_left(line) and bool(_HEADER.match(line.raw.upper().replace(" ", "")))


def _is_prose(line: Line) -> bool:
    """Tell whether a card that does not parse has only words, and starts with no keyword."""
    text = line.raw.upper()
    words = _WORD.findall(text)
    if len(line.cards) > 1 or label_field(line.cards[0]) or re.search("[=#%]", text):
        return False
    if not words or words[0] == "PROGRAM":
        return not re.search(r"\(.*(?:PUT|TAPE)", text)  # unless it names files
    keywords = (*KEYWORDS, *_TYPE_WORDS, *_OTHER_KEYWORDS)
    is_run_on = words[0].startswith(tuple(each for each in keywords if len(each) > 2))
    return not (is_run_on or get_close_matches(words[0], keywords, cutoff=_MISSPELT))
