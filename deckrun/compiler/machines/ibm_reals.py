"""What IBM's floating point has in common: a sign beside the magnitude, and fix-ups.

IBM's libraries did not stop at a fault. They reported it, put a standard value in the place of the
result, and went on. The values here are those that the real libraries gave.
"""

import math
from functools import partial

from deckrun.compiler.ir import Builder, Value
from deckrun.compiler.machines import double_double
from deckrun.compiler.machines.chopped import Chopped, Parts
from deckrun.compiler.machines.machine import c_function
from deckrun.compiler.protocol import Fault

_HOST_BITS = 53
_LARGEST_EXPONENT = (
    300.0  # the C library is given no more, so that it is the machine that overflows
)


class IbmReals(Chopped):
    is_double: bool
    largest_angle: float
    sine_of_too_large: float

    def overflowed(self, negative: Value) -> Value:
        negative.builder.fault(Fault.OVERFLOW)
        return self._largest(negative)

    def underflowed(self, negative: Value) -> Value:
        negative.builder.fault(Fault.UNDERFLOW)
        return negative.builder.constant(0, self.register)

    def function(self, name: str, *arguments: Value) -> Value:
        body = self._power if name == "pow" else partial(self._function, name)
        return arguments[0].builder.helper(f"{name}.{self.name}", body, *arguments)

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
