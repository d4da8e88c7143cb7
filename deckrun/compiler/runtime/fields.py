"""One item of a list and one field of a record, each made from the other."""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from deckrun.compiler.dialect import Extension
from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.runtime.faults import BadRecordError
from deckrun.compiler.types import INTEGER, LOGICAL, REAL, Type
from deckrun.fortran_io.control import Slot
from deckrun.fortran_io.fields import FieldError, clean
from deckrun.fortran_io.numbers import Number
from deckrun.fortran_io.syntax import Edit

Editor = Callable[[int], "Number | str"]  # from an item's bits to a number, or to the field's text

_BASES = {"O": ("o", 3), "Z": ("X", 4)}  # Python's letter for it, and the bits in a digit
_TRUTH = re.compile(r" *(?:\.?([TF]).*)?", re.IGNORECASE)


def exact(cleaned: str) -> Fraction | int:
    """Return the exact value of the text that `clean` makes."""
    digits, _, exponent = cleaned.partition(".")
    power = int(exponent[1:] or 0)
    return int(digits) * 10**power if power >= 0 else Fraction(int(digits), 10**-power)


class Fields:
    def __init__(self, machine: Machine, warn: Callable[[str], None]) -> None:
        self._machine, self._warn = machine, warn

    def _type_taken(self, type: Type, edit: Edit) -> Type:
        """Return the type that a field takes an item for. Old libraries went by its letter."""
        wanted = {"I": INTEGER, "L": LOGICAL}.get(edit.letter, REAL)
        if edit.letter == "G" or type.kind == wanted.kind:
            return type
        problem = f"an item is {type}, but its field is {edit}"
        if Extension.UNTYPED_FIELDS not in self._machine.extensions:
            raise BadRecordError(problem)
        self._warn(f"{problem}, so its bits are taken as {wanted}")
        return wanted

    # Output.

    def editor(self, type: Type, edit: Edit) -> Editor:
        """Return what edits an item. `type` is never complex, since each half is an item."""
        machine, width = self._machine, edit.width
        if edit.letter in "AR":
            return partial(self._text, type, edit)
        if edit.letter in _BASES:
            return partial(self._digits, type, edit)
        taken = self._type_taken(type, edit)
        if taken is not type:
            size, inner = machine.size_of(taken), self.editor(taken, edit)
            return lambda bits: inner(
                machine.to_bits(machine.to_bytes(type, bits).ljust(size, b"\0")[:size])
            )
        if type.kind == "logical":
            return lambda bits: "FT"[machine.integers.is_true(bits)].rjust(width)
        if type.kind == "real":
            return machine.reals(type).decode
        if edit.letter == "G":
            return lambda bits: _fitted(str(machine.decode(type, bits)), width)
        decode = partial(machine.integers.decode, size=machine.size_of(type))
        if minus_zero := machine.integers.minus_zero:
            return lambda bits: -0.0 if bits == minus_zero else decode(bits)
        return decode

    def _text(self, type: Type, edit: Edit, bits: int) -> str:
        text = self._machine.characters.decode(self._machine.to_bytes(type, bits))
        return (text[: edit.width] if edit.letter == "A" else text[-edit.width :]).rjust(edit.width)

    def _digits(self, type: Type, edit: Edit, bits: int) -> str:
        machine, (letter, digit_bits) = self._machine, _BASES[edit.letter]
        integers = machine.integers
        item_bits = min(machine.size_of(type) * integers.bits // integers.size, 64)
        digits = format(integers.pattern(bits), letter)
        return machine.style.bit_pattern(digits, item_bits // digit_bits, edit)

    # Input.

    def read(self, type: Type, slot: Slot, field: str, blanks_are_zeros: bool) -> bytes:
        """Convert a field to the bytes of an item. Raise FieldError if it is bad."""
        machine, edit, size = self._machine, slot.edit, self._machine.size_of(type)
        if edit.letter in "AR":
            text = field[-machine.characters.count(size) :]
            return machine.characters.encode(text, size, "H" if edit.letter == "A" else "R")
        if edit.letter in _BASES:
            digits, base = field.replace(" ", "0"), 1 << _BASES[edit.letter][1]
            if not set(digits.upper()) <= set("0123456789ABCDEF"[:base]):
                raise FieldError(f"holds {field.strip()!r}, which is no number in base {base}")
            return machine.to_bytes(type, machine.integers.from_pattern(int(digits, base), size))
        taken = self._type_taken(type, edit)
        if taken.kind == "logical":
            if not (match := _TRUTH.fullmatch(field)):
                raise FieldError(f"holds {field.strip()!r}, which starts with neither T nor F")
            value: Fraction | int = match[1] in ("T", "t")
        else:
            as_read = Edit("I", edit.width) if taken.kind == "integer" else edit
            value = exact(clean(field, as_read, slot.scale, blanks_are_zeros))
        return machine.to_bytes(taken, self._encoded(taken, value, field)).ljust(size, b"\0")[:size]

    def _encoded(self, type: Type, value: Fraction | int, field: str) -> int:
        machine = self._machine
        is_blank_minus = field.isspace() and Extension.BLANK_IS_MINUS_ZERO in machine.extensions
        if not value and type.is_number and (is_blank_minus or field.lstrip().startswith("-")):
            return (machine.reals(type) if type.kind == "real" else machine.integers).minus_zero
        try:
            return machine.encode(type, value)
        except OverflowError:
            hint = "; blanks after a number are zeros" if field.endswith(" ") else ""
            if not (machine.fix_ups and type.kind == "real"):
                raise FieldError(f"holds a number too large for {type}{hint}") from None
            self._warn(f"a field holds a number too large for {type}, so the largest is read{hint}")
            largest = machine.reals(type).model.largest
            return machine.encode(type, largest if value > 0 else -largest)


def _fitted(text: str, width: int) -> str:
    return text.rjust(width) if len(text) <= width else "*" * width
