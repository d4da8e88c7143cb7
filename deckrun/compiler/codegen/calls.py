"""Compile calls of subroutines, and of functions that are not intrinsic."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from deckrun.compiler.codegen.frame import Frame
from deckrun.compiler.codegen.intrinsics import INTRINSICS
from deckrun.compiler.codegen.linker import RESULT, RESULT_TYPE, Linker, Procedure
from deckrun.compiler.codegen.operands import Operand
from deckrun.compiler.ir import Value
from deckrun.compiler.library import HOST, has_fixed_arguments
from deckrun.compiler.protocol import Control, Halt, Mask, Request
from deckrun.compiler.storage.scope import Symbol
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.other_dialects import is_fortran_ii_function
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
        self._frame, self._builder = frame, frame.builder
        self._linker, self._argument = linker, argument

    def subroutine(self, name: tree.Name) -> Value:
        """Emit a CALL, and return the number of the alternate return."""
        return self._call(name, is_function=False)[0]

    def function(self, name: tree.Name) -> Operand:
        frame, ops = self._frame, self._frame.operations
        _, callee = self._call(name, is_function=True)
        symbol = frame.scope.symbols.get(name.name)
        expected = frame.scope.type_of(name.name)
        given = (callee and callee.type) or expected
        is_known = name.name in INTRINSICS or (callee and callee.is_library)
        if is_known and not (symbol and symbol.is_typed):
            expected = given
        if callee and callee.type is not expected and not callee.is_library:
            what = f"{callee.type} where it is defined" if callee.type else "a SUBROUTINE"
            frame.warn(f"{name.name} is {what}, but is taken as {expected} here", name.span)
        result = self._builder.static(RESULT, RESULT_TYPE)
        if given.kind != expected.kind:
            return ops.load(expected, result)
        return ops.converted(ops.load(given, result), expected)

    def procedure(self, name: tree.Name) -> Argument:
        found = self._linker.find(name.name, self._frame.scope)
        if not found and name.name not in self._linker.ignored:
            self._warn_of_missing(name, "")
        return Argument(self._linker.address_of(self._builder, found or name.name))

    def overlay(self, primary: Value, secondary: Value, may_be_kept: bool) -> None:
        """Emit CALL OVERLAY. It read the overlay afresh, so its variables start again."""
        builder, done = self._builder, self._builder.new_label()
        for overlay, program in self._linker.programs.items():
            is_chosen = primary.equals(overlay.primary) & secondary.equals(overlay.secondary)
            with builder.when(is_chosen):
                builder.request(Request.LOAD_OVERLAY, overlay_number(overlay), int(may_be_kept))
                program.call(builder, [])
                builder.jump(done)
        with self._frame.about("that overlay"):
            builder.halt(Halt.MISSING_ROUTINE)
        builder.start_block(done)

    def _call(self, name: tree.Name, is_function: bool) -> tuple[Value, Procedure | None]:
        frame, builder = self._frame, self._builder
        arguments = [self._argument(each) for each in name.arguments or ()]
        words = [each.word for each in arguments]
        variables = [each.symbol for each in arguments if each.symbol]
        with frame.spilled(variables), frame.about(name.name), self._inside_guard():
            if frame.scope.is_dummy(name.name):
                self._may_set(variables)
                procedure = frame.argument(frame.whole(frame.scope.symbols[name.name]))
                return self._linker.call_indirect(builder, procedure, words, is_function), None
            if frame.is_library and name.name == HOST:
                self._may_set(variables)
                self._call_host(words)
            elif callee := self._callee(name, is_function):
                self._bind(name, arguments, callee)
                return callee.call(builder, words), callee
            elif is_function or name.name not in self._linker.ignored:
                self._may_set(variables)
                self._report_missing(name, is_function)
            return builder.constant(0), None

    def _callee(self, name: tree.Name, is_function: bool) -> Procedure | None:
        """Find the routine. A call that does not fit the library's is meant for a site's own."""
        callee = self._linker.find(name.name, self._frame.scope)
        if not (callee and callee.is_library):
            return callee
        has_other_count = len(name.arguments or ()) != len(callee.dummies)
        if (is_function and not callee.type) or (
            has_other_count and has_fixed_arguments(name.name)
        ):
            return None
        return callee

    def _bind(self, name: tree.Name, arguments: Sequence[Argument], callee: Procedure) -> None:
        if len(arguments) < len(callee.dummies) and not callee.is_library:
            message = f"{name.name} takes {counted(len(callee.dummies), 'argument')}"
            self._frame.warn(f"{message}, and this call gives {len(arguments)}", name.span)
        for argument, dummy in zip(arguments, callee.dummies, strict=False):
            if argument.symbol:
                self._frame.usage.note_argument(argument.symbol, callee.scope.symbols[dummy.name])

    def _may_set(self, variables: Sequence[Symbol]) -> None:
        for symbol in variables:
            self._frame.usage.note_write(symbol, may_overrun=True)

    def _call_host(self, words: Sequence[Value]) -> None:
        builder = self._builder
        for index, word in enumerate(words):
            builder.pointer("exchange").offset(index, "i64").store(word)
        builder.request(
            Request.HOST_ROUTINE, self._frame.text_site(self._frame.scope.name), len(words)
        )

    @contextmanager
    def _inside_guard(self) -> Iterator[None]:
        """Tell the run-time library that a masked fault, if there is one, is inside a routine."""
        if not self._frame.guard_depth:
            yield
            return
        mask = self._builder.control(Control.FAULT_MASK)
        before = mask.load("i64")
        mask.store(before.equals(Mask.OFF.value).select(before, Mask.IN_ROUTINE.value))
        yield
        mask.store(before)

    def _report_missing(self, name: tree.Name, is_function: bool) -> None:
        if not is_function:
            self._warn_of_missing(name, self._unlike_library(name))
            self._builder.halt(Halt.MISSING_SUBROUTINE)
        elif name.name in self._linker.ignored:
            message = f"{name.name} is a function, whose value is used, so it cannot be ignored"
            raise self._frame.line.error(message, name.span)
        else:
            more = f", and no DIMENSION makes {name.name} an array"
            if is_fortran_ii_function(name.name):
                more = ", which is a function of FORTRAN II"
            self._warn_of_missing(name, more)
            self._builder.halt(Halt.MISSING_ROUTINE)

    def _unlike_library(self, name: tree.Name) -> str:
        if not (routine := self._linker.find(name.name, self._frame.scope)):
            return ""
        wanted = counted(len(routine.dummies), "argument")
        return f", and Calcomp's takes {wanted}, not {len(name.arguments or ())}"

    def _warn_of_missing(self, name: tree.Name, more: str) -> None:
        if name.name not in self._linker.missing:
            self._linker.missing.add(name.name)
            message = f"the job has no routine {name.name}{more}; it stops if it gets here"
            self._frame.warn(message, name.span)
