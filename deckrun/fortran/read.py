"""READ: take values from cards under a FORMAT, and warn wherever a card could mean two things."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import count as count_from

from deckrun.cards.card import TAB_STOP, Card
from deckrun.cards.hopper import Hopper
from deckrun.cards.textfile import CARD_COLUMNS
from deckrun.diagnostics import DeckError, Messages, Place, counted
from deckrun.fortran.control import Format, Label, Record, Slot
from deckrun.fortran.fields import FieldError, clean, convert
from deckrun.fortran.layout import Entries, Entry, Field, Layout, show
from deckrun.fortran.syntax import FormatError

# Told of each card as it is read: its role, and the values found on it.
Observer = Callable[[Card, str, Sequence[Entry]], None]
# Told of every value that the deck gives.
Ledger = Callable[[Iterable[float]], None]

_compiled = lru_cache(maxsize=32)(Format)


class Reader:
    def __init__(
        self,
        hopper: Hopper,
        messages: Messages,
        blanks_are_zeros: bool = True,
        observer: Observer | None = None,
        columns: int = CARD_COLUMNS,
        ledger: Ledger | None = None,
    ) -> None:
        self.hopper = hopper
        self.messages = messages
        self.blanks_are_zeros = blanks_are_zeros
        self.observer = observer
        self.columns = columns
        self.ledger = ledger
        # On input an H field takes the card's characters in place of its own.
        self.texts_read: dict[int, str] = {}
        self._format_place: Place | None = None

    def card(self, layout: Layout, may_be_blank: bool = False) -> Entries:
        named = ((field, 0) for field in layout.fields)
        records = layout.format.records(len(layout.fields))
        entries = self._read(records, named, layout.title, may_be_blank)
        if not entries:
            raise self.ended_early(f"the {layout.title} is missing")
        return {entry.field.key: entry for entry in entries}

    def check_flags(self, entries: Entries) -> None:
        for entry in entries.values():
            usual = entry.field.usual
            if usual is not None and entry.value not in usual:
                comment = f"that is outside {usual[0]} to {usual[-1]}, so it counts as 0"
                self.messages.warn(("flag", entry.field), entry.stated(comment), entry.place)

    def series(
        self, format: Format, count: int, field: Field, per_read: int | None = None
    ) -> list[Entry]:
        """Read `count` values in one READ, or in several of `per_read` values each."""
        named = ((field, subscript) for subscript in count_from(1))
        entries: list[Entry] = []
        while len(entries) < count:
            wanted = min(per_read or count, count - len(entries))
            try:
                found = self._read(_real_records(format, wanted), named, "data card")
            except FormatError as error:
                raise DeckError(f"the FORMAT is malformed: {error}", self._format_place) from None
            entries += found
            if len(found) < wanted:
                raise self.ended_early(
                    f"wanted {counted(count, 'value')} of {field.name} ({field.meaning}) "
                    f"under {format.text.strip()} and found {len(entries):,}"
                )
        return entries

    def format_card(self) -> Format:
        card = self.hopper.take()
        if card is None:
            raise self.ended_early("the FORMAT card is missing")
        self.show(card, "FORMAT card")
        self._check_card(card, [])
        return self.data_format(card, 0, self.columns)

    def data_format(self, card: Card, start: int, end: int) -> Format:
        """The user's FORMAT in `card.text[start:end]`, for the series that is read next."""
        text = "".join(char.upper() if char.isascii() else char for char in card.text[start:end])
        self.texts_read = {}
        self._format_place = card.place(start + 1, start + len(text))
        try:
            format = _compiled(text)
            if not any(edit.is_real for edit in format.edits):
                raise FormatError("it has no real data field (F, E, D or G), as in (10F7.0)")
        except FormatError as error:
            place = card.place(start + error.column) if error.column else self._format_place
            raise DeckError(f"the FORMAT is malformed: {error}", place) from None
        return format

    def show(self, card: Card, role: str, entries: Sequence[Entry] = ()) -> None:
        if self.observer:
            self.observer(card, role, entries)

    def ended_early(self, detail: str) -> DeckError:
        last = self.hopper.last
        place = last.place(len(last.text) + 1) if last else None
        return DeckError(f"the deck ends early: {detail}", place)

    def _read(
        self,
        records: Iterable[Record],
        named: Iterator[tuple[Field, int]],
        role: str,
        may_be_blank: bool = False,
    ) -> list[Entry]:
        entries: list[Entry] = []
        for record in records:
            card = self.hopper.take()
            if card is None:
                break
            found: list[Entry] = []
            try:
                found.extend(self._entries(card, record, named))
            finally:
                self.show(card, role, found)
                self._check_card(card, found)
            if found and not card.text and not may_be_blank:
                message = f"this {role} is blank, so {_span(found)}"
                self.messages.warn("blank card", message, card.place(1, self.columns))
            entries += found
        if self.ledger:
            self.ledger([entry.value for entry in entries])
        return entries

    def _entries(
        self, card: Card, record: Record, named: Iterator[tuple[Field, int]]
    ) -> Iterator[Entry]:
        """Every value up to the first bad field, and then that field's error."""
        image = card.text[: self.columns]
        fields: list[tuple[Slot, str]] = []
        cleaned: list[str] = []
        error = None
        for slot in record:
            start, end = slot.start, slot.end
            text = image[start:end].ljust(end - start)
            if isinstance(slot, Label):
                self.texts_read[slot.text.column] = text
                continue
            try:
                cleaned.append(clean(text, slot.edit, slot.scale, self.blanks_are_zeros))
            except FieldError as problem:
                error = (slot, problem)
                break
            fields.append((slot, text))
        for (slot, text), value in zip(fields, convert(cleaned), strict=True):
            entry = Entry(value, *next(named), card, slot)
            if math.isinf(value):
                hint = "; blanks after an exponent are zeros" if text.endswith(" ") else ""
                raise DeckError(f"{entry.described}, is too large to store{hint}", entry.place)
            if self.blanks_are_zeros and " " in text.lstrip():
                self._check_blanks(entry, text)
            if slot.end > self.columns:
                message = (
                    f"{entry.described}, reaches past column {self.columns}, "
                    f"where the card ends, and reads {show(value)}"
                )
                self.messages.warn("field off the card", message, entry.place)
            yield entry
        if error:
            unread = Entry(0, *next(named), card, error[0])
            raise DeckError(f"{unread.described}, {error[1]}", unread.place)

    def _check_blanks(self, entry: Entry, text: str) -> None:
        _, _, edit, scale = entry.slot
        try:
            (unblanked,) = convert([clean(text, edit, scale, blanks_are_zeros=False)])
        except FieldError:
            return
        if unblanked != entry.value:
            message = (
                f"{entry.described}, reads {show(entry.value)}, because blanks count as zeros; "
                f"--blanks ignore reads {show(unblanked)}"
            )
            self.messages.warn(("blanks", entry.field), message, entry.place)

    def _check_card(self, card: Card, entries: list[Entry]) -> None:
        if card.first_tab:
            moved = [entry for entry in entries if entry.slot.end >= card.first_tab]
            message = (
                f"column {card.first_tab} holds a tab, which no card could; it is taken as blanks "
                f"up to the next multiple of {TAB_STOP} columns{_reading(moved[:1])}"
            )
            self.messages.warn("tab", message, card.place(card.first_tab))
        if len(card.text) > self.columns:
            first, last = self.columns + 1, len(card.text)
            message = (
                f"the text in columns {first}-{last} is past column {self.columns} "
                f"and is not read{_reading(entries[-1:])}"
            )
            self.messages.warn("long card", message, card.place(first, last))


def _real_records(format: Format, count: int) -> Iterable[Record]:
    records = format.records(count)
    return records if format.is_all_real else map(_with_real_fields, records)


def _with_real_fields(record: Record) -> Record:
    for slot in record:
        if isinstance(slot, Slot) and not slot.edit.is_real:
            raise FormatError(
                f"{slot.edit} cannot read a real value; use F{slot.edit.width}.0 to read "
                f"those columns, or {slot.edit.width}X to skip them"
            )
    return record


def _reading(entries: list[Entry]) -> str:
    return "".join(f"; {entry.described}, reads {show(entry.value)}" for entry in entries)


def _span(entries: list[Entry]) -> str:
    if len(entries) == 1:
        return f"{entries[0].name} reads 0"
    return f"{entries[0].name} to {entries[-1].name} read 0"
