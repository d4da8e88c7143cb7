"""Convert input fields. fortranformat does the conversion, on text that is cleaned first."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from deckrun.fortran_io.syntax import Edit

_INTEGER = re.compile(r"[+-]?[0-9]*")
_REAL = re.compile(r"([+-]?)([0-9]*)(?:(\.)([0-9]*))?(?:[ED]([+-]?[0-9]+)|([+-][0-9]+))?")
_SUGGESTIONS = {"O": "a zero", "o": "a zero", "l": "a 1", "I": "a 1", "S": "a 5", "B": "an 8"}
_SURELY_OUT_OF_RANGE = 9999


class FieldError(Exception):
    """Its text completes a sentence about the field: "holds the letter O; is it a zero?"."""


def clean(field: str, edit: Edit, scale: int = 0, blanks_are_zeros: bool = True) -> str:
    """Respell a field so that it needs no descriptor: an integer, or a real with its point."""
    text = field.lstrip(" ").replace(" ", "0" if blanks_are_zeros else "")
    if not text.isascii():
        raise FieldError(_complaint(field, edit))
    letter, _, decimals, _ = edit
    if text.isdigit():  # the usual case, and quick
        return text if letter == "I" else f"{text}.E{-scale - decimals}"
    if letter == "I":
        if not _INTEGER.fullmatch(text):
            raise FieldError(_complaint(field, edit))
        return text if text.strip("+-") else "0"
    match = _REAL.fullmatch(text.upper())
    # A letter and digits alone are more likely a label than a zero with an exponent.
    if not match or (not (match[2] or match[3]) and (match[6] or (match[5] and not match[1]))):
        raise FieldError(_complaint(field, edit))
    sign, whole, point, fraction, lettered, signed = match.groups("")
    if not (digits := whole + fraction).strip("0"):
        return "0."
    exponent = int(lettered or signed) if lettered or signed else -scale
    exponent -= len(fraction) if point else decimals
    # With a point and an exponent of its own, the text is converted in one correct rounding.
    return f"{sign}{digits}.E{max(-_SURELY_OUT_OF_RANGE, min(exponent, _SURELY_OUT_OF_RANGE))}"


def convert(cleaned: Sequence[str]) -> list[float]:
    """Convert cleaned fields to ints and floats. Too large a real is infinite."""
    # Each call is costly, so the reals go in one, and the few integers of a deck are remembered.
    reals = [text for text in cleaned if "." in text]
    if not reals:
        return list(map(_integer, cleaned))
    width = max(map(len, reals))
    record = "".join([text.rjust(width) for text in reals])
    values: list[float] = _reader(f"F{width}.0", len(reals)).read(record)
    if len(values) == len(cleaned):
        return values
    rest = iter(values)
    return [next(rest) if "." in text else _integer(text) for text in cleaned]


@lru_cache(maxsize=1024)
def _integer(text: str) -> int:
    value: int = _reader(f"I{len(text)}", 1).read(text)[0]
    return value


@lru_cache(maxsize=256)
def _reader(descriptor: str, count: int) -> Any:
    from fortranformat import FortranRecordReader  # slow to load, and a compiled job never needs it

    return FortranRecordReader(f"(BN{f',{descriptor}' * count})")


def _complaint(field: str, edit: Edit) -> str:
    text = field.strip()
    if text.lower().lstrip("+-") in ("nan", "inf", "infinity"):
        return f"holds {text!r}, which is no number that a card can carry"
    if "," in text or ";" in text:
        return (
            f"holds a {'comma' if ',' in text else 'semicolon'}; a card keeps each value in its "
            "own columns, and `deckrun punch` makes a deck from a CSV table"
        )
    allowed = "0123456789+- " + (".EDed" if edit.is_real else "")
    stray = next((char for char in text if char not in allowed), None)
    if stray is None and _overpunched(text):
        stray = text.strip("0123456789.")
    if stray == "␌":
        return "holds a form feed, which may have been the end of a card"
    if stray is None:
        return f"holds {text!r}, which is not one number; are the columns out of line?"
    if stray == ".":
        return "holds a decimal point, but takes a whole number"
    held = f"holds the {'letter' if stray.isalpha() else 'character'} {stray}"
    guesses = [*filter(None, [_SUGGESTIONS.get(stray), _overpunched(text)])]
    return f"{held}; is it {', or '.join(guesses)}?" if guesses else f"{held}, which is no digit"


def _overpunched(text: str) -> str | None:
    """Read a letter as a digit with a sign punched over it: row 12 plus, row 11 minus."""
    match = re.fullmatch(r"([0-9.]*)([{}A-R])([0-9.]*)", text)
    if not match or (match[1] and match[3]):
        return None
    sign, digit = divmod("{ABCDEFGHI}JKLMNOPQR".index(match[2]), 10)
    return f"{'+-'[sign]}{match[1]}{digit}{match[3]}, with an overpunched sign"
