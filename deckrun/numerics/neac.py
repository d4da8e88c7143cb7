"""The NEAC 2200's arithmetic, as inferred from the one table that it is known to have computed."""

from decimal import Decimal

from deckrun.numerics.machine import MachineNumber, Parts


class Neac(MachineNumber):
    """Seven decimal digits, chopped, with no guard digit."""

    __slots__ = ()
    BASE, DIGITS = 10, 7

    @classmethod
    def converted(cls, value: float) -> Parts:
        negative, digits, exponent = Decimal(repr(value)).as_tuple()
        return int("".join(map(str, digits))) * (-1 if negative else 1), int(exponent)

    @classmethod
    def aligned_sum(cls, larger: int, smaller: int, places: int) -> int:
        return larger + cls.shifted(smaller, places)

    @staticmethod
    def length(size: int) -> int:
        return len(str(size))

    @staticmethod
    def nearest_float(coefficient: int, exponent: int) -> float:
        return float(f"{coefficient}e{exponent}")

    def as_integer_ratio(self) -> tuple[int, int]:
        """Give the ratio of the decimal, not the float, so that a tie prints as a tie."""
        return Decimal(repr(self)).as_integer_ratio()
