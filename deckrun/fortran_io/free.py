"""READ with no FORMAT: values parted by blanks or commas."""

import math
import re
from collections.abc import Iterator

from deckrun.cards.card import Card
from deckrun.diagnostics import DeckError, counted
from deckrun.fortran_io.control import Slot
from deckrun.fortran_io.fields import FieldError, clean, convert
from deckrun.fortran_io.layout import Field, Values
from deckrun.fortran_io.read import Reader
from deckrun.fortran_io.syntax import Edit

_VALUE_OR_GAP = re.compile(r"[^ ,]+|(?:^|,) *(?=,)")


def read_free(reader: Reader, count: int, field: Field, per_line: int, remedy: str) -> Values:
    """Read `per_line` values from each line. Any other count is an error, with `remedy`."""
    values = Values(field)
    while (wanted := min(per_line, count - len(values))) > 0:
        if (card := reader.hopper.take()) is None:
            raise reader.ended_early(
                f"wanted {counted(count, 'value')} of {field.name} ({field.meaning}) "
                f"and found {len(values):,}"
            )
        slots = list(_slots(card))
        if slots and not wanted <= len(slots) <= per_line:
            message = f"this line has {counted(len(slots), 'value')}, and not {per_line}; {remedy}"
            raise DeckError(message, card.underlined)
        first = len(values)
        numbers = [_number(values, first + k, card, slot) for k, slot in enumerate(slots[:wanted])]
        values.add(card, slots, numbers)
        reader.show(card, "data card", values[first:] if reader.observer else ())
    if reader.record_inputs:
        reader.record_inputs(values.numbers)
    return values


def _slots(card: Card) -> Iterator[Slot]:
    for match in _VALUE_OR_GAP.finditer(card.text):
        if not match[0].strip(", "):
            raise DeckError("a value is missing before this comma", card.place(match.end() + 1))
        yield Slot(*match.span(), Edit("F", len(match[0])), 0)


def _number(values: Values, index: int, card: Card, slot: Slot) -> float:
    entry, text = values.entry(index, 0, card, slot), card.text[slot.start : slot.end]
    try:
        (number,) = convert([clean(text, slot.edit)])
    except FieldError as error:
        raise DeckError(f"{entry.described}, {error}", entry.place) from None
    # With no columns to go by, a lone dash is a missing value and 1977-78 is no number.
    if math.isinf(number) or not re.search("[0-9]", text) or re.search("[0-9.][+-]", text):
        raise DeckError(f"{entry.described}, holds {text!r}, which is no value", entry.place)
    return number
