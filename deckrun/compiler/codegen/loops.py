"""Compile DO loops, and the poll of the stop flag that every back edge makes."""

from deckrun.compiler.codegen.expressions import ExpressionCompiler
from deckrun.compiler.codegen.frame import Frame
from deckrun.compiler.codegen.operands import Operand
from deckrun.compiler.ir import Builder, Value
from deckrun.compiler.protocol import Control, Halt
from deckrun.compiler.syntax import tree
from deckrun.compiler.types import INTEGER


def poll_stop_flag(builder: Builder) -> None:
    with builder.when(
        builder.control(Control.STOP).load("i64", is_volatile=True).not_equals(0), is_unlikely=True
    ):
        builder.halt(Halt.INTERRUPTED)
        builder.ret(builder.constant(0))


class Loop:
    """The test is at the end, so it runs at least once. Its limit and step are fixed at the start.

    They are kept in variables, not registers, since a GO TO may leave the loop and come back.
    """

    def __init__(
        self, frame: Frame, expressions: ExpressionCompiler, counter: tree.LoopControl
    ) -> None:
        self._frame, self._site = frame, frame.builder.site
        builder, name = frame.builder, counter.variable
        self._variable = expressions.reference(name)
        if (type := self._variable.symbol.type).kind != "integer":
            message = f"{name.name} is {type}, but only FORTRAN 77 counts a DO loop in reals"
            raise frame.line.error(message, name.span)
        first, last = expressions.number(counter.first), expressions.index(counter.last)
        step = expressions.index(counter.step) if counter.step else builder.constant(1)
        if counter.step:
            with builder.when(step.equals(0), is_unlikely=True):
                builder.halt(Halt.ZERO_STEP)
                builder.ret(builder.constant(0))
        # The loop goes on while its counter has not come to `turn`, where a step would pass `last`.
        most = (1 << frame.machine.integers.bits - 1) - 1
        turn = (
            (last - step + (step < 0).select(builder.constant(-1), 1)).at_most(most).at_least(~most)
        )
        self._register = frame.machine.integers.register
        self._turn, self._step = self._kept(turn), self._kept(step)
        frame.store(self._variable, first)
        self.ends = frame.operations.index(frame.load(self._variable)), last
        self._after = builder.new_label()

    def start(self, is_counter_invariant: bool = False) -> None:
        """Start the loop's header. An invariant counter is also kept as a native integer."""
        frame, builder = self._frame, self._frame.builder
        self._count = builder.local(self._register) if is_counter_invariant else None
        if self._count:
            self._count.store(self._counter())
        self._start = builder.new_label()
        builder.start_block(self._start)
        if self._count:
            frame.counters[self._variable.symbol] = self._count.load(self._register)

    def _counter(self) -> Value:
        operations = self._frame.operations
        return operations.native(operations.converted(self._frame.load(self._variable), INTEGER))

    def _kept(self, value: Value) -> Value:
        """Return a constant as it is, and otherwise a pointer to a copy."""
        if "%" not in value.text:
            return self._frame.builder.constant(int(value.text), self._register)
        pointer = self._frame.builder.local(self._register)
        pointer.store(value.resized(int(self._register[1:])))
        return pointer

    def close(self) -> None:
        builder = self._frame.builder
        before, builder.site = builder.site, self._site
        poll_stop_flag(builder)
        builder.site = before
        self.latch()
        builder.start_block(self._after)

    def latch(self) -> None:
        """Test, step and jump back. The test comes first, so LLVM can see that no sum overflows."""
        frame, builder = self._frame, self._frame.builder
        turn, step = (
            each.load(self._register) if each.type == "ptr" else each
            for each in (self._turn, self._step)
        )
        integers, count = frame.machine.integers, self._counter()
        frame.counters.clear()
        is_upward = step.text.isdigit()
        with builder.when(
            count < turn if is_upward else (step < 0).select(count > turn, count < turn)
        ):
            following = count.apply("add nsw", step)
            frame.store(self._variable, Operand(INTEGER, integers.word(following)))
            if self._count:
                self._count.store(following)
            builder.jump(self._start)
        frame.store(self._variable, Operand(INTEGER, integers.word(count + step)))
        builder.jump(self._after)
