"""What the number styles of IBM's two libraries have in common."""

from deckrun.fortran_io.numbers import Number, decimal_exponent, rounded
from deckrun.fortran_io.styles.style import NumberStyle
from deckrun.fortran_io.syntax import Edit

EXPONENT_WIDTH = 4


class IbmStyle(NumberStyle):
    exponent_plus = " "

    def _floating(self, value: Number, edit: Edit, scale: int) -> str:
        """Keep all of the descriptor's decimals, whatever the scale factor."""
        width, decimals = edit.width, edit.decimals
        if not value:
            return self._fixed_zero(width - EXPONENT_WIDTH, decimals) + " " * EXPONENT_WIDTH
        count, exponent = decimals + scale, decimal_exponent(value)
        number = rounded(value, count - exponent)
        if count >= 0 and number == 10**count:
            number, exponent = number // 10, exponent + 1
        digits = str(number or "").zfill(decimals)
        point = len(digits) - decimals
        tail = self._exponent(
            "D" if edit.letter == "D" else "E", exponent - scale, edit.exponent_digits
        )
        return (
            self._with_point(value < 0, digits[:point], digits[point:] + tail, width)
            if tail
            else ""
        )
