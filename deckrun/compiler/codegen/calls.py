"""Compile calls of subroutines, and of functions that are not intrinsic."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from deckrun.compiler.codegen.frame import Frame
from deckrun.compiler.codegen.intrinsics import INTRINSICS
from deckrun.compiler.codegen.linker import RESULT, RESULT_TYPE, Linker, Procedure
from deckrun.compiler.codegen.operands import Operand
from deckrun.compiler.ir import Value
from deckrun.compiler.protocol import Halt, Request
from deckrun.compiler.storage.scope import Symbol
from deckrun.compiler.syntax import tree
from deckrun.diagnostics import counted

_OVERLAY_LEVELS = 64  # each is two octal digits


class Argument(NamedTuple):
    word: Value
    symbol: Symbol | None = None  # the variable that the routine may change


def overlay_number(overlay: tree.OverlayCard) -> int:
    return overlay.primary * _OVERLAY_LEVELS + overlay.secondary


class Calls:
    def __init__(
        self, frame: Frame, linker: Linker, argument: Callable[[tree.Expression], Argument]
    ) -> None:
        self._frame, self._linker, self._argument = frame, linker, argument

    def subroutine(self, name: tree.Name) -> Value:
        """Emit a CALL, and return the number of the alternate return."""
        return self._call(name, "")[0]

    def function(self, name: tree.Name) -> Operand:
        frame, ops = self._frame, self._frame.operations
        _, callee = self._call(name, f", and no DIMENSION makes {name.name} an array")
        symbol = frame.scope.symbols.get(name.name)
        expected = frame.scope.type_of(name.name)
        given = (callee and callee.type) or expected
        is_known = name.name in INTRINSICS or (callee and callee.is_library)
        if is_known and not (symbol and symbol.is_typed):
            expected = given
        if callee and callee.type is not expected and not callee.is_library:
            what = f"{callee.type} where it is defined" if callee.type else "a SUBROUTINE"
            frame.warn(f"{name.name} is {what}, but is taken as {expected} here", name.span)
        result = frame.builder.static(RESULT, RESULT_TYPE)
        if given.kind != expected.kind:
            return ops.load(expected, result)
        return ops.converted(ops.load(given, result), expected)

    def procedure(self, name: tree.Name) -> Argument:
        found = self._linker.find(name.name, self._frame.scope)
        if not found:
            self._warn_of_missing(name, "")
        return Argument(self._linker.address_of(self._frame.builder, found or name.name))

    def overlay(self, primary: Value, secondary: Value, may_be_kept: bool) -> None:
        """Emit CALL OVERLAY. It read the overlay afresh, so its variables start again."""
        builder, done = self._frame.builder, self._frame.builder.new_label()
        for overlay, program in self._linker.programs.items():
            with builder.when(
                primary.equals(overlay.primary) & secondary.equals(overlay.secondary)
            ):
                builder.request(Request.LOAD_OVERLAY, overlay_number(overlay), int(may_be_kept))
                program.call(builder, [])
                builder.jump(done)
        with self._frame.about("that overlay"):
            builder.halt(Halt.MISSING_ROUTINE)
        builder.start_block(done)

    def _call(self, name: tree.Name, if_missing: str) -> tuple[Value, Procedure | None]:
        frame, builder = self._frame, self._frame.builder
        arguments = [self._argument(each) for each in name.arguments or ()]
        words, dummy = [each.word for each in arguments], frame.scope.symbols.get(name.name)
        spilled = [each.symbol for each in arguments if each.symbol]
        if dummy and dummy.is_dummy:
            with frame.spilled(spilled), frame.about(name.name):
                word = frame.argument(frame.whole(dummy))
                return self._linker.call_indirect(builder, word, words), None
        callee = self._linker.find(name.name, frame.scope)
        with frame.spilled(spilled), frame.about(name.name):
            if callee:
                self._compare(name, arguments, callee)
                return callee.call(builder, words), callee
            self._warn_of_missing(name, if_missing)
            builder.halt(Halt.MISSING_ROUTINE)
            return builder.constant(0), None

    def _compare(self, name: tree.Name, arguments: Sequence[Argument], callee: Procedure) -> None:
        if len(arguments) < len(callee.dummies) and not callee.is_library:
            message = f"{name.name} takes {counted(len(callee.dummies), 'argument')}"
            self._frame.warn(f"{message}, and this call gives {len(arguments)}", name.span)

    def _warn_of_missing(self, name: tree.Name, more: str) -> None:
        if name.name not in self._linker.missing:
            self._linker.missing.add(name.name)
            message = f"the job has no routine {name.name}{more}; it stops if it gets here"
            self._frame.warn(message, name.span)
