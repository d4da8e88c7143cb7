"""Resolve each called name: to one of the job's routines, one of the library's, or nothing.

No name is ever looked up in the process. Every routine is one LLVM function. It takes the number
of the entry, the caller's site and a word for each argument, and returns the number of the
alternate return, or 0. A function leaves its value in RESULT. Calls go through a table, so
that an optimised routine can take another's place while the job runs.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from deckrun.compiler.codegen.intrinsics import INTRINSICS
from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.dialect import Extension
from deckrun.compiler.ir import HOT_PREFIX, ROUTINES, Builder, Module, Value
from deckrun.compiler.library import Library
from deckrun.compiler.protocol import ADDRESS_BITS, Area, Halt
from deckrun.compiler.storage.layout import Storage
from deckrun.compiler.storage.scope import Scope
from deckrun.compiler.syntax import tree
from deckrun.compiler.types import Type

RESULT, RESULT_TYPE = "result", "[32 x i8]"
ROOT = tree.OverlayCard(0, 0)


class Procedure(NamedTuple):
    scope: Scope
    number: int  # of the routine
    entry: int = 0
    is_library: bool = False

    @property
    def function_name(self) -> str:
        return f"job.{self.number}"

    @property
    def hot_name(self) -> str:
        return f"{HOT_PREFIX}{self.number}"

    @property
    def header(self) -> tree.Header:
        return self.scope.entries[self.entry]

    @property
    def dummies(self) -> Sequence[tree.Name]:
        return self.scope.dummies_of(self.header)

    @property
    def width(self) -> int:
        """Give the number of arguments of the entry that has most."""
        return max(len(self.scope.dummies_of(each)) for each in self.scope.entries)

    @property
    def type(self) -> Type | None:
        if not self.scope.is_function:
            return None
        shares_arguments = self.header.dummies is None  # and so the function's type too
        return self.scope.type_of(self.scope.name if shares_arguments else self.header.name)

    def call(self, builder: Builder, words: Sequence[Value]) -> Value:
        given = list(words[: len(self.dummies)])
        missing = [builder.constant(0)] * (self.width - len(given))
        entry = builder.constant(self.entry)
        arguments = [entry, builder.site, *given, *missing]
        if self.number in builder.module.hot:
            return builder.call("i64", self.hot_name, *arguments)
        routine = builder.pointer(ROUTINES).offset(self.number, "ptr").load("ptr", is_volatile=True)
        return builder.emit("i64", f"call i64 {routine.text}({', '.join(map(str, arguments))})")


class _Dispatcher(NamedTuple):
    arity: int
    is_function: bool

    @property
    def name(self) -> str:
        return f"dispatch.{'function' if self.is_function else 'subroutine'}.{self.arity}"


class Linker:
    def __init__(
        self,
        scopes: Sequence[Scope],
        storage: Storage,
        diagnostics: Diagnostics,
        ignored: Collection[str],
    ) -> None:
        """Link the job's routines, and add those of the library that they need.

        The `ignored` subroutines do nothing, unless the job has them.
        """
        self.ignored = ignored
        self.routines = [Procedure(scope, number) for number, scope in enumerate(scopes)]
        self.programs: dict[tree.OverlayCard, Procedure] = {}
        self.missing: set[str] = set()
        self._storage, self._machine, self._diagnostics = storage, storage.machine, diagnostics
        self._library = Library(storage.machine, diagnostics)
        self._from_job: dict[str, dict[tree.OverlayCard, Procedure]] = defaultdict(dict)
        self._from_library: dict[str, Procedure] = {}
        self._library_scopes: set[Scope] = set()
        self._address_taken: dict[Procedure | str, Area] = {}  # a name, if its routine is missing
        self._dispatchers: set[_Dispatcher] = set()
        for routine in self.routines:
            self._define(routine)
        for routine in self.routines:  # which grows, since a library routine may call another
            for name in self._external_references(routine.scope):
                if name not in ignored and not self.find(name, routine.scope):
                    self._load_from_library(name)

    def find(self, name: str, caller: Scope) -> Procedure | None:
        return self._find_in_job(name, caller) or self._from_library.get(name)

    def is_in_job(self, name: str) -> bool:
        return bool(self._from_job.get(name))

    def is_intrinsic(self, name: str, caller: Scope) -> bool:
        """Tell whether a reference to a function is compiled in line."""
        machine, symbol = self._machine, caller.symbols.get(name)
        is_end_test = name == "EOF" and Extension.END_TEST in machine.extensions
        if not (name in INTRINSICS or name in machine.word_functions or is_end_test):
            return False
        if name in caller.statement_functions or (symbol and symbol.is_dummy):
            return False
        routine = self._find_in_job(name, caller)
        return not (routine and routine.type)

    def _define(self, routine: Procedure) -> None:
        header, line, _, overlay, _ = routine.scope.routine
        if header.kind == "PROGRAM" and self.programs.setdefault(overlay, routine) != routine:
            message = "this starts a second main program, which is not run; is there a stray END?"
            self._diagnostics.warn(message, line.place())
        elif header.kind in ("SUBROUTINE", "FUNCTION"):
            for entry, each in enumerate(routine.scope.entries):
                if overlay in self._from_job[each.name]:
                    message = f"there is a routine {each.name} already, and that one is used"
                    self._diagnostics.warn(message, line.place())
                self._from_job[each.name].setdefault(overlay, routine._replace(entry=entry))

    def _find_in_job(self, name: str, caller: Scope) -> Procedure | None:
        """Look in the caller's overlay first, and then in those that are loaded with it.

        The library never calls the job, whose names may mean something else.
        """
        by_overlay = self._from_job.get(name)
        if not by_overlay or caller in self._library_scopes:
            return None
        overlay = caller.routine.overlay
        nearest_first = (overlay, overlay._replace(secondary=0), ROOT, *by_overlay)
        return next(by_overlay[each] for each in nearest_first if each in by_overlay)

    def _external_references(self, scope: Scope) -> Iterator[str]:
        """Yield the names that a routine calls, or passes as procedures."""
        dummies = {name for name, symbol in scope.symbols.items() if symbol.is_dummy}
        names = [name for name, symbol in scope.symbols.items() if symbol.is_external]
        for node in scope.nodes:
            if isinstance(node, tree.Call):
                names.append(node.routine.name)
            elif isinstance(node, tree.Name) and self._is_function_call(node, scope):
                names.append(node.name)
        return (name for name in dict.fromkeys(names) if name not in dummies)

    def _is_function_call(self, node: tree.Name, scope: Scope) -> bool:
        is_local = scope.is_array(node.name) or node.name in scope.statement_functions
        return node.arguments is not None and not (is_local or self.is_intrinsic(node.name, scope))

    def _load_from_library(self, name: str) -> None:
        if not (routine := self._library.routine(name)):
            return
        scope = Scope(routine, self._machine, self._diagnostics)
        procedure = Procedure(scope, len(self.routines), is_library=True)
        self.routines.append(procedure)
        self._library_scopes.add(scope)
        # The wrapper of an intrinsic function has another name.
        names = routine.entry_names if name in routine.entry_names else [name]
        for entry, each in enumerate(names):
            self._from_library[each] = procedure._replace(entry=entry)

    # Procedures as arguments.

    def address_of(self, builder: Builder, procedure: Procedure | str) -> Value:
        """Return the word that passes a procedure as an argument."""
        if procedure not in self._address_taken:
            self._address_taken[procedure] = self._storage.new_procedure()
        return builder.constant(self._address_taken[procedure].number << ADDRESS_BITS)

    def call_indirect(
        self, builder: Builder, word: Value, arguments: Sequence[Value], is_function: bool
    ) -> Value:
        dispatcher = _Dispatcher(len(arguments), is_function)
        self._dispatchers.add(dispatcher)
        return builder.call("i64", dispatcher.name, builder.site, word, *arguments)

    def define_dispatchers(self, module: Module) -> None:
        """Make each indirect call a switch, so that it reaches only what the source has passed."""
        for dispatcher in sorted(self._dispatchers):
            builder = Builder(module, *["i64"] * (dispatcher.arity + 2))
            builder.site, word, *arguments = builder.parameters
            blocks = {area.number: builder.new_label() for area in self._address_taken.values()}
            builder.switch(word >> ADDRESS_BITS, blocks)
            builder.halt(Halt.NO_PROCEDURE)
            for procedure, area in self._address_taken.items():
                builder.ret(builder.constant(0))
                builder.start_block(blocks[area.number])
                if isinstance(procedure, Procedure):
                    builder.ret(procedure.call(builder, arguments))
                elif dispatcher.is_function or procedure not in self.ignored:
                    builder.halt(Halt.MISSING_ROUTINE)
            builder.define(dispatcher.name, builder.constant(0))

    # Missing arguments.

    @cached_property
    def may_lack_arguments(self) -> set[Scope]:
        """Give the routines that some call may leave short of data, whose uses need a check."""
        found = {each.scope for each in self.routines if len(each.scope.entries) > 1}
        for routine in self.routines:
            found.update(callee.scope for callee in self._unchecked_callees(routine.scope))
        return found

    def _unchecked_callees(self, scope: Scope) -> Iterator[Procedure]:
        """Yield the routines that this one passes on, gives a procedure, or gives too little."""
        externals = {name for name, symbol in scope.symbols.items() if symbol.is_external}
        for name in externals:
            if callee := self._find_in_job(name, scope):
                yield callee
        for node in scope.nodes:
            if not isinstance(node, tree.Name) or node.arguments is None:
                continue
            if callee := self._find_in_job(node.name, scope):
                names = {each.name for each in node.arguments if isinstance(each, tree.Name)}
                if names & externals or len(node.arguments) < len(callee.dummies):
                    yield callee
