"""The arithmetic of `Neac`, on many numbers at once."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from deckrun.numerics.neac import Neac

Integers: TypeAlias = NDArray[np.int64]

_POWERS = 10 ** np.arange(19, dtype=np.int64)
_EXPONENT_OF_ZERO = -(10**6)  # below any other, so that a sum keeps the other operand whole
_LEAST_EXPONENT, _MOST_EXPONENT = -330, 302  # those of a float
_EXACT_POWERS = 22  # of ten, in a float


class NeacArray:
    def __init__(self, coefficients: Any, exponents: Any, is_lost: Any = False) -> None:
        """Chop to length. `is_lost` marks what has met a division by zero or an overflow."""
        surplus = _POWERS.searchsorted(np.abs(coefficients), "right") - Neac.DIGITS
        exponents = exponents + surplus
        is_zero = (coefficients == 0) | (exponents < _LEAST_EXPONENT)
        self._coefficients: Integers = _shifted(coefficients, surplus) * ~is_zero
        self._exponents: Integers = np.where(
            is_zero, _EXPONENT_OF_ZERO, np.minimum(exponents, _MOST_EXPONENT)
        )
        self._is_lost = is_lost | (self._exponents == _MOST_EXPONENT)

    @classmethod
    def of(cls, values: NDArray[np.float64]) -> "NeacArray":
        distinct, positions = np.unique(values, return_inverse=True)
        parts = np.array([Neac(each).parts for each in distinct.tolist()], np.int64)
        return cls(*parts[positions].T)

    def __array__(self, dtype: Any = None, copy: Any = None) -> NDArray[np.float64]:
        coefficients, exponents = self._coefficients, self._exponents
        scale = 10.0 ** np.minimum(np.abs(exponents), _EXACT_POWERS)
        values = np.where(exponents < 0, coefficients / scale, coefficients * scale)
        for index in np.flatnonzero((np.abs(exponents) > _EXACT_POWERS) & (coefficients != 0)):
            values[index] = Neac.nearest_float(coefficients[index], exponents[index])
        return np.where(self._is_lost, np.nan, values)

    def __add__(self, other: "NeacOperand") -> "NeacArray":
        return _sum(self._parts, _parts_of(other), 1)

    def __sub__(self, other: "NeacOperand") -> "NeacArray":
        return _sum(self._parts, _parts_of(other), -1)

    def __rsub__(self, other: float) -> "NeacArray":
        return _sum(_parts_of(other), self._parts, -1)

    def __mul__(self, other: "NeacOperand") -> "NeacArray":
        (ours, our_power, we_lost), (theirs, their_power, they_lost) = self._parts, _parts_of(other)
        return NeacArray(ours * theirs, our_power + their_power, we_lost | they_lost)

    def __truediv__(self, other: "NeacOperand") -> "NeacArray":
        return _quotient(self._parts, _parts_of(other))

    def __rtruediv__(self, other: float) -> "NeacArray":
        return _quotient(_parts_of(other), self._parts)

    __radd__, __rmul__ = __add__, __mul__

    @property
    def _parts(self) -> "_Parts":
        return self._coefficients, self._exponents, self._is_lost


NeacOperand: TypeAlias = NeacArray | float
_Parts: TypeAlias = tuple[Any, Any, Any]


def _parts_of(operand: NeacOperand) -> _Parts:
    if isinstance(operand, NeacArray):
        return operand._parts
    parts = (operand if isinstance(operand, Neac) else Neac(operand)).parts
    return (*parts, False) if parts and parts[0] else (0, _EXPONENT_OF_ZERO, parts is None)


def _shifted(coefficients: Any, places: Any) -> Any:
    scale = _POWERS[np.minimum(np.abs(places), len(_POWERS) - 1)]
    return np.where(
        places > 0, np.sign(coefficients) * (np.abs(coefficients) // scale), coefficients * scale
    )


def _sum(left: _Parts, right: _Parts, sign: int) -> NeacArray:
    exponents = np.maximum(left[1], right[1])
    ours, theirs = (_shifted(each[0], exponents - each[1]) for each in (left, right))
    return NeacArray(ours + sign * theirs, exponents, left[2] | right[2])


def _quotient(left: _Parts, right: _Parts) -> NeacArray:
    size = np.abs(left[0]) * _POWERS[Neac.DIGITS] // np.maximum(np.abs(right[0]), 1)
    is_lost = left[2] | right[2] | (right[0] == 0)
    return NeacArray(
        size * np.sign(left[0]) * np.sign(right[0]), left[1] - right[1] - Neac.DIGITS, is_lost
    )
