"""Statement labels as basic blocks.

A jump forward goes straight to its label's block. A jump to a label that has been passed is a back
edge, and so may close an endless loop: it goes by way of a block that polls the stop flag.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from deckrun.compiler.codegen.frame import Frame
from deckrun.compiler.codegen.loops import poll_stop_flag
from deckrun.compiler.ir import Value
from deckrun.compiler.protocol import Halt
from deckrun.compiler.syntax import tree

EPILOGUE = "return"

# ASSIGN adds this to a label, so that an ordinary integer is not taken for one.
_ASSIGNED = 1 << 24
_DISPATCH = "assigned"  # the block that goes to any label that has been assigned


class _BackEdge(NamedTuple):
    block: str
    label: int
    site: Value


class Labels:
    def __init__(self, frame: Frame) -> None:
        self._frame, self._builder = frame, frame.builder
        self._defined = {statement.label for statement in frame.scope.body}
        self._passed: set[int] = set()
        self._back_edges: list[_BackEdge] = []
        self._assigned: set[int] = set()
        self._clones: dict[int, str] = {}  # the blocks of the labels ahead, in a loop's clone
        self._assigned_target = self._builder.local("i64")
        self._assigned_site = self._builder.local("i64")

    def start_statement(self, label: int) -> None:
        """Start a block. One to each statement keeps LLVM's time linear in a routine's length."""
        is_new = label and label not in self._passed
        self._builder.start_block(_block_of(label) if is_new else self._builder.new_label())
        self._passed.add(label)

    def target(self, label: tree.Label) -> str:
        """Return the block to jump to for a label."""
        self._require_defined(label)
        if label.number not in self._passed:
            return self._clones.get(label.number, _block_of(label.number))
        edge = _BackEdge(self._builder.new_label(), label.number, self._builder.site)
        self._back_edges.append(edge)
        return edge.block

    @contextmanager
    def cloned(self, body: Iterable[tree.Statement]) -> Iterator[None]:
        """Give the labels of a loop's body other blocks, while a clone of it is compiled."""
        self._clones = {each.label: self._builder.new_label() for each in body if each.label}
        yield
        self._clones = {}

    def start_cloned_statement(self, label: int) -> None:
        self._builder.start_block(self._clones.pop(label, "") or self._builder.new_label())

    def assign(self, label: tree.Label) -> int:
        """Return the integer that ASSIGN stores for a label."""
        self._require_defined(label)
        self._assigned.add(label.number)
        return _ASSIGNED + label.number

    def go_to_assigned(self, value: Value, node: tree.AssignedGoTo) -> None:
        """Go to any label that has been assigned, listed or not, as the old compilers did."""
        listed = {_ASSIGNED + each.number: self.target(each) for each in node.labels}
        self._builder.switch(value, listed)
        self._assigned_target.store(value)
        self._assigned_site.store(self._frame.new_site(node.variable.name))
        self._builder.jump(_DISPATCH)

    def finish(self) -> None:
        """Emit the blocks that the routine's jumps have asked for."""
        builder = self._builder
        builder.jump(EPILOGUE)
        self._emit_dispatch()
        for edge in self._back_edges:
            builder.start_block(edge.block)
            builder.site = edge.site
            poll_stop_flag(builder)
            builder.jump(_block_of(edge.label))

    def _emit_dispatch(self) -> None:
        builder = self._builder
        builder.start_block(_DISPATCH)
        builder.site = self._assigned_site.load("i64")
        poll_stop_flag(builder)
        blocks = {_ASSIGNED + label: _block_of(label) for label in sorted(self._assigned)}
        builder.switch(self._assigned_target.load("i64"), blocks)
        builder.halt(Halt.NO_LABEL)
        builder.jump(EPILOGUE)

    def _require_defined(self, label: tree.Label) -> None:
        if label.number not in self._defined:
            is_format = label.number in self._frame.scope.formats
            problem = "is a FORMAT, so no place to go" if is_format else "is on no statement"
            raise self._frame.line.error(f"the label {label.number} {problem}", label.span)


def _block_of(label: int) -> str:
    return f"L{label}"
