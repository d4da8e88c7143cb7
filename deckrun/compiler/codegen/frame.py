"""One routine's view of storage.

Every variable has a home in the job's one block of storage. A plain local variable is also kept
in a register while its routine runs: it is fetched on entry, and put back on return and around
any call that is given its address. Every other access goes to the block, and a subscripted one
is first held to the area that the array belongs to, which an argument carries with it.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from deckrun.compiler.codegen.operands import Operand, Operations
from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.dialect import Extension
from deckrun.compiler.ir import COLD, Builder, Value
from deckrun.compiler.protocol import ADDRESS_BITS, Area, Control, Halt, Site, Transfer
from deckrun.compiler.storage.layout import Storage
from deckrun.compiler.storage.scope import Scope, Symbol
from deckrun.compiler.syntax.lines import Span
from deckrun.compiler.syntax.scanner import require
from deckrun.compiler.types import DOUBLE, INTEGER, LOGICAL, REAL

STORAGE, AREAS, LAST_ADDRESS = "storage", "areas", "last.address"

_KEPT_IN_REGISTERS = (INTEGER, REAL, DOUBLE, LOGICAL)
_ADDRESS = (1 << ADDRESS_BITS) - 1


class Reference(NamedTuple):
    """A variable or an element, whose address has been checked."""

    symbol: Symbol
    address: Value | int


class _Dummy(NamedTuple):
    word: Value
    address: Value


class Frame:
    def __init__(
        self,
        builder: Builder,
        scope: Scope,
        storage: Storage,
        sites: list[Site],
        diagnostics: Diagnostics,
    ) -> None:
        self.builder, self.scope, self.storage, self.diagnostics = (
            builder,
            scope,
            storage,
            diagnostics,
        )
        self.machine = storage.machine
        self.operations = Operations(builder, storage.machine)
        self.line = scope.routine.line  # of the statement in hand
        self.may_lack_arguments = False
        self.is_library = False  # as deckrun's own routines do
        self.extents: dict[Symbol, list[Value]] = {}  # of arrays with adjustable dimensions
        self.counters: dict[Symbol, Value] = {}  # see `Loop.start`
        self.read: set[Symbol] = set()
        self._sites = sites
        self._dummies: dict[Symbol, _Dummy] = {}
        self._bounds: dict[Symbol, tuple[Value, Value]] = {}
        self._registers: dict[Symbol, Value] = {}
        self._changed: dict[Symbol, None] = {}

    # Messages.

    def require(self, extension: Extension, span: Span) -> None:
        require(self.machine, extension, self.line, span)

    def warn(self, message: str, span: Span | None = None) -> None:
        if not self.is_library:
            self.diagnostics.warn(message, self.line.place(span))

    def new_site(self, subject: str = "", transfer: Transfer | None = None) -> Value:
        if self.is_library:
            return self.builder.site
        self._sites.append(Site(self.scope.name, self.line.cards[0], subject, transfer))
        return self.builder.constant(len(self._sites) - 1)

    @contextmanager
    def about(self, subject: str, transfer: Transfer | None = None) -> Iterator[None]:
        """A fault inside is blamed on the subject."""
        before, self.builder.site = self.builder.site, self.new_site(subject, transfer)
        yield
        self.builder.site = before

    # Finding a variable.

    def bind(self, symbol: Symbol, word: Value) -> None:
        self._dummies[symbol] = _Dummy(word, word & _ADDRESS)

    def whole(self, symbol: Symbol) -> Reference:
        if symbol.is_dummy:
            return Reference(symbol, self._dummies[symbol].address)
        self.storage.area_of(symbol, self.scope)
        return Reference(symbol, symbol.address)

    def element(self, symbol: Symbol, subscripts: Sequence[Operand], is_checked: bool) -> Reference:
        # The constant part of the offset is summed here, and the rest by the compiled code.
        size = self.machine.size_of(symbol.type)
        start, fixed = self.whole(symbol).address, 0
        stride: Value | int = size
        terms = [] if isinstance(start, int) else [start]
        extents = self.extents.get(symbol) or symbol.shape
        for index, subscript in enumerate(subscripts):
            if index:
                stride = _times(stride, extents[index - 1])
            if isinstance(stride, Value):
                terms.append((self.operations.index(subscript) - 1) * stride)
            elif subscript.constant is None:
                terms.append(self.operations.index(subscript) * stride)
                fixed -= stride
            else:
                fixed += (subscript.constant - 1) * stride
        fixed += start if isinstance(start, int) else 0
        area = symbol.area
        if not terms and area and area.start <= fixed <= area.start + area.size - size:
            return Reference(symbol, fixed)
        fixed = (fixed + (1 << 63)) % (1 << 64) - (1 << 63)
        address = sum(terms[1:], terms[0]) + fixed if terms else self.builder.constant(fixed)
        return Reference(symbol, self.bounds_checked(symbol, address) if is_checked else address)

    def bounds_checked(self, symbol: Symbol, address: Value) -> Value:
        """The address, or a harmless one if it is outside storage."""
        with self.about(symbol.name):
            return check_bounds(self.builder, address, *self.bounds(symbol))

    def bounds(self, symbol: Symbol) -> tuple[Value, Value]:
        """Where its area starts, and at how many addresses there an element may start."""
        spare = self.machine.size_of(symbol.type) - 1
        if not symbol.is_dummy:
            _, start, size = self.storage.area_of(symbol, self.scope)
            return self.builder.constant(start), self.builder.constant(max(size - spare, 0))
        if symbol not in self._bounds:
            with self.builder.in_entry_block():
                number = self._dummies[symbol].word >> ADDRESS_BITS
                row = self.builder.pointer(AREAS).offset(number, "[2 x i64]")
                room = (row.offset(8).load("i64") - spare).at_least(0)
                self._bounds[symbol] = row.load("i64"), room
        return self._bounds[symbol]

    def count(self, symbol: Symbol) -> Value:
        """Of its elements."""
        first, *rest = self.extents.get(symbol) or [
            self.builder.constant(min(symbol.count, _ADDRESS))
        ]
        for extent in rest:
            first = first * extent
        return first

    # Using it.

    def load(self, reference: Reference) -> Operand:
        symbol = reference.symbol
        self.read.add(symbol)
        if register := self._register(symbol):
            word = register.load(self.operations.register(symbol.type))
            return Operand(symbol.type, word, native=self.counters.get(symbol))
        self._check_argument_present(symbol)
        return self.operations.load(symbol.type, self.pointer(reference.address))

    def store(self, reference: Reference, operand: Operand) -> None:
        symbol, operations = reference.symbol, self.operations
        operand = operations.overflow_checked(operations.converted(operand, symbol.type))
        symbol.is_set = True
        if register := self._register(symbol):
            self._changed[symbol] = None
            register.store(operations.in_words(operand).value)
        else:
            self._check_argument_present(symbol)
            operations.store(self.pointer(reference.address), operand)

    def pointer(self, address: Value | int) -> Value:
        return self.builder.pointer(STORAGE).offset(address)

    def argument(self, reference: Reference) -> Value:
        """Use it inside `spilled`."""
        symbol, address = reference
        if symbol.is_dummy:
            dummy = self._dummies[symbol]
            return dummy.word if address is dummy.address else dummy.word & ~_ADDRESS | address
        assert symbol.area
        if isinstance(address, int):
            return self.word_for(symbol.area, address)
        return address | symbol.area.number << ADDRESS_BITS

    def word_for(self, area: Area, address: int) -> Value:
        return self.builder.constant(area.number << ADDRESS_BITS | address)

    def temporary(self, *operands: Operand) -> Value:
        """A copy in storage, as an argument. It is made afresh, so no routine can spoil a 1."""
        size = self.machine.size_of(operands[0].type)
        area = self.storage.new_area(size * len(operands), self.line)
        for index, operand in enumerate(operands):
            self.operations.store(self.pointer(area.start + index * size), operand)
        return self.word_for(area, area.start)

    @contextmanager
    def spilled(self, symbols: Sequence[Symbol]) -> Iterator[None]:
        """Their homes hold their values inside, and may be changed."""
        for symbol in symbols:
            symbol.is_set = True
        registers = [(each, register) for each in symbols if (register := self._register(each))]
        for symbol, register in registers:
            self._spill(symbol, register)
        yield
        for symbol, register in registers:
            self._reload(symbol, register)

    def spill_all(self) -> None:
        for symbol in self._changed:
            self._spill(symbol, self._registers[symbol])

    def is_in_register(self, symbol: Symbol) -> bool:
        """If so, nothing but its own name can change it."""
        is_plain = not (symbol.dimensions or symbol.is_dummy or symbol.is_shared)
        return is_plain and symbol.type in _KEPT_IN_REGISTERS

    def _register(self, symbol: Symbol) -> Value | None:
        if symbol not in self._registers and self.is_in_register(symbol):
            self.storage.area_of(symbol, self.scope)
            with self.builder.in_entry_block():
                register = self.builder.emit(
                    "ptr", f"alloca {self.operations.register(symbol.type)}"
                )
                self._reload(symbol, register)
            self._registers[symbol] = register
        return self._registers.get(symbol)

    def _reload(self, symbol: Symbol, register: Value) -> None:
        register.store(self.operations.load(symbol.type, self.pointer(symbol.address)).value)

    def _spill(self, symbol: Symbol, register: Value) -> None:
        value = register.load(self.operations.register(symbol.type))
        self.operations.store(self.pointer(symbol.address), Operand(symbol.type, value))

    def _check_argument_present(self, symbol: Symbol) -> None:
        if self.may_lack_arguments and symbol.is_dummy and not symbol.dimensions:
            with self.about(symbol.name):
                self.builder.halt_if(self._dummies[symbol].address.equals(0), Halt.MISSING_ARGUMENT)


def _times(left: Value | int, right: Value | int) -> Value | int:
    if isinstance(left, Value):
        return left * right
    return right * left if isinstance(right, Value) else left * right % (1 << 62)


def check_bounds(builder: Builder, address: Value, start: Value, room: Value) -> Value:
    return builder.helper("held", _bounds_check, address, start, room)


def _bounds_check(builder: Builder, address: Value, start: Value, room: Value) -> Value:
    """By way of the offset, so that one register serves both the test and the access."""
    offset = builder.local("i64")
    offset.store(address - start)
    with builder.when(~offset.load("i64").unsigned_less(room), is_unlikely=True):
        stray = builder.helper(
            "strayed", _out_of_bounds, offset.load("i64"), start, attributes=COLD
        )
        offset.store(stray)
    return offset.load("i64") + start


def _out_of_bounds(builder: Builder, offset: Value, start: Value) -> Value:
    builder.halt_if(start.equals(0), Halt.MISSING_ARGUMENT)
    is_inside = (start + offset).unsigned_less(builder.pointer(LAST_ADDRESS).load("i64"))
    builder.halt_if(~is_inside, Halt.WILD_ADDRESS)
    builder.remember_site(Control.OUT_OF_BOUNDS_SITE)
    return is_inside.select(offset, 0)
