"""The System/360's style, as FORTRAN G and H printed it: 0.500, 0.100E 02, and `0.0` for zero."""

from collections.abc import Iterator
from fractions import Fraction

from deckrun.fortran_io.numbers import Number, decimal_exponent, rounded, to_digits
from deckrun.fortran_io.styles.ibm import EXPONENT_WIDTH, IbmStyle
from deckrun.fortran_io.styles.style import Item, Members, NumberStyle, zero_if_room
from deckrun.fortran_io.syntax import Edit

_MOST_DIGITS = 16  # the rest print as zeros
_NAMELIST_LINE_WIDTH = 133


class Ibm360Style(IbmStyle):
    """The exponent's letter follows the variable, and not the descriptor."""

    free_real_fields = (Edit("G", 15, 8), Edit("G", 23, 16))

    def __init__(self, letter: str) -> None:
        self._letter = letter

    def for_double(self) -> NumberStyle:
        return _DOUBLE

    def namelist(self, group: str, members: Members) -> Iterator[str]:
        yield f" &{group}"
        line = " "
        for name, items in members:
            for index, item in enumerate(items):
                text = self._free_text(item).rjust(self._free_width(item))
                field = f"{name}={text}," if index == 0 else f"{text},"
                if len(line + field) > _NAMELIST_LINE_WIDTH:
                    yield line
                    line = " "
                line += field
        yield line.removesuffix(",").rstrip()
        yield " &END"

    def _free_real(self, number: Number, item: Item) -> str:
        style, field = _DOUBLE if item.length == "double" else self, self._free_field(item)
        text = style.edit(number, field) or ""
        return text if number else " 0.0".ljust(field.width)

    def _fixed(self, value: Number, width: int, decimals: int, scale: int) -> str:
        if (
            value
            and width > _MOST_DIGITS
            and decimal_exponent(value) + decimals + scale > _MOST_DIGITS
        ):
            value = to_digits(value, _MOST_DIGITS)
        return super()._fixed(value, width, decimals, scale)

    def _fixed_zero(self, width: int, decimals: int) -> str:
        return zero_if_room(".0".ljust(decimals + 1) if decimals else ".", width)

    def _floating(self, value: Number, edit: Edit, scale: int) -> str:
        if value and edit.decimals + scale > _MOST_DIGITS:
            value = to_digits(value, _MOST_DIGITS)
        return super()._floating(value, edit._replace(letter=self._letter), scale)

    def _general(self, value: Number, edit: Edit, scale: int) -> str:
        """Choose the form before rounding. 10**d itself still has no exponent."""
        size, decimals = abs(Fraction(value)), edit.decimals
        if not Fraction(1, 10) <= size <= 10**decimals:
            return self._floating(value, edit, scale)
        exponent = decimal_exponent(value)
        if rounded(value, decimals - exponent) == 10**decimals:
            exponent += 1
        gap = EXPONENT_WIDTH if exponent <= decimals else EXPONENT_WIDTH - 1
        return self._fixed(value, edit.width - gap, max(decimals - exponent, 0), 0) + " " * gap

    def _with_point(self, is_negative: bool, whole: str, fraction: str, width: int) -> str:
        sign = "-" if is_negative else ""
        has_room = len(sign) + len(fraction) + 2 <= width
        return f"{sign}{whole or ('0' if has_room else '')}.{fraction}"


IBM360, _DOUBLE = Ibm360Style("E"), Ibm360Style("D")
