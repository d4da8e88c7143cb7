"""The IBM System/360: 32-bit big-endian words, EBCDIC, and hexadecimal floating point.

    | sign | exponent + 64: 7 bits | fraction: 6 hexadecimal digits, or 14 |

The value is the fraction, read as 0.ffffff, times 16 to the exponent. A sum keeps one guard
digit, and every result is chopped. The tests hold this to the Hercules emulator.
"""

import math

from deckrun.compiler.dialect import Extension
from deckrun.compiler.ir import Value
from deckrun.compiler.machines.chopped import Parts
from deckrun.compiler.machines.ibm_reals import IbmReals
from deckrun.compiler.machines.machine import Characters, FixUps, Integers, Machine, repertoire
from deckrun.compiler.protocol import Fault
from deckrun.fortran_io.styles.ibm360 import IBM360


class Hexadecimal(IbmReals):
    digit_bits = guard_bits = 4
    chops_constants = True
    sine_of_too_large = math.sqrt(0.5)

    def __init__(self, size: int) -> None:
        self.size, self.register, self.name = size, f"i{8 * size}", f"hexadecimal{size}"
        self.precision = 8 * size - 8
        self._sign = 1 << (8 * size - 1)
        self._bias = 64 + self.precision // 4  # for a fraction that is read as a whole number
        self.exponents = range(-self._bias, 128 - self._bias)
        self.is_double, self.minus_zero = size == 8, self._sign
        self.largest_angle = math.pi * 2 ** (self.precision - 6)

    def divided_by_zero(self, dividend: Value, negative: Value) -> Value:
        dividend.builder.fault(Fault.DIVISION_BY_ZERO)
        return dividend

    def bits_of(self, negative: bool, coefficient: int, exponent: int) -> int:
        return negative * self._sign | (exponent + self._bias) << self.precision | coefficient

    def parts_of(self, bits: int) -> tuple[bool, int, int]:
        field, coefficient = divmod(bits % self._sign, 1 << self.precision)
        return bits >= self._sign, coefficient, field - self._bias

    def unpacked(self, number: Value) -> Parts:
        size = self.absolute(number).resized(64)
        coefficient = size & ((1 << self.precision) - 1)
        return Parts(number < 0, coefficient, (size >> self.precision) - self._bias)

    def packed(self, parts: Parts) -> Value:
        top = parts.negative.resized(64) << 7 | parts.exponent + self._bias
        return (top << self.precision | parts.coefficient).resized(8 * self.size)

    def ordering_key(self, number: Value) -> Value:
        size = self.absolute(number)
        return (number < 0).select(-size, size)

    def negated(self, number: Value) -> Value:
        return number ^ -self._sign

    def absolute(self, number: Value) -> Value:
        return number & (self._sign - 1)


MACHINE = Machine(
    name="ibm360",
    byte_order="big",
    characters=Characters("cp037"),
    integers=Integers(),
    single=Hexadecimal(4),
    double=Hexadecimal(8),
    style=IBM360,
    formats=repertoire("Z", quotes="'"),
    extensions=frozenset(
        {
            Extension.SMALL_TYPES,
            Extension.TYPED_VALUES,
            Extension.LENGTH_AFTER_NAME,
            Extension.HEXADECIMAL,
            Extension.AMPERSAND_LABEL,
            Extension.DOLLAR_IN_NAMES,
            Extension.DIRECT_ACCESS,
            Extension.LATER_LONG_CONSTANTS,
            Extension.COPIED_SCALARS,
            Extension.LIVE_DO_LIMITS,
            Extension.BYTE_NUMBERS,
            Extension.UNTYPED_FIELDS,
            Extension.REAL_DATUM_FOR_INTEGER,
            Extension.TEXT_IN_WORDS,
        }
    ),
    library_files=("ibm.f", "ibm360.f"),
    fix_ups=FixUps(
        most_faults=10, line_width=133, underflow_indicator=3, remainder_is_dividend=True
    ),
)
