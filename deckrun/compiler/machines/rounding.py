"""Round an exact number to one that a format holds."""

from fractions import Fraction


def rounded(
    size: Fraction,
    precision: int,
    digit_bits: int = 1,
    least_exponent: int | None = None,
    chops: bool = False,
) -> tuple[int, int]:
    """Return a coefficient of `precision` bits, and its exponent in digits. Ties go to even.

    `size` is above zero. The coefficient's first digit is not 0, unless the exponent is the least.
    """
    numerator, denominator = size.numerator, size.denominator
    length = numerator.bit_length() - denominator.bit_length()
    length += numerator << max(-length, 0) >= denominator << max(length, 0)
    exponent = -((precision - length) // digit_bits)
    if least_exponent is not None:
        exponent = max(exponent, least_exponent)
    shift = exponent * digit_bits
    denominator <<= max(shift, 0)
    coefficient, rest = divmod(numerator << max(-shift, 0), denominator)
    if not chops and 2 * rest + (coefficient & 1) > denominator:
        coefficient += 1
    if coefficient >> precision:
        return coefficient >> digit_bits, exponent + 1
    return coefficient, exponent
