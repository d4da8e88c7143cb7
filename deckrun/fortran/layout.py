"""A card's layout, declared once for reading, explaining, punching and messages."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from deckrun.cards.card import Card
from deckrun.diagnostics import DeckError, Place
from deckrun.fortran.control import Format, Slot


class Field(NamedTuple):
    key: str  # its name in code and JSON and, with hyphens, as an option of `punch`
    name: str  # its name in the paper
    meaning: str
    usual: range | None = None  # a value outside this runs, with a warning


class Layout:
    def __init__(self, title: str, format_text: str, *fields: Field) -> None:
        self.title = title
        self.format = Format(format_text)
        self.fields = fields


class Entry(NamedTuple):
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
        """As in "X(3), columns 15-21 under F7.0"."""
        first, last = self.slot.start + 1, self.slot.end
        columns = f"column {first}" if first == last else f"columns {first}-{last}"
        return f"{self.name}, {columns} under {self.slot.edit}"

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


Entries = Mapping[str, Entry]


def show(value: float) -> str:
    """Every digit of a value, and no more."""
    return repr(value).removesuffix(".0")


def values_of(entries: Sequence[Entry]) -> tuple[float, ...]:
    return tuple(entry.value for entry in entries)


def integers_of(entries: Entries) -> dict[str, int]:
    return {key: int(entry.value) for key, entry in entries.items()}
