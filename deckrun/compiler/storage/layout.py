"""Give every variable its address.

Names that the source ties together, by COMMON or EQUIVALENCE, form a group, in which each has a
fixed offset. A group becomes one area of storage. Every other variable is an area of its own.
A subscript that stays in its area means what it meant on any machine. One that leaves it finds
whatever this module happened to put there.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.limits import STORAGE_BYTES
from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.protocol import Area
from deckrun.compiler.storage.scope import Scope, Symbol
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.lines import Line
from deckrun.diagnostics import counted

# Unused storage at either end. Programs that ran a little past an array met their other
# variables, and went on. A missing argument, whose address is 0, also lands here.
MARGIN = 4096
_ALIGNMENT = 8


class _Element(NamedTuple):
    symbol: Symbol
    offset: int  # in bytes, from the symbol's start


class _SharedStorage:
    def __init__(self, block: str | None = None) -> None:
        self.block = block
        self.offsets: dict[Symbol, int] = {}

    def offset_of(self, element: _Element) -> int:
        return self.offsets[element.symbol] + element.offset


_Groups = dict[Symbol, _SharedStorage]


class Storage:
    def __init__(self, machine: Machine, diagnostics: Diagnostics) -> None:
        self.machine, self._diagnostics = machine, diagnostics
        self.areas = [Area(0, 0, 0)]
        self.overlay_areas: dict[tree.OverlayCard, list[Area]] = defaultdict(list)
        self.initial: list[tuple[int, bytes]] = []
        self._end = MARGIN

    @property
    def size(self) -> int:
        return self._end + MARGIN

    def size_of(self, symbol: Symbol) -> int:
        return symbol.count * self.machine.size_of(symbol.type)

    def new_area(self, size: int, line: Line) -> Area:
        if self._end + size > STORAGE_BYTES:
            message = f"the job needs more storage than the limit of {STORAGE_BYTES >> 20} MiB"
            self._diagnostics.error(message, line.place())
            size = 0
        self.areas.append(Area(len(self.areas), self._end, size))
        self._end += size + -size % _ALIGNMENT
        return self.areas[-1]

    def new_procedure(self) -> Area:
        self.areas.append(Area(len(self.areas), 0, 0))
        return self.areas[-1]

    def area_of(self, symbol: Symbol, scope: Scope) -> Area:
        """Return a symbol's area. One that is tied to no other is placed when first needed."""
        if not symbol.area:
            symbol.area = self._local_area(self.size_of(symbol), symbol.line, scope)
            symbol.address = symbol.area.start
        return symbol.area

    def place_all(self, scopes: Sequence[Scope]) -> None:
        """Place the arrays and groups. A COMMON block is as long as any routine makes it."""
        blocks: dict[str, list[_SharedStorage]] = defaultdict(list)
        for scope in scopes:
            for group in self._groups(scope):
                if group.block is None:
                    self._place([group], scope)
                else:
                    blocks[group.block].append(group)
            for symbol in scope.symbols.values():
                if symbol.dimensions and not (symbol.is_dummy or symbol.is_shared):
                    self.area_of(symbol, scope)
        for groups in blocks.values():
            self._place(groups, None)

    def _local_area(self, size: int, line: Line, scope: Scope) -> Area:
        area = self.new_area(size, line)
        self.overlay_areas[scope.routine.overlay].append(area)
        return area

    def _place(self, groups: Sequence[_SharedStorage], scope: Scope | None) -> None:
        offsets = {symbol: at for group in groups for symbol, at in group.offsets.items()}
        first = min(offsets.values())
        last = max(offsets, key=lambda symbol: offsets[symbol] + self.size_of(symbol))
        size = offsets[last] + self.size_of(last) - first
        area = self._local_area(size, last.line, scope) if scope else self.new_area(size, last.line)
        for symbol, offset in offsets.items():
            symbol.area, symbol.address = area, area.start + offset - first

    def _groups(self, scope: Scope) -> list[_SharedStorage]:
        group_of: _Groups = {}
        for block, members in scope.blocks.items():
            group, offset = _SharedStorage(block), 0
            for symbol in members:
                group.offsets[symbol], group_of[symbol] = offset, group
                offset += self.size_of(symbol)
        equivalences = scope.equivalences
        if scope.is_function and len(scope.entries) > 1:  # all of its names hold the one result
            results = [tree.Name(entry.name, entry.span) for entry in scope.entries]
            equivalences = [*equivalences, (scope.routine.line, results)]
        for line, names in equivalences:
            with self._diagnostics.error_recovery():
                self._equivalence(scope, line, names, group_of)
        return list(dict.fromkeys(group_of.values()))

    def _equivalence(
        self, scope: Scope, line: Line, names: Sequence[tree.Name], group_of: _Groups
    ) -> None:
        """Merge the groups of the names, so that the elements that they name coincide."""
        anchor = self._element(scope, line, names[0], group_of)
        for name in names:
            element = self._element(scope, line, name, group_of)
            kept, moved = group_of[anchor.symbol], group_of[element.symbol]
            shift = kept.offset_of(anchor) - moved.offset_of(element)
            # A COMMON block never moves, and otherwise moving a lone name is the least work.
            if kept.block is None and (moved.block is not None or len(kept.offsets) == 1):
                kept, moved, shift = moved, kept, -shift
            if problem := _merge(kept, moved, shift):
                raise line.error(f"this EQUIVALENCE of {name.name} {problem}", name.span)
            if moved is not kept:
                group_of |= dict.fromkeys(moved.offsets, kept)

    def _element(self, scope: Scope, line: Line, name: tree.Name, group_of: _Groups) -> _Element:
        """Resolve a name in an EQUIVALENCE, and give it a group if it has none."""
        symbol = scope.variable(name, line)
        if symbol.is_dummy:
            raise line.error(f"{name.name} is an argument, so it has no storage", name.span)
        symbol.is_shared = True
        if symbol not in group_of:
            group_of[symbol] = _SharedStorage()
            group_of[symbol].offsets[symbol] = 0
        rule = "a subscript here must be a whole number"
        subscripts = [
            scope.folder.require_integer(each, line, rule) for each in name.arguments or ()
        ]
        index = element_index(symbol, subscripts, name, line)
        return _Element(symbol, index * self.machine.size_of(symbol.type))


def _merge(kept: _SharedStorage, moved: _SharedStorage, shift: int) -> str | None:
    """Merge one group into another, or return what is wrong with doing so."""
    if kept is moved:
        return "contradicts what has been declared before" if shift else None
    if moved.block is not None:
        return "joins two COMMON blocks"
    if kept.block is not None and min(moved.offsets.values()) + shift < 0:
        return "reaches back past the start of a COMMON block"
    kept.offsets |= {symbol: offset + shift for symbol, offset in moved.offsets.items()}
    return None


def element_index(symbol: Symbol, subscripts: Sequence[int], name: tree.Name, line: Line) -> int:
    """Return an element's index from 0. Subscripts that are left out are 1."""
    if len(subscripts) > max(len(symbol.shape), 1):
        raise line.error(wrong_subscripts(symbol, len(subscripts)), name.span)
    index, stride = 0, 1
    for subscript, extent in zip(subscripts, (*symbol.shape, 1), strict=False):
        index, stride = index + (subscript - 1) * stride, stride * extent
    return index


def wrong_subscripts(symbol: Symbol, count: int) -> str:
    if not symbol.dimensions:
        return f"{symbol.name} has no DIMENSION, so it takes no subscript"
    wanted = counted(len(symbol.dimensions), "subscript")
    return f"{symbol.name} takes {wanted}, and here it has {count}"
