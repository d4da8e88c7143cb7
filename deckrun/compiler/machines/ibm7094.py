"""The IBM 7094 under IBSYS: 36-bit words in sign and magnitude, and six BCD characters to a word.

    | sign | exponent + 128: 8 bits | fraction: 27 bits |

A word lies in 8 bytes, with its sign in the top bit and the other 35 at the bottom. Double
precision is two words, and the second holds the next 27 bits. There are two zeros, in integers too,
and the library prints their signs.
"""

from deckrun.compiler.dialect import Extension
from deckrun.compiler.ir import Builder, Value
from deckrun.compiler.machines.chopped import Parts
from deckrun.compiler.machines.ibm_reals import IbmReals
from deckrun.compiler.machines.machine import FixUps, Integers, Machine, WordFunction, repertoire
from deckrun.compiler.machines.six_bit import WORD_BYTES, SixBitCharacters
from deckrun.compiler.protocol import Fault, Halt
from deckrun.fortran_io.numbers import Number
from deckrun.fortran_io.styles.ibm7094 import IBM7094

_MAGNITUDE_BITS, _FRACTION_BITS = 35, 27
_SIGN, _MAGNITUDE, _FRACTION = 1 << 63, (1 << _MAGNITUDE_BITS) - 1, (1 << _FRACTION_BITS) - 1
_BIAS = 128 + _FRACTION_BITS  # for a fraction that is read as a whole number
_BCD = "0123456789 ='   +ABCDEFGHI?.)   -JKLMNOPQR!$*    /STUVWXYZ ,(   "


def _with_sign(magnitude: Value, negative: Value) -> Value:
    return negative.resized(64) << 63 | magnitude


class SignAndMagnitude(Integers):
    size, bits, magnitude_bits = WORD_BYTES, _MAGNITUDE_BITS + 1, _MAGNITUDE_BITS
    minus_zero = _SIGN

    def encode(self, number: int, size: int) -> int:
        if abs(number) > _MAGNITUDE:
            raise OverflowError
        return _SIGN | -number if number < 0 else number

    def decode(self, bits: int, size: int) -> int:
        return -(bits & _MAGNITUDE) if bits & _SIGN else bits

    def from_pattern(self, pattern: int, size: int) -> int:
        return (pattern >> _MAGNITUDE_BITS & 1) << 63 | pattern & _MAGNITUDE

    def pattern(self, bits: int) -> int:
        return bits >> 63 << _MAGNITUDE_BITS | bits & _MAGNITUDE

    def value(self, word: Value) -> Value:
        return (word < 0).select(-(word & _MAGNITUDE), word)

    def word(self, value: Value) -> Value:
        return _with_sign((value < 0).select(-value, value) & _MAGNITUDE, value < 0)

    def negated(self, word: Value) -> Value:
        return word ^ -_SIGN

    def result(self, value: Value, operator: str, left: Value, right: Value) -> Value:
        if operator == "*":
            return (left ^ right) & -_SIGN | (left & _MAGNITUDE) * (right & _MAGNITUDE) & _MAGNITUDE
        sign_of_zero = (left ^ right if operator == "/" else left) & -_SIGN
        return value.equals(0).select(sign_of_zero, self.word(value))

    def whole_part(self, value: Value, host: Value) -> Value:
        return self.word(value) | host.cast("bitcast", "i64") & -_SIGN


class _Binary(IbmReals):
    digit_bits = 1
    minus_zero = _SIGN
    sine_of_too_large = 0.0

    def decode(self, bits: int) -> Number:
        number = super().decode(bits)
        return -0.0 if bits & _SIGN and not number else number

    def zero(self, negative: Value) -> Value:
        return (negative.resized(64) << 63).resized(8 * self.size)

    def divided_by_zero(self, dividend: Value, negative: Value) -> Value:
        dividend.builder.fault(Fault.DIVISION_BY_ZERO)
        return self.zero(negative)

    def magnitude_key(self, number: Value) -> Value:
        _, coefficient, exponent = self.unpacked(number)
        return exponent - self.exponents[0] << self.precision | coefficient

    def ordering_key(self, number: Value) -> Value:
        size = self.magnitude_key(number)
        return (number.resized(64) < 0).select(-size, size)


class Single(_Binary):
    name, register, size, is_double = "ibm7094", "i64", WORD_BYTES, False
    precision = guard_bits = _FRACTION_BITS  # a sum runs on into the MQ register
    exponents = range(-_BIAS, 256 - _BIAS)
    largest_angle = 2.0**25 - 0.25

    def bits_of(self, negative: bool, coefficient: int, exponent: int) -> int:
        return (_SIGN if negative else 0) | (exponent + _BIAS) % 256 << _FRACTION_BITS | coefficient

    def parts_of(self, bits: int) -> tuple[bool, int, int]:
        return bool(bits & _SIGN), bits & _FRACTION, (bits >> _FRACTION_BITS & 255) - _BIAS

    def unpacked(self, number: Value) -> Parts:
        return Parts(number < 0, number & _FRACTION, (number >> _FRACTION_BITS & 255) - _BIAS)

    def packed(self, parts: Parts) -> Value:
        field = parts.exponent + _BIAS & 255
        return _with_sign(field << _FRACTION_BITS | parts.coefficient, parts.negative)

    def negated(self, number: Value) -> Value:
        return number ^ -_SIGN

    def absolute(self, number: Value) -> Value:
        return number & _MAGNITUDE


