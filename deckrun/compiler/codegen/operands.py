"""Values of FORTRAN's types in registers, and the operations on them, in the source's order."""

from fractions import Fraction
from functools import partial
from typing import NamedTuple

from deckrun.compiler.codegen import disturbance
from deckrun.compiler.ir import Builder, Value
from deckrun.compiler.machines.machine import RELATIONS, Machine
from deckrun.compiler.protocol import Fault, Halt, Notice
from deckrun.compiler.types import (
    BYTE,
    DOUBLE,
    INTEGER,
    LOGICAL,
    REAL,
    SHORT,
    TYPELESS,
    Type,
    common_type,
)

_MOST_UNROLLED = 16  # a constant power up to this is written out, with no loop


class Operand(NamedTuple):
    type: Type
    value: Value  # a word, or a single bit for the result of a test
    imaginary: Value | None = None
    text: bytes = b""  # a typeless constant, at the length of the longest type
    constant: int | None = None  # an integer constant
    native: Value | None = None  # an integer as LLVM takes it, if that is already at hand
    is_unchecked: bool = False  # whether it may have overflowed unnoticed

    @property
    def parts(self) -> tuple[Value, ...]:
        return (self.value, self.imaginary) if self.imaginary else (self.value,)

    def part(self, index: int) -> "Operand":
        return Operand(self.type.part, self.parts[index], is_unchecked=self.is_unchecked)


def make_complex(type: Type, real: Operand, imaginary: Operand) -> Operand:
    return Operand(
        type, real.value, imaginary.value, is_unchecked=real.is_unchecked or imaginary.is_unchecked
    )


