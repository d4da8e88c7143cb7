"""Floating point that chops, done on integers. All the old machines share it.

A number is taken apart into a sign, a coefficient and an exponent, and is worth
coefficient * 2**(exponent * digit_bits). An operation forms the leading bits of the exact result,
and `_normalised` moves them up until the first digit is not zero and drops those that do not fit.
A machine says only how the parts lie in its word, and how much of the smaller operand a sum sees.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from deckrun.compiler.ir import INLINE_IF_HOT, Builder, Value
from deckrun.compiler.machines.machine import RELATIONS, RealModel, Reals, c_function
from deckrun.compiler.machines.rounding import rounded
from deckrun.fortran_io.numbers import Number

_HOST_BITS, _HOST_BIAS = 53, 1023  # of binary64
# A binary64 quotient is within one of the true one for this many bits at a time.
_QUOTIENT_STEP = 48
_REST_BITS = 7  # kept below a binary64's last bit: all that 64 bits have room for


class Parts(NamedTuple):
    negative: Value
    coefficient: Value
    exponent: Value


class Chopped(Reals):
    name: str
    precision: int  # bits in the coefficient
    digit_bits: int
    guard_bits: int  # how far below the larger operand's last digit a sum looks
    exponents: range
    chops_constants = False

    @property
    def width(self) -> int:
        """Give the bits of the integers in which it is worked."""
        return 64 if self.precision < 64 else 128

    @property
    def model(self) -> RealModel:
        digits = self._digits(self.precision)
        least, greatest = self.exponents[0] + digits, self.exponents[-1] + digits
        return RealModel(1 << self.digit_bits, digits, least, greatest)

    # The layout of the word.

    @abstractmethod
    def bits_of(self, negative: bool, coefficient: int, exponent: int) -> int: ...

    @abstractmethod
    def parts_of(self, bits: int) -> tuple[bool, int, int]: ...

    @abstractmethod
    def unpacked(self, number: Value) -> Parts: ...

    @abstractmethod
    def packed(self, parts: Parts) -> Value:
        """Pack parts that are normalised and in range."""

    @abstractmethod
    def ordering_key(self, number: Value) -> Value:
        """Return a signed integer that orders numbers as their values do."""

    def magnitude_key(self, number: Value) -> Value:
        """Return an integer that orders numbers by exponent, and then by coefficient."""
        return self.absolute(number)

    # What becomes of a fault.

    @abstractmethod
    def overflowed(self, negative: Value) -> Value: ...

    @abstractmethod
    def divided_by_zero(self, dividend: Value, negative: Value) -> Value: ...

    def underflowed(self, negative: Value) -> Value:
        return self.zero(negative)

    def zero(self, negative: Value) -> Value:
        return negative.builder.constant(0, self.register)

    def operand(self, number: Value) -> Parts:
        """Unpack a number that an operation is to use."""
        return self.unpacked(number)

    # Constants and data.

    def encode(self, number: Fraction) -> int:
        if not number:
            return 0
        coefficient, exponent = rounded(
            abs(number), self.precision, self.digit_bits, chops=self.chops_constants
        )
        if exponent > self.exponents[-1]:
            raise OverflowError
        return self.bits_of(number < 0, coefficient, exponent) if exponent in self.exponents else 0

    def decode(self, bits: int) -> Number:
        negative, coefficient, exponent = self.parts_of(bits)
        signed, shift = -coefficient if negative else coefficient, exponent * self.digit_bits
        if self.precision <= _HOST_BITS and shift + self.precision <= _HOST_BIAS:
            return math.ldexp(signed, shift)
        return Fraction(signed << shift) if shift >= 0 else Fraction(signed, 1 << -shift)

    # Operations.

    def operate(self, operator: str, left: Value, right: Value) -> Value:
        if operator == "-":
            operator, right = "+", self.negated(right)
        body = {"+": self._sum, "*": self._product, "/": self._quotient}[operator]
        return self._call(body, left, right, attributes=INLINE_IF_HOT)

    def compare(self, relation: str, left: Value, right: Value) -> Value:
        self.check_usable(left)
        self.check_usable(right)
        return self.ordering_key(left).apply(
            f"icmp {RELATIONS[relation]}", self.ordering_key(right)
        )

    def absolute(self, number: Value) -> Value:
        return (number < 0).select(self.negated(number), number)

    def truncated(self, number: Value) -> Value:
        return self._call(self._whole_part, number)

    def remainder(self, dividend: Value, divisor: Value) -> Value:
        """Use the standard's own formula, which is how these compilers worked it."""
        times = self.truncated(self.operate("/", dividend, divisor))
        return self.operate("-", dividend, self.operate("*", times, divisor))

    def from_integer(self, value: Value) -> Value:
        return self._call(self._floated, value.resized(64, signed=True))

    def from_real(self, number: Value, source: Reals) -> Value:
        assert isinstance(source, Chopped)

        def converted(builder: Builder, number: Value) -> Value:
            negative, coefficient, exponent = source.operand(number)
            cut = max(source.precision - self.width, 0)
            kept = (coefficient >> cut).resized(self.width)
            return self.result(Parts(negative, kept, exponent + cut // self.digit_bits))

        return self._call(converted, number)

    def to_host(self, number: Value) -> Value:
        return self._call(self._as_binary64, number)

    def from_host(self, host: Value, rest: Value | None = None) -> Value:
        """Round a binary64 to the nearest. `rest` is any part of the number below its last bit."""
        return self._call(self._rounded, host, rest or host.builder.constant(0.0, "double"))

    def function(self, name: str, *arguments: Value) -> Value:
        def through_c(builder: Builder, *arguments: Value) -> Value:
            return self.from_host(c_function(name, *map(self.to_host, arguments)))

        return arguments[0].builder.helper(f"{name}.{self.name}", through_c, *arguments)

    def result(self, parts: Parts) -> Value:
        """Normalise and chop. This ends a helper, since it may return from it."""
        parts = self._normalised(parts)
        negative, coefficient, exponent = parts
        builder, is_zero = exponent.builder, coefficient.equals(0)
        is_in_range = (exponent - self.exponents[0]).unsigned_less(len(self.exponents))
        with builder.when(is_zero | ~is_in_range, is_unlikely=True):
            with builder.when(is_zero):
                builder.ret(self.zero(negative))
            with builder.when(exponent > 0):
                builder.ret(self.overflowed(negative))
            builder.ret(self.underflowed(negative))
        return self.packed(parts)

    def aligned_sum(self, larger: Parts, smaller: Parts, shift: Value) -> Parts:
        """Add, after moving the smaller operand `shift` bits to the right."""
        moved = smaller.coefficient << self.guard_bits >> self._count(shift)
        differ = (larger.negative ^ smaller.negative).resized(self.width, signed=True)
        total = (larger.coefficient << self.guard_bits) + ((moved ^ differ) - differ)
        return Parts(larger.negative, total, larger.exponent - self._digits(self.guard_bits))

    def _call(
        self, body: Callable[..., Value], *arguments: Value, attributes: str = "noinline"
    ) -> Value:
        name = f"{body.__name__}.{self.name}"
        return arguments[0].builder.helper(name, body, *arguments, attributes=attributes)

    def _digits(self, bits: int) -> int:
        return bits // self.digit_bits

    def _count(self, shift: Value) -> Value:
        """Limit a shift, since LLVM gives no meaning to one by the whole width or more."""
        return shift.at_most(self.width - 1).resized(self.width)

    def _spare_bits(self, coefficient: Value) -> Value:
        """Count the leading zeros, in whole digits."""
        return (coefficient | 1).leading_zeros() & -self.digit_bits

    def _normalised(self, parts: Parts, kept: int = 0) -> Parts:
        negative, coefficient, exponent = parts
        spare, surplus = self._spare_bits(coefficient), self.width - self.precision
        moved = spare.resized(64) >> (self.digit_bits.bit_length() - 1)
        coefficient = coefficient << spare >> (surplus - kept)
        return Parts(negative, coefficient, exponent + self._digits(surplus) - moved)

    def _sum(self, builder: Builder, left: Value, right: Value) -> Value:
        in_order = ~(self.magnitude_key(left) < self.magnitude_key(right))
        larger = self.operand(in_order.select(left, right))
        smaller = self.unpacked(in_order.select(right, left))
        shift = (larger.exponent - smaller.exponent) * self.digit_bits
        negative, total, exponent = self.aligned_sum(larger, smaller, shift)
        with builder.when(total < 0, is_unlikely=True):  # the "larger" was not normalised
            builder.ret(self.result(Parts(~negative, -total, exponent)))
        return self.result(Parts(negative, total, exponent))

    def _product(self, builder: Builder, left: Value, right: Value) -> Value:
        first, second = self.operand(left), self.operand(right)
        cut = max(2 * self.precision - self.width, 0)
        wide = self.width * (2 if cut else 1)
        exact = first.coefficient.resized(wide) * second.coefficient.resized(wide)
        exponent = first.exponent + second.exponent + self._digits(cut)
        leading = (exact >> cut).resized(self.width)
        return self.result(Parts(first.negative ^ second.negative, leading, exponent))

    def _quotient(self, builder: Builder, left: Value, right: Value) -> Value:
        """Do long division, in which the host's own division guesses each group of bits."""
        first, second = (self._normalised(self.operand(each)) for each in (left, right))
        rest, divisor = first.coefficient, second.coefficient
        with builder.when(divisor.equals(0), is_unlikely=True):
            builder.ret(self.divided_by_zero(left, first.negative ^ second.negative))
        steps = math.ceil(self.precision / _QUOTIENT_STEP)
        step, quotient = self.precision // steps, builder.constant(0, rest.type)
        for _ in range(steps):
            ratio = self._roughly(rest).apply("fdiv", self._roughly(divisor))
            scaled = ratio.apply("fmul", builder.constant(2.0**step, "double"))
            guess = scaled.cast("fptosi", "i64").frozen().resized(self.width)
            rest = (rest << step) - guess * divisor
            too_many, too_few = rest < 0, ~(rest < divisor)
            mend = too_few.resized(self.width) - too_many.resized(self.width)
            rest, quotient = rest - mend * divisor, (quotient << step) + guess + mend
        exponent = first.exponent - second.exponent - self._digits(self.precision)
        return self.result(Parts(first.negative ^ second.negative, quotient, exponent))

    @property
    def _beyond_63_bits(self) -> int:
        return max(self.precision - 63, 0)

    def _roughly(self, coefficient: Value) -> Value:
        return (coefficient >> self._beyond_63_bits).resized(64).cast("sitofp", "double")

    def _whole_part(self, builder: Builder, number: Value) -> Value:
        negative, coefficient, exponent = self.operand(number)
        fraction = self._count((exponent * -self.digit_bits).at_least(0))
        return self.result(Parts(negative, coefficient >> fraction << fraction, exponent))

    def _floated(self, builder: Builder, value: Value) -> Value:
        size = (value < 0).select(-value, value).resized(self.width)
        return self.result(Parts(value < 0, size, builder.constant(0)))

    def _as_binary64(self, builder: Builder, number: Value) -> Value:
        negative, coefficient, exponent = self.operand(number)
        if self.precision > _HOST_BITS:
            excess = (self.width - _HOST_BITS - coefficient.leading_zeros()).at_least(0)
            coefficient = coefficient >> excess << excess
        field = exponent * self.digit_bits + (self._beyond_63_bits + _HOST_BIAS)
        scale = negative.resized(64) << 63 | field.at_least(0) << (_HOST_BITS - 1)
        return self._roughly(coefficient).apply("fmul", scale.cast("bitcast", "double"))

    def _rounded(self, builder: Builder, host: Value, rest: Value) -> Value:
        """Convert a binary64 and its rest to the nearest, with ties to even."""
        bits = host.cast("bitcast", "i64")
        field, hidden_bit = bits << 1 >> _HOST_BITS, 1 << (_HOST_BITS - 1)
        leading = (bits & (hidden_bit - 1) | hidden_bit) << _REST_BITS
        relative = rest.apply("fdiv", host).apply("fmul", leading.cast("sitofp", "double"))
        cut = relative.cast("fptosi", "i64").frozen()
        is_cut_up = relative.apply("fcmp olt", cut.cast("sitofp", "double")).resized(64)
        sticky = rest.apply("fcmp one", builder.constant(0.0, "double")).resized(64)
        refined = leading + cut - is_cut_up | sticky
        coefficient = field.not_equals(0).select(refined, 0)
        power = field - (_HOST_BIAS + _HOST_BITS - 1 + _REST_BITS)
        in_digits = power.arithmetic_shift(self.digit_bits.bit_length() - 1)
        exact = Parts(bits < 0, coefficient << (power & (self.digit_bits - 1)), in_digits)
        # One bit is left free at the top, for a carry.
        surplus = self.width - self.precision - 1
        negative, long, exponent = self._normalised(exact, kept=surplus)
        almost_half = (long >> surplus & 1) + ((1 << (surplus - 1)) - 1)
        return self.result(Parts(negative, (long + almost_half) >> surplus, exponent))
