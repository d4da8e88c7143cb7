"""The System/360's style: 0.500, 0.100E 02, and `0.0` for zero."""

from collections.abc import Iterator

from deckrun.fortran_io.styles.style import Members, NumberStyle, zero_if_room
from deckrun.fortran_io.syntax import Edit


class Ibm360Style(NumberStyle):
    exponent_plus = " "
    free_real_fields = (Edit("G", 15, 7), Edit("G", 24, 16))

    def namelist(self, group: str, members: Members) -> Iterator[str]:
        yield f" &{group}"
        line = " "
        for name, items in members:
            for index, item in enumerate(items):
                text = self._free_text(item).rjust(self._free_width(item))
                field = f"{name}={text}," if index == 0 else f"{text},"
                if len(line + field) > self.free_line_width:
                    yield line
                    line = " "
                line += field
        yield line.removesuffix(",").rstrip()
        yield " &END"

    def _fixed_zero(self, width: int, decimals: int) -> str:
        return zero_if_room(".0".ljust(decimals + 1) if decimals else ".", width)

    def _floating_zero(self, whole: str, fraction: str, edit: Edit) -> str:
        return super()._floating_zero(whole, "0".ljust(len(fraction)), edit)


IBM360 = Ibm360Style()
