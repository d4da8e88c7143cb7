"""Today's machine: 32-bit words, ASCII, binary32 and binary64, as gfortran has them on x86."""

import math
import struct
from fractions import Fraction

from deckrun.compiler.dialect import Extension
from deckrun.compiler.ir import Builder, Value
from deckrun.compiler.machines.machine import (
    RELATIONS,
    Characters,
    Integers,
    Machine,
    RealModel,
    Reals,
    c_function,
    is_not_finite,
    repertoire,
)
from deckrun.compiler.machines.rounding import rounded
from deckrun.compiler.protocol import Halt
from deckrun.fortran_io.numbers import Number
from deckrun.fortran_io.styles.standard import STANDARD

_INSTRUCTIONS = {"+": "fadd", "-": "fsub", "*": "fmul", "/": "fdiv"}


class Binary(Reals):
    """The host's own instructions. An infinity lasts through + - and *, so one check serves all."""

    def __init__(self, register: str, letter: str, precision: int, least_exponent: int) -> None:
        self.register, self.letter = register, letter
        self._struct = struct.Struct("<" + letter)
        self.size = self._struct.size
        self._precision, self._least_exponent = precision, least_exponent

    @property
    def model(self) -> RealModel:
        least_normal = self._least_exponent + self._precision
        return RealModel(2, self._precision, least_normal, 3 - least_normal)

    def encode(self, number: Fraction) -> int:
        if not number:
            return 0
        size = math.ldexp(*rounded(abs(number), self._precision, 1, self._least_exponent))
        return int.from_bytes(self._struct.pack(-size if number < 0 else size), "little")

    def decode(self, bits: int) -> Number:
        number: float = self._struct.unpack(bits.to_bytes(self.size, "little"))[0]
        return number

    def literal(self, builder: Builder, bits: int) -> Value:
        return Value(builder, self.register, f"bitcast(i{8 * self.size} {bits} to {self.register})")

    def operate(self, operator: str, left: Value, right: Value) -> Value:
        if operator == "/":
            left.builder.helper(f"divisor.{self.register}", _check_divisor, right)
        return left.apply(_INSTRUCTIONS[operator], right)

    def check(self, result: Value) -> None:
        result.builder.helper(f"finite.{self.register}", _check_overflow, result)

    def compare(self, relation: str, left: Value, right: Value) -> Value:
        test = "une" if relation == ".NE." else "o" + RELATIONS[relation][-2:]
        return left.apply(f"fcmp {test}", right)

    def negated(self, number: Value) -> Value:
        return number.builder.emit(self.register, f"fneg {number}")

    def absolute(self, number: Value) -> Value:
        return number.intrinsic("fabs")

    def truncated(self, number: Value) -> Value:
        return number.intrinsic("trunc")

    def remainder(self, dividend: Value, divisor: Value) -> Value:
        dividend.builder.helper(f"divisor.{self.register}", _check_divisor, divisor)
        return self.function("fmod", dividend, divisor)

    def from_integer(self, value: Value) -> Value:
        return value.cast("sitofp", self.register)

    def from_real(self, number: Value, source: Reals) -> Value:
        if source.size < self.size:
            return number.cast("fpext", self.register)
        result = number.cast("fptrunc", self.register)
        self.check(result)
        return result

    def to_host(self, number: Value) -> Value:
        return number if self.register == "double" else number.cast("fpext", "double")

    def function(self, name: str, *arguments: Value) -> Value:
        return arguments[0].builder.helper(
            f"{name}.{self.register}", lambda _, *each: c_function(name, *each), *arguments
        )


def _check_divisor(builder: Builder, divisor: Value) -> None:
    builder.halt_if(
        divisor.apply("fcmp oeq", builder.constant(0, divisor.type)), Halt.DIVISION_BY_ZERO
    )


def _check_overflow(builder: Builder, result: Value) -> None:
    builder.halt_if(is_not_finite(result), Halt.OVERFLOW)


MACHINE = Machine(
    name="ieee",
    byte_order="little",
    characters=Characters("latin-1"),
    integers=Integers(),
    single=Binary("float", "f", precision=24, least_exponent=-149),
    double=Binary("double", "d", precision=53, least_exponent=-1074),
    style=STANDARD,
    formats=repertoire("Z", quotes="'\""),
    # Those of IBM's that gfortran has kept.
    extensions=frozenset(
        {Extension.SMALL_TYPES, Extension.TYPED_VALUES, Extension.GENERIC_FUNCTIONS}
    ),
)
