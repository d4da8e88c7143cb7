"""WRITE with no FORMAT to give the columns: list-directed, and NAMELIST.

No standard fixed these layouts, so each library had its own. The standard style is gfortran's.
The CDC's NAMELIST follows the printout of NASA's WEF1041. The rest are assumed.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.protocol import Member, Transfer
from deckrun.compiler.runtime.memory import Memory
from deckrun.compiler.types import DOUBLE, SHORT, Type
from deckrun.fortran_io.numbers import Number, Style, edit_value, significant
from deckrun.fortran_io.syntax import Edit

# By style, for single and for double precision: enough digits to tell any two numbers apart, or
# as many as the machine was sure of.
_REAL_FIELDS = {
    Style.STANDARD: (Edit("G", 16, 9, 2), Edit("G", 25, 17, 3)),
    Style.IBM: (Edit("G", 15, 7), Edit("G", 24, 16)),
    Style.CDC: (Edit("G", 22, 14), Edit("G", 36, 28)),
}
_LINE_WIDTH = 120  # the narrowest printer's; gfortran never breaks a line
_GFORTRAN_VALUES_A_LINE = 5
_CARD_WIDTH, _CDC_LAST_START = 80, 114


class _Element(NamedTuple):
    type: Type
    parts: tuple[Number, ...]


def _real(number: Number, type: Type, style: Style, more_digits: int = 0) -> str:
    edit = _REAL_FIELDS[style][type.part is DOUBLE]
    if isinstance(number, float) and not math.isfinite(number):
        return "*" * edit.width
    if style is Style.CDC:
        if not number:
            return "0.0"
        digits, exponent = significant(number, edit.decimals)
        letter = "D" if type.part is DOUBLE else "E"
        return f"{'-' * (number < 0)}.{str(digits).rstrip('0')}{letter}{exponent:+03d}"
    if (
        style is Style.STANDARD
        and number
        and not 0 <= significant(number, edit.decimals)[1] <= edit.decimals
    ):
        edit = edit._replace(letter="E", decimals=edit.decimals - 1 + more_digits)
        return edit_value(number, edit._replace(width=edit.width + more_digits), 1, style) or ""
    return edit_value(number, edit, 0, style) or ""


def _text(element: _Element, style: Style) -> str:
    type, (first, *_) = element
    if type.kind == "complex":
        return f"({','.join(_real(each, type, style, 1).strip() for each in element.parts)})"
    if type.kind == "logical":
        return "T" if first else "F"
    return _real(first, type, style) if type.kind == "real" else str(first)


def _width(type: Type, style: Style) -> int:
    if style is Style.CDC or type.kind == "logical":
        return 0
    if type.kind == "integer":
        return 6 if type is SHORT else 11
    width = _REAL_FIELDS[style][type.part is DOUBLE].width
    return 2 * width + 3 if type.kind == "complex" else width


def listed(machine: Machine, items: Sequence[str | tuple[Type, int]]) -> Iterator[str]:
    """Each half of a complex number is an item."""
    line, follows_text, rest = "", False, iter(items)
    for item in rest:
        if isinstance(item, str):
            field = item if follows_text else f" {item}"
        else:
            type, bits = item
            halves = [bits, int(next(rest)[1])] if type.kind == "complex" else [bits]
            element = _Element(type, tuple(machine.decode(type, each) for each in halves))
            field = " " + _text(element, machine.style).rjust(_width(type, machine.style))
        if machine.style is not Style.STANDARD and line and len(line + field) > _LINE_WIDTH:
            yield line.rstrip()
            line = "" if field.startswith(" ") else " "
        line, follows_text = line + field, isinstance(item, str)
    yield line.rstrip()


def namelist(memory: Memory, transfer: Transfer) -> Iterator[str]:
    members = [(member.name, _elements(memory, member)) for member in transfer.members]
    layout = {Style.STANDARD: _as_gfortran, Style.CDC: _as_cdc, Style.IBM: _as_ibm}
    return layout[memory.machine.style](transfer.group, members)


_Members = Sequence[tuple[str, Iterable[_Element]]]


def _elements(memory: Memory, member: Member) -> Iterator[_Element]:
    machine, type = memory.machine, member.type
    size, half = machine.size_of(type), machine.size_of(type.part)
    for index in range(math.prod(member.shape)):
        data = memory.read(member.address + index * size, size)
        halves = (machine.to_bits(data[at : at + half]) for at in range(0, size, half))
        yield _Element(type, tuple(machine.decode(type, each) for each in halves))


def _as_gfortran(group: str, members: _Members) -> Iterator[str]:
    yield f"&{group}"
    for name, elements in members:
        line = f" {name}="
        for count, (element, same) in enumerate(groupby(elements), 1):
            times, text = sum(1 for _ in same), _text(element, Style.STANDARD)
            width = 0 if element.type.kind == "complex" else _width(element.type, Style.STANDARD)
            line += (
                f" {times}*" + text.strip().ljust(width) if times > 1 else text.ljust(width)
            ) + ","
            if count % _GFORTRAN_VALUES_A_LINE == 0:
                yield line
                line = " "
        yield line.rstrip()
    yield " /"


def _as_ibm(group: str, members: _Members) -> Iterator[str]:
    yield f" &{group}"
    line = " "
    for name, elements in members:
        for index, element in enumerate(elements):
            text = _text(element, Style.IBM).rjust(_width(element.type, Style.IBM))
            field = f"{name}={text}," if index == 0 else f"{text},"
            if len(line + field) > _LINE_WIDTH:
                yield line
                line = " "
            line += field
    yield line.removesuffix(",").rstrip()
    yield " &END"


def _as_cdc(group: str, members: _Members) -> Iterator[str]:
    """No value lies across column 80, so that the lines could be punched and read back."""
    yield f"1${group}"
    for name, elements in members:
        line = f"0{name:<7} ="
        for element in elements:
            field = f" {_text(element, Style.CDC)},"
            if len(line) > _CDC_LAST_START:
                yield line
                line = " " * 10
            if len(line) < _CARD_WIDTH < len(line + field):
                line = line.ljust(_CARD_WIDTH)
            line += field
        yield line
    yield "0$END"
