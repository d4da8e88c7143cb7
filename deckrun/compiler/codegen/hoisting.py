"""Check an inner loop's subscripts once, before it starts, and not at every turn.

Those checks would double the time of a short loop. If a subscript is the counter plus something
that the loop cannot change, then the address moves by equal steps, and it is enough to look at the
first and the last. The loop is then written twice: with no such checks, for when that look is
passed, and as usual.

The job must not be able to get round this, so the loop may hold only assignments and jumps
forward, may call nothing, and may not be entered from outside.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from deckrun.compiler.codegen.expressions import ExpressionCompiler
from deckrun.compiler.codegen.frame import Frame
from deckrun.compiler.codegen.loops import Loop
from deckrun.compiler.ir import Value
from deckrun.compiler.syntax import tree
from deckrun.compiler.types import INTEGER

MOST_STATEMENTS = 20  # in a longer loop the checks cost little, and a copy costs time to compile
# The copy does not look at the word STOP, so it must be over in a blink. This also keeps the
# products below from overflowing.
_MOST_TURNS, _LONGEST_STEP = 1 << 20, 1 << 30
_PLAIN = (tree.Assignment, tree.GoTo, tree.BranchingIf, tree.Continue)


class HoistedChecks(NamedTuple):
    holds: Value
    elements: frozenset[int]  # the identities of the references that need no check if it does


def _jumps_in(parts: Sequence[object]) -> Counter[int]:
    """To each label. A DO names one too, but does not jump."""
    named = Counter(each.number for each in parts if isinstance(each, tree.Label))
    return named - Counter(
        each.last_statement.number for each in parts if isinstance(each, tree.Do)
    )


def _terms(node: tree.Expression) -> list[tree.Expression]:
    if isinstance(node, tree.OperatorChain) and node.rest[0][0] in ("+", "-"):
        return [node.first, *(operand for _, operand in node.rest)]
    return [node]


class Hoister:
    def __init__(self, frame: Frame, expressions: ExpressionCompiler) -> None:
        self._frame, self._expressions, self._scope = frame, expressions, frame.scope
        self._jumps = _jumps_in(frame.scope.nodes)

    def hoist(
        self, loop: Loop, counter: str, body: Sequence[tree.Statement]
    ) -> HoistedChecks | None:
        parts = list(tree.walk([each.node for each in body]))
        changed = {
            name.name
            for each in parts
            if isinstance(each, tree.Assignment)
            for name in each.targets
        }
        references = [each for each in parts if isinstance(each, tree.Name) and each.arguments]
        is_closed = self._is_closed(body) and all(map(self._calls_nothing, parts))
        if not (is_closed and self._is_fixed_name(counter, changed)):
            return None
        steady = [each for each in references if self._moves_steadily(each, counter, changed)]
        if not steady:
            return None
        first, last = loop.ends
        turns = last - first
        holds = (turns + _MOST_TURNS).unsigned_less(2 * _MOST_TURNS)
        # The first turn is taken whatever the limit, so the counter is always between the ends.
        for reference in {tree.spelling(each): each for each in steady}.values():
            holds &= self._stays_inside(reference, counter, first, last)
        return HoistedChecks(holds, frozenset(map(id, steady)))

    def _is_closed(self, body: Sequence[tree.Statement]) -> bool:
        named: Counter[int] = Counter()
        for _, label, node in body:
            action = node.action if isinstance(node, tree.LogicalIf) else node
            if label and named[label] != self._jumps[label]:
                return False
            if not isinstance(action, _PLAIN):
                return False
            named += _jumps_in(list(tree.walk([node])))
        return True

    def _calls_nothing(self, part: object) -> bool:
        if not isinstance(part, tree.Name) or part.arguments is None:
            return True
        known = self._scope.symbols.get(part.name)
        return bool(known and known.dimensions) or self._expressions.is_intrinsic(part.name)

    def _is_fixed_name(self, name: str, changed: set[str]) -> bool:
        known = self._scope.symbols.get(name)
        is_private = known and self._frame.is_in_register(known) and not known.is_external
        return bool(known and is_private and known.type is INTEGER and name not in changed)

    def _is_fixed(self, node: tree.Expression, changed: set[str]) -> bool:
        if isinstance(node, tree.OperatorChain):
            operands = [node.first, *(operand for _, operand in node.rest)]
            is_safe = all(sign in ("+", "-", "*") for sign, _ in node.rest)
            return is_safe and all(self._is_fixed(each, changed) for each in operands)
        if isinstance(node, tree.Name):
            return node.arguments is None and self._is_fixed_name(node.name, changed)
        if isinstance(node, tree.Parenthesised):
            return self._is_fixed(node.inner, changed)
        return isinstance(node, tree.Constant) and node.type is INTEGER

    def _moves_steadily(self, element: tree.Name, counter: str, changed: set[str]) -> bool:
        """All of its subscripts are sums of fixed terms, but for one term that is the counter."""
        known, subscripts = self._scope.symbols.get(element.name), element.arguments or ()
        if not known or len(known.dimensions) != len(subscripts):
            return False
        terms = [term for each in subscripts for term in _terms(each)]
        moving = [each for each in terms if not self._is_fixed(each, changed | {counter})]
        return len(moving) <= 1 and all(tree.spelling(each) == counter for each in moving)

    def _stays_inside(self, element: tree.Name, counter: str, first: Value, last: Value) -> Value:
        """A subscript that wraps round between the ends spoils the last equation."""
        start, room = self._frame.bounds(self._scope.symbols[element.name])
        at_first, at_second, at_last = (
            self._expressions.unchecked_address(element, counter, each)
            for each in (first, first + 1, last)
        )
        step = at_second - at_first
        are_inside = (at_first - start).unsigned_less(room) & (at_last - start).unsigned_less(room)
        is_short = (step + _LONGEST_STEP).unsigned_less(2 * _LONGEST_STEP)
        return are_inside & is_short & (at_last - at_first).equals(step * (last - first))
