"""Sequence numbers in columns 73 to 80: tell them from data, and notice a dropped deck."""

import re
from collections import Counter
from collections.abc import Sequence

from deckrun.cards.card import CARD_COLUMNS, STATEMENT_COLUMNS, Card
from deckrun.diagnostics import Messages

_NUMBERED = re.compile(r"(.*?)([0-9]+)")
_ZERO_FILLED = re.compile(r"00[0-9]{6}")
_MOST_STEPS = 20  # between two numbers that have no name or zeros to mark them


class Sequencing:
    """One job's sequence numbers. Call `finish` after its last card."""

    def __init__(self, messages: Messages) -> None:
        self._messages = messages
        self._model = ""  # a tail that no field can have read
        self._last: tuple[Card, str, int] | None = None
        self._unnumbered = 0
        self._steps: Counter[int] = Counter()
        self._first_with_step: dict[tuple[int, int], tuple[Card, Card]] = {}

    def learn(self, cards: Sequence[Card]) -> None:
        """Take a model from a job's second card, whose tail can be no datum."""
        if len(cards) > 1 and _NUMBERED.fullmatch(cards[1].tail):
            self._model = cards[1].tail

    def see(self, card: Card, may_restart: bool = False) -> bool:
        """Note a card, and tell whether its tail is a sequence number."""
        match = _NUMBERED.fullmatch(card.tail)
        if not match or not self._is_number(card, match):
            return self.skip()
        name, number = match[1].strip(), int(match[2])
        if self._last and name == self._last[1]:
            step = number - self._last[2]
            if step > 0 or not may_restart:
                self._steps[step] += 1
                self._first_with_step.setdefault((step, self._unnumbered), (self._last[0], card))
        self._last, self._unnumbered = (card, name, number), 0
        return True

    def skip(self) -> bool:
        """Note a card with no number, such as one punched again."""
        self._unnumbered += 1
        return False

    def finish(self) -> None:
        rising = [(count, -step) for step, count in self._steps.items() if step > 0]
        if not rising:
            return  # the same on every card: a deck's name, and no sequence
        usual = -max(rising)[1]
        is_shuffled = min(self._steps) < 0
        for (step, unnumbered), (before, card) in self._first_with_step.items():
            if step < 0:
                problem = "the cards are out of order"
            elif step == 0:
                problem = "a card is repeated"
            elif step > usual * (1 + unnumbered) and step % usual == 0 and not is_shuffled:
                problem = f"they rise by {usual} elsewhere, so a card may be missing"
            else:
                continue
            message = (
                f"sequence number {card.tail.strip()} follows {before.tail.strip()}: {problem}"
            )
            place = card.place(STATEMENT_COLUMNS + 1, CARD_COLUMNS)
            self._messages.warn(("sequence", problem), message, place)

    def _is_number(self, card: Card, match: re.Match[str]) -> bool:
        if card.cut_off:
            return True
        if len(card.text) > CARD_COLUMNS:
            return False
        if re.search("[A-CF-Z]", match[1], re.IGNORECASE):
            return True
        if not self._model:
            return bool(_ZERO_FILLED.fullmatch(card.tail)) and "  " in card.statement
        if not self._model.startswith(" "):
            return _outline(card.tail) == _outline(self._model)
        # Plain numbers look like data, so they must be in step.
        if match[1].strip():
            return False
        model = int("".join(filter(str.isdigit, self._model)))
        last = self._last[2] if self._last else model
        step = min((each for each in self._steps if each > 0), default=0)
        distance = abs(int(match[2]) - last)
        if step:
            return distance % step == 0 and distance <= _MOST_STEPS * step
        return not card.text[STATEMENT_COLUMNS - 2 : STATEMENT_COLUMNS].strip() or distance <= 100


def _outline(tail: str) -> str:
    return re.sub("[0-9]", "0", tail)
