"""Compile READ, WRITE and their kin. Compiled code walks the list, and Python does the editing."""

from collections.abc import Callable, Sequence

from deckrun.compiler.codegen.expressions import ExpressionCompiler
from deckrun.compiler.codegen.frame import STORAGE, Frame, Reference, check_bounds
from deckrun.compiler.codegen.loops import Loop
from deckrun.compiler.codegen.operands import Operand, Operations
from deckrun.compiler.ir import Builder, Value
from deckrun.compiler.protocol import (
    BEGIN,
    DEVICE_UNITS,
    END,
    QUEUE_WORDS,
    UNIT,
    Control,
    Member,
    Request,
    Status,
    Transfer,
)
from deckrun.compiler.storage.scope import Symbol
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.lines import Text
from deckrun.compiler.types import INTEGER, TYPELESS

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

    def transfer(self, node: tree.InputOutput) -> None:
        frame, expressions = self._frame, self._expressions
        if isinstance(node.unit, str):
            unit = self._builder.constant(DEVICE_UNITS[node.unit])
        else:
            unit = expressions.index(node.unit)
        transfer, spilled, format_word = self._described(node)
        where: Value | int = expressions.index(node.record) if node.record else 0
        if node.text:
            text = expressions.variable(node.text) or expressions.reference(node.text)
            where, spilled = frame.argument(text), [*spilled, text.symbol]
        with frame.spilled(spilled), frame.about("", transfer):
            if transfer.editing == "array" or transfer.medium != "unit":
                self._builder.request(Request.PREPARE, format_word, where)
            status = self._read(unit, node.items) if node.is_read else self._write(unit, node.items)
            if not node.is_read and (spilled or transfer.editing == "array" or node.record):
                self._builder.request(Request.EMPTY_QUEUE)  # while storage is as the WRITE left it
        branches = {Status.END.value: node.end, Status.ERROR.value: node.error}
        if labels := {case: self._target(label) for case, label in branches.items() if label}:
            self._builder.switch(status, labels)

    def _described(self, node: tree.InputOutput) -> tuple[Transfer, list[Symbol], Value | int]:
        """Describe a transfer, with the variables to spill and the array that holds its FORMAT."""
        frame, scope, format = self._frame, self._frame.scope, node.format
        transfer = Transfer(
            "find" if node.is_find else "list" if format == "*" else "none",
            "storage" if node.text else "direct" if node.record else "unit",
            node.is_read,
            has_end_branch=bool(node.end),
            has_error_branch=bool(node.error),
        )
        if isinstance(format, tree.Label):
            if format.number not in scope.formats:
                raise frame.line.error(f"no FORMAT has the label {format.number}", format.span)
            return transfer._replace(editing="format", format=scope.formats[format.number]), [], 0
        if not isinstance(format, tree.Name):
            return transfer, [], 0
        if members := scope.namelists.get(format.name):
            if node.items:
                raise frame.line.error("a NAMELIST transfer has no list of its own", format.span)
            listed = [self._member(each) for each in members]
            return (
                transfer._replace(editing="namelist", group=format.name, members=listed),
                members,
                0,
            )
        array = self._expressions.variable(format) or self._expressions.reference(format)
        if not (array.symbol.dimensions or array.symbol.is_set):
            raise frame.line.error(f"{format.name} is no array and no NAMELIST", format.span)
        return transfer._replace(editing="array"), [array.symbol], frame.argument(array)

    def _member(self, symbol: Symbol) -> Member:
        if symbol.is_dummy:
            raise self._frame.line.error(f"the argument {symbol.name} cannot be in a NAMELIST")
        self._frame.whole(symbol)
        return Member(symbol.name, symbol.type, symbol.address, symbol.shape)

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
        frame, builder = self._frame, self._builder
        done = builder.new_label()

        def read_item(node: tree.Expression) -> None:
            assert isinstance(node, tree.Name)
            reference = self._expressions.variable(node) or self._expressions.reference(node)
            symbol, address = reference.symbol, self._address(reference)
            count = builder.constant(1)
            if node.arguments is None and symbol.dimensions:
                count = frame.count(symbol)
                frame.bounds_checked(
                    symbol, address + (count - 1) * frame.machine.size_of(symbol.type)
                )
            with frame.spilled([symbol]), frame.about(symbol.name):
                status = builder.request(Request.READ_ITEMS, symbol.type.tag, address, count)
            builder.jump_if(status.not_equals(Status.DONE.value), done)

        builder.jump_if(builder.request(Request.READ, unit).not_equals(Status.DONE.value), done)
        self._each(items, read_item)
        builder.start_block(done)
        return builder.request(Request.END_READ)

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

        def each_element(
            builder: Builder, first: Value, count: Value, start: Value, room: Value
        ) -> None:
            operations, counter = Operations(builder, frame.machine), builder.local("i64")
            again = builder.new_label()
            builder.start_block(again)
            index = counter.load("i64")
            with builder.when(
                (index < count) & builder.control(Control.CAUSE).load("i64").equals(0)
            ):
                address = check_bounds(
                    builder, first + index * frame.machine.size_of(type), start, room
                )
                _queue_operand(
                    operations, operations.load(type, builder.pointer(STORAGE).offset(address))
                )
                counter.store(index + 1)
                builder.jump(again)

        first = self._address(frame.whole(symbol))
        with frame.about(symbol.name):
            extent = frame.count(symbol), *frame.bounds(symbol)
            self._builder.helper(f"queue.array.{type.tag}", each_element, first, *extent)


def _queue_operand(operations: Operations, operand: Operand) -> None:
    size = operations.machine.size_of(operand.type.part)
    for part in operations.in_words(operand).parts:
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
