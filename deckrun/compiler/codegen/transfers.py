"""Compile READ, WRITE and their kin. Compiled code walks the list, and Python does the editing."""

from collections.abc import Callable, Sequence
from functools import partial

from deckrun.compiler.codegen.expressions import ExpressionCompiler
from deckrun.compiler.codegen.frame import STORAGE, Frame, Reference, check_bounds
from deckrun.compiler.codegen.loops import Loop
from deckrun.compiler.codegen.operands import Operand, Operations
from deckrun.compiler.ir import Builder, Value
from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.protocol import (
    BEGIN,
    DEVICE_UNITS,
    END,
    QUEUE_WORDS,
    UNIT,
    Connection,
    Control,
    Member,
    Request,
    Status,
    Transfer,
)
from deckrun.compiler.storage.scope import Symbol
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.lines import Text
from deckrun.compiler.types import INTEGER, TYPELESS, Type

_POSITIONINGS = {
    "REWIND": Request.REWIND,
    "BACKSPACE": Request.BACKSPACE,
    "ENDFILE": Request.END_FILE,
}


class Transfers:
    def __init__(
        self, frame: Frame, expressions: ExpressionCompiler, target: Callable[[tree.Label], str]
    ) -> None:
        """Take `target`, which returns the block to jump to for a label."""
        self._frame, self._builder = frame, frame.builder
        self._expressions, self._target = expressions, target

    def positioning(self, node: tree.Positioning) -> None:
        self._builder.request(_POSITIONINGS[node.word], self._expressions.index(node.unit))

    def define_files(self, node: tree.DefineFile) -> None:
        for unit, records, size, in_words, name in node.files:
            pointer = self._expressions.symbol(name)
            if pointer.type.kind != "integer":
                raise self._frame.line.error(f"{name.name} must be an INTEGER", name.span)
            word_size = self._frame.machine.integers.size if in_words else 1
            self._builder.request(
                Request.PREPARE, self._address(self._frame.whole(pointer)), pointer.type.tag
            )
            self._builder.request(Request.DEFINE_FILE, unit, records, size * word_size)

    def open_or_close(self, node: tree.OpenOrClose) -> None:
        frame, builder = self._frame, self._builder
        unit = self._expressions.index(node.unit)
        is_handled = bool(node.error or node.outcome)
        builder.site = frame.connection_site(Connection(node.file, node.status, is_handled))
        status = builder.request(Request.OPEN if node.word == "OPEN" else Request.CLOSE, unit)
        if node.outcome:
            variable = self._expressions.reference(node.outcome)
            self._expressions.assign(
                variable, frame.operations.from_index(status), node.outcome.span
            )
        self._branch_on(status, None, node.error)

    def transfer(self, node: tree.InputOutput) -> None:
        frame, builder, expressions = self._frame, self._builder, self._expressions
        if isinstance(node.unit, str):
            unit = builder.constant(DEVICE_UNITS[node.unit])
        else:
            unit = expressions.index(node.unit)
        transfer, in_storage, format_word = self._described(node)
        position: Value | int = expressions.index(node.record) if node.record else 0
        if node.text:
            text = self._array_or_element(node.text)
            self._note_use(text.symbol, is_written=not node.is_read)
            position, in_storage = frame.argument(text), [*in_storage, text.symbol]
        with frame.spilled(in_storage), frame.about("", transfer):
            if transfer.editing == "array" or transfer.medium != "unit":
                builder.request(Request.PREPARE, format_word, position)
            status = self._read(unit, node.items) if node.is_read else self._write(unit, node.items)
            if not node.is_read and (in_storage or node.record):
                builder.request(Request.EMPTY_QUEUE)  # while storage is as the WRITE left it
        self._branch_on(status, node.end, node.error)

    def _branch_on(self, status: Value, end: tree.Label | None, error: tree.Label | None) -> None:
        branches = {Status.END.value: end, Status.ERROR.value: error}
        if blocks := {case: self._target(label) for case, label in branches.items() if label}:
            self._builder.switch(status, blocks)

    def _array_or_element(self, name: tree.Name) -> Reference:
        return self._expressions.variable(name) or self._expressions.reference(name)

    def _note_use(self, symbol: Symbol, is_written: bool) -> None:
        if is_written:
            self._frame.usage.note_write(symbol, may_overrun=True)
        else:
            self._frame.usage.note_read(symbol)

    def _described(self, node: tree.InputOutput) -> tuple[Transfer, list[Symbol], Value | int]:
        """Describe a transfer, with the variables to spill and the array that holds its FORMAT."""
        frame, scope, format = self._frame, self._frame.scope, node.format
        transfer = Transfer(
            editing="find" if node.is_find else "list" if format == "*" else "none",
            medium="storage" if node.text else "direct" if node.record else "unit",
            is_read=node.is_read,
            has_end_branch=bool(node.end),
            has_error_branch=bool(node.error),
        )
        if isinstance(format, tree.Label):
            if format.number not in scope.formats:
                raise frame.line.error(f"no FORMAT has the label {format.number}", format.span)
            return transfer._replace(editing="format", format=scope.formats[format.number]), [], 0
        if not isinstance(format, tree.Name):
            return transfer, [], 0
        if symbols := scope.namelists.get(format.name):
            if node.items:
                raise frame.line.error("a NAMELIST transfer has no list of its own", format.span)
            members = [self._member(symbol, node.is_read) for symbol in symbols]
            transfer = transfer._replace(editing="namelist", group=format.name, members=members)
            return transfer, symbols, 0
        array = self._array_or_element(format)
        symbol = array.symbol
        if not (
            symbol.dimensions
            or symbol.is_dummy
            or symbol.is_shared
            or frame.usage.may_be_set(symbol)
        ):
            raise frame.line.error(f"{format.name} is no array and no NAMELIST", format.span)
        frame.usage.note_read(symbol)
        return transfer._replace(editing="array"), [symbol], frame.argument(array)

    def _member(self, symbol: Symbol, is_read: bool) -> Member:
        """Describe a member of a NAMELIST. A dummy's address and extents are sent at run time."""
        frame, builder = self._frame, self._builder
        address = frame.whole(symbol).address
        if is_read:
            frame.usage.note_write(symbol)
        if isinstance(address, int):
            return Member(symbol.name, symbol.type, address, symbol.shape)
        if symbol.has_assumed_size:
            raise frame.line.error(f"the size of {symbol.name} is *, so it cannot be in a NAMELIST")
        for number in (address, *(frame.extents.get(symbol) or symbol.shape)):
            builder.request(Request.DESCRIBE_MEMBER, number)
        return Member(symbol.name, symbol.type, 0, (0,) * len(symbol.dimensions), is_dummy=True)

    def _each(self, items: Sequence[tree.Item], action: Callable[[tree.Expression], None]) -> None:
        for item in items:
            if isinstance(item, tree.ImpliedDo):
                loop = Loop(self._frame, self._expressions, item.counter)
                loop.start()
                self._each(item.items, action)
                loop.close()
            else:
                action(item)

    def _address(self, reference: Reference) -> Value:
        address = reference.address
        return self._builder.constant(address) if isinstance(address, int) else address

    def _read(self, unit: Value, items: Sequence[tree.Item]) -> Value:
        builder, done = self._builder, self._builder.new_label()
        builder.jump_if(builder.request(Request.READ, unit).not_equals(Status.DONE.value), done)
        self._each(items, partial(self._read_item, done=done))
        builder.start_block(done)
        return builder.request(Request.END_READ)

    def _read_item(self, node: tree.Expression, done: str) -> None:
        assert isinstance(node, tree.Name)
        frame, builder = self._frame, self._builder
        reference = self._array_or_element(node)
        symbol, address, count = reference.symbol, self._address(reference), builder.constant(1)
        frame.usage.note_write(symbol)
        if node.arguments is None and symbol.dimensions:
            count = frame.count(symbol)
            last = address + (count - 1) * frame.machine.size_of(symbol.type)
            frame.bounds_checked(symbol, last)
        with frame.spilled([symbol]), frame.about(symbol.name):
            status = builder.request(Request.READ_ITEMS, symbol.type.tag, address, count)
        builder.jump_if(status.not_equals(Status.DONE.value), done)

    def _write(self, unit: Value, items: Sequence[tree.Item]) -> Value:
        _queue(self._builder, BEGIN, self._builder.site)
        _queue(self._builder, UNIT, unit)
        self._each(items, self._write_item)
        _queue(self._builder, END, self._builder.constant(0))
        return self._builder.constant(Status.DONE.value)

    def _write_item(self, node: tree.Expression) -> None:
        frame, builder = self._frame, self._builder
        known = frame.scope.symbols.get(node.name) if isinstance(node, tree.Name) else None
        if isinstance(node, Text) and node.form not in "LR":
            _queue(builder, TYPELESS.tag, frame.text_site(node.text))
        elif isinstance(node, tree.Name) and known and known.dimensions and node.arguments is None:
            self._write_array(known)
        else:
            operand = self._expressions.value(node)
            if operand.type is TYPELESS:
                operand = frame.operations.converted(operand, INTEGER)
            _queue_operand(frame.operations, operand)

    def _write_array(self, symbol: Symbol) -> None:
        frame, type = self._frame, symbol.type
        frame.usage.note_read(symbol)
        first, count = self._address(frame.whole(symbol)), frame.count(symbol)
        body = partial(_queue_array, frame.machine, type)
        with frame.about(symbol.name):
            self._builder.helper(
                f"queue.array.{type.tag}", body, first, count, *frame.bounds(symbol)
            )


