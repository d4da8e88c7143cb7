"""Evaluate constant expressions at compile time: dimensions, and subscripts in declarations."""

import operator
from collections.abc import Callable, Mapping

from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.lines import Line
from deckrun.compiler.types import INTEGER

_OPERATIONS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
}


class _NotConstantError(Exception):
    def __init__(self, node: tree.Expression) -> None:
        self.node = node


def fold_integer(node: tree.Expression, names: Mapping[str, int]) -> int | None:
    """Return the value of an integer expression of constants and `names`, or None if it is none."""
    try:
        return _evaluate(node, names)
    except _NotConstantError:
        return None


def require_integer(node: tree.Expression, names: Mapping[str, int], line: Line, rule: str) -> int:
    """Do as `fold_integer` does, but raise an error that states the rule and marks the culprit."""
    try:
        return _evaluate(node, names)
    except _NotConstantError as error:
        raise line.error(rule, error.node.span) from None


def _evaluate(node: tree.Expression, names: Mapping[str, int]) -> int:
    match node:
        case tree.Constant() if node.type is INTEGER:
            return int(node.value)
        case tree.Name(name, _, None) if name in names:
            return names[name]
        case tree.Parenthesised(inner):
            return _evaluate(inner, names)
        case tree.Unary("-", operand):
            return -_evaluate(operand, names)
        case tree.OperatorChain(first, rest) if all(sign in _OPERATIONS for sign, _ in rest):
            value = _evaluate(first, names)
            for sign, operand in rest:
                value = _OPERATIONS[sign](value, _evaluate(operand, names))
            return value
    raise _NotConstantError(node)
