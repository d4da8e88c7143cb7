"""TREND's echo of its data: read it under the FORMAT, and punch values back under the same."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from deckrun.cards.card import CARD_COLUMNS
from deckrun.diagnostics import DeckError
from deckrun.fortran_io.control import Format, FormatRecord, PlacedText, Slot
from deckrun.fortran_io.fields import FieldError, clean, convert
from deckrun.fortran_io.styles.cdc import CDC
from deckrun.kit.drafting import Printed, exactly
from deckrun.kit.punching import spellings

_EXPONENT = r"(?: ?[ED] ?[+-] ?[0-9]{%s}|[+-][0-9]{3})"


class Echoed(NamedTuple):
    line: int
    text: str  # without blanks
    slot: Slot

    def values(self) -> Iterator[float]:
        """Give the possible values. A field in column 1 may have lost its first character."""
        may_be_cut = self.slot.start == 0 and len(self.text) == self.slot.edit.width - 1
        for lost in ["", *("-.123456789" if may_be_cut else "")]:
            for scale in {self.slot.scale, 0}:
                value = _read(lost + self.text, self.slot._replace(scale=scale))
                if value is not None and self.shows(value):
                    yield value

    def shows(self, value: float) -> bool:
        text = CDC.edit(value, self.slot.edit, self.slot.scale) or "*"
        return text[self.slot.start == 0 :].replace(" ", "") == self.text


def read_echo(
    lines: Sequence[Printed], format: Format, count: int
) -> tuple[dict[int, Echoed], dict[int, str]]:
    """Return the fields by subscript, and what the FORMAT's text fields hold, by place."""
    fields: dict[int, Echoed] = {}
    texts: dict[int, str] = {}
    done = at = 0
    for record in format.records(count):
        parts = sorted(record, key=lambda part: part.start)
        slots = [part for part in record if isinstance(part, Slot)]
        if not slots:
            continue
        pattern = re.compile(" ?".join(map(_pattern, parts)))
        # A record of nothing but text may stand before one that has text and values.
        reach = 3 if len(slots) < len(record) else 1
        found = ((k, pattern.fullmatch(lines[k].text)) for k in range(len(lines))[at : at + reach])
        k, match = next(((k, match) for k, match in found if match), (at, None))
        at = k + 1
        for part, text in zip(parts, match.groups() if match else (), strict=False):
            if isinstance(part, PlacedText):
                texts[part.text.column] = text.strip()
            elif "*" not in text:
                fields[done + slots.index(part) + 1] = Echoed(
                    lines[k].number, text.replace(" ", ""), part
                )
        done += len(slots)
    return fields, texts


def _pattern(part: Slot | PlacedText) -> str:
    if isinstance(part, PlacedText):
        return f"(.{{0,{len(part.text.text)}}}?)"
    letter, width, decimals, places = part.edit
    exponent = _EXPONENT % (places or 2)
    point = r"(?:\.|(?<![0-9]))" if part.start == 0 else r"\."
    if letter == "F":
        number = rf"-?[0-9]{{0,{width}}}{point}[0-9]{{{decimals}}}(?<=[0-9.])"
    else:
        number = rf"-?[0-9]{{0,{width}}}{point}[0-9]{{1,{width}}}{exponent}"
        number += rf"|-?[0-9]{{0,{width}}}\.[0-9]{{0,{decimals}}}" if letter == "G" else r"|0?\."
    # Atomic, or a long row that does not fit would be tried in very many ways.
    either = rf"{number}|\*{{{width - 1},{width}}}"
    return f"((?>{either}))"


def _read(text: str, slot: Slot) -> float | None:
    with suppress(FieldError):
        return convert([clean(text, slot.edit, slot.scale)])[0]
    return None


def punched(values: Sequence[float], format: Format, texts: Mapping[int, str]) -> list[str]:
    left = enumerate(values, 1)
    return [_card(record, left, texts) for record in format.records(len(values))]


def _card(
    record: FormatRecord, values: Iterator[tuple[int, float]], texts: Mapping[int, str]
) -> str:
    card = ""
    for part in record:
        if isinstance(part, PlacedText):
            width = len(part.text.text)
            text = ((" " if part.start == 0 else "") + texts.get(part.text.column, "")).ljust(
                width
            )[:width]
        else:
            text = _field(*next(values), part)
        card = card[: part.start].ljust(part.start) + text + card[part.end :]
    return card[:CARD_COLUMNS].rstrip()


def _field(subscript: int, value: float, slot: Slot) -> str:
    """Return the plainest spelling that reads back as the value."""
    width = slot.edit.width
    exact = exactly(value)
    # As it is; as the digits alone, with the point implied; and with an exponent, which outranks P.
    implied = exact.scaleb(slot.edit.decimals + slot.scale)
    scaled = exact.scaleb(slot.scale)
    forms = [*spellings(scaled)[:2], f"{implied.normalize():f}", f"{exact.normalize():E}"]
    forms += [f"{each}." for each in spellings(scaled)[:1]] + _with_exponent(exact, slot)
    for text in forms:
        if len(text) <= width and _read(text, slot) == value:
            return text.rjust(width)
    raise DeckError(f"X({subscript}) is {exact}, which cannot be punched under {slot.edit}")


def _with_exponent(value: Decimal, slot: Slot) -> list[str]:
    _, digits, exponent = value.normalize().as_tuple()
    mantissa = ("-" if value < 0 else "") + "".join(map(str, digits))
    power = int(exponent) + slot.edit.decimals
    return [f"{mantissa}E{power}", f"{mantissa}{power:+}"]
