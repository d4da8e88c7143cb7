"""READ: take values from cards under a FORMAT."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

from deckrun.cards.card import CARD_COLUMNS, MAX_COLUMN, STATEMENT_COLUMNS, Card
from deckrun.cards.hopper import Hopper
from deckrun.cards.sequence import Sequencing
from deckrun.diagnostics import DeckError, Messages, Place, counted
from deckrun.fortran_io.control import Format, FormatRecord, PlacedText, Slot
from deckrun.fortran_io.doubts import Doubts
from deckrun.fortran_io.fields import FieldError, clean, convert
from deckrun.fortran_io.layout import CardEntry, CardLayout, Entries, Field, Values
from deckrun.fortran_io.syntax import FormatError

# Told of each card as it is read: its role, and the values found on it.
Observer = Callable[[Card, str, Sequence[CardEntry]], None]
# Told of every value that the deck gives.
InputRecorder = Callable[[Iterable[float]], None]

_compiled = lru_cache(maxsize=32)(Format)


class Reader:
    """One job's reader. Call `finish` after its last card."""

    def __init__(
        self,
        hopper: Hopper,
        messages: Messages,
        blanks_are_zeros: bool = True,
        observer: Observer | None = None,
        columns: int = CARD_COLUMNS,
        record_inputs: InputRecorder | None = None,
        stops_at_column_72: Callable[[], bool] = bool,
    ) -> None:
        self.hopper = hopper
        self.messages = messages
        self.blanks_are_zeros = blanks_are_zeros
        self.observer = observer
        self.columns = columns
        self.record_inputs = record_inputs
        # On input an H field takes the card's characters in place of its own.
        self.texts_read: dict[int, str] = {}
        self._format_place: Place | None = None
        self._doubts = Doubts(messages, columns, blanks_are_zeros, stops_at_column_72)
        self._sequencing = Sequencing(messages)
        self._has_begun = False

    def of_lines(self, hopper: Hopper | None = None) -> "Reader":
        """Return a reader for lines of any length, from this deck or from a file of data."""
        is_own = hopper is None
        reader = Reader(
            hopper or self.hopper,
            self.messages,
            self.blanks_are_zeros,
            self.observer,
            self.columns if is_own and self.columns < CARD_COLUMNS else MAX_COLUMN,
            self.record_inputs,
            self._doubts.stops_at_column_72 if is_own else bool,
        )
        if is_own:
            reader._sequencing = self._sequencing
        return reader

    def finish(self) -> None:
        self._sequencing.finish()

    def card(self, layout: CardLayout, may_be_blank: bool = False) -> Entries:
        if not self._has_begun:
            self._has_begun = True
            self._sequencing.learn(self.hopper.peek(2))
        values = Values(layout.fields)
        self._read(layout.format.records(len(layout.fields)), values, layout.title, may_be_blank)
        if not values:
            raise self.ended_early(f"the {layout.title} is missing")
        return Entries(layout, values)

    def command(self) -> Card | None:
        """Take the next card that is not blank, for a program that takes commands."""
        while card := self.hopper.take_command():
            if card.cut_off:
                self._sequencing.see(card)
            if card.text:
                return card
        return None

    def check_flags(self, entries: Entries) -> None:
        for field, value in zip(entries.layout.fields, entries.numbers, strict=True):
            if (usual := field.usual) is not None and value not in usual:
                entry = entries[field.key]
                comment = f"that is outside {usual[0]} to {usual[-1]}, so it counts as 0"
                self.messages.warn(("flag", field), entry.stated(comment), entry.place)

    def series(
        self, format: Format, count: int, field: Field, per_read: int | None = None
    ) -> Values:
        """Read `count` values in one READ, or in several of `per_read` values each."""
        values = Values(field)
        while (before := len(values)) < count:
            wanted = min(per_read or count, count - before)
            try:
                self._read(_real_records(format, wanted), values, "data card")
            except FormatError as error:
                raise DeckError(f"the FORMAT is malformed: {error}", self._format_place) from None
            if len(values) < before + wanted:
                raise self.ended_early(
                    f"wanted {counted(count, 'value')} of {field.name} ({field.meaning}) "
                    f"under {format.text.strip()} and found {len(values):,}"
                )
        self._doubts.after_series(values)
        return values

    def format_card(self) -> Format:
        card = self.hopper.take()
        if card is None:
            raise self.ended_early("the FORMAT card is missing")
        self.show(card, "FORMAT card")
        self._sequencing.see(card)
        self._doubts.about_card(card, [])
        return self.data_format(card, 0, self.columns)

    def data_format(self, card: Card, start: int, end: int) -> Format:
        """Parse the user's FORMAT in `card.text[start:end]`, for the series that is read next."""
        text = card.text[start:end]
        text = text.upper() if text.isascii() else "".join(map(_ascii_upper, text))
        self.texts_read = {}
        self._format_place = card.place(start + 1, start + len(text))
        try:
            format = _compiled(text)
            if not format.has_real:
                raise FormatError("it has no real data field (F, E, D or G), as in (10F7.0)")
        except FormatError as error:
            place = card.place(start + error.column) if error.column else self._format_place
            raise DeckError(f"the FORMAT is malformed: {error}", place) from None
        return format

    def show(self, card: Card, role: str, entries: Sequence[CardEntry] = ()) -> None:
        if self.observer:
            self.observer(card, role, entries)

    def ended_early(self, detail: str) -> DeckError:
        last = self.hopper.last
        place = last.place(len(last.text) + 1) if last else None
        return DeckError(f"the deck ends early: {detail}", place)

    def _read(
        self, records: Iterable[FormatRecord], values: Values, role: str, may_be_blank: bool = False
    ) -> None:
        start = len(values)
        for record in records:
            card = self.hopper.take()
            if card is None:
                break
            self._read_card(card, record, values, role, may_be_blank)
        if self.record_inputs:
            self.record_inputs(values.numbers[start:])

    def _read_card(
        self, card: Card, record: FormatRecord, values: Values, role: str, may_be_blank: bool
    ) -> None:
        """Read every value up to the first bad field, and then raise that field's error."""
        image = card.text[: self.columns]
        slots: list[Slot] = []
        cleaned: list[str] = []
        error = None
        # An entry is built only for a message, so first see whether the card could need one.
        is_plain = not card.first_tab and len(card.text) <= self.columns and image.isascii()
        for slot in record:
            start, end = slot.start, slot.end
            text = image[start:end].ljust(end - start)
            if isinstance(slot, PlacedText):
                self.texts_read[slot.text.column] = text
                continue
            slots.append(slot)
            if " " in text.lstrip() or (
                end > len(image) and (image[start:] or slot.edit.letter != "I")
            ):
                is_plain = False
            try:
                zeros = self.blanks_are_zeros if slot.zeros is None else slot.zeros
                cleaned.append(clean(text, slot.edit, slot.scale, zeros))
            except FieldError as problem:
                error = problem
                break
        numbers = convert(cleaned)
        first = len(values)
        values.add(card, slots, numbers)
        may_be_numbered = len(card.text) > STATEMENT_COLUMNS or card.cut_off
        is_numbered = (
            self._sequencing.see(card, may_be_blank) if may_be_numbered else self._sequencing.skip()
        )
        if is_plain and not (error or is_numbered or self.observer) and math.isfinite(sum(numbers)):
            return
        entries = values[first:]
        self.show(card, role, entries)
        self._doubts.about_card(card, entries)
        self._doubts.about_fields(card, entries, role, may_be_blank, is_numbered)
        if error:
            unread = values.entry(len(values), 0, card, slots[-1])
            raise DeckError(f"{unread.described}, {error}", unread.place)


def _ascii_upper(char: str) -> str:
    return char.upper() if char.isascii() else char


def _real_records(format: Format, count: int) -> Iterable[FormatRecord]:
    records = format.records(count)
    return records if format.is_all_real else map(_with_real_fields, records)


def _with_real_fields(record: FormatRecord) -> FormatRecord:
    for slot in record:
        if isinstance(slot, Slot) and not slot.edit.is_real:
            raise FormatError(
                f"{slot.edit} cannot read a real value; use F{slot.edit.width}.0 to read "
                f"those columns, or {slot.edit.width}X to skip them"
            )
    return record
