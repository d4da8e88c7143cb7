"""Compile DO loops, and the poll of the stop flag that every back edge makes."""

from deckrun.compiler.codegen.expressions import ExpressionCompiler
from deckrun.compiler.codegen.frame import Frame
from deckrun.compiler.codegen.operands import Operand
from deckrun.compiler.dialect import Extension
from deckrun.compiler.ir import Builder, Value
from deckrun.compiler.protocol import Control, Halt, Notice
from deckrun.compiler.storage.scope import Symbol
from deckrun.compiler.syntax import tree
from deckrun.compiler.types import INTEGER


def poll_stop_flag(builder: Builder) -> None:
    """Return if the job is to stop. Code that is not optimised also says that it is running."""
    if builder.routine >= 0:
        builder.control(Control.ROUTINE).store(builder.constant(builder.routine))
    flag = builder.control(Control.STOP).load("i64", is_volatile=True)
    with builder.when(flag.not_equals(0), is_unlikely=True):
        builder.halt(Halt.INTERRUPTED)
        builder.ret(builder.constant(0))


class Loop:
    """A DO loop, or an implied DO. On most machines its limit and step are fixed at the start.

    The test is at the end, so in FORTRAN IV it runs at least once. The limit and the step are kept
    in variables, not registers, since a GO TO may leave the loop and come back.
    """

    def __init__(
        self, frame: Frame, expressions: ExpressionCompiler, control: tree.LoopControl
    ) -> None:
        self._frame, self._builder, self._site = frame, frame.builder, frame.builder.site
        self._register = frame.machine.integers.register
        self._exit = self._builder.new_label()
        name = control.variable
        self._variable = expressions.reference(name)
        if (type := self._variable.symbol.type).kind != "integer":
            message = f"{name.name} is {type}, but only FORTRAN 77 counts a DO loop in reals"
            raise frame.line.error(message, name.span)
        first, last = expressions.number(control.first), expressions.index(control.last)
        step = self._checked_step(expressions, control.step)
        self._bound, self._step = self._kept(self._bound_for(last, step)), self._kept(step)
        self._expressions, self._control = expressions, control
        self.live_variables = _live_variables(frame, control)
        frame.store(self._variable, first)
        self.ends = frame.operations.index(frame.load(self._variable)), last
        if not _surely_runs(first, last, step):
            self._handle_empty_range(step)

    def _checked_step(self, expressions: ExpressionCompiler, node: tree.Expression | None) -> Value:
        builder = self._builder
        if node is None:
            return builder.constant(1)
        step = expressions.index(node)
        with builder.when(step.equals(0), is_unlikely=True):
            builder.halt(Halt.ZERO_STEP)
            builder.ret(builder.constant(0))
        return step

    def _bound_for(self, last: Value, step: Value) -> Value:
        """Return the first value of the counter from which a step would pass the limit."""
        greatest = (1 << self._frame.machine.integers.bits - 1) - 1
        direction = (step < 0).select(self._builder.constant(-1), 1)
        return (last - step + direction).at_most(greatest).at_least(~greatest)

    def _handle_empty_range(self, step: Value) -> None:
        """Skip a loop that starts past its limit, as FORTRAN 77 does, or note its forced turn."""
        builder, (first, last) = self._builder, self.ends
        is_empty = (
            first > last if _is_positive(step) else (step < 0).select(first < last, first > last)
        )
        if self._frame.is_fortran_77:
            builder.jump_if(is_empty, self._exit)
        else:
            builder.notice_if(is_empty, Notice.FORCED_TURN)

    def start(self, is_counter_invariant: bool = False) -> None:
        """Start the loop's header. An invariant counter is also kept as a native integer."""
        builder = self._builder
        self._native_counter = builder.local(self._register) if is_counter_invariant else None
        if self._native_counter:
            self._native_counter.store(self._counter())
        self._header = builder.new_label()
        builder.start_block(self._header)
        if self._native_counter:
            self._frame.counters[self._variable.symbol] = self._native_counter.load(self._register)

    def close(self) -> None:
        self.latch(polls=True, rereads_limits=bool(self.live_variables))
        self._builder.start_block(self._exit)

    def latch(self, polls: bool, rereads_limits: bool) -> None:
        """Test, step and jump back. The test comes first, so LLVM can see that no sum overflows."""
        frame, builder = self._frame, self._builder
        if polls:
            body_site, builder.site = builder.site, self._site
            poll_stop_flag(builder)
            builder.site = body_site
        bound, step, counter = self._loaded(self._bound), self._loaded(self._step), self._counter()
        if rereads_limits:
            bound, step = self._reread_limits()
        frame.counters.clear()
        if _is_positive(step):
            goes_on = counter < bound
        else:
            goes_on = (step < 0).select(counter > bound, counter < bound)
        with builder.when(goes_on):
            following = counter.apply("add nsw", step)
            self._store_counter(following)
            if self._native_counter:
                self._native_counter.store(following)
            builder.jump(self._header)
        self._store_counter(counter + step)
        builder.jump(self._exit)

    def _reread_limits(self) -> tuple[Value, Value]:
        """Evaluate the limit and the step again, which are both constants or variables."""
        index, (_, _, last, step_node) = self._expressions.index, self._control
        step = index(step_node) if step_node else self._builder.constant(1)
        bound, bits = self._bound_for(index(last), step), int(self._register[1:])
        return bound.resized(bits), self._kept(step) if step.is_constant else step.resized(bits)

    def _counter(self) -> Value:
        operations = self._frame.operations
        return operations.native(operations.converted(self._frame.load(self._variable), INTEGER))

    def _store_counter(self, value: Value) -> None:
        word = self._frame.machine.integers.word(value)
        self._frame.store(self._variable, Operand(INTEGER, word))

    def _kept(self, value: Value) -> Value:
        """Return a constant as it is, and otherwise a pointer to a copy."""
        if value.is_constant:
            return self._builder.constant(int(value.text), self._register)
        pointer = self._builder.local(self._register)
        pointer.store(value.resized(int(self._register[1:])))
        return pointer

    def _loaded(self, kept: Value) -> Value:
        return kept.load(self._register) if kept.type == "ptr" else kept


def _live_variables(frame: Frame, control: tree.LoopControl) -> list[Symbol]:
    """Return the variables that the loop reads at each turn. FORTRAN IV took no expression here."""
    if frame.is_fortran_77 or Extension.LIVE_DO_LIMITS not in frame.machine.extensions:
        return []
    nodes = [
        each
        for each in (control.last, control.step)
        if each and not isinstance(each, tree.Constant)
    ]
    names = [each.name for each in nodes if isinstance(each, tree.Name) and each.arguments is None]
    if len(names) < len(nodes) or control.variable.name in names:
        return []
    return [frame.scope.symbols[name] for name in names]


def _is_positive(step: Value) -> bool:
    return step.text.isdigit()


def _surely_runs(first: Operand, last: Value, step: Value) -> bool:
    if first.constant is None or not (last.is_constant and _is_positive(step)):
        return False
    return first.constant <= int(last.text)
