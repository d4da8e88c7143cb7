"""Cards into statements.

Columns 1 to 5 hold a label, a mark in column 6 continues the card before, and the statement is in
7 to 72. Blanks mean nothing there, so they are squeezed out, but only after the text constants
have been found. Each of those becomes one character, TEXT. A `Line` can turn a position in what
is left back into a card and a column.
"""

import re
import string
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from deckrun.cards.card import STATEMENT_COLUMNS, TAB_STOP, Card
from deckrun.compiler.limits import CONTINUATION_CARDS
from deckrun.diagnostics import DeckError, Place

Span = tuple[int, int]

TEXT = "\0"  # no card holds it, since cards are printable
LABEL_COLUMNS = 5

_FIELD_WIDTH = STATEMENT_COLUMNS - LABEL_COLUMNS - 1
_COMMENT_MARKS = ("C", "c", "*", "$")
_SQUEEZE = str.maketrans(string.ascii_lowercase, string.ascii_uppercase, " ")
_TEXT_START = re.compile(r"""['"]|(?<=[(),/=*+.-]) *([0-9][0-9 ]{0,9})([HLRhlr])""")
_BEFORE_A_LENGTH = re.compile(r"(?:INTEGER|REAL|COMPLEX|LOGICAL|CHARACTER)\*")  # REAL*8 H
_BEFORE_A_RECORD = re.compile(r"(?:.*\))?(?:READ|WRITE|FIND)\([A-Z0-9$]+")  # READ(8'K)


class Text(NamedTuple):
    """A Hollerith constant, or quoted text."""

    text: str
    span: Span
    form: str  # H, L, R or the quote


def is_comment(card: Card) -> bool:
    return card.text.startswith(_COMMENT_MARKS) or not card.statement


def label_field(card: Card) -> str:
    return card.text[:LABEL_COLUMNS].replace(" ", "")


def _field_start(card: Card) -> int:
    """Return where the statement starts. After a tab, a digit marks a continuation."""
    if not 0 < card.first_tab <= LABEL_COLUMNS + 1:
        return LABEL_COLUMNS + 1
    return TAB_STOP + ("1" <= card.text[TAB_STOP : TAB_STOP + 1] <= "9")


def _is_continuation(card: Card) -> bool:
    """Test column 6. A card with words in its label field is no statement at all."""
    mark = card.text[_field_start(card) - 1 : _field_start(card)]
    return mark not in ("", " ", "0") and not re.search("[A-Za-z]", label_field(card))


def field(card: Card) -> str:
    return card.text[_field_start(card) :][:_FIELD_WIDTH].ljust(_FIELD_WIDTH)


def beyond_field(card: Card) -> str:
    return card.text[_field_start(card) + _FIELD_WIDTH :]


class Line:
    """One statement's cards. Call `squeeze` before reading `text`."""

    def __init__(self, cards: list[Card], raw: str | None = None) -> None:
        self.cards = cards
        self.raw = "".join(map(field, cards)) if raw is None else raw
        self.text = ""
        self.texts: dict[int, Text] = {}  # by position in `text`
        self.later_touch = ""  # a feature of FORTRAN 77 that it uses, and that deckrun takes
        self._raw_spans: list[Span] = []  # of those

    def label(self) -> int:
        first = self.cards[0]
        if _is_continuation(first):
            problem = "column 6 marks this card as a continuation, but no statement is before it"
            raise DeckError(problem, first.place(LABEL_COLUMNS + 1))
        if len(self.cards) > CONTINUATION_CARDS + 1:
            problem = f"a statement may have at most {CONTINUATION_CARDS} continuation cards"
            raise DeckError(problem, self.cards[CONTINUATION_CARDS + 1].place(LABEL_COLUMNS + 1))
        digits = label_field(first)
        if re.fullmatch("[0-9]*", digits):
            return int(digits or 0)
        place = first.place(1, LABEL_COLUMNS)
        if re.fullmatch("[0-9Oo]+", digits):
            raise DeckError(f"the label {digits} holds the letter O; is it a zero?", place)
        raise DeckError("columns 1-5 are for a label, and a statement starts in column 7", place)

    def squeeze(self) -> None:
        raw, position = self.raw, 0
        text = ""
        search_from = 0
        while match := _TEXT_START.search(raw, search_from):
            before = text + raw[position : match.start()].translate(_SQUEEZE)
            search_from = match.end()
            if (_BEFORE_A_LENGTH if match[1] else _BEFORE_A_RECORD).fullmatch(before):
                continue
            content, search_from = self._counted(match) if match[1] else self._quoted(match)
            form = (match[2] or match[0]).upper()
            self.texts[len(before)] = Text(content, (len(before), len(before) + 1), form)
            self._raw_spans.append((match.start(1) if match[1] else match.start(), search_from))
            text, position = before + TEXT, search_from
        self.text = text + raw[position:].translate(_SQUEEZE)

    def _counted(self, match: re.Match[str]) -> tuple[str, int]:
        count = int(match[1].replace(" ", ""))
        if not 0 < count <= len(self.raw) - match.end():
            problem = (
                f"the Hollerith count {count} is wrong: {len(self.raw[match.end() :].rstrip())} "
                "characters follow it in the statement"
            )
            raise DeckError(problem, self.raw_place(match.start(1), match.end()))
        return self.raw[match.end() : match.end() + count], match.end() + count

    def _quoted(self, match: re.Match[str]) -> tuple[str, int]:
        quote = match[0]
        rest = re.compile(f"((?:[^{quote}]|{quote * 2})*+){quote}").match(self.raw, match.end())
        if not rest:
            problem = f"the text opened by {quote} is never closed"
            raise DeckError(problem, self.raw_place(*match.span()))
        return rest[1].replace(quote * 2, quote), rest.end()

    def error(self, message: str, span: Span | None = None) -> DeckError:
        return DeckError(message, self.place(span))

    def place(self, span: Span | None = None) -> Place:
        """Locate part of `text`, or all of it, on the cards."""
        spans = list(self._raw_span_of_each_character())
        start, end = span or (0, len(spans))
        if start >= len(spans):
            after = spans[-1][1] if spans else 0
            return self.raw_place(after, after + 1)
        return self.raw_place(spans[start][0], spans[min(max(end, start + 1), len(spans)) - 1][1])

    def raw_place(self, start: int, end: int) -> Place:
        """Locate part of `raw`, or as much of it as is on one card."""
        index = min(start // _FIELD_WIDTH, len(self.cards) - 1)
        card, before = self.cards[index], index * _FIELD_WIDTH
        last = min(end - before, len(field(card).rstrip()))
        return card.place(_field_start(card) + start - before + 1, _field_start(card) + last)

    def _raw_span_of_each_character(self) -> Iterator[Span]:
        position = 0
        for start, end in (*self._raw_spans, (len(self.raw), 0)):
            yield from ((k, k + 1) for k in range(position, start) if self.raw[k] != " ")
            if end:
                yield start, end
            position = end


def lines_of(cards: Iterable[Card]) -> Iterator[Line]:
    gathered: list[Card] = []
    for card in cards:
        if is_comment(card):
            continue
        if gathered and not _is_continuation(card):
            yield Line(gathered)
            gathered = []
        gathered.append(card)
    if gathered:
        yield Line(gathered)
