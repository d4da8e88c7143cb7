"""Find the variables that are read and never set, by a flow-insensitive analysis of the whole job.

Code generation records each read, each write and each argument that is passed. What a routine does
to a dummy it does to the actual argument, which is followed to a fixed point. A variable then
counts as set if any write could reach its storage, through COMMON and EQUIVALENCE too. Where there
is doubt it counts as set, so a warning is always right.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.lookalikes import likely_meant
from deckrun.compiler.protocol import Area
from deckrun.compiler.storage.layout import Storage
from deckrun.compiler.storage.scope import Scope, Symbol

_MACHINE_CONSTANTS = ("I1MACH", "R1MACH", "D1MACH")


class _Binding(NamedTuple):
    actual: Symbol
    dummy: Symbol


class Usage:
    def __init__(self, storage: Storage) -> None:
        self._storage = storage
        self._read: set[Symbol] = set()
        self._written: set[Symbol] = set()
        self._overrun: set[Symbol] = set()  # written in a way that may go on past their ends
        self._bindings: list[_Binding] = []
        self._passed: set[Symbol] = set()

    def note_read(self, symbol: Symbol) -> None:
        self._read.add(symbol)

    def note_write(self, symbol: Symbol, may_overrun: bool = False) -> None:
        self._written.add(symbol)
        # Old programs clear a whole COMMON block through its first array, or one declared A(1).
        if may_overrun or symbol.dimensions:
            self._overrun.add(symbol)

    def note_argument(self, actual: Symbol, dummy: Symbol) -> None:
        self._bindings.append(_Binding(actual, dummy))
        self._passed.add(actual)

    def is_written(self, symbol: Symbol) -> bool:
        return symbol in self._written or symbol.is_initialised

    def may_be_read(self, symbol: Symbol) -> bool:
        return symbol in self._read or symbol in self._passed

    def may_be_set(self, symbol: Symbol) -> bool:
        """Tell whether anything so far has set it, or has been given it as an argument."""
        return self.is_written(symbol) or symbol in self._passed

    def warn_of_unset(
        self,
        scopes: Sequence[Scope],
        diagnostics: Diagnostics,
        is_excused: Callable[[Symbol, Scope], bool] = lambda *_: False,
    ) -> None:
        """Warn of each variable that is read and never set, once for each place in storage."""
        for marked in (self._read, self._written, self._overrun):
            self._propagate(marked)
        writes = self._writes_by_area(scopes)
        reported: set[int] = set()
        for scope in scopes:
            for symbol in self._unset_in(scope, writes):
                if symbol.address not in reported and not is_excused(symbol, scope):
                    reported.add(symbol.address)
                    diagnostics.warn(self._message(symbol, scope), symbol.line.place(symbol.span))

    def _propagate(self, marked: set[Symbol]) -> None:
        """Mark each actual argument whose dummy is marked, through any depth of calls."""
        actuals = defaultdict(list)
        for actual, dummy in self._bindings:
            actuals[dummy].append(actual)
        pending = list(marked)
        while pending:
            for actual in actuals[pending.pop()]:
                if actual not in marked:
                    marked.add(actual)
                    pending.append(actual)

    def _writes_by_area(self, scopes: Iterable[Scope]) -> dict[Area, list[range]]:
        writes = defaultdict(list)
        for scope in scopes:
            for symbol in scope.symbols.values():
                if symbol.area and self.is_written(symbol):
                    writes[symbol.area].append(self._reach(symbol, symbol.area))
        return writes

    def _reach(self, symbol: Symbol, area: Area) -> range:
        extent = self._extent(symbol)
        return range(extent.start, area.start + area.size) if symbol in self._overrun else extent

    def _extent(self, symbol: Symbol) -> range:
        return range(symbol.address, symbol.address + self._storage.size_of(symbol))

    def _unset_in(self, scope: Scope, writes: dict[Area, list[range]]) -> Iterator[Symbol]:
        for symbol in scope.symbols.values():
            if symbol.area and symbol in self._read:
                extent = self._extent(symbol)
                written = writes.get(symbol.area, ())
                if not any(
                    each.start < extent.stop and extent.start < each.stop for each in written
                ):
                    yield symbol

    def _message(self, symbol: Symbol, scope: Scope) -> str:
        message = f"nothing gives {symbol.name} a value, so it is 0"
        if scope.name in _MACHINE_CONSTANTS:
            return f"{message}; without this routine, deckrun's own {scope.name} would be used"
        meant = self._lookalike(symbol, scope)
        return f"{message}; is {meant} meant?" if meant else message

    def _lookalike(self, symbol: Symbol, scope: Scope) -> str | None:
        others = [each for each in scope.symbols.values() if each.is_dummy or self.is_written(each)]
        return likely_meant(symbol.name, {each.name for each in others})
