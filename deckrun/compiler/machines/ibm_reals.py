"""What IBM's floating point has in common: a sign beside the magnitude, and fix-ups.

IBM's libraries did not stop at a fault. They reported it, put a standard value in the place of the
result, and went on. The values here are those that the real libraries gave.
"""

import math
from functools import partial

from deckrun.compiler.ir import INLINE_IF_HOT, Builder, Value
from deckrun.compiler.machines import double_double
from deckrun.compiler.machines.chopped import Chopped, Parts
from deckrun.compiler.machines.machine import c_function
from deckrun.compiler.protocol import Fault

_HOST_BITS = 53
# The C library is given no more, so that it is the machine that overflows.
_LARGEST_EXPONENT = 300.0


class IbmReals(Chopped):
    is_double: bool
    largest_angle: float
    sine_of_too_large: float

    def operate(self, operator: str, left: Value, right: Value) -> Value:
        if operator == "-":
            operator, right = "+", self.negated(right)
        if operator == "/" or left.bits > 64:
            return super().operate(operator, left, right)
        body = self._fast_sum if operator == "+" else self._fast_product
        return self._call(body, left, right, attributes=INLINE_IF_HOT)

    def overflowed(self, negative: Value) -> Value:
        negative.builder.fault(Fault.OVERFLOW)
        return self._largest(negative)

    def underflowed(self, negative: Value) -> Value:
        negative.builder.fault(Fault.UNDERFLOW)
        return negative.builder.constant(0, self.register)

    def function(self, name: str, *arguments: Value) -> Value:
        body = self._power if name == "pow" else partial(self._function, name)
        return arguments[0].builder.helper(f"{name}.{self.name}", body, *arguments)

    def _fraction(self, number: Value) -> Value:
        return number & (1 << self.precision) - 1

    def _exponent_field(self, number: Value) -> Value:
        return self.absolute(number) >> self.precision

    def _is_normalised(self, fraction: Value) -> Value:
        """Say whether a fraction fits its field, with a first digit that is not zero."""
        least = 1 << self.precision - self.digit_bits
        return (fraction - least).unsigned_less((1 << self.precision) - least)

    def _fast_sum(self, builder: Builder, left: Value, right: Value) -> Value:
        """Add to the larger word as it lies. That is right if its exponent stays the same."""
        in_order = ~(self.absolute(left) < self.absolute(right))
        larger, smaller = in_order.select(left, right), in_order.select(right, left)
        shift = (self._exponent_field(larger) - self._exponent_field(smaller)) * self.digit_bits
        moved = self._fraction(smaller) << self.guard_bits >> shift.at_most(left.bits - 1)
        differ = (left ^ right).arithmetic_shift(left.bits - 1)
        change = ((moved ^ differ) - differ).arithmetic_shift(self.guard_bits)
        with builder.when(~self._is_normalised(self._fraction(larger) + change), is_unlikely=True):
            builder.ret(super().operate("+", left, right))
        return larger + change

    def _fast_product(self, builder: Builder, left: Value, right: Value) -> Value:
        """Multiply on the fields as they lie. That is right if at most one digit is to be moved."""
        wide = 64 if self.precision < 32 else 128
        exact = self._fraction(left).resized(wide) * self._fraction(right).resized(wide)
        leading = (exact >> self.precision - self.digit_bits).resized(left.bits)
        one = 1 << self.precision  # in the exponent's field
        fraction = (leading < one).select(leading - one, leading >> self.digit_bits)
        # One addition gives the exponent and the sign, since two minus signs carry out of the word.
        bias = len(self.exponents) // 2 * one
        word = (left & -one) + (right & -one) - bias + fraction
        # An exponent out of range carries into the bit above its field, or borrows from it.
        is_out_of_range = ((word ^ left ^ right) & len(self.exponents) * one).not_equals(0)
        with builder.when(is_out_of_range | (leading < one >> self.digit_bits), is_unlikely=True):
            builder.ret(super().operate("*", left, right))
        return word

    def _largest(self, negative: Value) -> Value:
        builder = negative.builder
        all_ones = builder.constant((1 << self.precision) - 1)
        return self.packed(Parts(negative, all_ones, builder.constant(self.exponents[-1])))

    def _power(self, builder: Builder, base: Value, exponent: Value) -> Value:
        """Work X**Y as EXP(Y*ALOG(X)), so 3.**2. is not quite 9."""
        zero = builder.constant(0, self.register)
        with builder.when(self.compare(".EQ.", base, zero), is_unlikely=True):
            with builder.when(self.compare(".LE.", exponent, zero)):
                builder.fault(Fault.POWER_OF_ZERO, 4 if self.is_double else 3)
            builder.ret(zero)
        return self.function("exp", self.operate("*", exponent, self.function("log", base)))

    def _function(self, name: str, builder: Builder, *arguments: Value) -> Value:
        hosts = [self.to_host(each) for each in arguments]
        self._fix_up(name, arguments[0], hosts)
        if name in ("sqrt", "log", "log10"):
            arguments, hosts = (self.absolute(arguments[0]),), [hosts[0].intrinsic("fabs")]
        if self.precision > _HOST_BITS and name in double_double.FUNCTIONS:
            pairs = map(self._as_pair, arguments, hosts)
            return self.from_host(*double_double.FUNCTIONS[name](*pairs))
        if name in ("exp", "sinh", "cosh"):
            limit = builder.constant(_LARGEST_EXPONENT, "double").intrinsic("copysign", hosts[0])
            hosts = [
                _exceeds(hosts[0].intrinsic("fabs"), _LARGEST_EXPONENT).select(limit, hosts[0])
            ]
        return self.from_host(c_function(name, *hosts))

    def _as_pair(self, number: Value, host: Value) -> double_double.Pair:
        rest = self.operate("-", number, self.from_host(host))
        return double_double.exact_sum(host, self.to_host(rest))

    def _fix_up(self, name: str, number: Value, hosts: list[Value]) -> None:
        """Report an argument that is out of range, and return the fix-up if it has one."""
        builder, host = number.builder, hosts[0]
        size, zero = host.intrinsic("fabs"), builder.constant(0, self.register)
        is_zero = ~_exceeds(size, 0)

        def settle(condition: Value, fault: Fault, result: Value | None) -> None:
            with builder.when(condition, is_unlikely=True):
                builder.fault(fault, 10 if self.is_double else 0)
                if result:
                    builder.ret(result)

        if name == "sqrt":
            settle(~is_zero & ~_exceeds(host, 0), Fault.NEGATIVE_ROOT, None)
        elif name in ("log", "log10"):
            settle(is_zero, Fault.BAD_LOGARITHM, self._largest(builder.constant(1, "i1")))
            settle(~_exceeds(host, 0), Fault.BAD_LOGARITHM, None)
        elif name == "exp":
            limit = self.model.greatest_exponent * math.log(self.model.base)
            settle(
                _exceeds(host, limit),
                Fault.LARGE_EXPONENTIAL,
                self._largest(builder.constant(0, "i1")),
            )
        elif name in ("sin", "cos", "tan"):
            value = self.from_host(builder.constant(self.sine_of_too_large, "double"))
            settle(_exceeds(size, self.largest_angle), Fault.LARGE_ANGLE, value)
        elif name in ("asin", "acos"):
            one = self.from_integer(builder.constant(1))
            settle(self.compare(".GT.", self.absolute(number), one), Fault.BAD_SINE, zero)
        elif name == "atan2":
            settle(is_zero & ~_exceeds(hosts[1].intrinsic("fabs"), 0), Fault.NO_ANGLE, zero)


def _exceeds(host: Value, limit: float) -> Value:
    return host.apply("fcmp ogt", host.builder.constant(float(limit), "double"))
