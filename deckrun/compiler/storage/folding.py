"""Evaluate constant expressions at compile time: in PARAMETER, dimensions, EQUIVALENCE and DATA.

Each real result is converted to the machine's word, as a constant of that value would be.
"""

import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction

from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.lines import Line, Span
from deckrun.compiler.types import INTEGER, Type, common_type

_OPERATIONS: dict[str, Callable[[Fraction, Fraction], Fraction]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}
_GREATEST_POWER = 1100  # 2 to a higher power fits no machine, and could take any time to work out


class _NotConstantError(Exception):
    def __init__(self, span: Span) -> None:
        self.span = span


class Folder:
    def __init__(self, machine: Machine, names: Mapping[str, tree.Constant]) -> None:
        self._machine, self._names = machine, names

    def with_integer(self, name: tree.Name, value: int) -> "Folder":
        """Return a folder that also knows the counter of an implied DO."""
        counter = {name.name: tree.Constant(INTEGER, value, name.span)}
        return Folder(self._machine, {**self._names, **counter})

    def integer(self, node: tree.Expression) -> int | None:
        """Return the value of a constant integer expression, or None if it is not one."""
        try:
            constant = self._evaluate(node)
        except _NotConstantError:
            return None
        return int(constant.value) if constant.type is INTEGER else None

    def require_integer(self, node: tree.Expression, line: Line, rule: str) -> int:
        constant = self.require(node, line, rule)
        if constant.type is not INTEGER:
            raise line.error(rule, node.span)
        return int(constant.value)

    def require(
        self, node: tree.Expression, line: Line, rule: str, type: Type | None = None
    ) -> tree.Constant:
        """Return the value, in `type` if one is given, or raise an error that states the rule."""
        try:
            constant = self._evaluate(node)
            return self._converted(constant, type) if type else constant
        except _NotConstantError as error:
            raise line.error(rule, error.span) from None

    def _evaluate(self, node: tree.Expression) -> tree.Constant:
        match node:
            case tree.Constant():
                return node
            case tree.Name(name, span, None) if name in self._names:
                return self._names[name]._replace(span=span)
            case tree.Parenthesised(inner) | tree.Unary("+", inner):
                return self._evaluate(inner)
            case tree.Unary("-", operand, span):
                constant = self._scalar(operand)
                return tree.Constant(constant.type, -constant.value, span)
            case tree.OperatorChain(first, rest, span):
                constant = self._scalar(first)
                for sign, operand in rest:
                    constant = self._apply(sign, constant, self._scalar(operand), span)
                return constant
        raise _NotConstantError(node.span)

    def _scalar(self, node: tree.Expression) -> tree.Constant:
        constant = self._evaluate(node)
        if constant.type.kind not in ("integer", "real"):
            raise _NotConstantError(node.span)
        return constant

    def _apply(
        self, sign: str, left: tree.Constant, right: tree.Constant, span: Span
    ) -> tree.Constant:
        type = common_type(left.type, right.type)
        first, second = (Fraction(self._converted(each, type).value) for each in (left, right))
        is_power = sign == "**" and right.type is INTEGER and abs(second) <= _GREATEST_POWER
        if not (is_power or sign in _OPERATIONS):
            raise _NotConstantError(span)
        try:
            value = first ** int(second) if is_power else _OPERATIONS[sign](first, second)
        except ZeroDivisionError:
            raise _NotConstantError(span) from None
        return tree.Constant(type, self._stored(value, type, span), span)

    def _converted(self, constant: tree.Constant, type: Type) -> tree.Constant:
        if constant.type.is_number != type.is_number:
            raise _NotConstantError(constant.span)
        if not type.is_number:
            return constant._replace(type=type)
        # A constant has its own type first, so 0.1 is no better for becoming double precision.
        real, imaginary = (
            self._stored(
                self._stored(part, constant.type.part, constant.span), type.part, constant.span
            )
            for part in (constant.value, constant.imaginary)
        )
        return tree.Constant(type, real, constant.span, imaginary if type.kind == "complex" else 0)

    def _stored(self, value: Fraction | int, type: Type, span: Span) -> Fraction | int:
        """Return what a variable of the type would hold."""
        try:
            bits = self._machine.encode(type, value)
        except OverflowError:
            raise _NotConstantError(span) from None
        return (
            math.trunc(value)
            if type.kind == "integer"
            else Fraction(self._machine.decode(type, bits))
        )
