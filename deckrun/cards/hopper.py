"""The card reader's hopper: it hands a program its cards and stops where they end."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Protocol

from deckrun.cards import jcl
from deckrun.cards.card import Card
from deckrun.cards.system_cards import Kind, kind_of

HopperEntry = tuple[Card, Kind]

_UNSEEN = (Kind.COMMENT, Kind.INCLUDE, Kind.CONCATENATION, Kind.MARGIN)


class System(Protocol):
    """What the hopper asks of job control."""

    def is_data(self, entry: HopperEntry) -> bool: ...
    def is_command(self, entry: HopperEntry) -> bool: ...
    def parts_cases(self, kind: Kind) -> bool: ...
    def goes_on(self) -> bool: ...
    def pass_over(self, entry: HopperEntry) -> None: ...


class NoSystem:
    """For a file of nothing but data."""

    def is_data(self, entry: HopperEntry) -> bool:
        return entry[1] in (Kind.DATA, Kind.COMMAND)

    def is_command(self, entry: HopperEntry) -> bool:
        return False

    def parts_cases(self, kind: Kind) -> bool:
        return False

    def goes_on(self) -> bool:
        return False

    def pass_over(self, entry: HopperEntry) -> None:
        return


class Hopper:
    def __init__(self, cards: Iterable[Card], system: System | None = None) -> None:
        self._entries = _with_margins(_with_kinds(cards))
        self._system = system or NoSystem()
        self._ahead: deque[HopperEntry] = deque()
        self.last: Card | None = None
        self.is_open = True  # false from where one job's cards end until the next job starts

    def take(self) -> Card | None:
        """Take the next card. Return None at a system card or the end of the file."""
        entry = self.next_entry()
        if entry and self.is_open and (entry[1] is Kind.DATA or self._system.is_data(entry)):
            self.last = self.pop()
            return self.last
        return None

    def take_command(self) -> Card | None:
        """Do as `take` does, for a program whose input may hold commands for the system."""
        self.has_more()
        entry = self.next_entry()
        if entry and self.is_open and self._system.is_command(entry):
            self.last = self.pop()
            return self.last
        return self.take()

    def has_more(self) -> bool:
        """Pass over the end cards that only part cases, and say whether the job has a card left."""
        has_parted = False
        while (entry := self.next_entry()) and self.is_open and self._system.parts_cases(entry[1]):
            self._system.pass_over(self._ahead.popleft())
            has_parted = True
        if has_parted and self.peek(1) and not self._system.goes_on():
            self.is_open = False
        return bool(entry and self.is_open and self._system.is_data(entry))

    def peek(self, count: int) -> list[Card]:
        """Return up to `count` of the cards before the next system card, and leave them there."""
        cards = []
        for entry in self.entries_ahead():
            if not self._system.is_data(entry):
                break
            cards.append(entry[0])
            if len(cards) == count:
                break
        return cards

    def entries_ahead(self) -> Iterator[HopperEntry]:
        index = 0
        while index < len(self._ahead) or self._fill():
            if self._ahead[index][1] not in _UNSEEN:
                yield self._ahead[index]
            index += 1

    def next_entry(self) -> HopperEntry | None:
        while self._ahead or self._fill():
            if self._ahead[0][1] not in _UNSEEN:
                return self._ahead[0]
            self._system.pass_over(self._ahead.popleft())
        return None

    def pop(self) -> Card:
        """Remove and return the card of `next_entry`, of whatever kind."""
        return self._ahead.popleft()[0]

    def take_as_punched(self, belongs: Callable[[HopperEntry], bool]) -> list[HopperEntry]:
        """Take the rest of the record, with its blank cards, for a job's own program."""
        taken = []
        while self._ahead or self._fill():
            if belongs(self._ahead[0]):
                taken.append(self._ahead.popleft())
            elif self._ahead[0][1] in _UNSEEN:
                self._system.pass_over(self._ahead.popleft())
            else:
                break
        return taken

    def put_back(self, entries: Sequence[HopperEntry]) -> None:
        """Return cards to the hopper. Blank cards at their front become a margin."""
        first = next((k for k, (card, _) in enumerate(entries) if card.text), len(entries))
        margin = [(card, Kind.MARGIN) for card, _ in entries[:first]]
        self._ahead.extendleft(reversed([*margin, *entries[first:]]))

    def _fill(self) -> bool:
        before = len(self._ahead)
        self._ahead.extend(islice(self._entries, 1))
        return len(self._ahead) > before


def _with_kinds(cards: Iterable[Card]) -> Iterator[HopperEntry]:
    """Classify the cards. A DD with no name joins data, with its continuations and a /* before."""
    delimiter: Card | None = None
    joining: Card | None = None
    for card in cards:
        kind = kind_of(card) if card.text else Kind.DATA
        if kind is Kind.JCL and (
            jcl.CONCATENATION.match(card.text)
            or (joining and jcl.is_continued(jcl.text_of(joining), card))
        ):
            kind = Kind.CONCATENATION
        joining = card if kind is Kind.CONCATENATION else None
        if delimiter:
            yield delimiter, Kind.CONCATENATION if joining else Kind.END_OF_RECORD
            delimiter = None
        if kind is Kind.END_OF_RECORD and card.text.startswith("/*"):
            delimiter = card
        else:
            yield card, kind
    if delimiter:
        yield delimiter, Kind.END_OF_RECORD


def _with_margins(entries: Iterable[HopperEntry]) -> Iterator[HopperEntry]:
    """Mark the blank lines beside system cards, and at either end, as margins."""

    def released(are_data: bool) -> Iterator[HopperEntry]:
        yield from (
            each if each[0].text or are_data else (each[0], Kind.MARGIN) for each in pending
        )
        pending.clear()

    follows_data = False
    pending: list[HopperEntry] = []
    for card, kind in entries:
        if not (card.text or card.cut_off) or kind in _UNSEEN:
            pending.append((card, kind))
            continue
        is_data = kind is Kind.DATA or kind is Kind.COMMAND
        if pending:
            yield from released(is_data and follows_data)
        follows_data = is_data
        yield card, kind
    yield from released(are_data=False)
