"""The CDC 6000 and its Cyber successors: 60-bit words, ones' complement and display code.

A word lies in 8 bytes, with its sign repeated in the 4 spare bits. So the host's own test of the
sign, and its complement, serve unchanged. `cdc_reals` has the floating point.
"""

import operator
from functools import reduce

from deckrun.compiler.dialect import Extension
from deckrun.compiler.ir import Builder, Value
from deckrun.compiler.machines.cdc_reals import COEFFICIENT_BITS, SINGLE, Double
from deckrun.compiler.machines.machine import (
    Integers,
    Machine,
    WordFunction,
    repertoire,
)
from deckrun.compiler.machines.six_bit import WORD_BYTES, SixBitCharacters
from deckrun.compiler.protocol import Notice
from deckrun.fortran_io.styles.cdc import CDC_LIBRARY

_WORD_BITS = 60
_WORD = (1 << _WORD_BITS) - 1
# CDC's set of 64, in the ASCII spelling that NOS gave it.
_DISPLAY_CODE = ":ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-*/()$= ,.#[]%\"_!&'?<>@\\^;"


def _sign_extend(word: int) -> int:
    return word | 0xF << _WORD_BITS if word >> (_WORD_BITS - 1) else word


class DisplayCode(SixBitCharacters):
    def after_text(self, size: int) -> bytes:
        return bytes(size)

    def decode(self, data: bytes) -> str:
        """Unpack text. Two or more zero codes at a word's end ended a line, and are no colons."""
        return "".join(
            word.rstrip(":").ljust(len(word)) if word.endswith("::") else word
            for word in self._words(data)
        )


class OnesComplement(Integers):
    size, bits = WORD_BYTES, _WORD_BITS
    magnitude_bits = COEFFICIENT_BITS  # beyond this, the machine could only add
    true = (1 << 64) - 2  # -1; any negative word is true

    def encode(self, number: int, size: int) -> int:
        if abs(number) > _WORD >> 1:
            raise OverflowError
        return _sign_extend(number % _WORD)

    def decode(self, bits: int, size: int) -> int:
        return super().decode(bits, size) + (bits >> 63)

    def from_pattern(self, pattern: int, size: int) -> int:
        return _sign_extend(pattern & _WORD)

    def pattern(self, bits: int) -> int:
        return bits & _WORD

    def is_true(self, bits: int) -> bool:
        return bool(bits >> 63)

    def value(self, word: Value) -> Value:
        return word + (word >> 63)

    def word(self, value: Value) -> Value:
        return _sign_extended(value - (value >> 63))

    def negated(self, word: Value) -> Value:
        return ~word

    def product(self, left: Value, right: Value) -> Value:
        return left.builder.helper("product.cdc", _checked_product, left, right)

    def truth(self, word: Value) -> Value:
        return word < 0


def _sign_extended(word: Value) -> Value:
    return (word << 64 - _WORD_BITS).arithmetic_shift(64 - _WORD_BITS)


def _checked_product(builder: Builder, left: Value, right: Value) -> Value:
    """Multiply, noting a product beyond the 48 bits of the unit that the machine used."""
    product = left.resized(128, signed=True) * right.resized(128, signed=True)
    fits = (product + (1 << COEFFICIENT_BITS)).unsigned_less(2 << COEFFICIENT_BITS)
    with builder.when(~fits, is_unlikely=True):
        builder.notice(Notice.WIDE_PRODUCT)
    return product.resized(64)


def _shift(builder: Builder, word: Value, places: Value) -> Value:
    """Rotate to the left; or, for a negative count, make an arithmetic shift to the right."""
    count, bits = _INTEGERS.value(places), word & _WORD
    left = count.apply("urem", builder.constant(_WORD_BITS))
    turned = _sign_extended(bits << left | bits >> (_WORD_BITS - left))
    return (count < 0).select(word.arithmetic_shift((-count).at_most(63)), turned)


def _mask(builder: Builder, length: Value) -> Value:
    """Make a word with so many ones, from the left."""
    ones = _INTEGERS.value(length).at_least(0).at_most(_WORD_BITS)
    return _sign_extended(builder.constant(-1) << (_WORD_BITS - ones))


_INTEGERS = OnesComplement()
MACHINE = Machine(
    name="cdc",
    byte_order="little",
    characters=DisplayCode(_DISPLAY_CODE, _INTEGERS, blank=0o55),
    integers=_INTEGERS,
    single=SINGLE,
    double=Double(),
    style=CDC_LIBRARY,
    formats=repertoire("ORZ", quotes="'\"*", has_least_digits=True),
    extensions=frozenset(
        {
            Extension.PROGRAM_FILES,
            Extension.MULTIPLE_ASSIGNMENT,
            Extension.SEPARATOR,
            Extension.TWO_WAY_IF,
            Extension.OCTAL,
            Extension.OCTAL_DATA,
            Extension.JUSTIFIED_TEXT,
            Extension.MASKING,
            Extension.SHORT_OPERATORS,
            Extension.RETURNS,
            Extension.SHARED_ARGUMENTS,
            Extension.FEWER_SUBSCRIPTS,
            Extension.BRACKETED_DATA,
            Extension.ENCODE,
            Extension.OVERLAY,
            Extension.LEVEL,
            Extension.END_TEST,
            Extension.BUFFER,
            Extension.REPEATED_DIMENSIONS,
            Extension.AMPERSAND_LABEL,  # IBM's, but it is in sources that NASA ran on the CDC
            Extension.UNTYPED_FIELDS,
            Extension.REAL_DATUM_FOR_INTEGER,
            Extension.TEXT_IN_WORDS,
        }
    ),
    word_functions={
        "SHIFT": WordFunction(2, _shift),
        "MASK": WordFunction(1, _mask),
        "COMPL": WordFunction(1, lambda _, word: ~word),
        "AND": WordFunction(0, lambda _, *words: reduce(operator.and_, words)),
        "OR": WordFunction(0, lambda _, *words: reduce(operator.or_, words)),
        "XOR": WordFunction(0, lambda _, *words: reduce(operator.xor, words)),
    },
    library_files=("cdc.f",),
    stray_go_to=Notice.STRAY_GO_TO,
)
