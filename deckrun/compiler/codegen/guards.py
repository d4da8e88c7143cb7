"""Compile .AND. and .OR., so that a left side that decides the result guards the right.

In IF(X.NE.0..AND.1./X.GT.2.) the division must cause no fault. Where the right side calls nothing,
it is skipped: a short circuit. But the old compilers always called a function there, and a job may
count on that. So such a side is evaluated, with its faults masked while its value is not needed.
"""

from collections.abc import Callable

from deckrun.compiler.codegen.frame import Frame
from deckrun.compiler.codegen.linker import Linker
from deckrun.compiler.ir import Value
from deckrun.compiler.machines.machine import RELATIONS
from deckrun.compiler.protocol import Control, Mask
from deckrun.compiler.syntax import tree

_LOGICAL_OPERATORS = (".AND.", ".OR.")


class Guards:
    def __init__(self, frame: Frame, linker: Linker) -> None:
        self._frame, self._builder, self._scope = frame, frame.builder, frame.scope
        self._linker = linker

    def applies_to(self, right: tree.Expression) -> bool:
        """Tell whether a right side is LOGICAL, and so no mask, and could fault."""
        return self._is_logical(right) and any(map(_may_fault, tree.walk([right])))

    def combine(
        self,
        operator: str,
        left: Value,
        right: tree.Expression,
        truth_of: Callable[[tree.Expression], Value],
    ) -> Value:
        builder, result = self._builder, self._builder.local("i1")
        is_needed = left if operator == ".AND." else ~left
        if self._calls(right, set()):
            return is_needed.select(self._masked_unless(is_needed, right, truth_of), left)
        result.store(left)
        with builder.when(is_needed):
            result.store(truth_of(right))
        return result.load("i1")

    def _masked_unless(
        self, is_needed: Value, right: tree.Expression, truth_of: Callable[[tree.Expression], Value]
    ) -> Value:
        mask = self._builder.control(Control.FAULT_MASK)
        before = mask.load("i64")
        mask.store(is_needed.select(before, before.at_least(Mask.IN_EXPRESSION.value)))
        self._frame.guard_depth += 1
        try:
            value = truth_of(right)
        finally:
            self._frame.guard_depth -= 1
        mask.store(before)
        return value

    def _is_logical(self, node: tree.Expression) -> bool:
        match node:
            case tree.OperatorChain(_, rest) if rest[0][0] in _LOGICAL_OPERATORS:
                return all(map(self._is_logical, node.operands))
            case tree.OperatorChain(_, rest):
                return rest[0][0] in RELATIONS
            case tree.Unary(".NOT.", inner) | tree.Parenthesised(inner):
                return self._is_logical(inner)
            case tree.Name(name):
                return self._scope.type_of(name).kind == "logical"
        return isinstance(node, tree.Constant) and node.type.kind == "logical"

    def _calls(self, expression: tree.Expression, expanded: set[str]) -> bool:
        """Tell whether it calls a routine, or EOF, even by way of a statement function."""
        for node in tree.walk([expression]):
            if not isinstance(node, tree.Name) or node.arguments is None or node.name in expanded:
                continue
            if function := self._scope.statement_functions.get(node.name):
                expanded.add(node.name)
                if self._calls(function.body, expanded):
                    return True
            elif self._is_call(node.name):
                return True
        return False

    def _is_call(self, name: str) -> bool:
        if self._scope.is_array(name):
            return False
        return name == "EOF" or not self._linker.is_intrinsic(name, self._scope)


def _may_fault(node: object) -> bool:
    if isinstance(node, tree.OperatorChain):
        return node.rest[0][0] not in (*RELATIONS, *_LOGICAL_OPERATORS)
    return isinstance(node, tree.Name) and node.arguments is not None
