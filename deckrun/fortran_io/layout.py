"""A card's layout, declared once for reading, explaining, punching and messages."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, overload

from deckrun.cards.card import Card
from deckrun.diagnostics import DeckError, Place
from deckrun.fortran_io.control import Format, Slot


class Field(NamedTuple):
    key: str  # its name in code and JSON and, with hyphens, as an option of `punch`
    name: str  # its name in the paper
    meaning: str
    usual: range | None = None  # a value outside this runs, with a warning


class CardLayout:
    def __init__(self, title: str, format_text: str, *fields: Field) -> None:
        self.title = title
        self.format = Format(format_text)
        self.fields = fields
        self.positions = {field.key: index for index, field in enumerate(fields)}


class CardEntry(NamedTuple):
    """A value as it was read, and where from."""

    value: float
    field: Field
    subscript: int  # 0 unless it is one of a series
    card: Card
    slot: Slot

    @property
    def name(self) -> str:
        return f"{self.field.name}({self.subscript})" if self.subscript else self.field.name

    @property
    def place(self) -> Place:
        return self.card.place(self.slot.start + 1, self.slot.end)

    @property
    def described(self) -> str:
        """Describe the entry, as in "X(3), columns 15-21 under F7.0"."""
        return f"{self.name}, {columns_of(self.slot)}"

    def stated(self, comment: str) -> str:
        return f"{self.described} ({self.field.meaning}), is {show(self.value)}; {comment}"

    def require(self, holds: bool, otherwise: str) -> None:
        if not holds:
            raise DeckError(self.stated(otherwise), self.place)

    def require_at_least(self, least: int) -> None:
        self.require(self.value >= least, f"it must be at least {least}")

    def require_between(self, least: int, most: int) -> None:
        span = f"{least} or {most}" if most == least + 1 else f"from {least} to {most}"
        self.require(least <= self.value <= most, f"it must be {span}")


class Values(Sequence[CardEntry]):
    """The values of one or more READs. Only a message needs their entries, which are made late."""

    def __init__(self, fields: Field | Sequence[Field]) -> None:
        """Take one field for a series, or one for each value."""
        self.numbers: list[float] = []
        self._fields = fields
        self._firsts: list[int] = []
        self._cards: list[tuple[Card, Sequence[Slot]]] = []

    def add(self, card: Card, slots: Sequence[Slot], numbers: Sequence[float]) -> None:
        self._firsts.append(len(self.numbers))
        self._cards.append((card, slots))
        self.numbers += numbers

    def last_cards(self, count: int) -> list[Card]:
        return [card for card, _ in self._cards[-count:]]

    def entry(self, index: int, value: float, card: Card, slot: Slot) -> CardEntry:
        if isinstance(self._fields, Field):
            return CardEntry(value, self._fields, index + 1, card, slot)
        return CardEntry(value, self._fields[index], 0, card, slot)

    def __len__(self) -> int:
        return len(self.numbers)

    @overload
    def __getitem__(self, index: int) -> CardEntry: ...
    @overload
    def __getitem__(self, index: slice) -> list[CardEntry]: ...
    def __getitem__(self, index: int | slice) -> CardEntry | list[CardEntry]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        index = range(len(self))[index]
        on = bisect_right(self._firsts, index) - 1
        card, slots = self._cards[on]
        return self.entry(index, self.numbers[index], card, slots[index - self._firsts[on]])


class Entries(Mapping[str, CardEntry]):
    """The values of one card, by their fields' keys."""

    def __init__(self, layout: CardLayout, values: Values) -> None:
        self.layout = layout
        self.numbers = values.numbers
        self._values = values

    def number(self, key: str) -> float:
        return self.numbers[self.layout.positions[key]]

    def __getitem__(self, key: str) -> CardEntry:
        return self._values[self.layout.positions[key]]

    def __iter__(self) -> Iterator[str]:
        return iter(self.layout.positions)

    def __len__(self) -> int:
        return len(self.numbers)


def columns_of(slot: Slot) -> str:
    first, last = slot.start + 1, slot.end
    columns = f"column {first}" if first == last else f"columns {first}-{last}"
    return f"{columns} under {slot.edit}"


def show(value: float) -> str:
    """Spell a value with every digit that it has, and no more."""
    return repr(value).removesuffix(".0")


def values_of(values: Values | Entries) -> tuple[float, ...]:
    return tuple(values.numbers)


def integers_of(entries: Mapping[str, CardEntry]) -> dict[str, int]:
    numbers = (
        entries.numbers if isinstance(entries, Entries) else (e.value for e in entries.values())
    )
    return dict(zip(entries, map(int, numbers), strict=True))
