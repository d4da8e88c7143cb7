"""Hoist an inner loop's bounds checks out of it, by loop versioning.

Those checks would double the time of a short loop. If a subscript is the counter plus terms that
are loop-invariant, then the address moves by equal steps, and it is enough to check the first and
the last. The loop is then compiled twice: a clone with no such checks, which runs if that guard
holds, and the usual version.

The job must not be able to get round this, so the loop may hold only assignments and jumps
forward, may call nothing, and may not be entered from outside.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from deckrun.compiler.codegen.expressions import ExpressionCompiler
from deckrun.compiler.codegen.frame import Frame
from deckrun.compiler.codegen.loops import Loop
from deckrun.compiler.ir import Value
from deckrun.compiler.storage.scope import Symbol
from deckrun.compiler.syntax import tree
from deckrun.compiler.types import INTEGER

MOST_STATEMENTS = 20  # in a longer loop the checks cost little, and a clone costs time to compile
# A clone with no function in it does not poll the stop flag, so it must be over in a blink. The
# first limit also keeps the products below from overflowing.
_MOST_ITERATIONS = 1 << 20
_MOST_QUICK_NODES = 200
_LONGEST_STRIDE = 1 << 30
_SIMPLE_STATEMENTS = (tree.Assignment, tree.GoTo, tree.BranchingIf, tree.Continue)


class HoistedChecks(NamedTuple):
    guard: Value
    elements: frozenset[int]  # the identities of the references that need no check if it holds
    is_quick: bool  # whether the clone will be over too soon to need a poll of the stop flag


class Hoister:
    def __init__(self, frame: Frame, expressions: ExpressionCompiler) -> None:
        self._frame, self._expressions, self._scope = frame, expressions, frame.scope
        self._all_jumps = _count_jumps(frame.scope.nodes)

    def hoist(
        self, loop: Loop, counter: str, body: Sequence[tree.Statement]
    ) -> HoistedChecks | None:
        """Emit the guard for a loop's clone, if it is safe and worth having."""
        nodes = list(tree.walk([statement.node for statement in body]))
        assigned = _assigned_names(nodes)
        is_safe = self._is_single_entry(body) and not any(map(self._is_call, nodes))
        if not (is_safe and self._is_invariant_name(counter, assigned)):
            return None
        if any(
            each.name in assigned or self._shares_storage(each, assigned)
            for each in loop.live_variables
        ):
            return None
        references = [node for node in nodes if isinstance(node, tree.Name) and node.arguments]
        affine = [each for each in references if self._is_affine(each, counter, assigned)]
        if not affine:
            return None
        is_quick = len(nodes) <= _MOST_QUICK_NODES and not any(map(self._may_be_slow, nodes))
        return HoistedChecks(
            self._guard(loop, counter, affine), frozenset(map(id, affine)), is_quick
        )

    def _shares_storage(self, symbol: Symbol, names: Collection[str]) -> bool:
        others = [self._scope.symbols[name] for name in names if name in self._scope.symbols]
        return symbol.is_shared and any(
            other.area == symbol.area
            and 0 <= symbol.address - other.address < self._frame.storage.size_of(other)
            for other in others
        )

    def _may_be_slow(self, node: object) -> bool:
        """Tell whether a node may call a library function, which for the CDC may be in Python."""
        if isinstance(node, tree.OperatorChain):
            operator, exponent = node.rest[0]
            return operator == "**" and self._scope.folder.integer(exponent) is None
        if isinstance(node, tree.Name):
            return node.arguments is not None and not self._scope.is_array(node.name)
        return False

    def _guard(self, loop: Loop, counter: str, elements: Iterable[tree.Name]) -> Value:
        # The first iteration is run whatever the limit, so the counter is always between the ends.
        first, last = loop.ends
        guard = _is_smaller(last - first, _MOST_ITERATIONS)
        distinct = {tree.spelling(element): element for element in elements}
        for element in distinct.values():
            guard &= self._stays_in_bounds(element, counter, first, last)
        return guard

    def _is_single_entry(self, body: Sequence[tree.Statement]) -> bool:
        """Tell whether the body is simple, and each of its labels is reached only from above."""
        jumps_so_far: Counter[int] = Counter()
        for _, label, node in body:
            action = node.action if isinstance(node, tree.LogicalIf) else node
            if label and jumps_so_far[label] != self._all_jumps[label]:
                return False
            if not isinstance(action, _SIMPLE_STATEMENTS):
                return False
            jumps_so_far += _count_jumps(list(tree.walk([node])))
        return True

    def _is_call(self, node: object) -> bool:
        if not isinstance(node, tree.Name) or node.arguments is None:
            return False
        return not (self._scope.is_array(node.name) or self._expressions.is_intrinsic(node.name))

    def _is_invariant_name(self, name: str, assigned: Collection[str]) -> bool:
        symbol = self._scope.symbols.get(name)
        if not symbol or symbol.is_external or name in assigned:
            return False
        return symbol.type is INTEGER and self._frame.is_in_register(symbol)

    def _is_invariant(self, node: tree.Expression, assigned: Collection[str]) -> bool:
        """Tell whether an integer expression has one value throughout, and cannot fault."""
        match node:
            case tree.OperatorChain():
                cannot_fault = all(sign in ("+", "-", "*") for sign, _ in node.rest)
                operands = node.operands
                return cannot_fault and all(self._is_invariant(x, assigned) for x in operands)
            case tree.Name():
                return node.arguments is None and self._is_invariant_name(node.name, assigned)
            case tree.Parenthesised():
                return self._is_invariant(node.inner, assigned)
        return isinstance(node, tree.Constant) and node.type is INTEGER

    def _is_affine(self, element: tree.Name, counter: str, assigned: set[str]) -> bool:
        """Tell whether all terms of its subscripts are invariant, but for one: the counter."""
        symbol, subscripts = self._scope.symbols.get(element.name), element.arguments or ()
        if not symbol or len(symbol.dimensions) != len(subscripts):
            return False
        terms = [term for subscript in subscripts for term in _terms(subscript)]
        varying = [term for term in terms if not self._is_invariant(term, assigned | {counter})]
        return [tree.spelling(term) for term in varying] in ([], [counter])

    def _stays_in_bounds(
        self, element: tree.Name, counter: str, first: Value, last: Value
    ) -> Value:
        start, length = self._frame.bounds(self._scope.symbols[element.name])
        at_first, at_second, at_last = (
            self._expressions.unchecked_address(element, counter, value)
            for value in (first, first + 1, last)
        )
        stride = at_second - at_first
        starts_inside = (at_first - start).unsigned_less(length)
        ends_inside = (at_last - start).unsigned_less(length)
        # A subscript that wraps round between the ends would spoil this equation.
        is_linear = (at_last - at_first).equals(stride * (last - first))
        return starts_inside & ends_inside & _is_smaller(stride, _LONGEST_STRIDE) & is_linear


def _is_smaller(value: Value, limit: int) -> Value:
    """Test that -limit <= value < limit."""
    return (value + limit).unsigned_less(2 * limit)


def _assigned_names(nodes: Iterable[object]) -> set[str]:
    assignments = [node for node in nodes if isinstance(node, tree.Assignment)]
    return {target.name for assignment in assignments for target in assignment.targets}


def _count_jumps(nodes: Sequence[object]) -> Counter[int]:
    """Count the jumps to each label. A DO names one too, but does not jump."""
    named = Counter(node.number for node in nodes if isinstance(node, tree.Label))
    loop_ends = Counter(node.last_statement.number for node in nodes if isinstance(node, tree.Do))
    return named - loop_ends


def _terms(node: tree.Expression) -> list[tree.Expression]:
    if isinstance(node, tree.OperatorChain) and node.rest[0][0] in ("+", "-"):
        return node.operands
    return [node]
