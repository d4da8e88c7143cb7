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
from deckrun.compiler.complaints import Complaints
from deckrun.compiler.dialect import Extension
from deckrun.compiler.ir import RARE, Code, Value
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
        self, code: Code, scope: Scope, storage: Storage, sites: list[Site], complaints: Complaints
    ) -> None:
        self.code, self.scope, self.storage, self.complaints = code, scope, storage, complaints
        self.machine = storage.machine
        self.operations = Operations(code, storage.machine)
        self.line = scope.routine.line  # of the statement in hand
        self.may_lack_arguments = False
        self.blames_caller = False  # as deckrun's own routines do
        self.extents: dict[Symbol, list[Value]] = {}  # of arrays with adjustable dimensions
        self.counters: dict[Symbol, Value] = {}  # see `Loop.start`
        self.read: set[Symbol] = set()
        self._sites = sites
        self._dummies: dict[Symbol, _Dummy] = {}
        self._bounds: dict[Symbol, tuple[Value, Value]] = {}
        self._registers: dict[Symbol, Value] = {}
        self._changed: dict[Symbol, None] = {}

    # Messages.

    def need(self, extension: Extension, span: Span) -> None:
        require(self.machine, extension, self.line, span)

    def warn(self, message: str, span: Span | None = None) -> None:
        if not self.blames_caller:
            self.complaints.warn(message, self.line.place(span))

    def new_site(self, subject: str = "", transfer: Transfer | None = None) -> Value:
        if self.blames_caller:
            return self.code.site
        self._sites.append(Site(self.scope.name, self.line.cards[0], subject, transfer))
        return self.code.constant(len(self._sites) - 1)

    @contextmanager
    def about(self, subject: str, transfer: Transfer | None = None) -> Iterator[None]:
        """A fault inside is blamed on the subject."""
        before, self.code.site = self.code.site, self.new_site(subject, transfer)
        yield
        self.code.site = before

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
            elif subscript.known is None:
                terms.append(self.operations.index(subscript) * stride)
                fixed -= stride
            else:
                fixed += (subscript.known - 1) * stride
        fixed += start if isinstance(start, int) else 0
        area = symbol.area
        if not terms and area and area.start <= fixed <= area.start + area.size - size:
            return Reference(symbol, fixed)
        fixed = (fixed + (1 << 63)) % (1 << 64) - (1 << 63)
        address = sum(terms[1:], terms[0]) + fixed if terms else self.code.constant(fixed)
        return Reference(symbol, self.held(symbol, address) if is_checked else address)

    def held(self, symbol: Symbol, address: Value) -> Value:
        """The address, or a harmless one if it is outside storage."""
        with self.about(symbol.name):
            return held_to(self.code, address, *self.bounds(symbol))

    def bounds(self, symbol: Symbol) -> tuple[Value, Value]:
        """Where its area starts, and at how many addresses there an element may start."""
        spare = self.machine.size_of(symbol.type) - 1
        if not symbol.is_dummy:
            _, start, size = self.storage.area_of(symbol, self.scope)
            return self.code.constant(start), self.code.constant(max(size - spare, 0))
        if symbol not in self._bounds:
            with self.code.at_start():
                number = self._dummies[symbol].word >> ADDRESS_BITS
                row = self.code.pointer(AREAS).offset(number, "[2 x i64]")
                room = (row.offset(8).load("i64") - spare).at_least(0)
                self._bounds[symbol] = row.load("i64"), room
        return self._bounds[symbol]

    def count(self, symbol: Symbol) -> Value:
        """Of its elements."""
        first, *rest = self.extents.get(symbol) or [self.code.constant(min(symbol.count, _ADDRESS))]
        for extent in rest:
            first = first * extent
        return first

    # Using it.

    def load(self, reference: Reference) -> Operand:
        symbol = reference.symbol
        self.read.add(symbol)
        if register := self._register(symbol):
            word = register.load(self.operations.register(symbol.type))
            return Operand(symbol.type, word, plain=self.counters.get(symbol))
        self._insist_on(symbol)
        return self.operations.load(symbol.type, self.pointer(reference.address))

    def store(self, reference: Reference, operand: Operand) -> None:
        symbol, operations = reference.symbol, self.operations
        operand = operations.checked(operations.converted(operand, symbol.type))
        symbol.is_set = True
        if register := self._register(symbol):
            self._changed[symbol] = None
            register.store(operations.in_words(operand).value)
        else:
            self._insist_on(symbol)
            operations.store(self.pointer(reference.address), operand)

    def pointer(self, address: Value | int) -> Value:
        return self.code.pointer(STORAGE).offset(address)

    def argument(self, reference: Reference) -> Value:
        """Use it inside `lent`."""
        symbol, address = reference
        if symbol.is_dummy:
            dummy = self._dummies[symbol]
            return dummy.word if address is dummy.address else dummy.word & ~_ADDRESS | address
        assert symbol.area
        if isinstance(address, int):
            return self.word_for(symbol.area, address)
        return address | symbol.area.number << ADDRESS_BITS

    def word_for(self, area: Area, address: int) -> Value:
        return self.code.constant(area.number << ADDRESS_BITS | address)

    def temporary(self, *operands: Operand) -> Value:
        """A copy in storage, as an argument. It is made afresh, so no routine can spoil a 1."""
        size = self.machine.size_of(operands[0].type)
        area = self.storage.new_area(size * len(operands), self.line)
        for index, operand in enumerate(operands):
            self.operations.store(self.pointer(area.start + index * size), operand)
        return self.word_for(area, area.start)

    @contextmanager
    def lent(self, symbols: Sequence[Symbol]) -> Iterator[None]:
        """Their homes hold their values inside, and may be changed."""
        for symbol in symbols:
            symbol.is_set = True
        registers = [(each, register) for each in symbols if (register := self._register(each))]
        for symbol, register in registers:
            self._put_back(symbol, register)
        yield
        for symbol, register in registers:
            self._fetch(symbol, register)

    def put_all_back(self) -> None:
        for symbol in self._changed:
            self._put_back(symbol, self._registers[symbol])

    def is_in_register(self, symbol: Symbol) -> bool:
        """If so, nothing but its own name can change it."""
        is_plain = not (symbol.dimensions or symbol.is_dummy or symbol.is_shared)
        return is_plain and symbol.type in _KEPT_IN_REGISTERS

    def _register(self, symbol: Symbol) -> Value | None:
        if symbol not in self._registers and self.is_in_register(symbol):
            self.storage.area_of(symbol, self.scope)
            with self.code.at_start():
                register = self.code.emit("ptr", f"alloca {self.operations.register(symbol.type)}")
                self._fetch(symbol, register)
            self._registers[symbol] = register
        return self._registers.get(symbol)

    def _fetch(self, symbol: Symbol, register: Value) -> None:
        register.store(self.operations.load(symbol.type, self.pointer(symbol.address)).value)

    def _put_back(self, symbol: Symbol, register: Value) -> None:
        value = register.load(self.operations.register(symbol.type))
        self.operations.store(self.pointer(symbol.address), Operand(symbol.type, value))

    def _insist_on(self, symbol: Symbol) -> None:
        if self.may_lack_arguments and symbol.is_dummy and not symbol.dimensions:
            with self.about(symbol.name):
                self.code.halt_if(self._dummies[symbol].address.equals(0), Halt.MISSING_ARGUMENT)


def _times(left: Value | int, right: Value | int) -> Value | int:
    if isinstance(left, Value):
        return left * right
    return right * left if isinstance(right, Value) else left * right % (1 << 62)


def held_to(code: Code, address: Value, start: Value, room: Value) -> Value:
    return code.helper("held", _held, address, start, room)


def _held(code: Code, address: Value, start: Value, room: Value) -> Value:
    """By way of the offset, so that one register serves both the test and the access."""
    offset = code.local("i64")
    offset.store(address - start)
    with code.when(~offset.load("i64").below(room), is_rare=True):
        stray = code.helper("strayed", _strayed, offset.load("i64"), start, attributes=RARE)
        offset.store(stray)
    return offset.load("i64") + start


def _strayed(code: Code, offset: Value, start: Value) -> Value:
    code.halt_if(start.equals(0), Halt.MISSING_ARGUMENT)
    is_inside = (start + offset).below(code.pointer(LAST_ADDRESS).load("i64"))
    code.halt_if(~is_inside, Halt.WILD_ADDRESS)
    code.remember_site(Control.STRAY_SITE)
    return is_inside.choose(offset, 0)
