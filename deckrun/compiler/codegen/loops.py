"""DO loops, and the look at the word STOP that every way back in a routine takes."""

from deckrun.compiler.codegen.expressions import Evaluator
from deckrun.compiler.codegen.frame import Frame
from deckrun.compiler.ir import Code, Value
from deckrun.compiler.protocol import Control, Halt
from deckrun.compiler.syntax import tree


def leave_if_stopped(code: Code) -> None:
    with code.when(code.control(Control.STOP).load("i64", is_shared=True).differs(0), is_rare=True):
        code.halt(Halt.INTERRUPTED)
        code.leave(code.constant(0))


class Loop:
    """The test is at the end, so it runs at least once. Its limit and step are fixed at the start.

    They are kept in variables, not registers, since a GO TO may leave the loop and come back.
    """

    def __init__(self, frame: Frame, evaluator: Evaluator, counter: tree.Counter) -> None:
        self._frame, self._site = frame, frame.code.site
        code, name = frame.code, counter.variable
        self._variable = evaluator.reference(name)
        if (type := self._variable.symbol.type).kind != "integer":
            message = f"{name.name} is {type}, but only FORTRAN 77 counts a DO loop in reals"
            raise frame.line.error(message, name.span)
        first, last = evaluator.number(counter.first), evaluator.index(counter.last)
        step = evaluator.index(counter.step) if counter.step else code.constant(1)
        if counter.step:
            code.halt_if(step.equals(0), Halt.ZERO_STEP)
        self._last, self._step = self._kept(last), self._kept(step)
        frame.store(self._variable, first)
        self._start = code.new_label()
        code.place(self._start)

    def _kept(self, value: Value) -> Value:
        """A constant, or a pointer to a copy."""
        if "%" not in value.text:
            return value
        pointer = self._frame.code.local("i64")
        pointer.store(value)
        return pointer

    def close(self) -> None:
        frame, code, operations = self._frame, self._frame.code, self._frame.operations
        last, step = (
            each.load("i64") if each.type == "ptr" else each for each in (self._last, self._step)
        )
        count = operations.index(frame.load(self._variable)) + step
        frame.store(self._variable, operations.from_index(count))
        before, code.site = code.site, self._site
        leave_if_stopped(code)
        code.site = before
        is_done = (
            count > last if step.text.isdigit() else (step < 0).choose(count < last, count > last)
        )
        code.jump_if(~is_done, self._start)
