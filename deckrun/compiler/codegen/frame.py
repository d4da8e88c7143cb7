"""One routine's view of storage.

Every variable has a home in the job's one block of storage. A plain local variable is also kept
in a register while its routine runs: it is loaded on entry, spilled on return, and spilled and
reloaded around any call that is given its address. Every other access goes to the block. A
subscripted one has a bounds check against the array's area, which an argument carries with it.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from deckrun.compiler.codegen.operands import Operand, Operations
from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.dialect import Extension
from deckrun.compiler.ir import COLD, Builder, Value
from deckrun.compiler.protocol import (
    ADDRESS_BITS,
    SITE_BITS,
    Area,
    Connection,
    Halt,
    Notice,
    Site,
    Transfer,
)
from deckrun.compiler.storage.layout import Storage
from deckrun.compiler.storage.scope import Scope, Symbol
from deckrun.compiler.syntax.lines import Span
from deckrun.compiler.syntax.scanner import require
from deckrun.compiler.types import DOUBLE, INTEGER, LOGICAL, REAL
from deckrun.compiler.usage import Usage

STORAGE, AREAS, LAST_ADDRESS = "storage", "areas", "last.address"

_KEPT_IN_REGISTERS = (INTEGER, REAL, DOUBLE, LOGICAL)
_ADDRESS = (1 << ADDRESS_BITS) - 1
_CALLER = (1 << SITE_BITS) - 1


class Reference(NamedTuple):
    """A variable or an element, whose address has been checked."""

    symbol: Symbol
    address: Value | int


class _DummyArgument(NamedTuple):
    word: Value
    address: Value


class CopiedArgument(NamedTuple):
    symbol: Symbol
    own_address: int
    actual_address: Value  # the same, if this call gave no argument for it


class JobContext(NamedTuple):
    """What all of a job's routines share while they are compiled."""

    storage: Storage
    sites: list[Site]
    diagnostics: Diagnostics
    usage: Usage
    is_fortran_77: bool
    areas: dict[Scope, list[Area]]  # that each routine's code has asked for, in order


