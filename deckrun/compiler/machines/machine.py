"""What the compiler asks of a machine.

A number is known in two ways. To Python it is `bits`, the unsigned integer that its bytes spell
in the machine's order, which `encode` and `decode` turn to and from its value. To compiled code
it is a register, and the other methods write the instructions that work on one.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Literal, NamedTuple

from deckrun.compiler.dialect import Extension
from deckrun.compiler.ir import C_PREFIX, Builder, Value
from deckrun.compiler.protocol import Halt, Notice
from deckrun.compiler.types import BYTE, DOUBLE, SHORT, Type
from deckrun.fortran_io.numbers import Number
from deckrun.fortran_io.styles.style import NumberStyle
from deckrun.fortran_io.syntax import Repertoire

# By operator, as LLVM names the comparison of signed integers.
RELATIONS = {".EQ.": "eq", ".NE.": "ne", ".LT.": "slt", ".LE.": "sle", ".GT.": "sgt", ".GE.": "sge"}
# Banners repeat a group of text over a whole page, which data cards never need.
_IDLE_STEPS = 10_000


class Characters:
    """One character to a byte."""

    def __init__(self, encoding: str) -> None:
        self._encoding = encoding

    def count(self, size: int) -> int:
        """Return how many characters fit in that many bytes."""
        return size

    def size(self, count: int) -> int:
        """Return the bytes that so many characters take up."""
        return count

    def encode(self, text: str, size: int, justified: str = "H") -> bytes:
        """Encode text, cut to the size or filled out with blanks."""
        return text[:size].ljust(size).encode(self._encoding, "replace")

    def after_text(self, size: int) -> bytes:
        """Return the word that follows a text argument."""
        return self.encode("", size)

    def decode(self, data: bytes) -> str:
        """Decode text. A code with no character printed as a blank."""
        text = data.decode(self._encoding)
        return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


class Integers:
    """Two's complement, which wraps round in silence: random number generators depend on that."""

    size, bits = 4, 32  # in bytes of storage, and as the program sees it
    magnitude_bits = 31
    true = 1
    minus_zero = 0  # the bits that a datum of -0 is read as

    @property
    def register(self) -> str:
        return f"i{8 * self.size}"

    def encode(self, number: int, size: int) -> int:
        if abs(number + 0.5) > 1 << (8 * size - 1):
            raise OverflowError
        return number % (1 << 8 * size)

    def decode(self, bits: int, size: int) -> int:
        return bits - (bits >> (8 * size - 1) << 8 * size)

    def from_pattern(self, pattern: int, size: int) -> int:
        """Return the bits of an octal or hexadecimal constant, cut from the left."""
        return pattern % (1 << 8 * size)

    def pattern(self, bits: int) -> int:
        return bits

    def is_true(self, bits: int) -> bool:
        return bits != 0

    def value(self, word: Value) -> Value:
        """Convert a word to two's complement, as LLVM's instructions take it."""
        return word

    def word(self, value: Value) -> Value:
        return value

    def negated(self, word: Value) -> Value:
        return -word

    def product(self, left: Value, right: Value) -> Value:
        return left * right

    def truth(self, word: Value) -> Value:
        return word.not_equals(0)

    def result(self, value: Value, operator: str, left: Value, right: Value) -> Value:
        """Make the word for an operation's value. Its operands' words may give a zero its sign."""
        return self.word(value)

    def whole_part(self, value: Value, host: Value) -> Value:
        """Make the word for the whole part of a binary64, which may give a zero its sign."""
        return self.word(value)


class RealModel(NamedTuple):
    """A format as the PORT library describes it: 0.ddd times base**e, with e in a range."""

    base: int
    digits: int
    least_exponent: int
    greatest_exponent: int

    @property
    def largest(self) -> Fraction:
        base = Fraction(self.base)
        return base**self.greatest_exponent * (1 - base**-self.digits)


class Reals(ABC):
    """One floating-point format."""

    size: int
    register: str
    minus_zero = 0  # the bits that a datum of -0. is read as
    last_bit = 0  # where the coefficient's last bit is in the register

    @abstractmethod
    def encode(self, number: Fraction) -> int:
        """Convert a constant or a datum. Raise OverflowError if it is too large."""

    @abstractmethod
    def decode(self, bits: int) -> Number: ...

    @property
    @abstractmethod
    def model(self) -> RealModel: ...

    def literal(self, builder: Builder, bits: int) -> Value:
        return builder.constant(bits, self.register)

    @abstractmethod
    def operate(self, operator: str, left: Value, right: Value) -> Value:
        """Emit one of + - * /. Overflow may go unnoticed until `check`."""

    def check(self, result: Value) -> None:
        """Halt if it has overflowed."""
        return

    def check_usable(self, number: Value) -> None:
        """Halt if an earlier fault made it, on a machine that stopped only now."""
        return

    @abstractmethod
    def compare(self, relation: str, left: Value, right: Value) -> Value: ...

    @abstractmethod
    def negated(self, number: Value) -> Value: ...

    @abstractmethod
    def absolute(self, number: Value) -> Value: ...

    @abstractmethod
    def truncated(self, number: Value) -> Value: ...

    @abstractmethod
    def remainder(self, dividend: Value, divisor: Value) -> Value: ...

    @abstractmethod
    def from_integer(self, value: Value) -> Value: ...

    @abstractmethod
    def from_real(self, number: Value, source: "Reals") -> Value: ...

    @abstractmethod
    def to_host(self, number: Value) -> Value:
        """Convert to a binary64, cut toward zero."""

    @abstractmethod
    def function(self, name: str, *arguments: Value) -> Value:
        """Call a library function, by its name in C."""


