"""The standard's style, as gfortran has it: 0.500, and 0.100E+02."""

import math
from collections.abc import Iterator
from itertools import groupby

from deckrun.fortran_io.numbers import Number, significant
from deckrun.fortran_io.styles.style import Item, Members, NumberStyle
from deckrun.fortran_io.syntax import Edit

_NAMELIST_VALUES_A_LINE = 5


class StandardStyle(NumberStyle):
    signs_rounded_zero = False
    free_real_fields = (Edit("G", 16, 9, 2), Edit("G", 25, 17, 3))
    free_line_width = math.inf

    def bit_pattern(self, digits: str, word_digits: int, edit: Edit) -> str:
        return digits.rjust(edit.width) if len(digits) <= edit.width else "*" * edit.width

    def namelist(self, group: str, members: Members) -> Iterator[str]:
        yield f"&{group}"
        for name, items in members:
            line = f" {name}="
            for count, (item, equals) in enumerate(groupby(items), 1):
                line += self._repeated(item, sum(1 for _ in equals)) + ","
                if count % _NAMELIST_VALUES_A_LINE == 0:
                    yield line
                    line = " "
            yield line.rstrip()
        yield " /"

    def _repeated(self, item: Item, times: int) -> str:
        text = self._free_text(item)
        width = 0 if item.kind == "complex" else self._free_width(item)
        return f" {times}*{text.strip().ljust(width)}" if times > 1 else text.ljust(width)

    def _free_real(self, number: Number, item: Item) -> str:
        field = self._free_field(item)
        if not number or 0 <= significant(number, field.decimals)[1] <= field.decimals:
            return super()._free_real(number, item)
        more = 1 if item.kind == "complex" else 0  # gfortran gives each half another digit
        scientific = Edit("E", field.width + more, field.decimals - 1 + more, field.exponent_digits)
        return self.edit(number, scientific, scale=1) or ""


STANDARD = StandardStyle()