class Frame:
    def __init__(self, builder: Builder, scope: Scope, job: JobContext) -> None:
        self.builder, self.scope = builder, scope
        self.storage, self.diagnostics, self.usage = job.storage, job.diagnostics, job.usage
        self.machine, self.is_fortran_77 = job.storage.machine, job.is_fortran_77
        self.operations = Operations(builder, self.machine)
        self.line = scope.routine.line  # of the statement in hand
        self.may_lack_arguments = False
        self.is_library = False  # if so, its faults are blamed on its caller
        self.guard_depth = 0  # see `guards`
        self.extents: dict[Symbol, list[Value]] = {}  # of arrays with adjustable dimensions
        self.counters: dict[Symbol, Value] = {}  # see `Loop.start`
        self._sites = job.sites
        self._areas, self._areas_used = job.areas.setdefault(scope, []), 0
        self._dummies: dict[Symbol, _DummyArgument] = {}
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
        """Return the word that names this place in the source to the run-time library."""
        if not self.is_library:
            return self.builder.constant(self._add_site(subject, transfer))
        if not transfer:
            return self.builder.site
        return self.builder.site & _CALLER | self._add_site(subject, transfer) << SITE_BITS

    def text_site(self, text: str) -> Value:
        """Return the word that names a text constant to the run-time library."""
        return self.builder.constant(self._add_site(text, None))

    def connection_site(self, connection: Connection) -> Value:
        return self.builder.constant(self._add_site("", None, connection))

    def _add_site(
        self, subject: str, transfer: Transfer | None, connection: Connection | None = None
    ) -> int:
        self._sites.append(Site(self.scope.name, self.line.cards[0], subject, transfer, connection))
        return len(self._sites) - 1

    @contextmanager
    def about(self, subject: str, transfer: Transfer | None = None) -> Iterator[None]:
        """Blame any fault inside the block on the subject."""
        before, self.builder.site = self.builder.site, self.new_site(subject, transfer)
        yield
        self.builder.site = before

    # Finding a variable.

    def bind(self, symbol: Symbol, word: Value) -> None:
        self._dummies[symbol] = _DummyArgument(word, word & _ADDRESS)

    def bind_copy(self, symbol: Symbol, word: Value, is_given: Value) -> CopiedArgument:
        """Give a dummy storage of its own, and copy the argument into it if this entry has one."""
        area = self._new_area(self.machine.size_of(symbol.type))
        address = word & _ADDRESS
        copy = CopiedArgument(
            symbol, area.start, (is_given & address.not_equals(0)).select(address, area.start)
        )
        self.operations.store(
            self.pointer(area.start),
            self.operations.load(symbol.type, self.pointer(copy.actual_address)),
        )
        own = self._argument_word(area, area.start)
        self.bind(symbol, address.not_equals(0).select(own, 0) if self.may_lack_arguments else own)
        return copy

    def copy_out(self, copy: CopiedArgument) -> None:
        if self.usage.may_be_set(copy.symbol):
            value = self.operations.load(copy.symbol.type, self.pointer(copy.own_address))
            self.operations.store(self.pointer(copy.actual_address), value)

    def whole(self, symbol: Symbol) -> Reference:
        if symbol.is_dummy:
            return Reference(symbol, self._dummies[symbol].address)
        self.storage.area_of(symbol, self.scope)
        return Reference(symbol, symbol.address)

    def element(self, symbol: Symbol, subscripts: Sequence[Operand], is_checked: bool) -> Reference:
        constant, terms = self._address_terms(symbol, subscripts)
        area, size = symbol.area, self.machine.size_of(symbol.type)
        if not terms and area and area.start <= constant <= area.start + area.size - size:
            return Reference(symbol, constant)
        constant = (constant + (1 << 63)) % (1 << 64) - (1 << 63)  # as a signed word
        address = sum(terms[1:], terms[0]) + constant if terms else self.builder.constant(constant)
        return Reference(symbol, self.bounds_checked(symbol, address) if is_checked else address)

    def _address_terms(
        self, symbol: Symbol, subscripts: Sequence[Operand]
    ) -> tuple[int, list[Value]]:
        """Split an element's address into a constant, and terms that are summed at run time."""
        start = self.whole(symbol).address
        constant, terms = (start, []) if isinstance(start, int) else (0, [start])
        extents = self.extents.get(symbol) or symbol.shape
        stride: Value | int = self.machine.size_of(symbol.type)
        for dimension, subscript in enumerate(subscripts):
            if dimension:
                stride = _times(stride, extents[dimension - 1])
            if isinstance(stride, Value):
                terms.append((self.operations.index(subscript) - 1) * stride)
            elif subscript.constant is None:
                terms.append(self.operations.index(subscript) * stride)
                constant -= stride
            else:
                constant += (subscript.constant - 1) * stride
        return constant, terms

    def bounds_checked(self, symbol: Symbol, address: Value) -> Value:
        """Emit a bounds check. Return the address, or a harmless one if it is wild."""
        with self.about(symbol.name):
            return check_bounds(self.builder, address, *self.bounds(symbol))

    def bounds(self, symbol: Symbol) -> tuple[Value, Value]:
        """Return where a symbol's area starts, and at how many addresses an element may start."""
        spare = self.machine.size_of(symbol.type) - 1
        if not symbol.is_dummy:
            _, start, size = self.storage.area_of(symbol, self.scope)
            return self.builder.constant(start), self.builder.constant(max(size - spare, 0))
        if symbol not in self._bounds:
            with self.builder.in_entry_block():
                number = self._dummies[symbol].word >> ADDRESS_BITS
                row = self.builder.pointer(AREAS).offset(number, "[2 x i64]")
                length = (row.offset(8).load("i64") - spare).at_least(0)
                self._bounds[symbol] = row.load("i64"), length
        return self._bounds[symbol]

    def count(self, symbol: Symbol) -> Value:
        """Return the number of an array's elements."""
        if symbol.has_assumed_size:
            raise self.line.error(f"the size of {symbol.name} is *, so it needs a subscript here")
        first, *rest = self.extents.get(symbol) or [
            self.builder.constant(min(symbol.count, _ADDRESS))
        ]
        for extent in rest:
            first = first * extent
        return first

    # Using it.

    def load(self, reference: Reference) -> Operand:
        symbol = reference.symbol
        self.usage.note_read(symbol)
        if register := self._register(symbol):
            word = register.load(self.operations.register(symbol.type))
            return Operand(symbol.type, word, native=self.counters.get(symbol))
        self._check_argument_present(symbol)
        return self.operations.load(symbol.type, self.pointer(reference.address))

    def store(self, reference: Reference, operand: Operand) -> None:
        symbol, operations = reference.symbol, self.operations
        operand = operations.overflow_checked(operations.converted(operand, symbol.type))
        self.usage.note_write(symbol)
        if register := self._register(symbol):
            self._changed[symbol] = None
            register.store(operations.in_words(operand).value)
        else:
            self._check_argument_present(symbol)
            operations.store(self.pointer(reference.address), operand)

    def pointer(self, address: Value | int) -> Value:
        return self.builder.pointer(STORAGE).offset(address)

    def argument(self, reference: Reference) -> Value:
        """Return the word that passes a reference as an argument. Use it inside `spilled`."""
        symbol, address = reference
        if symbol.is_dummy:
            dummy = self._dummies[symbol]
            return dummy.word if address is dummy.address else dummy.word & ~_ADDRESS | address
        assert symbol.area
        if isinstance(address, int):
            return self._argument_word(symbol.area, address)
        return address | symbol.area.number << ADDRESS_BITS

    def _new_area(self, size: int) -> Area:
        """Return storage for the code's own use. A routine that is made again gets the same."""
        if self._areas_used == len(self._areas):
            self._areas.append(self.storage.new_area(size, self.line))
        self._areas_used += 1
        return self._areas[self._areas_used - 1]

    def _argument_word(self, area: Area, address: int) -> Value:
        return self.builder.constant(area.number << ADDRESS_BITS | address)

    def temporary(self, *operands: Operand) -> Value:
        """Pass a copy in storage. It is made afresh, so that no routine can change a constant."""
        size = self.machine.size_of(operands[0].type)
        area = self._new_area(size * len(operands))
        for index, operand in enumerate(operands):
            self.operations.store(self.pointer(area.start + index * size), operand)
        return self._argument_word(area, area.start)

    @contextmanager
    def spilled(self, symbols: Sequence[Symbol]) -> Iterator[None]:
        """Spill these variables to storage for the block, and reload them after it."""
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
        """Tell whether it is kept in a register, so that only its own name can change it."""
        is_aliased = symbol.is_dummy or symbol.is_shared or symbol.name in self.scope.escaping
        return not (is_aliased or symbol.dimensions) and symbol.type in _KEPT_IN_REGISTERS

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


def check_bounds(builder: Builder, address: Value, start: Value, length: Value) -> Value:
    return builder.helper("bounds.check", _bounds_check, address, start, length)


def _bounds_check(builder: Builder, address: Value, start: Value, length: Value) -> Value:
    """Check the offset, so that one register serves both the test and the access."""
    offset = builder.local("i64")
    offset.store(address - start)
    with builder.when(~offset.load("i64").unsigned_less(length), is_unlikely=True):
        replacement = builder.helper(
            "out.of.bounds", _out_of_bounds, offset.load("i64"), start, attributes=COLD
        )
        offset.store(replacement)
    return offset.load("i64") + start


def _out_of_bounds(builder: Builder, offset: Value, start: Value) -> Value:
    builder.halt_if(start.equals(0), Halt.MISSING_ARGUMENT)
    is_inside = (start + offset).unsigned_less(builder.pointer(LAST_ADDRESS).load("i64"))
    builder.halt_if(~is_inside, Halt.WILD_ADDRESS)
    builder.notice(Notice.OUT_OF_BOUNDS)
    return is_inside.select(offset, 0)
