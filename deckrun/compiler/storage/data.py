"""What DATA statements put in storage before the job starts."""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.limits import DATA_ITEMS, STORAGE_BYTES
from deckrun.compiler.storage.constants import AnyConstant, justification, stored
from deckrun.compiler.storage.folding import Folder
from deckrun.compiler.storage.layout import Storage, element_index
from deckrun.compiler.storage.scope import Scope, Symbol
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.lines import Line, Text


class _Elements(NamedTuple):
    """Elements that follow one another."""

    name: tree.Name
    symbol: Symbol
    first: int
    length: int


class _Repeated(NamedTuple):
    times: int
    constant: AnyConstant


class Initialiser:
    def __init__(self, storage: Storage, diagnostics: Diagnostics) -> None:
        self._storage, self._machine, self._diagnostics = storage, storage.machine, diagnostics
        self._turns = self._bytes = 0

    def initialise(self, scope: Scope) -> None:
        for line, data in scope.data:
            for targets, values in data.groups:
                with self._diagnostics.error_recovery():
                    runs = list(self._runs(scope, line, targets, scope.folder))
                    folded = [_folded(each, scope.folder, line) for each in values]
                    self._fill(line, runs, deque(each for each in folded if each.times > 0))

    def _fill(self, line: Line, runs: Sequence[_Elements], values: deque[_Repeated]) -> None:
        for run in runs:
            done = 0
            while values and done < run.length:
                done += self._take(line, run, done, values)
            if done < run.length:
                message = f"the constants run out at {run.name.name}, so the rest stays zero"
                self._diagnostics.warn(message, line.place(run.name.span))
                return
        # The compilers of the day went on through an array from the one element that was named.
        last = runs[-1]
        done, rest = last.length, last._replace(length=last.symbol.count - last.first)
        while values and len(runs) == 1 and done < rest.length:
            done += self._take(line, rest, done, values)
        if values:
            place = line.place(values[0].constant.span)
            self._diagnostics.warn("there are more constants than variables to take them", place)

    def _take(self, line: Line, run: _Elements, done: int, values: deque[_Repeated]) -> int:
        """Store the next constant as often as it repeats and fits. Gives the elements filled."""
        times, constant = values.popleft()
        symbol, first = run.symbol, run.first + done
        size = self._machine.size_of(symbol.type)
        data = stored(constant, symbol.type, self._machine, line)
        if isinstance(constant, Text):  # long text runs on through an array
            characters = self._machine.characters
            wanted = max(-(-characters.size(len(constant.text)) // size), 1)
            may_run_on = run.length > 1 or not values
            room = min(wanted, symbol.count - first if may_run_on else 1)
            data = characters.encode(constant.text, room * size, justification(constant))
        each = len(data) // size
        used = min(times, max((run.length - done) // each, 1))
        if used < times:
            values.appendleft(_Repeated(times - used, constant))
        self._bytes += len(data) * used
        if self._bytes > STORAGE_BYTES:
            raise line.error(f"DATA sets more than the limit of {STORAGE_BYTES >> 20} MiB")
        self._storage.initial.append((symbol.address + first * size, data * used))
        return each * used

    def _runs(
        self, scope: Scope, line: Line, items: Sequence[tree.Item], folder: Folder
    ) -> Iterator[_Elements]:
        for item in items:
            if isinstance(item, tree.ImpliedDo):
                variable, *bounds = item.counter
                first, last, step = (_value(each, folder, line) if each else 1 for each in bounds)
                turns = max((last - first) // step + 1, 1) if step else DATA_ITEMS + 1
                self._turns += turns
                if self._turns > DATA_ITEMS:
                    raise line.error(f"DATA's loops pass the limit of {DATA_ITEMS:,} turns")
                for turn in range(turns):
                    inner = folder.with_integer(variable, first + turn * step)
                    yield from self._runs(scope, line, item.items, inner)
            else:
                assert isinstance(item, tree.Name)
                yield self._run(scope, line, item, folder)

    def _run(self, scope: Scope, line: Line, name: tree.Name, folder: Folder) -> _Elements:
        symbol = scope.variable(name, line)
        if symbol.is_dummy:
            raise line.error(f"{name.name} is an argument, so DATA cannot set it", name.span)
        symbol.is_initialised = True
        area = self._storage.area_of(symbol, scope)
        if name.arguments is None:
            return _Elements(name, symbol, 0, symbol.count)
        subscripts = [_value(each, folder, line) for each in name.arguments]
        index = element_index(symbol, subscripts, name, line)
        if area.size and not 0 <= index < symbol.count:
            raise line.error(f"this element is outside the array {name.name}", name.span)
        return _Elements(name, symbol, index, 1)


def _value(node: tree.Expression, folder: Folder, line: Line) -> int:
    rule = "only whole numbers and the loop's own counter may stand here"
    return folder.require_integer(node, line, rule)


def _folded(value: tree.RepeatedConstant, folder: Folder, line: Line) -> _Repeated:
    """Replace the PARAMETERs in a value and in its repeat count."""
    times, constant = value
    if isinstance(times, tree.Name):
        times = folder.require_integer(times, line, "a repeat count must be a whole number")
    if isinstance(constant, tree.Name | tree.Unary):
        constant = folder.require(constant, line, "this must be a constant")
    return _Repeated(times, constant)
