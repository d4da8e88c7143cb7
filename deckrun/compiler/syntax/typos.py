"""The mistakes that people make in typing old source in."""

import re
from collections.abc import Sequence

from deckrun.cards.card import STATEMENT_COLUMNS, Card
from deckrun.compiler.syntax.lines import Line, beyond_field, field
from deckrun.diagnostics import Place

_LOOKS_LIKE = {"O": "a zero", "o": "a zero", "l": "a 1", "I": "a 1"}
_HOLLERITH = re.compile(r"(?<![A-Z0-9])[0-9]+H|[0-9]X[0-9]+H", re.IGNORECASE)
_PUNCTUATION = re.compile(r"[(),=*+/']")
_TEN_FOR_TO = re.compile(r"(?:\bG[O0]|ASSIGN +[0-9]+) +([1I7][O0]|T0) +[0-9A-Z(]")
_ONE_FOR_I = re.compile(r"[(,/] *(1[0-9]{1,2}) *[,/)].?$")
_MOST_SHOWN = 20
_NEAR = 2  # a card is taken to be numbered if most of those so near it have tails too


class TypoHints:
    def __init__(self, cards: Sequence[Card]) -> None:
        tails = [bool(beyond_field(card)) for card in cards]
        self._numbered = {
            card
            for k, card in enumerate(cards)
            if sum(tails[max(k - _NEAR, 0) : k + _NEAR + 1]) > _NEAR
        }

    def spill(self, line: Line) -> tuple[str, Place] | None:
        """Find text past column 72 that seems part of the statement, and no sequence number."""
        for card in line.cards:
            tail = beyond_field(card)
            # Some systems marked a card that is to be continued with a hyphen there.
            if not tail or card in self._numbered or tail.strip() == "-":
                continue
            runs_on = field(card)[-1] != " " and tail[0] != " " and len(tail) < 8
            if runs_on or _PUNCTUATION.search(tail):
                message = (
                    f"{tail.strip()[:_MOST_SHOWN]} is past column {STATEMENT_COLUMNS}, so it is "
                    "not read; a statement goes on with a mark in column 6 of the next card"
                )
                return message, card.place(len(card.text) - len(tail) + 1, len(card.text))
        return None

    def hint(self, line: Line, place: Place | None) -> str:
        """Return a clause to end the message of an error at `place`, or nothing."""
        if spill := self.spill(line):
            return f"; {spill[0]}"
        if not place or not place.columns:
            return ""
        if match := _TEN_FOR_TO.search(line.raw):
            return f"; is {match[1]} the word TO?"
        if "FORMAT" in line.raw and (
            match := _ONE_FOR_I.search(place.text, 0, place.columns[1] + 1)
        ):
            return f"; is {match[1]} the field I{match[1][1:]}?"
        if mistaken := _letter_for_digit(place.text, place.columns[0] - 1):
            return f"; is the letter {mistaken} {_LOOKS_LIKE[mistaken]}?"
        if counted := _HOLLERITH.findall(line.raw):
            which = "a Hollerith count" if len(counted) > 1 else f"the Hollerith count {counted[0]}"
            return f"; is {which} right?"
        for card in line.cards[1:]:
            if card.text[5:6].isalpha() and card.text[6:7].isalpha():
                return f"; card {card.number} is a continuation, since it starts in column 6"
        return ""


def _letter_for_digit(text: str, column: int) -> str | None:
    """Find a lookalike letter near the column, with a digit or a point beside it."""
    for at in (column, column - 1, column + 1):
        beside = text[max(at - 1, 0) : at] + text[at + 1 : at + 2]
        if text[at : at + 1] in _LOOKS_LIKE and re.search("[0-9.]", beside):
            is_descriptor = text[at] == "I" and not text[max(at - 1, 0) : at].isdigit()
            if not is_descriptor and (at == column or text[at] != "I"):
                return text[at]
    return None
