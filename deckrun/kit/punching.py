"""Punch a series and its options onto cards, losing no digit."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from deckrun.cards.card import CARD_COLUMNS
from deckrun.diagnostics import DeckError, Messages
from deckrun.fortran_io.control import Slot
from deckrun.fortran_io.layout import CardLayout, Field
from deckrun.kit.house_style import CLOSING_CARD, MORE
from deckrun.spreadsheet.series import Series

_WIDEST_FIXED_POINT = 26


class Option(NamedTuple):
    field: Field
    default: str  # in words, for --help
    kind: Literal["integer", "number", "numbers"] = "integer"


class Punch(NamedTuple):
    options: Sequence[Option]
    # It is given only the options that were set, and says where a default had to give way.
    cards: Callable[[Series, Mapping[str, Any], Messages], list[str]]


def options_for(*layouts: CardLayout, **defaults: str) -> list[Option]:
    """Make an option for each field of some integer cards, with a default of 0."""
    defaults = {"periods": "the whole table; a smaller count takes the first rows"} | defaults
    return [
        Option(field, defaults.get(field.key, "0")) for each in layouts for field in each.fields
    ]


def flag_of(field: Field) -> str:
    return "--" + field.key.replace("_", "-")


def as_read(layout: CardLayout, options: Mapping[str, int], series: Series) -> dict[str, int]:
    """Return what the program will read from its option card, to try a default first."""
    return dict.fromkeys(layout.positions, 0) | dict(options) | {"periods": len(series.values)}


def leave_out(layout: CardLayout, key: str, cause: object, messages: Messages) -> None:
    field = layout.fields[layout.positions[key]]
    messages.note(f"{flag_of(field)} ({field.name}) is left out: {cause}")


def card(layout: CardLayout, values: Mapping[str, int | Decimal]) -> str:
    (record,) = layout.format.records(len(layout.fields))
    text = ""
    for field, slot in zip(layout.fields, record, strict=True):
        assert isinstance(slot, Slot)
        subject = f"{flag_of(field)} ({field.name})"
        text = text.ljust(slot.start) + fit(values.get(field.key, 0), slot.edit.width, subject)
    return text


def fit(value: int | Decimal, width: int, subject: str, remedy: str = "round it") -> str:
    """Spell a value exactly, for a field whose descriptor implies no decimals."""
    forms = [str(value)] if isinstance(value, int) else spellings(value)
    for spelling in forms:
        if len(spelling) <= width:
            return spelling.rjust(width)
    raise DeckError(
        f"{subject} is {value}, which does not fit its {width} columns without losing a digit; "
        f"{remedy} or change its unit"
    )


def in_rows(fields: Sequence[str], per_card: int) -> list[str]:
    return ["".join(fields[start : start + per_card]) for start in range(0, len(fields), per_card)]


def house_style_deck(
    layout: CardLayout,
    options: Mapping[str, int],
    values: Sequence[Decimal],
    more: CardLayout | None = None,
) -> list[str]:
    """Punch an option card, a FORMAT that fits every digit, the data and the last card."""
    parts = [_digits_and_exponent(value) for value in values]
    decimals = max(0, *(-exponent for _, exponent in parts))
    whole = max(1, *(len(digits) + exponent for digits, exponent in parts))
    # Room for the point, a sign, and a blank that also serves as the echo's carriage control.
    width = whole + decimals + 2 + any(value < 0 for value in values)
    if width <= _WIDEST_FIXED_POINT:
        descriptor = f"F{width}.{decimals}"
        texts = [f"{value:.{decimals}f}" + ("" if decimals else ".") for value in values]
    else:
        decimals = max(len(digits) for digits, _ in parts)
        width = min(decimals + 9, CARD_COLUMNS)
        descriptor = f"E{width}.{decimals}"
        texts = [f"{value:.{max(decimals - 1, 1)}E}" for value in values]
        if max(map(len, texts)) > width:
            raise DeckError(f"a value of {decimals} digits does not fit on a card")
    per_card = min(10, CARD_COLUMNS // width)
    is_asked = more and any(options.get(key) for key in more.positions)
    return [
        card(layout, {**options, "periods": len(values)}),
        *([MORE + card(more, options)[len(MORE) :]] if more and is_asked else []),
        f"({per_card}{descriptor})",
        *in_rows([text.rjust(width) for text in texts], per_card),
        CLOSING_CARD,
    ]


def _digits_and_exponent(value: Decimal) -> tuple[str, int]:
    """Split a value, without trailing zeros. `Decimal.normalize` would round it."""
    _, digits, exponent = value.as_tuple()
    text = "".join(map(str, digits)).rstrip("0")
    return (text, int(exponent) + len(digits) - len(text)) if text else ("0", 0)


def spellings(value: Decimal) -> list[str]:
    digits, exponent = _digits_and_exponent(value)
    plain = f"{abs(value):.{max(-exponent, 0)}f}" if len(digits) < 20 else digits
    forms = [plain, plain.removeprefix("0") or "0", f"{digits}E{exponent}"]
    if exponent < 0:
        forms.append(f"{digits}{exponent}")  # FORTRAN lets the sign stand for the E
    return [("-" if value < 0 else "") + form for form in forms]
