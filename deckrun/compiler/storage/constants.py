"""Encode a constant as the bytes that a variable of some type holds it in."""

from fractions import Fraction

from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.lines import Line, Text
from deckrun.compiler.types import DOUBLE, Type

AnyConstant = tree.Constant | Text | tree.BitPattern


def stored(constant: AnyConstant, type: Type, machine: Machine, line: Line) -> bytes:
    size = machine.size_of(type)
    if isinstance(constant, Text):
        return machine.characters.encode(constant.text, size, justification(constant))
    if isinstance(constant, tree.BitPattern):
        return machine.integers.from_pattern(constant.bits, size).to_bytes(size, machine.byte_order)
    if "complex" in (type.kind, constant.type.kind) and not (
        type.is_number and constant.type.is_number
    ):
        raise line.error(f"a {constant.type} constant cannot be {type}", constant.span)
    try:
        parts = (constant.value, constant.imaginary)
        return machine.stored(
            type, *(_as_compiled(each, constant, type, machine) for each in parts)
        )
    except OverflowError:
        message = f"this number is too large for {type} on the machine {machine.name}"
        raise line.error(message, constant.span) from None


def justification(text: Text) -> str:
    return text.form if text.form in "LR" else "H"


def _as_compiled(
    value: Fraction | int, constant: tree.Constant, type: Type, machine: Machine
) -> Fraction | int:
    """Give a constant its own type first: 0.1 is no better for being stored in a double."""
    own = constant.type.part
    if own.kind != "real" or own is type.part or (own is DOUBLE and type.kind != "integer"):
        return value
    return Fraction(machine.decode(own, machine.encode(own, value)))
