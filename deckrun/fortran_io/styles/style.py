"""What a number style answers: a field under a FORMAT, a list-directed line, and a NAMELIST."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from deckrun.fortran_io.numbers import Number, Printable, rounded, significant
from deckrun.fortran_io.syntax import Edit


class Item(NamedTuple):
    """A value of an output list that has no FORMAT, with as much of its type as shows in print."""

    kind: str  # integer, real, complex or logical
    length: Literal["half", "single", "double"]
    parts: tuple[Number, ...]  # two for a complex number


Members = Sequence[tuple[str, Iterable[Item]]]  # of a NAMELIST group: each name, with its elements


class NumberStyle(ABC):
    # `bulk` reads these two, and leaves all else that a style may vary to `edit`.
    has_zero_before_point = True
    exponent_plus = "+"

    sign_of_overflow = "shows asterisks"  # what `too_wide` does, for a warning
    signs_rounded_zero = True  # whether -0.001 under F5.2 keeps its minus
    # For output with no FORMAT, in single and double precision: enough digits to tell any two
    # numbers apart, or as many as the machine was sure of.
    free_real_fields: tuple[Edit, Edit]
    free_line_width: float = 120  # the narrowest printer's

    # Under a FORMAT.

    def edit(self, value: "Printable | Number", edit: Edit, scale: int = 0) -> str | None:
        """Return the field's text, or None if the value has no room or is not finite."""
        width = edit.width
        if value is None:
            return " " * width
        if isinstance(value, str):
            return value[:width].ljust(width)
        if isinstance(value, float) and not math.isfinite(value):
            return None
        text = self._number(value, edit, scale)
        return text.rjust(width) if 0 < len(text) <= width else None

    def too_wide(self, value: "Printable | Number", edit: Edit, scale: int) -> str:
        """Return the field's text for a value that `edit` could not show."""
        return "*" * edit.width

    def for_double(self) -> "NumberStyle":
        """Return the style for a DOUBLE PRECISION variable."""
        return self

    def _number(self, value: Number, edit: Edit, scale: int) -> str:
        letter, width, decimals, _ = edit
        if letter == "I":
            return self._integer(value, least_digits=decimals)
        if letter == "F":
            return self._fixed(value, width, decimals, scale)
        if letter == "G":
            return self._general(value, edit, scale)
        return self._floating(value, edit, scale)

    def bit_pattern(self, digits: str, word_digits: int, edit: Edit) -> str:
        """Edit a word under O or Z. The old libraries gave all of it, or as much as fitted."""
        return digits.zfill(edit.decimals or word_digits)[-edit.width :].rjust(edit.width)

    def _integer(self, value: Number, least_digits: int) -> str:
        whole = int(value)
        if not least_digits:
            return str(whole)
        return ("-" if whole < 0 else "") + str(abs(whole)).zfill(least_digits)

    def _fixed(self, value: Number, width: int, decimals: int, scale: int) -> str:
        # Python's own formatting is right unless there is a tie, which this product shows exactly
        # unless the value is a decimal machine's.
        if type(value) is float and not scale and abs(value) >= 1:
            is_tie = abs(value) * (2 << decimals) % 2 == 1
            if not is_tie:
                return f"{value:#.{decimals}f}"
        if not value:
            return self._fixed_zero(width, decimals)
        number = rounded(value, decimals + scale)
        digits = str(number or "").zfill(decimals)
        point = len(digits) - decimals
        is_negative = value < 0 and (number > 0 or self.signs_rounded_zero)
        return self._with_point(is_negative, digits[:point], digits[point:], width)

    def _fixed_zero(self, width: int, decimals: int) -> str:
        return zero_if_room("." + "0" * decimals, width)

    def _floating(self, value: Number, edit: Edit, scale: int) -> str:
        """Return the text under E or D, or nothing if the descriptor cannot show the value."""
        if not -edit.decimals < scale < edit.decimals + 2:
            return ""
        count, before_point = edit.decimals + min(scale, 1), max(scale, 0)
        letter = "D" if edit.letter == "D" else "E"
        if value == 0:
            fraction = "0" * (count - scale) + f"{letter}+" + "0" * (edit.exponent_digits or 2)
            return self._floating_zero("0" * before_point, fraction, edit)
        number, exponent = significant(value, count)
        digits = "0" * -scale + str(number)
        if not (tail := self._exponent(letter, exponent - scale, edit.exponent_digits)):
            return ""
        whole, fraction = digits[:before_point], digits[before_point:]
        return self._with_point(value < 0, whole, fraction + tail, edit.width)

    def _floating_zero(self, whole: str, fraction: str, edit: Edit) -> str:
        """Return zero under E or D, given the standard's text on either side of the point."""
        return f"{whole}.{fraction}" if whole else zero_if_room(f".{fraction}", edit.width)

    def _exponent(self, letter: str, exponent: int, digits: int) -> str:
        if digits and abs(exponent) >= 10**digits:
            return ""
        if abs(exponent) > 99 and not digits:
            letter = ""  # the third digit takes its place
        sign = "-" if exponent < 0 else self.exponent_plus
        return f"{letter}{sign}{abs(exponent):0{digits or 2}d}"

    def _general(self, value: Number, edit: Edit, scale: int) -> str:
        _, width, decimals, exponent_digits = edit
        exponent = significant(value, decimals)[1] if value and decimals else 1
        if not 0 <= exponent <= decimals:
            return self._floating(value, edit, scale)
        gap = 2 + (exponent_digits or 2)  # where the exponent would have stood
        return self._fixed(value, width - gap, decimals - exponent, 0) + " " * gap

    def _with_point(self, is_negative: bool, whole: str, fraction: str, width: int) -> str:
        sign = "-" if is_negative else ""
        has_room = len(sign) + len(fraction) + 2 <= width
        if not whole and (not fraction or (self.has_zero_before_point and has_room)):
            whole = "0"
        return f"{sign}{whole}.{fraction}"

    # With no FORMAT. No standard fixed these layouts.

    def list_directed(self, items: Iterable[str | Item]) -> Iterator[str]:
        line, follows_text = "", False
        for item in items:
            if isinstance(item, str):
                field = item if follows_text else f" {item}"
            else:
                field = " " + self._free_text(item).rjust(self._free_width(item))
            if line and len(line + field) > self.free_line_width:
                yield line.rstrip()
                line = "" if field.startswith(" ") else " "
            line, follows_text = line + field, isinstance(item, str)
        yield line.rstrip()

    @abstractmethod
    def namelist(self, group: str, members: Members) -> Iterator[str]: ...

    def _free_text(self, item: Item) -> str:
        if item.kind == "complex":
            real, imaginary = (self._free_part(part, item).strip() for part in item.parts)
            return f"({real},{imaginary})"
        if item.kind == "logical":
            return "T" if item.parts[0] else "F"
        return self._free_part(item.parts[0], item) if item.kind == "real" else str(item.parts[0])

    def _free_part(self, number: Number, item: Item) -> str:
        if isinstance(number, float) and not math.isfinite(number):
            return "*" * self._free_field(item).width
        return self._free_real(number, item)

    def _free_real(self, number: Number, item: Item) -> str:
        return self.edit(number, self._free_field(item)) or ""

    def _free_field(self, item: Item) -> Edit:
        single, double = self.free_real_fields
        return double if item.length == "double" else single

    def _free_width(self, item: Item) -> int:
        if item.kind == "logical":
            return 0
        if item.kind == "integer":
            return 6 if item.length == "half" else 11  # a sign, and the most digits that it has
        width = self._free_field(item).width
        return 2 * width + 3 if item.kind == "complex" else width


def zero_if_room(text: str, width: int) -> str:
    """Put a zero before text that starts with its point, if it fits or there is no other digit."""
    return f"0{text}" if len(text) < width or text == "." else text
