"""READ, WRITE and their kin. Compiled code walks the list, and Python does the editing."""

from collections.abc import Callable, Sequence

from deckrun.compiler.codegen.expressions import Evaluator
from deckrun.compiler.codegen.frame import STORAGE, Frame, Reference, held_to
from deckrun.compiler.codegen.loops import Loop
from deckrun.compiler.codegen.operands import Operand, Operations
from deckrun.compiler.ir import Code, Value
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

_MOTIONS = {"REWIND": Request.REWIND, "BACKSPACE": Request.BACKSPACE, "ENDFILE": Request.END_FILE}


class Transfers:
    def __init__(
        self, frame: Frame, evaluator: Evaluator, target: Callable[[tree.Label], str]
    ) -> None:
        """`target` gives the block to jump to for a label."""
        self._frame, self._code = frame, frame.code
        self._evaluator, self._target = evaluator, target

    def motion(self, node: tree.Motion) -> None:
        self._code.request(_MOTIONS[node.word], self._evaluator.index(node.unit))

    def define_files(self, node: tree.DefineFile) -> None:
        for unit, records, size, in_words, name in node.files:
            pointer = self._evaluator.symbol(name)
            if pointer.type.kind != "integer":
                raise self._frame.line.error(f"{name.name} must be an INTEGER", name.span)
            word_size = self._frame.machine.integers.size if in_words else 1
            self._code.request(
                Request.PREPARE, self._address(self._frame.whole(pointer)), pointer.type.tag
            )
            self._code.request(Request.DEFINE_FILE, unit, records, size * word_size)

    def transfer(self, node: tree.InputOutput) -> None:
        frame, evaluator = self._frame, self._evaluator
        if isinstance(node.unit, str):
            unit = self._code.constant(DEVICE_UNITS[node.unit])
        else:
            unit = evaluator.index(node.unit)
        transfer, lent, format_word = self._described(node)
        where: Value | int = evaluator.index(node.record) if node.record else 0
        if node.text:
            text = evaluator.variable(node.text) or evaluator.reference(node.text)
            where, lent = frame.argument(text), [*lent, text.symbol]
        with frame.lent(lent), frame.about("", transfer):
            if transfer.editing == "array" or transfer.medium != "unit":
                self._code.request(Request.PREPARE, format_word, where)
            status = self._read(unit, node.items) if node.is_read else self._write(unit, node.items)
            if not node.is_read and (lent or transfer.editing == "array" or node.record):
                self._code.request(Request.EMPTY_QUEUE)  # while storage is as the WRITE left it
        branches = {Status.END.value: node.end, Status.ERROR.value: node.error}
        if labels := {case: self._target(label) for case, label in branches.items() if label}:
            self._code.switch(status, labels)

    def _described(self, node: tree.InputOutput) -> tuple[Transfer, list[Symbol], Value | int]:
        """Also the variables that Python will look at, and the array that holds the FORMAT."""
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
        array = self._evaluator.variable(format) or self._evaluator.reference(format)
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
                loop = Loop(self._frame, self._evaluator, item.counter)
                loop.start()
                self._each(item.items, action)
                loop.close()
            else:
                action(item)

    def _address(self, reference: Reference) -> Value:
        address = reference.address
        return self._code.constant(address) if isinstance(address, int) else address

    def _read(self, unit: Value, items: Sequence[tree.Item]) -> Value:
        frame, code = self._frame, self._code
        done = code.new_label()

        def read_item(node: tree.Expression) -> None:
            assert isinstance(node, tree.Name)
            reference = self._evaluator.variable(node) or self._evaluator.reference(node)
            symbol, address = reference.symbol, self._address(reference)
            count = code.constant(1)
            if node.arguments is None and symbol.dimensions:
                count = frame.count(symbol)
                frame.held(symbol, address + (count - 1) * frame.machine.size_of(symbol.type))
            with frame.lent([symbol]), frame.about(symbol.name):
                status = code.request(Request.READ_ITEMS, symbol.type.tag, address, count)
            code.jump_if(status.differs(Status.DONE.value), done)

        code.jump_if(code.request(Request.READ, unit).differs(Status.DONE.value), done)
        self._each(items, read_item)
        code.place(done)
        return code.request(Request.END_READ)

    def _write(self, unit: Value, items: Sequence[tree.Item]) -> Value:
        _queue(self._code, BEGIN, self._code.site)
        _queue(self._code, UNIT, unit)
        self._each(items, self._write_item)
        _queue(self._code, END, self._code.constant(0))
        return self._code.constant(Status.DONE.value)

    def _write_item(self, node: tree.Expression) -> None:
        frame, code = self._frame, self._code
        known = frame.scope.symbols.get(node.name) if isinstance(node, tree.Name) else None
        if isinstance(node, Text) and node.form not in "LR":
            _queue(code, TYPELESS.tag, frame.new_site(node.text))
        elif isinstance(node, tree.Name) and known and known.dimensions and node.arguments is None:
            self._write_array(known)
        else:
            operand = self._evaluator.value(node)
            if operand.type is TYPELESS:
                operand = frame.operations.converted(operand, INTEGER)
            _queue_operand(frame.operations, operand)

    def _write_array(self, symbol: Symbol) -> None:
        frame, type = self._frame, symbol.type

        def each_element(code: Code, first: Value, count: Value, start: Value, room: Value) -> None:
            operations, counter = Operations(code, frame.machine), code.local("i64")
            again = code.new_label()
            code.place(again)
            index = counter.load("i64")
            with code.when((index < count) & code.control(Control.CAUSE).load("i64").equals(0)):
                address = held_to(code, first + index * frame.machine.size_of(type), start, room)
                _queue_operand(
                    operations, operations.load(type, code.pointer(STORAGE).offset(address))
                )
                counter.store(index + 1)
                code.jump(again)

        first = self._address(frame.whole(symbol))
        with frame.about(symbol.name):
            extent = frame.count(symbol), *frame.bounds(symbol)
            self._code.helper(f"queue.array.{type.tag}", each_element, first, *extent)


def _queue_operand(operations: Operations, operand: Operand) -> None:
    size = operations.machine.size_of(operand.type.part)
    for part in operations.in_words(operand).parts:
        bits = part if part.type[0] == "i" else part.cast("bitcast", f"i{8 * size}")
        _queue(operations.code, operand.type.tag, bits.resized(min(8 * size, 64)).resized(64))
        if size > 8:
            _queue(operations.code, operand.type.tag, (bits >> 64).resized(64))


def _queue(code: Code, tag: int, word: Value) -> None:
    code.helper("queue.word", _append, code.constant(tag, "i8"), word, attributes="noinline")


def _append(code: Code, tag: Value, word: Value) -> None:
    with code.when(code.control(Control.QUEUED).load("i64").equals(QUEUE_WORDS), is_rare=True):
        code.request(Request.EMPTY_QUEUE)
    with code.when(code.control(Control.CAUSE).load("i64").equals(0)):
        count = code.control(Control.QUEUED).load("i64")
        code.pointer("tags").offset(count).store(tag)
        code.pointer("queue").offset(count, "i64").store(word)
        code.control(Control.QUEUED).store(count + 1)
