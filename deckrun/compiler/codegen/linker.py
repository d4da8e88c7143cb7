"""What a called name means: one of the job's routines, one of deckrun's, or nothing.

No name is ever looked up in the process. Every routine is one LLVM function. It takes the number
of the entry, the caller's site and a word for each argument, and gives the number of the
alternate return, or 0. A function leaves its value in RESULT.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from deckrun.cards.card import to_cards
from deckrun.compiler.codegen.intrinsics import INTRINSICS
from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.ir import Builder, Module, Value
from deckrun.compiler.protocol import ADDRESS_BITS, Area, Halt
from deckrun.compiler.storage.layout import Storage
from deckrun.compiler.storage.scope import Scope
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.routines import parse
from deckrun.compiler.types import Type

RESULT, RESULT_TYPE = "result", "[32 x i8]"
ROOT = tree.OverlayCard(0, 0)

_LIBRARY = """\
      SUBROUTINE EXIT
      STOP
      END
"""


class Procedure(NamedTuple):
    scope: Scope
    number: int  # of the routine
    entry: int = 0
    is_library: bool = False

    @property
    def function_name(self) -> str:
        return f"job.{self.number}"

    @property
    def header(self) -> tree.Header:
        return self.scope.entries[self.entry]

    @property
    def dummies(self) -> Sequence[tree.Name]:
        return self.scope.dummies_of(self.header)

    @property
    def width(self) -> int:
        """The arguments of the entry that has most."""
        return max(len(self.scope.dummies_of(each)) for each in self.scope.entries)

    @property
    def type(self) -> Type | None:
        if not self.scope.is_function:
            return None
        return self.scope.type_of(
            (self.scope.entries[0] if self.header.dummies is None else self.header).name
        )

    def call(self, builder: Builder, words: Sequence[Value]) -> Value:
        given = [*words[: len(self.dummies)], *[builder.constant(0)] * self.width][: self.width]
        return builder.call(
            "i64", self.function_name, builder.constant(self.entry), builder.site, *given
        )


class Linker:
    def __init__(self, scopes: Sequence[Scope], storage: Storage, diagnostics: Diagnostics) -> None:
        self.routines = [Procedure(scope, number) for number, scope in enumerate(scopes)]
        self.programs: dict[tree.OverlayCard, Procedure] = {}
        self.missing: set[str] = set()
        self._storage, self._diagnostics = storage, diagnostics
        self._named: dict[str, dict[tree.OverlayCard, Procedure]] = defaultdict(dict)
        self._from_library: dict[str, Procedure] = {}
        self._passed: dict[Procedure | str, Area] = {}  # a name, if its routine is missing
        self._arities: set[int] = set()
        for routine in self.routines:
            self._enter(routine)

    def _enter(self, routine: Procedure) -> None:
        header, line, _, overlay, _ = routine.scope.routine
        if header.kind == "PROGRAM" and self.programs.setdefault(overlay, routine) != routine:
            message = "this starts a second main program, which is not run; is there a stray END?"
            self._diagnostics.warn(message, line.place())
        elif header.kind in ("SUBROUTINE", "FUNCTION"):
            for entry, each in enumerate(routine.scope.entries):
                if overlay in self._named[each.name]:
                    message = f"there is a routine {each.name} already, and that one is used"
                    self._diagnostics.warn(message, line.place())
                self._named[each.name].setdefault(overlay, routine._replace(entry=entry))

    def own(self, name: str, caller: Scope) -> Procedure | None:
        """The job's own: in the caller's overlay, or in one that is loaded with it."""
        if not (found := self._named.get(name)):
            return None
        overlay = caller.routine.overlay
        nearest = (overlay, overlay._replace(secondary=0), ROOT, *found)
        return next((found[each] for each in nearest if each in found), None)

    def find(self, name: str, caller: Scope) -> Procedure | None:
        """An intrinsic function is wrapped in a routine, for when it is an argument."""
        if found := self.own(name, caller) or self._from_library.get(name):
            return found
        intrinsic = INTRINSICS.get(name)
        if intrinsic and intrinsic.takes and intrinsic.arguments:
            dummies = ",".join("AB"[: intrinsic.arguments])
            gives = intrinsic.takes.part if name.endswith(("ABS", "IMAG")) else intrinsic.takes
            lines = [f"{intrinsic.gives or gives} FUNCTION F({dummies})", f"{intrinsic.takes} A,B"]
            lines += [f"F={name}({dummies})", "END"]
            (routine,) = self._parsed("".join(f"      {line}\n" for line in lines))
        elif name in self._library:
            routine = self._library[name]
        else:
            return None
        scope = Scope(routine, self._diagnostics)
        self._from_library[name] = Procedure(scope, len(self.routines), is_library=True)
        self.routines.append(self._from_library[name])
        return self._from_library[name]

    @cached_property
    def _library(self) -> dict[str, tree.Routine]:
        routines = self._parsed(_LIBRARY + self._storage.machine.library)
        return {each.header.name: each for each in routines}

    def _parsed(self, source: str) -> list[tree.Routine]:
        cards = list(to_cards(source.splitlines(), "<library>"))
        return parse(cards, self._storage.machine, self._diagnostics)

    # Procedures as arguments.

    def word_for(self, builder: Builder, procedure: Procedure | str) -> Value:
        if procedure not in self._passed:
            self._passed[procedure] = self._storage.new_procedure()
        return builder.constant(self._passed[procedure].number << ADDRESS_BITS)

    def call_indirect(self, builder: Builder, word: Value, arguments: Sequence[Value]) -> Value:
        self._arities.add(len(arguments))
        return builder.call("i64", f"through.{len(arguments)}", builder.site, word, *arguments)

    def define_dispatchers(self, module: Module) -> None:
        """They can reach only what the source has passed as a procedure."""
        for arity in sorted(self._arities):
            builder = Builder(module, *["i64"] * (arity + 2))
            builder.site, word, *arguments = builder.parameters
            labels = {area.number: builder.new_label() for area in self._passed.values()}
            builder.switch(word >> ADDRESS_BITS, labels)
            builder.halt(Halt.NO_PROCEDURE)
            for procedure, area in self._passed.items():
                builder.ret(builder.constant(0))
                builder.start_block(labels[area.number])
                if isinstance(procedure, str):
                    builder.halt(Halt.MISSING_ROUTINE)
                else:
                    builder.ret(procedure.call(builder, arguments))
            builder.define(f"through.{arity}", builder.constant(0))

    def may_lack_arguments(self) -> set[Scope]:
        """The routines that some call may leave short of data, so that each use needs a check."""
        doubtful = {each.scope for each in self.routines if len(each.scope.entries) > 1}
        for scope in (each.scope for each in self.routines):
            externals = {name for name, symbol in scope.symbols.items() if symbol.is_external}
            doubtful |= {each.scope for name in externals if (each := self.own(name, scope))}
            for part in scope.nodes:
                if isinstance(part, tree.Name) and (callee := self.own(part.name, scope)):
                    given = part.arguments or ()
                    names = {each.name for each in given if isinstance(each, tree.Name)}
                    is_call = part.arguments is not None
                    if is_call and (names & externals or len(given) < len(callee.dummies)):
                        doubtful.add(callee.scope)
        return doubtful