def c_function(name: str, *arguments: Value) -> Value:
    """Call the C library on native floats. An argument with no finite result halts the job."""
    first, result = arguments[0], unchecked_c_function(name, *arguments)
    builder = first.builder
    with builder.when(is_not_finite(result), is_unlikely=True):
        if name == "pow":
            is_too_large = first.apply("fcmp ogt", builder.constant(0, first.type))
            builder.halt_if(is_too_large, Halt.OVERFLOW)
        builder.halt(Halt.BAD_POWER if name == "pow" else Halt.BAD_ARGUMENT)
    return result


def unchecked_c_function(name: str, *arguments: Value) -> Value:
    first = arguments[0]
    if name == "sqrt":
        return first.intrinsic("sqrt")
    suffix = "f" if first.type == "float" else ""
    return first.builder.call_external(first.type, C_PREFIX + name + suffix, *arguments)


def is_not_finite(number: Value) -> Value:
    infinity = Value(number.builder, number.type, "0x7FF0000000000000")
    return number.intrinsic("fabs").apply("fcmp ueq", infinity)


def repertoire(more_letters: str, quotes: str, has_least_digits: bool = False) -> Repertoire:
    return Repertoire("IFEDGAL" + more_letters, quotes, _IDLE_STEPS, has_least_digits)


class WordFunction(NamedTuple):
    """One that works on the bits of whole words, whatever their type."""

    arguments: int  # or 0 for two or more
    body: Callable[..., Value]  # given a Builder and the words


class FixUps(NamedTuple):
    """How a library that went on after a fault did so."""

    most_faults: int | None  # of one kind; the last of them ends the job
    line_width: int | None  # beyond which the printer starts a new line
    underflow_indicator: int  # what OVERFL gives after an underflow
    remainder_is_dividend: bool  # or else 0, for MOD by zero


class Machine(NamedTuple):
    name: str
    byte_order: Literal["little", "big"]
    characters: Characters
    integers: Integers
    single: Reals
    double: Reals
    style: NumberStyle
    formats: Repertoire
    extensions: frozenset[Extension]
    word_functions: Mapping[str, WordFunction] = {}
    library_files: tuple[str, ...] = ()  # of the system's own routines, in `library`
    fix_ups: FixUps | None = None
    stray_go_to: Notice | Halt | None = None  # what a computed GO TO does with a bad index

    def reals(self, type: Type) -> Reals:
        return self.double if type.part is DOUBLE else self.single

    def size_of(self, type: Type) -> int:
        if type.kind == "complex":
            return 2 * self.reals(type).size
        if type.kind == "real":
            return self.reals(type).size
        return 2 if type is SHORT else 1 if type is BYTE else self.integers.size

    def encode(self, type: Type, number: Fraction | int) -> int:
        """Return the bits of a number, or of half a complex one. May raise OverflowError."""
        if type.kind == "integer":
            return self.integers.encode(int(number), self.size_of(type))
        if type.kind == "logical":
            return self.integers.true if number else 0
        return self.reals(type).encode(Fraction(number))

    def decode(self, type: Type, bits: int) -> Number:
        if type.kind == "integer":
            return self.integers.decode(bits, self.size_of(type))
        if type.kind == "logical":
            return self.integers.is_true(bits)
        return self.reals(type).decode(bits)

    def to_bytes(self, type: Type, bits: int) -> bytes:
        return bits.to_bytes(self.size_of(type.part), self.byte_order)

    def to_bits(self, data: bytes) -> int:
        return int.from_bytes(data, self.byte_order)

    def stored(self, type: Type, real: Fraction | int, imaginary: Fraction | int = 0) -> bytes:
        parts = (real, imaginary) if type.kind == "complex" else (real,)
        return b"".join(self.to_bytes(type, self.encode(type, each)) for each in parts)

    def text_words(self, text: str, justified: str = "H") -> bytes:
        """Encode text, filled out to whole words."""
        word = self.integers.size
        words = max(-(-self.characters.size(len(text)) // word), 1)
        return self.characters.encode(text, words * word, justified)
