"""The card reader's hopper: it hands a program its cards and stops where the job ends."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice, takewhile

from deckrun.cards.card import Card


def _is_job_card(card: Card) -> bool:
    return card.program_named is not None


class Hopper:
    def __init__(self, cards: Iterable[Card]) -> None:
        self._cards = _without_blank_margins(cards)
        self._ahead: deque[tuple[Card, bool]] = deque()
        self.last: Card | None = None
        # A program whose input may hold other `$RUN` commands narrows this for its own job.
        self.starts_job: Callable[[Card], bool] = _is_job_card

    def peek(self, count: int) -> list[Card]:
        """Up to `count` of the cards that `take` would give, left in the hopper."""
        self._ahead.extend(islice(self._cards, max(count - len(self._ahead), 0)))
        return [card for card, _ in takewhile(self._is_input, islice(self._ahead, count))]

    def take(self) -> Card | None:
        """The next card, or None at an end-of-record card, a new job or the end of the file."""
        if not self._is_ready():
            return None
        self.last = self._ahead.popleft()[0]
        return self.last

    def has_more(self) -> bool:
        """Pass over end-of-record cards, and say whether the job has a card left."""
        while not self._is_ready():
            if not self._ahead or not self._ahead[0][0].ends_record:
                return False
            self._ahead.popleft()
        return True

    def rest_of_job(self) -> Iterator[Card]:
        while self.has_more() and (card := self.take()):
            yield card

    def take_job_card(self) -> Card | None:
        """The `$RUN` card that comes next, if that is what comes next."""
        if self.has_more() or not self._ahead:
            return None
        self.starts_job = _is_job_card
        self.last = self._ahead.popleft()[0]
        return self.last

    def _is_ready(self) -> bool:
        if not self._ahead:
            self._ahead.extend(islice(self._cards, 1))
        return bool(self._ahead) and self._is_input(self._ahead[0])

    def _is_input(self, entry: tuple[Card, bool]) -> bool:
        card, is_system_card = entry
        return not (is_system_card and (card.ends_record or self.starts_job(card)))


def _without_blank_margins(cards: Iterable[Card]) -> Iterator[tuple[Card, bool]]:
    """Mark the system cards, and drop blank lines beside them and at either end of the file."""
    previous: Card | None = None
    for card in cards:
        if not card.text:
            continue
        if card.text.lstrip()[0] in "~/$" and (card.ends_record or _is_job_card(card)):
            previous = None
            yield card, True
            continue
        if previous:
            for number in range(previous.number + 1, card.number):
                yield Card(card.file, number, ""), False
        previous = card
        yield card, False
