"""The CDC's style: .500, .100E+02, and a bare `0.` for zero under E.

Its NAMELIST follows the printout of NASA's WEF1041. Its list-directed layout is assumed.
"""

from collections.abc import Iterator

from deckrun.fortran_io.numbers import Number, decimal_exponent, significant, to_digits
from deckrun.fortran_io.styles.style import Item, Members, NumberStyle
from deckrun.fortran_io.syntax import Edit

_CARD_WIDTH = 80
_LAST_START = 114  # the last column in which a NAMELIST value begins
_INDENT = 10
_SURE_DIGITS = 14


class CdcStyle(NumberStyle):
    has_zero_before_point = False
    free_real_fields = (Edit("G", 22, 14), Edit("G", 36, 28))

    def namelist(self, group: str, members: Members) -> Iterator[str]:
        """Keep every value off column 80's edge, so that the lines could be punched and read."""
        yield f"1${group}"
        for name, items in members:
            line = f"0{name:<7} ="
            for item in items:
                field = f" {self._free_text(item)},"
                if len(line) > _LAST_START:
                    yield line
                    line = " " * _INDENT
                if len(line) < _CARD_WIDTH < len(line + field):
                    line = line.ljust(_CARD_WIDTH)
                line += field
            yield line
        yield "0$END"

    def _floating(self, value: Number, edit: Edit, scale: int) -> str:
        if edit.decimals or scale or edit.letter != "E":
            return super()._floating(value, edit, scale)
        if not value:
            return "0.    "
        return ("-" if value < 0 else "") + self._exponent("E", decimal_exponent(value), 0)

    def _floating_zero(self, whole: str, fraction: str, edit: Edit) -> str:
        text = super()._floating_zero(whole, fraction, edit)
        if edit.letter == "D":
            return text
        return text.replace(f"0.{fraction}", "0." + " " * len(fraction))

    def _free_real(self, number: Number, item: Item) -> str:
        if not number:
            return "0.0"
        digits, exponent = significant(number, self._free_field(item).decimals)
        sign, letter = "-" if number < 0 else "", "D" if item.length == "double" else "E"
        return f"{sign}.{str(digits).rstrip('0')}{letter}{exponent:+03d}"

    def _free_width(self, item: Item) -> int:
        return 0


class CdcLibraryStyle(CdcStyle):
    """For the machine's own REALs, which were rounded to 14 digits before they were edited."""

    def for_double(self) -> NumberStyle:
        return CDC

    def _number(self, value: Number, edit: Edit, scale: int) -> str:
        if value and edit.letter != "I" and _is_just_below_tie(value):
            shown = edit.decimals + scale + (decimal_exponent(value) if edit.letter == "F" else 0)
            if shown < _SURE_DIGITS:
                value = to_digits(value, _SURE_DIGITS)
        return super()._number(value, edit, scale)


def _is_just_below_tie(value: Number) -> bool:
    """Tell cheaply whether the first rounding could matter, which is if it ends in a 5."""
    return str(significant(value, _SURE_DIGITS)[0]).rstrip("0").endswith("5")


CDC, CDC_LIBRARY = CdcStyle(), CdcLibraryStyle()
