"""Compile one routine into one LLVM function: its prologue, its body and its epilogue."""

from collections.abc import Sequence

from deckrun.compiler.codegen.expressions import ExpressionCompiler
from deckrun.compiler.codegen.frame import CopiedArgument, Frame
from deckrun.compiler.codegen.labels import EPILOGUE
from deckrun.compiler.codegen.linker import RESULT, RESULT_TYPE, Linker, Procedure
from deckrun.compiler.codegen.loops import poll_stop_flag
from deckrun.compiler.codegen.statements import StatementCompiler, entry_block
from deckrun.compiler.dialect import Extension
from deckrun.compiler.ir import Value
from deckrun.compiler.protocol import Control, Halt
from deckrun.compiler.syntax import tree

# LLVM's optimiser takes more than linear time, so a routine longer than this is left alone.
_MOST_OPTIMISED_STATEMENTS = 1000


class RoutineCompiler:
    def __init__(self, frame: Frame, linker: Linker, routine: Procedure) -> None:
        self._frame, self._builder, self._scope = frame, frame.builder, frame.scope
        self._name = routine.function_name
        self.expressions = ExpressionCompiler(frame, linker)
        is_short = len(self._scope.body) <= _MOST_OPTIMISED_STATEMENTS
        self._is_optimised = bool(self._builder.module.hot) and is_short
        self._symbol = routine.hot_name if self._builder.module.hot else self._name
        self._builder.routine = -1 if self._builder.module.hot else routine.number
        self._is_active = self._builder.static(f"{self._name}.active", "i1")

        self._copies: list[CopiedArgument] = []

    def compile(self) -> None:
        statements = StatementCompiler(self._frame, self.expressions, self._is_optimised)
        self._prologue()
        statements.compile_body()
        self._epilogue()
        attributes = "" if self._is_optimised else "noinline optnone"
        self._builder.define(self._symbol, statements.alternate_return.load("i64"), attributes)

    def _prologue(self) -> None:
        builder = self._builder
        entry, builder.site, *words = builder.parameters
        with builder.in_entry_block():
            self._bind_arguments(entry, words)
        with builder.when(self._is_active.load("i1"), is_unlikely=True):
            builder.halt(Halt.RECURSION)
        poll_stop_flag(builder)
        builder.control(Control.ROUTINE).store(builder.constant(builder.routine))
        self._is_active.store(builder.constant(1, "i1"))
        self._evaluate_adjustable_dimensions()
        later_entries = range(1, len(self._scope.entries))
        builder.switch(entry, {number: entry_block(number) for number in later_entries})

    def _bind_arguments(self, entry: Value, words: Sequence[Value]) -> None:
        scope, copied = self._scope, self._copied_dummies()
        lists = [[name.name for name in scope.dummies_of(each)] for each in scope.entries]
        for name in dict.fromkeys(name for names in lists for name in names):
            if len(lists) == 1:
                word = words[lists[0].index(name)]
            else:
                word = self._argument_of_entry(name, entry, words, lists)
            if name in copied:
                is_given = self._is_given(name, entry, lists)
                self._copies.append(self._frame.bind_copy(scope.symbols[name], word, is_given))
            else:
                self._frame.bind(scope.symbols[name], word)

    def _copied_dummies(self) -> set[str]:
        """Return the dummies that the machine's compiler copied in and out: the plain scalars."""
        frame, scope = self._frame, self._scope
        if frame.is_library or Extension.COPIED_SCALARS not in frame.machine.extensions:
            return set()
        called = {node.routine.name for node in scope.nodes if isinstance(node, tree.Call)}
        called |= {
            node.name
            for node in scope.nodes
            if isinstance(node, tree.Name) and node.arguments is not None
        }
        by_address = {name for entry in scope.entries for name in entry.by_address}
        scalars = {
            name
            for name, each in scope.symbols.items()
            if not (each.dimensions or each.is_external)
        }
        return scalars - called - by_address

    def _is_given(self, name: str, entry: Value, lists: Sequence[list[str]]) -> Value:
        is_given = self._builder.constant(0, "i1")
        for number, names in enumerate(lists):
            if name in names:
                is_given |= entry.equals(number)
        return is_given

    def _argument_of_entry(
        self, name: str, entry: Value, words: Sequence[Value], lists: Sequence[list[str]]
    ) -> Value:
        """Return the argument that this entry gives a dummy, or else the last that it was given."""
        saved = self._builder.static(f"{self._name}.argument.{name}")
        word = saved.load("i64")
        for number, names in enumerate(lists):
            if name in names:
                word = entry.equals(number).select(words[names.index(name)], word)
        saved.store(word)
        return word

    def _evaluate_adjustable_dimensions(self) -> None:
        frame = self._frame
        # An ENTRY that does not use an array need not give its dimensions.
        may_lack, frame.may_lack_arguments = frame.may_lack_arguments, False
        for symbol in list(self._scope.symbols.values()):
            if symbol.is_adjustable:
                frame.line = symbol.line
                frame.extents[symbol] = [self._builder.constant(1)] * len(symbol.dimensions)
                with frame.diagnostics.error_recovery():
                    frame.extents[symbol] = list(map(self.expressions.index, symbol.dimensions))
        frame.may_lack_arguments = may_lack

    def _epilogue(self) -> None:
        self._builder.start_block(EPILOGUE)
        if self._scope.is_function:
            self._store_result()
        self._frame.spill_all()
        for copy in self._copies:
            self._frame.copy_out(copy)
        self._is_active.store(self._builder.constant(0, "i1"))

    def _store_result(self) -> None:
        """Copy the function's value to RESULT. All its entries' names share one place."""
        frame, result = self._frame, self._builder.static(RESULT, RESULT_TYPE)
        names = [self._scope.symbols[entry.name] for entry in self._scope.entries]
        longest = max(names, key=lambda symbol: frame.machine.size_of(symbol.type))
        frame.operations.store(result, frame.load(frame.whole(longest)))