def _queue_array(
    machine: Machine, type: Type, builder: Builder, first: Value, count: Value, *bounds: Value
) -> None:
    operations, counter, header = (
        Operations(builder, machine),
        builder.local("i64"),
        builder.new_label(),
    )
    builder.start_block(header)
    index = counter.load("i64")
    is_running = builder.control(Control.CAUSE).load("i64").equals(0)
    with builder.when((index < count) & is_running):
        address = check_bounds(builder, first + index * machine.size_of(type), *bounds)
        _queue_operand(operations, operations.load(type, builder.pointer(STORAGE).offset(address)))
        counter.store(index + 1)
        builder.jump(header)


def _queue_operand(operations: Operations, operand: Operand) -> None:
    size = operations.machine.size_of(operand.type.part)
    for part in operations.in_words(operand).parts:
        if operand.type.kind in ("real", "complex"):
            operations.machine.reals(operand.type).check_usable(part)
        bits = part if part.type[0] == "i" else part.cast("bitcast", f"i{8 * size}")
        _queue(operations.builder, operand.type.tag, bits.resized(min(8 * size, 64)).resized(64))
        if size > 8:
            _queue(operations.builder, operand.type.tag, (bits >> 64).resized(64))


def _queue(builder: Builder, tag: int, word: Value) -> None:
    builder.helper("queue.word", _append, builder.constant(tag, "i8"), word, attributes="noinline")


def _append(builder: Builder, tag: Value, word: Value) -> None:
    with builder.when(
        builder.control(Control.QUEUED).load("i64").equals(QUEUE_WORDS), is_unlikely=True
    ):
        builder.request(Request.EMPTY_QUEUE)
    with builder.when(builder.control(Control.CAUSE).load("i64").equals(0)):
        count = builder.control(Control.QUEUED).load("i64")
        builder.pointer("tags").offset(count).store(tag)
        builder.pointer("queue").offset(count, "i64").store(word)
        builder.control(Control.QUEUED).store(count + 1)
