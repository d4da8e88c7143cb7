"""The CDC 6400's arithmetic, after the DtCyber emulator's. No printout confirms it."""

import math
from fractions import Fraction
from typing import Self

from deckrun.numerics.machine import MachineNumber, Parts

LEAST_EXPONENT = -1022  # of a whole-number coefficient; a smaller result is zero


class Cdc(MachineNumber):
    """48 bits, chopped. Conversions and library functions are taken to round to the nearest."""

    __slots__ = ()
    BASE, DIGITS = 2, 48

    @classmethod
    def converted(cls, value: float) -> Parts:
        fraction, exponent = math.frexp(value)
        scaled, exponent = math.ldexp(fraction, cls.DIGITS), exponent - cls.DIGITS
        if scaled % 1 == 0.5:
            # Halfway only after one rounding already, so go back to the decimal.
            return round(Fraction(repr(value)) / Fraction(2) ** exponent), exponent
        return round(scaled), exponent

    @classmethod
    def computed(cls, value: float) -> Self:
        if not math.isfinite(value):
            return cls(value)
        fraction, exponent = math.frexp(value)
        return cls.chopped(round(math.ldexp(fraction, cls.DIGITS)), exponent - cls.DIGITS)

    @classmethod
    def aligned_sum(cls, larger: int, smaller: int, places: int) -> int:
        """Add in 96 bits, keep the upper half, and only then normalise."""
        double = (larger << cls.DIGITS) + cls.shifted(smaller, places - cls.DIGITS)
        return cls.shifted(double, cls.DIGITS)

    @staticmethod
    def length(size: int) -> int:
        return size.bit_length()

    @staticmethod
    def nearest_float(coefficient: int, exponent: int) -> float:
        if exponent < LEAST_EXPONENT:
            return 0.0
        try:
            return math.ldexp(coefficient, exponent)
        except OverflowError:
            return math.copysign(math.inf, coefficient)
