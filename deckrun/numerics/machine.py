"""Numbers that round as an old machine did.

They are floats, so that the mathematics and the printing need not know of them. A plain operand
is converted first, as a compiler converted a constant, so the type spreads to every result.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, ClassVar, Self

Parts = tuple[int, int]  # a signed coefficient of full length, or 0; and its exponent


def _operation(name: str, on_floats: Callable[[float, float], float], swapped: bool = False) -> Any:
    def operate(self: "MachineNumber", other: object) -> Any:
        kind = type(self)
        if not isinstance(other, int | float):
            return NotImplemented
        converted = other if isinstance(other, kind) else kind(other)
        left, right = (converted, self) if swapped else (self, converted)
        if left.parts is None or right.parts is None:
            return kind(on_floats(float(left), float(right)))
        return kind.chopped(*getattr(kind, name)(left.parts, right.parts))

    return operate


class MachineNumber(float):
    __slots__ = ("parts",)
    parts: Parts | None  # None for an infinity or NaN

    BASE: ClassVar[int]
    DIGITS: ClassVar[int]

    def __new__(cls, value: float) -> Self:
        if math.isfinite(value):
            return cls.chopped(*cls.converted(value))
        number = super().__new__(cls, value)
        number.parts = None
        return number

    @classmethod
    def computed(cls, value: float) -> Self:
        """Convert a library function's result, which unlike a datum was never a decimal."""
        return cls(value)

    @classmethod
    def chopped(cls, coefficient: int, exponent: int) -> Self:
        """Cut toward zero to the machine's length, or fill out with zeros."""
        surplus = cls.length(abs(coefficient)) - cls.DIGITS if coefficient else 0
        coefficient, exponent = cls.shifted(coefficient, surplus), exponent + surplus
        value = cls.nearest_float(coefficient, exponent)
        number = float.__new__(cls, value)
        number.parts = None if math.isinf(value) else (coefficient, exponent) if value else (0, 0)
        return number

    @classmethod
    def shifted(cls, coefficient: int, places: int) -> int:
        """Shift right, losing digits toward zero; or left if `places` is negative."""
        scale: int = cls.BASE ** abs(places)
        if places <= 0:
            return coefficient * scale
        return coefficient // scale if coefficient >= 0 else -(-coefficient // scale)

    @classmethod
    def sum_of(cls, left: Parts, right: Parts) -> Parts:
        if not (left[0] and right[0]):
            return left if left[0] else right
        larger, smaller = (left, right) if left[1] >= right[1] else (right, left)
        return cls.aligned_sum(larger[0], smaller[0], larger[1] - smaller[1]), larger[1]

    @classmethod
    def difference_of(cls, left: Parts, right: Parts) -> Parts:
        return cls.sum_of(left, (-right[0], right[1]))

    @classmethod
    def product_of(cls, left: Parts, right: Parts) -> Parts:
        return left[0] * right[0], left[1] + right[1]

    @classmethod
    def quotient_of(cls, left: Parts, right: Parts) -> Parts:
        size = cls.shifted(abs(left[0]), -cls.DIGITS) // abs(right[0])
        return size if (left[0] < 0) == (right[0] < 0) else -size, left[1] - right[1] - cls.DIGITS

    __add__ = __radd__ = _operation("sum_of", operator.add)
    __mul__ = __rmul__ = _operation("product_of", operator.mul)
    __sub__ = _operation("difference_of", operator.sub)
    __rsub__ = _operation("difference_of", operator.sub, swapped=True)
    __truediv__ = _operation("quotient_of", operator.truediv)
    __rtruediv__ = _operation("quotient_of", operator.truediv, swapped=True)

    def __neg__(self) -> Self:
        return (
            self.chopped(-self.parts[0], self.parts[1]) if self.parts else type(self)(-float(self))
        )

    def __abs__(self) -> Self:
        return -self if self < 0 else self

    @classmethod
    def converted(cls, value: float) -> Parts:
        """Convert a constant or a datum, by way of its shortest decimal."""
        raise NotImplementedError

    @classmethod
    def aligned_sum(cls, larger: int, smaller: int, places: int) -> int:
        """Add at the exponent of the larger, which is `places` above the other's."""
        raise NotImplementedError

    @staticmethod
    def length(size: int) -> int:
        raise NotImplementedError

    @staticmethod
    def nearest_float(coefficient: int, exponent: int) -> float:
        raise NotImplementedError
