"""Library functions to more digits than the C library has, for the CDC's double precision."""

from collections.abc import Callable
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import cache

_DIGITS = 38  # 29 are wanted
_ANGLE_DIGITS = 30  # of the largest angle, all of which cancel when whole turns are taken off


def _series(term: Decimal, ratio: Callable[[int], Decimal]) -> Decimal:
    total, index = term, 0
    while total + term != total:
        index += 1
        term *= ratio(index)
        total += term
    return total


def _atan(x: Decimal) -> Decimal:
    """Halve the angle until the series is quick."""
    if abs(x) > Decimal("0.1"):
        return 2 * _atan(x / (1 + (1 + x * x).sqrt()))
    return _series(x, lambda k: -x * x * (2 * k - 1) / (2 * k + 1))


def _atan2(y: Decimal, x: Decimal) -> Decimal:
    length = (x * x + y * y).sqrt()
    if x >= 0:
        return 2 * _atan(y / (length + x))
    return _pi().copy_sign(y) - 2 * _atan(y / (length - x))


def _reduced(x: Decimal) -> Decimal:
    if x.adjusted() >= _ANGLE_DIGITS:
        raise ArithmeticError
    with localcontext(prec=_DIGITS + _ANGLE_DIGITS):
        return x.remainder_near(2 * _pi())


@cache
def _pi() -> Decimal:
    with localcontext(prec=_DIGITS + _ANGLE_DIGITS):
        return 4 * _atan(Decimal(1))


def _sin(x: Decimal) -> Decimal:
    x = _reduced(x)
    return _series(x, lambda k: -x * x / (2 * k * (2 * k + 1)))


def _cos(x: Decimal) -> Decimal:
    x = _reduced(x)
    return _series(Decimal(1), lambda k: -x * x / (2 * k * (2 * k - 1)))


def _sinh(x: Decimal) -> Decimal:
    if abs(x) < 1:
        return _series(x, lambda k: x * x / (2 * k * (2 * k + 1)))
    return (x.exp() - (-x).exp()) / 2


def _cosh(x: Decimal) -> Decimal:
    return (x.exp() + (-x).exp()) / 2


_FUNCTIONS: dict[str, Callable[..., Decimal]] = {
    "sqrt": Decimal.sqrt,
    "exp": Decimal.exp,
    "log": Decimal.ln,
    "log10": Decimal.log10,
    "pow": pow,
    "hypot": lambda x, y: (x * x + y * y).sqrt(),
    "sin": _sin,
    "cos": _cos,
    "tan": lambda x: _sin(x) / _cos(x),
    "asin": lambda x: _atan2(x, (1 - x * x).sqrt()),
    "acos": lambda x: _atan2((1 - x * x).sqrt(), x),
    "atan": _atan,
    "atan2": _atan2,
    "sinh": _sinh,
    "cosh": _cosh,
    "tanh": lambda x: _sinh(x) / _cosh(x) if abs(x) < 100 else Decimal(1).copy_sign(x),
}


def multiprecision_function(name: str, *arguments: Fraction) -> Fraction:
    """Evaluate a function. Raise ArithmeticError for an argument out of range."""
    with localcontext(Context(prec=_DIGITS, Emax=9999, Emin=-9999)):
        with localcontext(prec=_DIGITS + _ANGLE_DIGITS):
            numbers = [Decimal(each.numerator) / each.denominator for each in arguments]
        return Fraction(_FUNCTIONS[name](*numbers))
