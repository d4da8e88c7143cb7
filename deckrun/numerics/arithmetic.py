"""Arithmetic that gives the same bits as the originals, on every machine.

A result has the type of its operands, which may be an old machine's: see `machine`.
"""

import math
from collections.abc import Iterable, Sequence

from deckrun.numerics.machine import MachineNumber


def total(values: Iterable[float]) -> float:
    """Add left to right. numpy adds pairwise, and `sum` compensates from Python 3.12 on."""
    result = 0.0
    for value in values:
        result += value
    return result


def mean(values: Sequence[float]) -> float:
    return total(values) / len(values)


def quotient(dividend: float, divisor: float) -> float:
    """Divide, giving NaN where the divisor is 0, which a listing shows as asterisks."""
    return dividend / divisor if divisor else math.nan


def _like(model: float, result: float) -> float:
    return model.computed(result) if isinstance(model, MachineNumber) else result


def root(value: float) -> float:
    return _like(value, math.sqrt(value)) if value >= 0 else math.nan


def power(base: float, exponent: float) -> float:
    """Do `math.pow` in the exponent's type, overflowing to infinity as hardware does."""
    try:
        result = math.pow(base, exponent)
    except OverflowError:
        return math.inf
    return result if type(exponent) is float else _like(exponent, result)


def logarithms(values: Sequence[float]) -> list[float]:
    """Take logarithms to base 10."""
    results = map(math.log10, values)
    first = values[0]
    return list(map(first.computed, results) if isinstance(first, MachineNumber) else results)


def exp(exponent: float) -> float:
    try:
        return math.exp(exponent)
    except OverflowError:
        return math.inf


def integer_powers(base: float, count: int) -> list[float]:
    """Return base**0 to base**(count - 1), rounded as by Fortran's repeated squaring."""
    powers = [type(base)(1.0)]
    while len(powers) < count:
        powers += [lower * base for lower in powers]
        base *= base
    return powers[:count]
