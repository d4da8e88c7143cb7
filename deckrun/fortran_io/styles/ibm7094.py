"""The 7094's style under IBSYS: 0.500, 0.100E 02, `0.` and `-0.` for zero, and no asterisks.

Its NAMELIST layout is assumed.
"""

import math
from collections.abc import Iterator

from deckrun.fortran_io.numbers import Number, Printable
from deckrun.fortran_io.styles.ibm import EXPONENT_WIDTH, IbmStyle
from deckrun.fortran_io.styles.style import Members
from deckrun.fortran_io.syntax import Edit


class Ibm7094Style(IbmStyle):
    sign_of_overflow = "has lost its leading characters, as on the machine"
    free_real_fields = (Edit("E", 15, 8), Edit("D", 23, 16))

    def too_wide(self, value: "Printable | Number", edit: Edit, scale: int) -> str:
        assert not isinstance(value, str | None)
        with_room = edit._replace(width=edit.width + 2)
        return self._number(value, with_room, scale)[-edit.width :].rjust(edit.width, "*")

    def namelist(self, group: str, members: Members) -> Iterator[str]:
        yield f"0${group}"
        for name, items in members:
            line = f"0{name:<6} ="
            for item in items:
                field = f" {self._free_text(item).rjust(self._free_width(item))},"
                if len(line + field) > self.free_line_width:
                    yield line
                    line = " " * 9
                line += field
            yield line
        yield "0$ END"

    def _number(self, value: Number, edit: Edit, scale: int) -> str:
        if value:
            return super()._number(value, edit, scale)
        sign = "-" if math.copysign(1, value) < 0 else ""
        if edit.letter == "I":
            text = "0"
        else:
            text = "0." + " " * (edit.decimals + (0 if edit.letter == "F" else EXPONENT_WIDTH))
        return (sign + text)[-edit.width :]

    def _with_point(self, is_negative: bool, whole: str, fraction: str, width: int) -> str:
        """Keep the zero before the point, even at the cost of the sign."""
        return super()._with_point(
            is_negative, whole or ("0" if is_negative else ""), fraction, width
        )


IBM7094 = Ibm7094Style()
