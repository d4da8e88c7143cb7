"""Library functions to about 70 bits, for a double precision a little longer than the host's.

A number is the unevaluated sum of two binary64s, as in T. J. Dekker's "A floating-point technique
for extending the available precision" (1971). The exponential, sine and cosine are Taylor series on
a reduced argument. The inverse functions take the C library's value and one step of Newton's
method. Arguments must be in the function's domain, and of a size that the old machines could hold.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from deckrun.compiler.ir import Builder, Value
from deckrun.compiler.machines.machine import unchecked_c_function

_LOG_2 = Fraction("0.69314718055994530941723212145817656807550013436")
_LOG_10 = Fraction("2.30258509299404568401799145468436420760110148863")
_HALF_PI = Fraction("1.5707963267948966192313216916397514420985846996875529")
_SPLITTER = 2.0**27 + 1  # cuts a binary64 into halves whose products are exact
_ROUNDER = 1.5 * 2.0**52  # adding and subtracting it rounds to a whole number
_LARGEST_EXPONENT = 300.0  # e to this is beyond these machines, and within a binary64 squared
_TINY = 2.0**-36  # below this, sinh(x) is x to 72 bits
# The terms of each series, and how many of the first need more than a binary64.
_EXPONENTIAL_TERMS, _SINE_TERMS, _LONG_TERMS = 18, 11, 5


class Pair(NamedTuple):
    high: Value
    low: Value

    @property
    def builder(self) -> Builder:
        return self.high.builder


def _real(builder: Builder, number: float) -> Value:
    return builder.constant(float(number), "double")


def _constant(builder: Builder, number: Fraction | int) -> Pair:
    return Pair(
        _real(builder, float(number)), _real(builder, float(number - Fraction(float(number))))
    )


def _exactly(number: Value) -> Pair:
    return Pair(number, _real(number.builder, 0))


def _plus(left: Value, right: Value) -> Value:
    return left.apply("fadd", right)


def _minus(left: Value, right: Value) -> Value:
    return left.apply("fsub", right)


def _times(left: Value, right: Value) -> Value:
    return left.apply("fmul", right)


def exact_sum(left: Value, right: Value) -> Pair:
    total = _plus(left, right)
    seen = _minus(total, left)
    return Pair(total, _plus(_minus(left, _minus(total, seen)), _minus(right, seen)))


def _halves(number: Value) -> tuple[Value, Value]:
    scaled = _times(number, _real(number.builder, _SPLITTER))
    upper = _minus(scaled, _minus(scaled, number))
    return upper, _minus(number, upper)


def _exact_product(left: Value, right: Value) -> Pair:
    product, (a, b), (c, d) = _times(left, right), _halves(left), _halves(right)
    error = _minus(_times(a, c), product)
    for term in (_times(a, d), _times(b, c), _times(b, d)):
        error = _plus(error, term)
    return Pair(product, error)


def _shared(body: Callable[..., Pair]) -> Callable[..., Pair]:
    """Make a function of pairs one helper, so that its code is not repeated at each use."""

    def call(*pairs: Pair) -> Pair:
        def packed(builder: Builder, *parts: Value) -> Value:
            high, low = body(*map(Pair, parts[::2], parts[1::2]))
            first = builder.emit("[2 x double]", f"insertvalue [2 x double] poison, {high}, 0")
            return builder.emit(first.type, f"insertvalue {first}, {low}, 1")

        builder = pairs[0].builder
        both = builder.helper(
            f"pair{body.__name__}", packed, *(part for each in pairs for part in each)
        )
        return Pair(*(builder.emit("double", f"extractvalue {both}, {index}") for index in (0, 1)))

    return call


@_shared
def _add(x: Pair, y: Pair) -> Pair:
    high, error = exact_sum(x.high, y.high)
    return exact_sum(high, _plus(error, _plus(x.low, y.low)))


@_shared
def _multiply(x: Pair, y: Pair) -> Pair:
    high, error = _exact_product(x.high, y.high)
    return exact_sum(high, _plus(error, _plus(_times(x.high, y.low), _times(x.low, y.high))))


@_shared
def _divide(x: Pair, y: Pair) -> Pair:
    first = x.high.apply("fdiv", y.high)
    rest = _subtract(x, _multiply(y, _exactly(first)))
    return exact_sum(first, rest.high.apply("fdiv", y.high))


def _scaled(x: Pair, power_of_two: Value) -> Pair:
    return Pair(_times(x.high, power_of_two), _times(x.low, power_of_two))


def _negated(x: Pair) -> Pair:
    return _scaled(x, _real(x.builder, -1))


def _subtract(x: Pair, y: Pair) -> Pair:
    return _add(x, _negated(y))


def _select(test: Value, x: Pair, y: Pair) -> Pair:
    return Pair(test.select(x.high, y.high), test.select(x.low, y.low))


def _is_below(x: Pair, size: float) -> Value:
    return x.high.intrinsic("fabs").apply("fcmp olt", _real(x.builder, size))


def _polynomial(x: Pair, coefficients: Sequence[Fraction]) -> Pair:
    builder, tail = x.builder, _real(x.builder, 0)
    for coefficient in reversed(coefficients[_LONG_TERMS:]):
        tail = _plus(_times(tail, x.high), _real(builder, float(coefficient)))
    total = _exactly(tail)
    for coefficient in reversed(coefficients[:_LONG_TERMS]):
        total = _add(_multiply(total, x), _constant(builder, coefficient))
    return total


def _reduced(x: Pair, period: Fraction) -> tuple[Pair, Value]:
    """Take off the nearest multiple of a period. Return the rest, and the count of periods."""
    builder, rounder = x.builder, _real(x.builder, _ROUNDER)
    count = _minus(_plus(_times(x.high, _real(builder, float(1 / period))), rounder), rounder)
    for _ in range(3):  # each part of the period has the next 53 bits
        part = float(period)
        for term in _exact_product(count, _real(builder, -part)):
            x = _add(x, _exactly(term))
        period -= Fraction(part)
    return x, count.cast("fptosi", "i64").frozen()


@_shared
def _exp(x: Pair) -> Pair:
    limit = _real(x.builder, _LARGEST_EXPONENT).intrinsic("copysign", x.high)
    rest, count = _reduced(_select(_is_below(x, _LARGEST_EXPONENT), x, _exactly(limit)), _LOG_2)
    series = _polynomial(rest, [Fraction(1, math.factorial(k)) for k in range(_EXPONENTIAL_TERMS)])
    return _scaled(series, (count + 1023 << 52).cast("bitcast", "double"))


def _sine_after(x: Pair, quarter_turns: int) -> Pair:
    rest, count = _reduced(x, _HALF_PI)
    quadrant, square = count + quarter_turns, _negated(_multiply(rest, rest))
    even, odd = (
        _polynomial(
            square, [Fraction(1, math.factorial(2 * k + first)) for k in range(_SINE_TERMS)]
        )
        for first in (0, 1)
    )
    size = _select((quadrant & 1).equals(0), _multiply(odd, rest), even)
    return _select((quadrant & 2).equals(0), size, _negated(size))


@_shared
def _sin(x: Pair) -> Pair:
    return _sine_after(x, 0)


@_shared
def _cos(x: Pair) -> Pair:
    return _sine_after(x, 1)


@_shared
def _sqrt(x: Pair) -> Pair:
    guess = x.high.intrinsic("sqrt")
    rest = _subtract(x, _exact_product(guess, guess))
    root = exact_sum(guess, rest.high.apply("fdiv", _plus(guess, guess)))
    return _select(x.high.apply("fcmp ogt", _real(x.builder, 0)), root, x)


def _log(x: Pair) -> Pair:
    guess = _exactly(unchecked_c_function("log", x.high))
    step = _subtract(_multiply(x, _exp(_negated(guess))), _constant(x.builder, 1))
    half_square = _times(_times(step.high, step.high), _real(x.builder, 0.5))
    return _add(guess, _subtract(step, _exactly(half_square)))


@_shared
def _atan2(y: Pair, x: Pair) -> Pair:
    guess = _exactly(unchecked_c_function("atan2", y.high, x.high))
    sine, cosine = _sin(guess), _cos(guess)
    across = _subtract(_multiply(y, cosine), _multiply(x, sine))
    return _add(guess, _divide(across, _add(_multiply(x, cosine), _multiply(y, sine))))


def _other_leg(x: Pair) -> Pair:
    one = _constant(x.builder, 1)
    return _sqrt(_multiply(_subtract(one, x), _add(one, x)))


def _sinh(x: Pair) -> Pair:
    difference = _subtract(_exp(x), _exp(_negated(x)))
    return _select(_is_below(x, _TINY), x, _scaled(difference, _real(x.builder, 0.5)))


def _cosh(x: Pair) -> Pair:
    return _scaled(_add(_exp(x), _exp(_negated(x))), _real(x.builder, 0.5))


FUNCTIONS: dict[str, Callable[..., Pair]] = {
    "sqrt": _sqrt,
    "exp": _exp,
    "log": _log,
    "log10": lambda x: _divide(_log(x), _constant(x.builder, _LOG_10)),
    "hypot": lambda x, y: _sqrt(_add(_multiply(x, x), _multiply(y, y))),
    "sin": _sin,
    "cos": _cos,
    "tan": lambda x: _divide(_sin(x), _cos(x)),
    "asin": lambda x: _atan2(x, _other_leg(x)),
    "acos": lambda x: _atan2(_other_leg(x), x),
    "atan": lambda x: _atan2(x, _constant(x.builder, 1)),
    "atan2": _atan2,
    "sinh": _sinh,
    "cosh": _cosh,
    "tanh": lambda x: _divide(_sinh(x), _cosh(x)),
}
