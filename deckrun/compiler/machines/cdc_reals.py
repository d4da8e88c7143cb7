"""The CDC 6000's floating point.

    | sign | exponent: 11 bits | coefficient: 48 bits, a whole number |

The value is the coefficient times 2 to the exponent. The exponent's field is 2000 octal more than
the exponent, or 1777 more if that is negative. A negative number is the complement of the whole
word. Double precision is two such words, and the second holds the next 48 bits. The tests hold
single precision to the FX instructions of the DtCyber emulator.

Overflow and division by zero give an infinite value, and the job stops only when that is used. The
machine left its coefficient 0. Here that says where the value was made, for the message.
"""

from collections.abc import Sequence

from deckrun.compiler.ir import INLINE_IF_HOT, Builder, Value
from deckrun.compiler.machines.chopped import Chopped, Parts
from deckrun.compiler.machines.machine import is_not_finite, unchecked_c_function
from deckrun.compiler.protocol import (
    MULTIPRECISION_FUNCTIONS,
    SITE_BITS,
    Control,
    Halt,
    Notice,
    Request,
)

COEFFICIENT_BITS = 48

_COEFFICIENT = (1 << COEFFICIENT_BITS) - 1
_SPARE_BITS = 64 - COEFFICIENT_BITS
_BIAS = 0o2000
_ALL_ONES = (1 << 64) - 1
# The upper 24 bits of an infinite word: its exponent, and a mark that no text is likely to have.
_INFINITE, _ORIGIN_BITS = 0o3777_6152, 36
_SAFE_EXPONENT = 1000 - COEFFICIENT_BITS  # below this a binary64 holds the number


def _infinite(negative: Value, cause: Halt) -> Value:
    builder = negative.builder
    builder.notice(Notice.INFINITE_RESULT)
    site = builder.site & (1 << SITE_BITS) - 1
    size = site | (_INFINITE << _ORIGIN_BITS | cause << SITE_BITS)
    return size ^ negative.resized(64, signed=True)


def _halt_if_infinite(builder: Builder, word: Value) -> None:
    size = word ^ word.arithmetic_shift(63)
    with builder.when((size >> _ORIGIN_BITS).equals(_INFINITE), is_unlikely=True):
        with builder.when(builder.control(Control.CAUSE).load("i64").equals(0)):
            builder.control(Control.ORIGIN).store(size & (1 << _ORIGIN_BITS) - 1)
        builder.halt(Halt.INFINITE_OPERAND)


class _CdcReals(Chopped):
    def overflowed(self, negative: Value) -> Value:
        return self._widened(_infinite(negative, Halt.OVERFLOW))

    def divided_by_zero(self, dividend: Value, negative: Value) -> Value:
        return self._widened(_infinite(negative, Halt.DIVISION_BY_ZERO))

    def check_usable(self, number: Value) -> None:
        number.builder.helper("usable.cdc", _halt_if_infinite, number.resized(64))

    def operand(self, number: Value) -> Parts:
        self.check_usable(number)
        return self.unpacked(number)

    def _widened(self, word: Value) -> Value:
        return word.resized(8 * self.size, signed=True)

    def _in_python(self, name: str, arguments: Sequence[Value]) -> Value:
        builder = arguments[0].builder
        exchange = builder.pointer("exchange")
        for index, argument in enumerate(arguments):
            self.check_usable(argument)
            exchange.offset(index * self.size).store(argument)
        index = MULTIPRECISION_FUNCTIONS.index(name)
        builder.request(Request.MULTIPRECISION_FUNCTION, index, len(arguments), self.size)
        return exchange.load(self.register)


