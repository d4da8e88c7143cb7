"""Tell the user wherever a card could mean two things. The values stay as Fortran read them."""

import math
import re
from collections.abc import Callable, Sequence

from deckrun.cards.card import CARD_COLUMNS, STATEMENT_COLUMNS, TAB_STOP, Card
from deckrun.diagnostics import DeckError, Messages
from deckrun.fortran_io.fields import FieldError, clean, convert
from deckrun.fortran_io.layout import CardEntry, Values, show

_FORM_FEED = "␌"
_CUT_SHORT = re.compile(r"[+-]|.*[0-9.][ED][+-]?0?|[+-]?\.", re.IGNORECASE)
_IGNORE_THEM = "--columns 72 ignores those columns"


class Doubts:
    def __init__(
        self,
        messages: Messages,
        columns: int,
        blanks_are_zeros: bool,
        stops_at_column_72: Callable[[], bool],
    ) -> None:
        self._messages = messages
        self._columns = columns
        self._blanks_are_zeros = blanks_are_zeros
        self.stops_at_column_72 = stops_at_column_72

    def about_card(self, card: Card, entries: Sequence[CardEntry]) -> None:
        if entries and (column := card.text.find(_FORM_FEED) + 1):
            message = f"column {column} holds a form feed, which may have been the end of a card"
            raise DeckError(message, card.place(column))
        if card.first_tab:
            moved = [entry for entry in entries if entry.slot.end >= card.first_tab]
            message = (
                f"column {card.first_tab} holds a tab, which no card could; it is taken as blanks "
                f"up to the next multiple of {TAB_STOP} columns{_reading(moved[:1])}"
            )
            self._messages.warn("tab", message, card.place(card.first_tab))
        if len(card.text) > self._columns:
            first, last = self._columns + 1, len(card.text)
            message = (
                f"the text in columns {first}-{last} is past column {self._columns} "
                f"and is not read{_reading(entries[-1:])}"
            )
            self._messages.warn("long card", message, card.place(first, last))

    def about_fields(
        self,
        card: Card,
        entries: Sequence[CardEntry],
        role: str,
        may_be_blank: bool,
        is_numbered: bool,
    ) -> None:
        text = card.statement if is_numbered else card.text
        for entry in entries:
            self._about_field(entry, len(text), is_numbered and not card.cut_off)
        if entries and not text and not may_be_blank:
            message = f"this {role} is blank, so {_zeros(entries)}"
            self._messages.warn(
                "blank card", message, card.place(1, min(self._columns, CARD_COLUMNS))
            )
            return
        # On a card of options, a blank field is the usual way to say 0.
        missing = [
            entry
            for entry in entries
            if entry.slot.edit.is_real
            and len(text) <= entry.slot.start
            and entry.slot.end <= self._columns
            and not (is_numbered and entry.slot.end > STATEMENT_COLUMNS)
        ]
        if missing:
            self._about_missing(card, len(text), missing)

    def after_series(self, values: Values) -> None:
        """Warn of sequence numbers read as data, if the last card leaves its own unread."""
        cards = values.last_cards(2)
        if len(cards) < 2 or len(cards[1].text) <= STATEMENT_COLUMNS:
            return
        before, last = cards
        is_unread = values[-1].slot.end <= STATEMENT_COLUMNS - 8
        stands_alone = not last.text[values[-1].slot.end : STATEMENT_COLUMNS].strip()
        if (
            is_unread
            and stands_alone
            and last.tail.strip().isdigit()
            and before.tail.strip().isdigit()
        ):
            for entry in values[-STATEMENT_COLUMNS:]:
                if entry.card is before and entry.slot.end > STATEMENT_COLUMNS:
                    self._about_sequence_number(entry)

    def _about_field(self, entry: CardEntry, length: int, is_numbered: bool) -> None:
        slot = entry.slot
        text = entry.card.text[: self._columns][slot.start : slot.end].ljust(slot.edit.width)
        if math.isinf(entry.value):
            hint = "; blanks after an exponent are zeros" if text.endswith(" ") else ""
            raise DeckError(f"{entry.described}, is too large to store{hint}", entry.place)
        if is_numbered and slot.end > STATEMENT_COLUMNS and slot.start < CARD_COLUMNS:
            self._about_sequence_number(entry)
        elif slot.start < length < slot.end and _CUT_SHORT.fullmatch(text.strip()):
            message = f"{entry.described}, reads {show(entry.value)}, but the card seems cut short"
            self._messages.warn("cut short", message, entry.place)
        elif self._blanks_are_zeros and slot.zeros is None and " " in text.lstrip():
            self._about_blanks(entry, text)
        if slot.end > self._columns and (slot.edit.is_real or text.strip()):
            cause = "where the card ends" if self._columns >= CARD_COLUMNS else "by --columns 72"
            message = (
                f"{entry.described}, reaches past column {self._columns}, "
                f"{cause}, and reads {show(entry.value)}"
            )
            self._messages.warn("field off the card", message, entry.place)

    def _about_sequence_number(self, entry: CardEntry) -> None:
        message = (
            f"{entry.described}, reads {show(entry.value)} from what looks like the sequence "
            f"number {entry.card.tail.strip()}; {_IGNORE_THEM}"
        )
        self._messages.warn("sequence read", message, entry.place)

    def _about_blanks(self, entry: CardEntry, text: str) -> None:
        try:
            (unblanked,) = convert([clean(text, entry.slot.edit, entry.slot.scale, False)])
        except FieldError:
            return
        if unblanked != entry.value:
            message = (
                f"{entry.described}, reads {show(entry.value)}, because blanks count as zeros; "
                f"--blanks ignore reads {show(unblanked)}"
            )
            self._messages.warn(("blanks", entry.field), message, entry.place)

    def _about_missing(self, card: Card, length: int, missing: Sequence[CardEntry]) -> None:
        message = f"the card ends at column {length}, so {_zeros(missing)}"
        if missing[0].slot.end > STATEMENT_COLUMNS >= length and self.stops_at_column_72():
            message += "; every card stops at column 72, so the deck has lost its last 8 columns"
        else:
            message += "; a card may be lost or cut short"
        place = card.place(missing[0].slot.start + 1, missing[-1].slot.end)
        self._messages.warn("fields missing", message, place)


def _reading(entries: Sequence[CardEntry]) -> str:
    return "".join(f"; {entry.described}, reads {show(entry.value)}" for entry in entries)


def _zeros(entries: Sequence[CardEntry]) -> str:
    if len(entries) == 1:
        return f"{entries[0].name} reads 0"
    return f"{entries[0].name} to {entries[-1].name} read 0"
