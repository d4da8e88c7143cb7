"""QBasic's single precision and its PRINT statement."""

import math
import struct
from typing import NamedTuple

from deckrun.fortran_io.numbers import significant

_DIGITS = 7
_ZONE_WIDTH = 14


def single(value: float) -> float:
    """Round to binary32, as an assignment does. Raise OverflowError where QBasic stops."""
    (stored,) = struct.unpack("<f", struct.pack("<f", value))
    if not math.isfinite(stored):
        raise OverflowError
    return float(stored)


def number_text(value: float) -> str:
    """Spell up to seven digits, with a sign or blank before, a blank after, no leading 0."""
    if value == 0:
        return " 0 "
    rounded, point = significant(value, _DIGITS)
    digits = str(rounded).rstrip("0")
    if point > _DIGITS or len(digits) - point > _DIGITS:
        body = f"{digits[0]}.{digits[1:]}".rstrip(".") + f"E{point - 1:+03d}"
    elif point <= 0:
        body = "." + "0" * -point + digits
    else:
        body = f"{digits[:point].ljust(point, '0')}.{digits[point:]}".rstrip(".")
    return f"{'-' if value < 0 else ' '}{body} "


class Tab(NamedTuple):
    column: int


class Comma:
    """On to the next print zone."""


PrintItem = str | float | Tab | Comma


def print_statement(*items: PrintItem) -> list[str]:
    """Return the lines of one PRINT. TAB to a column already passed starts another."""
    lines = [""]
    for item in items:
        if isinstance(item, Tab):
            if len(lines[-1]) >= item.column:
                lines.append("")
            lines[-1] = lines[-1].ljust(item.column - 1)
        elif isinstance(item, Comma):
            lines[-1] += " " * (_ZONE_WIDTH - len(lines[-1]) % _ZONE_WIDTH)
        else:
            lines[-1] += item if isinstance(item, str) else number_text(item)
    return lines