class Operations:
    def __init__(self, builder: Builder, machine: Machine) -> None:
        self.builder, self.machine, self._integers = builder, machine, machine.integers

    def register(self, type: Type) -> str:
        is_real = type.kind in ("real", "complex")
        return self.machine.reals(type).register if is_real else self._integers.register

    # Constants, and storage.

    def literal(self, type: Type, data: bytes) -> Operand:
        size = self.machine.size_of(type.part)
        parts = [self.machine.to_bits(data[at : at + size]) for at in range(0, len(data), size)]
        if type.kind in ("real", "complex"):
            first, *second = (
                self.machine.reals(type).literal(self.builder, each) for each in parts
            )
            return Operand(type, first, second[0] if second else None)
        signed = int.from_bytes(data, self.machine.byte_order, signed=type is not BYTE)
        known = self._integers.decode(parts[0], size) if type.kind == "integer" else None
        return Operand(type, self.builder.constant(signed, self._integers.register), constant=known)

    def number(self, type: Type, value: Fraction | int) -> Operand:
        return self.literal(type, self.machine.stored(type, value))

    def load(self, type: Type, pointer: Value) -> Operand:
        size = self.machine.size_of(type.part)
        if type.kind == "complex":
            return make_complex(
                type, *(self.load(type.part, pointer.offset(at)) for at in (0, size))
            )
        value = self._in_order(pointer.load(self.register(type) if size > 2 else f"i{8 * size}"))
        if type in (SHORT, BYTE):
            value = value.resized(8 * self._integers.size, signed=type is SHORT)
        return Operand(type, value)

    def store(self, pointer: Value, operand: Operand) -> None:
        size = self.machine.size_of(operand.type.part)
        for index, value in enumerate(self.in_words(operand).parts):
            narrowed = value.resized(8 * size) if operand.type in (SHORT, BYTE) else value
            (pointer.offset(size) if index else pointer).store(self._in_order(narrowed))

    def _in_order(self, value: Value) -> Value:
        """Swap bytes between the machine's order and the host's, which is little-endian."""
        is_swapped = self.machine.byte_order == "big" and value.bits > 8
        return value.intrinsic("bswap") if is_swapped else value

    # Conversions.

    def overflow_checked(self, operand: Operand) -> Operand:
        if not operand.is_unchecked:
            return operand
        for part in operand.parts:
            self.machine.reals(operand.type).check(part)
        return operand._replace(is_unchecked=False)

    def in_words(self, operand: Operand) -> Operand:
        """Widen the result of a test to the word that a LOGICAL variable holds."""
        if operand.value.type != "i1":
            return operand
        return Operand(operand.type, operand.value.select(self.number(LOGICAL, 1).value, 0))

    def truth(self, operand: Operand) -> Value:
        if operand.value.type == "i1":
            return operand.value
        if operand.type.kind == "logical":
            return self._integers.truth(operand.value)
        return self.compare(".NE.", operand, self.number(INTEGER, 0))

    def index(self, operand: Operand) -> Value:
        """Convert an operand to a native 64-bit integer."""
        if operand.constant is not None:
            return self.builder.constant(operand.constant)
        return self.native(self.converted(operand, INTEGER)).resized(64, signed=True)

    def from_index(self, value: Value) -> Operand:
        return Operand(INTEGER, self._integers.word(value.resized(8 * self._integers.size)))

    def converted(self, operand: Operand, type: Type) -> Operand:
        source = operand.type
        if source is type:
            return operand
        if source is TYPELESS:
            return self._given_type(operand, type)
        if type.kind == "complex":
            real = self.converted(operand.part(0), type.part)
            imaginary = operand.part(1) if operand.imaginary else self.number(type.part, 0)
            return make_complex(type, real, self.converted(imaginary, type.part))
        if source.kind == "complex":
            return self.converted(self.overflow_checked(operand).part(0), type)
        if type.kind == "real":
            return self._as_real(operand, type)
        if source.kind == "real":
            reals = self.machine.reals(source)
            host = reals.to_host(operand.value)
            value = self.builder.helper("whole", self._whole, host)
            return Operand(
                type, self._integers.whole_part(value.resized(8 * self._integers.size), host)
            )
        return self.in_words(operand)._replace(type=type)

    def _given_type(self, operand: Operand, type: Type) -> Operand:
        if operand.text:
            return self.literal(type, operand.text[: self.machine.size_of(type)])
        # Only a machine whose reals are worked as integers has typeless values that vary.
        word = operand.value.resized(int(self.register(type)[1:]))
        return Operand(type, word, self.number(type, 0).imaginary)

    def _as_real(self, operand: Operand, type: Type) -> Operand:
        reals = self.machine.reals(type)
        if operand.type.kind == "real":
            source = self.machine.reals(operand.type)
            return Operand(type, reals.from_real(self.overflow_checked(operand).value, source))
        if operand.constant is not None and abs(operand.constant) < 1 << 20:  # exact on any machine
            return self.number(type, operand.constant)
        return Operand(type, reals.from_integer(self.native(operand)))

    def _whole(self, builder: Builder, host: Value) -> Value:
        limit = 2.0 ** (self._integers.bits - 1)
        above = host.apply("fcmp ogt", builder.constant(-limit - 1, "double"))
        fits = above & host.apply("fcmp olt", builder.constant(limit, "double"))
        if not self.machine.fix_ups:
            builder.halt_if(~fits, Halt.INTEGER_OVERFLOW)
            return host.cast("fptosi", "i64").frozen()
        builder.notice_if(~fits, Notice.WRAPPED_INTEGER)
        is_held = host.intrinsic("fabs").apply("fcmp olt", builder.constant(2.0**63, "double"))
        return is_held.select(host.cast("fptosi", "i64"), 0)

    def promoted(self, *operands: Operand) -> list[Operand]:
        """Convert operands to their common type. Text takes the type of what it meets."""
        typed = [each.type for each in operands if each.type is not TYPELESS]
        if len(typed) == 1 < len(operands) or (typed and not typed[0].is_number):
            operands = tuple(self.converted(each, typed[0]) for each in operands)
        type = common_type(*typed)
        return [self.converted(each, type) for each in operands]

    # Arithmetic.

    def binary(self, operator: str, left: Operand, right: Operand) -> Operand:
        if operator == "**" and right.type.kind in ("integer", "typeless"):
            return self._integer_power(self.promoted(left)[0], right)
        left, right = self.promoted(left, right)
        if operator == "**":
            return self.function("pow", left, right)
        if left.type.kind == "integer":
            return self._on_integers(operator, left, right)
        if operator == "/":
            right = self.overflow_checked(right)
        if left.type.kind == "complex":
            return self._on_complex(operator, left, right)
        reals = self.machine.reals(left.type)
        result = reals.operate(operator, left.value, right.value)
        if self.builder.module.is_disturbed:
            result = disturbance.after_operation(reals, result)
        return Operand(left.type, result, is_unchecked=True)

    def function(self, name: str, *arguments: Operand) -> Operand:
        """Call a library function on real arguments of one type."""
        type, values = arguments[0].type, [self.overflow_checked(each).value for each in arguments]
        reals = self.machine.reals(type)
        if not self.builder.module.is_disturbed:
            return Operand(type, reals.function(name, *values))
        values = [disturbance.before_function(reals, each) for each in values]
        return Operand(type, disturbance.after_function(reals, reals.function(name, *values)))

    def negated(self, operand: Operand) -> Operand:
        (operand,) = self.promoted(operand)
        if operand.type.kind == "integer":
            return Operand(INTEGER, self._integers.negated(operand.value))
        first, *second = map(self.machine.reals(operand.type).negated, operand.parts)
        return Operand(
            operand.type, first, second[0] if second else None, is_unchecked=operand.is_unchecked
        )

    def absolute(self, operand: Operand) -> Operand:
        if operand.type.kind == "integer":
            return self.select(operand.value < 0, self.negated(operand), operand)
        if operand.type.kind == "complex":
            return self.function("hypot", operand.part(0), operand.part(1))
        return operand._replace(value=self.machine.reals(operand.type).absolute(operand.value))

    def remainder(self, left: Operand, right: Operand) -> Operand:
        if left.type.kind == "integer":
            return self._on_integers("%", left, right)
        return Operand(left.type, self.machine.reals(left.type).remainder(left.value, right.value))

    def compare(self, relation: str, left: Operand, right: Operand) -> Value:
        left, right = map(self.overflow_checked, self.promoted(left, right))
        if left.type.kind == "complex":
            real, imaginary = (self.compare(".EQ.", left.part(k), right.part(k)) for k in (0, 1))
            return real & imaginary if relation == ".EQ." else ~(real & imaginary)
        if left.type.kind == "real":
            return self.machine.reals(left.type).compare(relation, left.value, right.value)
        first, second = self.native(left), self.native(right)
        return first.apply(f"icmp {RELATIONS[relation]}", second)

    def select(self, test: Value, if_true: Operand, if_false: Operand) -> Operand:
        first, *second = map(test.select, if_true.parts, if_false.parts)
        is_unchecked = if_true.is_unchecked or if_false.is_unchecked
        return Operand(
            if_true.type, first, second[0] if second else None, is_unchecked=is_unchecked
        )

    def _on_integers(self, operator: str, left: Operand, right: Operand) -> Operand:
        first, second = self.native(left), self.native(right)
        if operator == "*":
            result = self._integers.product(first, second)
        elif operator in "+-":
            result = first + second if operator == "+" else first - second
        elif right.constant is not None and right.constant > 0:
            result = first.apply("sdiv" if operator == "/" else "srem", second)
        else:
            instruction = "sdiv" if operator == "/" else "srem"
            result = self.builder.helper(
                instruction, partial(self._division, instruction), first, second
            )
        return Operand(INTEGER, self._integers.result(result, operator, left.value, right.value))

    def _division(
        self, instruction: str, builder: Builder, dividend: Value, divisor: Value
    ) -> Value:
        """Divide, avoiding the host's traps: a divisor of 0, and the least integer over -1."""
        zero, fix_ups = builder.constant(0, dividend.type), self.machine.fix_ups
        with builder.when(divisor.equals(0), is_unlikely=True):
            if fix_ups:
                builder.fault(Fault.DIVISION_BY_ZERO)
                builder.ret(
                    dividend if instruction == "sdiv" or fix_ups.remainder_is_dividend else zero
                )
            builder.halt(Halt.DIVISION_BY_ZERO)
            builder.ret(zero)
        with builder.when(divisor.equals(-1), is_unlikely=True):
            builder.ret(-dividend if instruction == "sdiv" else zero)
        return dividend.apply(instruction, divisor)

    def native(self, operand: Operand) -> Value:
        """Return an integer in two's complement, as LLVM's instructions take it."""
        if operand.constant is not None:
            return self.builder.constant(operand.constant, self._integers.register)
        return operand.native or self._integers.value(operand.value)

    def _on_complex(self, operator: str, left: Operand, right: Operand) -> Operand:
        a, b, c, d = left.part(0), left.part(1), right.part(0), right.part(1)
        do = self.binary
        if operator in "+-":
            return make_complex(left.type, do(operator, a, c), do(operator, b, d))
        if operator == "*":
            real = do("-", do("*", a, c), do("*", b, d))
            return make_complex(left.type, real, do("+", do("*", a, d), do("*", b, c)))
        # Smith's method, which cannot overflow on the way. If d is the larger, divide both by i.
        is_turned = self.compare(".LT.", self.absolute(c), self.absolute(d))
        turned = (b, self.negated(a), d, self.negated(c))
        a, b, c, d = (
            self.select(is_turned, *pair) for pair in zip(turned, (a, b, c, d), strict=True)
        )
        ratio = do("/", d, c)
        divisor = self.overflow_checked(do("+", do("*", d, ratio), c))
        real, imaginary = do("+", do("*", b, ratio), a), do("-", b, do("*", a, ratio))
        return make_complex(left.type, do("/", real, divisor), do("/", imaginary, divisor))

    def _integer_power(self, base: Operand, exponent: Operand) -> Operand:
        """Raise to a power by repeated squaring, from the lowest bit of the exponent."""
        if exponent.constant is None or not 0 < exponent.constant <= _MOST_UNROLLED:
            if self.machine.fix_ups and base.type.kind != "complex":
                return self._power_fixed_up(base, self.index(exponent))
            return self._power_by_loop(base, self.index(exponent))
        result = base if exponent.constant & 1 else None
        for bit in range(1, exponent.constant.bit_length()):
            base = self.binary("*", base, base)
            if exponent.constant >> bit & 1:
                result = self.binary("*", result, base) if result else base
        assert result
        return result

    def _power_fixed_up(self, base: Operand, exponent: Value) -> Operand:
        """Raise to a power. IBM's libraries made 0 of zero to the power 0 or less."""
        zero = self.number(base.type, 0)
        is_fault = self.compare(".EQ.", base, zero) & (exponent < 1)
        with self.builder.when(is_fault, is_unlikely=True):
            self.builder.fault(Fault.POWER_OF_ZERO, (INTEGER, REAL, DOUBLE).index(base.type))
        power = self._power_by_loop(base, (~is_fault).select(exponent, 0))
        return self.select(is_fault, zero, power)

    def _power_by_loop(self, base: Operand, exponent: Value) -> Operand:
        """Square in a loop. Invert a real last, and any other base first, as gfortran does."""
        builder, one, is_inverse = self.builder, self.number(base.type, 1), exponent < 0
        square, result = _LoopValue(builder, self.overflow_checked(base)), _LoopValue(builder, one)
        bits = _LoopValue(builder, Operand(INTEGER, is_inverse.select(-exponent, exponent)))
        if base.type.kind != "real":
            with builder.when(is_inverse):
                square.set(self.binary("/", one, square.get()))
        again, done = builder.new_label(), builder.new_label()
        builder.start_block(again)
        left = bits.get().value
        with builder.when((left & 1).not_equals(0)):
            result.set(self.binary("*", result.get(), square.get()))
        builder.jump_if(left.unsigned_less(2), done)
        bits.set(Operand(INTEGER, left >> 1))
        square.set(self.binary("*", square.get(), square.get()))
        builder.jump(again)
        builder.start_block(done)
        if base.type.kind == "real":
            with builder.when(is_inverse):
                result.set(self.binary("/", one, result.get()))
        return result.get()._replace(is_unchecked=base.type.kind != "integer")


class _LoopValue:
    """An operand that changes in a loop."""

    def __init__(self, builder: Builder, first: Operand) -> None:
        self._first = first
        self._pointers = [builder.local(part.type) for part in first.parts]
        self.set(first)

    def get(self) -> Operand:
        first, *second = (each.load(self._first.value.type) for each in self._pointers)
        return Operand(self._first.type, first, second[0] if second else None)

    def set(self, operand: Operand) -> None:
        for pointer, part in zip(self._pointers, operand.parts, strict=True):
            pointer.store(part)