class Single(_CdcReals):
    name, register, size = "cdc", "i64", 8
    precision, digit_bits = COEFFICIENT_BITS, 1
    exponents = range(-1022, 1023)  # the fields beyond these mean underflow and infinity

    def bits_of(self, negative: bool, coefficient: int, exponent: int) -> int:
        size = (exponent + _BIAS - (exponent < 0)) << COEFFICIENT_BITS | coefficient
        return size ^ _ALL_ONES if negative else size

    def parts_of(self, bits: int) -> tuple[bool, int, int]:
        negative = bool(bits >> 63)
        field, coefficient = divmod(bits ^ _ALL_ONES if negative else bits, 1 << COEFFICIENT_BITS)
        return negative, coefficient if field else 0, field - _BIAS + (field < _BIAS)

    def unpacked(self, number: Value) -> Parts:
        size = self.absolute(number)
        unbiased = (size >> COEFFICIENT_BITS) - _BIAS
        return Parts(number < 0, size & _COEFFICIENT, unbiased + (unbiased >> 63))

    def packed(self, parts: Parts) -> Value:
        field = parts.exponent + _BIAS - (parts.exponent >> 63)
        size = field << COEFFICIENT_BITS | parts.coefficient
        return size ^ parts.negative.resized(64, signed=True)

    def ordering_key(self, number: Value) -> Value:
        return number + (number >> 63)

    def negated(self, number: Value) -> Value:
        return ~number

    def absolute(self, number: Value) -> Value:
        return number ^ number.arithmetic_shift(63)

    def operate(self, operator: str, left: Value, right: Value) -> Value:
        if operator == "-":
            operator, right = "+", ~right
        if operator == "/":
            return super().operate(operator, left, right)
        body = self._fast_sum if operator == "+" else self._fast_product
        return left.builder.helper(body.__name__, body, left, right, attributes=INLINE_IF_HOT)

    def function(self, name: str, *arguments: Value) -> Value:
        """Use the C library, and Python for what lies beyond a binary64's 1E308."""
        if name not in MULTIPRECISION_FUNCTIONS:
            return super().function(name, *arguments)

        def evaluate(builder: Builder, *arguments: Value) -> Value:
            host = unchecked_c_function(name, *map(self.to_host, arguments))
            is_beyond = is_not_finite(host)
            for each in arguments:
                is_beyond |= self.unpacked(each).exponent > _SAFE_EXPONENT
            with builder.when(is_beyond, is_unlikely=True):
                builder.ret(self._in_python(name, arguments))
            return self.from_host(host)

        return arguments[0].builder.helper(f"{name}.{self.name}", evaluate, *arguments)

    def _fast_sum(self, builder: Builder, left: Value, right: Value) -> Value:
        """Add in half the time, by working on the fields as they lie.

        That is right while the exponents are negative, which is for numbers below 2**47.
        """
        first, second = self.absolute(left), self.absolute(right)
        in_order = first > second
        larger, smaller = in_order.select(first, second), in_order.select(second, first)
        field = larger >> COEFFICIENT_BITS
        shift, differ = field - (smaller >> COEFFICIENT_BITS), (left ^ right).arithmetic_shift(63)
        moved = ((smaller & _COEFFICIENT ^ differ) - differ).arithmetic_shift(shift & 63)
        total = (larger & _COEFFICIENT) + moved
        is_usual = (field - COEFFICIENT_BITS - 1).unsigned_less(_BIAS - COEFFICIENT_BITS - 3)
        with builder.when(~(is_usual & (shift < 64) & (total > 0)), is_unlikely=True):
            builder.ret(super().operate("+", left, right))
        spare = total.leading_zeros()
        size = (field + _SPARE_BITS - spare) << COEFFICIENT_BITS | total << spare >> _SPARE_BITS
        return size ^ in_order.select(left, right).arithmetic_shift(63)

    def _fast_product(self, builder: Builder, left: Value, right: Value) -> Value:
        """Multiply on the fields as they lie, as `_fast_sum` adds."""
        first, second = self.absolute(left), self.absolute(right)
        exact = (first << _SPARE_BITS).resized(128) * (second << _SPARE_BITS).resized(128)
        leading = (exact >> 64).resized(64)
        carry = leading >> 63
        fields = (first >> COEFFICIENT_BITS) + (second >> COEFFICIENT_BITS)
        field = fields + carry + (COEFFICIENT_BITS - _BIAS)
        are_small = (first | second).unsigned_less(_BIAS << COEFFICIENT_BITS)
        is_usual = are_small & (field - 1).unsigned_less(_BIAS - 2)
        with builder.when(~(is_usual & (leading >> 62).not_equals(0)), is_unlikely=True):
            builder.ret(super().operate("*", left, right))
        size = field << COEFFICIENT_BITS | leading >> (carry + (_SPARE_BITS - 1))
        return size ^ (left ^ right).arithmetic_shift(63)

    def aligned_sum(self, larger: Parts, smaller: Parts, shift: Value) -> Parts:
        """Add in 96 bits, keep the upper half, and only then normalise.

        So a difference borrows from the lower half, which is what a signed shift does.
        """
        differ = (larger.negative ^ smaller.negative).resized(64, signed=True)
        seen = (shift < 2 * COEFFICIENT_BITS).select(smaller.coefficient, 0)
        moved = ((seen ^ differ) - differ).arithmetic_shift(shift.at_most(63))
        return larger._replace(coefficient=larger.coefficient + moved)


