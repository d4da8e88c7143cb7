"""Round a number to decimal digits. Rounding is exact, with ties away from zero."""

from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from fractions import Fraction

Number: TypeAlias = "float | Fraction"  # a Fraction where a machine's word outgrows a float
Printable = float | str | None


def significant(value: Number, digits: int) -> tuple[int, int]:
    """Return the first digits of a nonzero value, and e such that it is 0.DIGITS times 10**e."""
    if not isinstance(value, float):
        exponent = decimal_exponent(value)
        return _carried(rounded(value, digits - exponent), exponent, digits)
    mantissa, _, power = f"{abs(value):.{digits}e}".partition("e")
    exponent = int(power) + 1
    # One digit more than is wanted settles the rounding, unless that digit is a 5.
    if mantissa[-1] == "5":
        leading = rounded(value, digits - exponent)
    else:
        leading = (int(mantissa.replace(".", "")) + 5) // 10
    return _carried(leading, exponent, digits)


def to_digits(value: Number, digits: int) -> "Fraction":
    """Round a nonzero value to so many significant digits."""
    from fractions import Fraction

    leading, exponent = significant(value, digits)
    return (leading if value > 0 else -leading) * Fraction(10) ** (exponent - digits)


def decimal_exponent(value: Number) -> int:
    """Return e such that a nonzero value, unrounded, is 0.DIGITS times 10**e."""
    numerator, denominator = _magnitude(value)
    least = len(str(numerator)) - len(str(denominator))
    reaches_next = numerator * 10 ** max(-least, 0) >= denominator * 10 ** max(least, 0)
    return least + 1 if reaches_next else least


def rounded(value: Number, places: int) -> int:
    """Return the value's magnitude times 10**places, to the nearest whole number."""
    numerator, denominator = _magnitude(value)
    if places >= 0:
        numerator *= 10**places
    else:
        denominator *= 10**-places
    return int((2 * numerator + denominator) // (2 * denominator))


def _carried(leading: int, exponent: int, digits: int) -> tuple[int, int]:
    return (leading // 10, exponent + 1) if leading == 10**digits else (leading, exponent)


def _magnitude(value: Number) -> tuple[int, int]:
    numerator, denominator = value.as_integer_ratio()
    return abs(numerator), denominator