_SINGLE = Single()


class Double(_Binary):
    """The first word in storage is the lower half of the register."""

    name, register, size, is_double = "ibm7094.double", "i128", 2 * WORD_BYTES, True
    precision, guard_bits = 2 * _FRACTION_BITS, 0
    exponents = range(-_BIAS - _FRACTION_BITS, 256 - _BIAS - _FRACTION_BITS)
    largest_angle = 2.0**50
    last_bit = 64

    def bits_of(self, negative: bool, coefficient: int, exponent: int) -> int:
        first = _SINGLE.bits_of(negative, coefficient >> _FRACTION_BITS, exponent + _FRACTION_BITS)
        return first | _SINGLE.bits_of(negative, coefficient & _FRACTION, exponent) << 64

    def parts_of(self, bits: int) -> tuple[bool, int, int]:
        negative, first, exponent = _SINGLE.parts_of(bits)
        return negative, first << _FRACTION_BITS | bits >> 64 & _FRACTION, exponent - _FRACTION_BITS

    def unpacked(self, number: Value) -> Parts:
        negative, first, exponent = _SINGLE.unpacked(number.resized(64))
        second = (number >> 64).resized(64) & _FRACTION
        return Parts(negative, first << _FRACTION_BITS | second, exponent - _FRACTION_BITS)

    def packed(self, parts: Parts) -> Value:
        negative, coefficient, exponent = parts
        first = _SINGLE.packed(
            Parts(negative, coefficient >> _FRACTION_BITS, exponent + _FRACTION_BITS)
        )
        second = _SINGLE.packed(Parts(negative, coefficient & _FRACTION, exponent))
        return first.resized(128) | second.resized(128) << 64

    def negated(self, number: Value) -> Value:
        return number ^ (_SIGN - (_SIGN << 64))

    def absolute(self, number: Value) -> Value:
        return number & (_MAGNITUDE << 64 | _MAGNITUDE)

    def _product(self, builder: Builder, left: Value, right: Value) -> Value:
        """Multiply by halves. The machine left out the product of the two lower ones."""
        first, second = self.unpacked(left), self.unpacked(right)
        (a, b), (c, d) = _halves(first.coefficient), _halves(second.coefficient)
        product = a * c + (a * d >> _FRACTION_BITS) + (b * c >> _FRACTION_BITS)
        exponent = first.exponent + second.exponent + self.precision
        return self.result(Parts(first.negative ^ second.negative, product, exponent))

    def _quotient(self, builder: Builder, left: Value, right: Value) -> Value:
        """Divide by the divisor's upper half and correct for its lower, as the machine did."""
        first, second = (self._normalised(self.unpacked(each)) for each in (left, right))
        negative, (upper, lower) = first.negative ^ second.negative, _halves(second.coefficient)
        with builder.when(upper.equals(0), is_unlikely=True):
            builder.ret(self.divided_by_zero(left, negative))
        shift = (~(first.coefficient >> _FRACTION_BITS < upper)).resized(64)
        dividend = first.coefficient >> shift
        leading = dividend.apply("udiv", upper)
        rest = (dividend.apply("urem", upper) << _FRACTION_BITS) - (leading * lower & ~_FRACTION)
        quotient = (leading << _FRACTION_BITS) + rest.apply("sdiv", upper)
        exponent = first.exponent - second.exponent - self.precision + shift
        return self.result(Parts(negative, quotient, exponent))


def _halves(coefficient: Value) -> tuple[Value, Value]:
    return coefficient >> _FRACTION_BITS, coefficient & _FRACTION


_INTEGERS = SignAndMagnitude()
MACHINE = Machine(
    name="ibm7094",
    byte_order="little",
    characters=SixBitCharacters(_BCD, _INTEGERS, blank=0o60),
    integers=_INTEGERS,
    single=_SINGLE,
    double=Double(),
    style=IBM7094,
    formats=repertoire("O", quotes="'"),
    extensions=frozenset(
        {
            Extension.OCTAL_DATA,
            Extension.DOLLAR_LABEL,
            Extension.COMPOUND_TERM_FIRST,
            Extension.BLANK_IS_MINUS_ZERO,
            Extension.FEWER_SUBSCRIPTS,
            Extension.UNTYPED_FIELDS,
            Extension.REAL_DATUM_FOR_INTEGER,
            Extension.TEXT_IN_WORDS,
        }
    ),
    word_functions={
        "AND": WordFunction(2, lambda _, left, right: left & right),
        "OR": WordFunction(2, lambda _, left, right: left | right),
        "COMPL": WordFunction(1, lambda _, word: word ^ (_MAGNITUDE - _SIGN)),
        "BOOL": WordFunction(1, lambda _, word: word),
    },
    library_files=("ibm.f",),
    fix_ups=FixUps(
        most_faults=None, line_width=None, underflow_indicator=2, remainder_is_dividend=False
    ),
    stray_go_to=Halt.STRAY_GO_TO,
)