SINGLE = Single()


class Double(_CdcReals):
    """The compilers did this with runs of instructions, which may have differed in the last bit.

    The first word in storage is the lower half of the register.
    """

    name, register, size = "cdc.double", "i128", 16
    last_bit = 64
    precision, digit_bits = 2 * COEFFICIENT_BITS, 1
    guard_bits = 28  # all that the register has room for, with a carry and a sign
    exponents = range(SINGLE.exponents[0], SINGLE.exponents[-1] + 1 - COEFFICIENT_BITS)

    def bits_of(self, negative: bool, coefficient: int, exponent: int) -> int:
        first, second = divmod(coefficient, 1 << COEFFICIENT_BITS)
        return (
            SINGLE.bits_of(negative, first, exponent + COEFFICIENT_BITS)
            | SINGLE.bits_of(negative, second, exponent) << 64
        )

    def parts_of(self, bits: int) -> tuple[bool, int, int]:
        negative, first, exponent = SINGLE.parts_of(bits & _ALL_ONES)
        second = SINGLE.parts_of(bits >> 64)[1]
        return negative, first << COEFFICIENT_BITS | second, exponent - COEFFICIENT_BITS

    def unpacked(self, number: Value) -> Parts:
        negative, first, exponent = SINGLE.unpacked(number.resized(64))
        second = SINGLE.unpacked((number >> 64).resized(64)).coefficient
        coefficient = first.resized(128) << COEFFICIENT_BITS | second.resized(128)
        return Parts(negative, coefficient, exponent - COEFFICIENT_BITS)

    def packed(self, parts: Parts) -> Value:
        negative, coefficient, exponent = parts
        upper = (coefficient >> COEFFICIENT_BITS).resized(64)
        first = SINGLE.packed(Parts(negative, upper, exponent + COEFFICIENT_BITS))
        second = SINGLE.packed(Parts(negative, coefficient.resized(64) & _COEFFICIENT, exponent))
        return first.resized(128) | second.resized(128) << 64

    def ordering_key(self, number: Value) -> Value:
        first, second = (SINGLE.ordering_key(each.resized(64)) for each in (number, number >> 64))
        beyond = (second < 0).select(-(-second & _COEFFICIENT), second & _COEFFICIENT)
        upper = first.resized(128, signed=True) << COEFFICIENT_BITS
        return upper + beyond.resized(128, signed=True)

    def negated(self, number: Value) -> Value:
        return ~number

    def absolute(self, number: Value) -> Value:
        return (number.resized(64) < 0).select(~number, number)

    def magnitude_key(self, number: Value) -> Value:
        return self.ordering_key(self.absolute(number))

    def function(self, name: str, *arguments: Value) -> Value:
        """Have Python evaluate a function, since the C library has 16 digits and this has 29."""
        if name in MULTIPRECISION_FUNCTIONS:
            return self._in_python(name, arguments)
        narrow = [SINGLE.from_real(each, self) for each in arguments]
        return self.from_real(SINGLE.function(name, *narrow), SINGLE)
