"""Edit one value for output. Rounding is exact, with ties away from zero."""

import math
from enum import Enum
from typing import TYPE_CHECKING, TypeAlias

from deckrun.fortran_io.syntax import Edit

if TYPE_CHECKING:
    from fractions import Fraction

Number: TypeAlias = "float | Fraction"  # a Fraction where a machine's word outgrows a float
Printable = float | str | None


class Style(Enum):
    STANDARD = "standard"  # 0.5, and zero under E in full
    CDC = "cdc"  # .5, and zero under E as a bare `0.`
    IBM = "ibm"  # 0.5E 01, and zero as `0.0`


def edit_value(value: "Printable | Number", edit: Edit, scale: int, style: Style) -> str | None:
    """The field's text, or None if the value has no room or is not finite. None prints blank."""
    letter, width, decimals, _ = edit
    if value is None:
        return " " * width
    if isinstance(value, str):
        return value[:width].ljust(width)
    if isinstance(value, float) and not math.isfinite(value):
        return None
    if letter == "I":
        text = f"{int(value):0{decimals + (value < 0)}d}" if decimals else str(int(value))
    elif letter == "F":
        text = _fixed(value, width, decimals, scale, style)
    elif letter == "G":
        text = _general(value, edit, scale, style)
    else:
        text = _floating(value, edit, scale, style)
    return text.rjust(width) if 0 < len(text) <= width else None


def significant(value: Number, digits: int) -> tuple[int, int]:
    """The first `digits` digits of a nonzero value, and e such that it is 0.DIGITS times 10**e."""
    if not isinstance(value, float):
        exponent = _exponent(value)
        return _carried(_rounded(value, digits - exponent), exponent, digits)
    mantissa, _, power = f"{abs(value):.{digits}e}".partition("e")
    exponent = int(power) + 1
    # One digit more than is wanted settles the rounding, unless that digit is a 5.
    if mantissa[-1] == "5":
        rounded = _rounded(value, digits - exponent)
    else:
        rounded = (int(mantissa.replace(".", "")) + 5) // 10
    return _carried(rounded, exponent, digits)


def _carried(rounded: int, exponent: int, digits: int) -> tuple[int, int]:
    return (rounded // 10, exponent + 1) if rounded == 10**digits else (rounded, exponent)


def _size_of(value: Number) -> tuple[int, int]:
    numerator, denominator = value.as_integer_ratio()
    return abs(numerator), denominator


def _exponent(value: Number) -> int:
    numerator, denominator = _size_of(value)
    least = len(str(numerator)) - len(str(denominator))
    return least + bool(numerator * 10 ** max(-least, 0) >= denominator * 10 ** max(least, 0))


def _rounded(value: Number, places: int) -> int:
    numerator, denominator = _size_of(value)
    if places >= 0:
        numerator *= 10**places
    else:
        denominator *= 10**-places
    return int((2 * numerator + denominator) // (2 * denominator))


def _with_point(negative: bool, whole: str, rest: str, width: int, drops_zero: bool) -> str:
    sign = "-" if negative else ""
    no_room = len(sign) + len(rest) + 2 > width
    if not whole and not (rest and (drops_zero or no_room)):
        whole = "0"
    return f"{sign}{whole}.{rest}"


def _fixed(value: Number, width: int, decimals: int, scale: int, style: Style) -> str:
    # Python's own formatting is right unless there is a tie, which this product shows exactly
    # unless the value is a decimal machine's.
    if (
        type(value) is float
        and not scale
        and abs(value) >= 1
        and abs(value) * (2 << decimals) % 2 != 1
    ):
        return f"{value:#.{decimals}f}"
    number = _rounded(value, decimals + scale)
    digits = str(number or "").zfill(decimals)
    split = len(digits) - decimals
    whole, rest = digits[:split], digits[split:]
    if style is Style.IBM and not value:
        rest = rest[:1].ljust(decimals)
    # The old libraries looked at the value, and not at the digits that were left of it.
    negative = value < 0 and (number > 0 or style is not Style.STANDARD)
    return _with_point(negative, whole, rest, width, style is Style.CDC and value != 0)


def _floating(value: Number, edit: Edit, scale: int, style: Style) -> str:
    letter, width, decimals, places = edit
    if not -decimals < scale < decimals + 2:
        return ""
    count = decimals + min(scale, 1)
    before = max(scale, 0)
    if value == 0:
        rest = "0" * (count - scale) + ("D+" if letter == "D" else "E+") + "0" * (places or 2)
        text = _with_point(False, "0" * before, rest, width, drops_zero=False)
        if style is Style.IBM:
            return text.replace(f".{rest}", ".0".ljust(1 + len(rest)))
        bare = style is Style.CDC and letter != "D"
        return text.replace(f"0.{rest}", "0." + " " * len(rest)) if bare else text
    number, exponent = significant(value, count)
    digits = "0" * -scale + str(number)
    exponent -= scale
    if places and abs(exponent) >= 10**places:
        return ""
    marker = "" if abs(exponent) > 99 and not places else "D" if letter == "D" else "E"
    rest = f"{digits[before:]}{marker}{exponent:+0{1 + (places or 2)}d}"
    if style is Style.IBM:
        rest = rest.replace("+", " ")
    return _with_point(value < 0, digits[:before], rest, width, style is Style.CDC)


def _general(value: Number, edit: Edit, scale: int, style: Style) -> str:
    _, width, decimals, places = edit
    exponent = significant(value, decimals)[1] if value and decimals else 1
    if not 0 <= exponent <= decimals:
        return _floating(value, edit, scale, style)
    gap = 2 + (places or 2)  # where the exponent would have stood
    return _fixed(value, width - gap, decimals - exponent, 0, style) + " " * gap
