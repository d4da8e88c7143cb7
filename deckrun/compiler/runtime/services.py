"""Answer what compiled code asks for. No exception may pass back through it."""

from collections.abc import Callable
from fractions import Fraction

from deckrun.compiler.protocol import (
    MULTIPRECISION_FUNCTIONS,
    Control,
    Executable,
    Halt,
    Request,
    Status,
)
from deckrun.compiler.runtime.engine import Engine
from deckrun.compiler.runtime.faults import HALTS, InterruptedRunError, RunError, place_of
from deckrun.compiler.runtime.memory import Memory
from deckrun.compiler.runtime.reading import ListReader
from deckrun.compiler.runtime.state import State
from deckrun.compiler.runtime.units import Tape, Units
from deckrun.compiler.runtime.writing import Writer
from deckrun.compiler.types import TYPES
from deckrun.diagnostics import Messages
from deckrun.fortran_io.syntax import FormatError

_STOP, _CAUSE, _QUEUED = Control.STOP, Control.CAUSE, Control.QUEUED


class Services:
    def __init__(
        self,
        engine: Engine,
        executable: Executable,
        memory: Memory,
        units: Units,
        messages: Messages,
        blanks_are_zeros: bool,
    ) -> None:
        self.failure: tuple[BaseException, int] | None = None  # with its site
        self._engine, self._control = engine, engine.control
        self.state = state = State(executable, memory, units, messages, self._check_interrupt)
        self._writer, self._reader = Writer(state), ListReader(state, blanks_are_zeros)
        self._answers: dict[int, Callable[[int, int, int], int | None]] = {
            Request.EMPTY_QUEUE: lambda *_: None,
            Request.PREPARE: self._prepare,
            Request.READ: lambda unit, *_: self._read(unit),
            Request.READ_ITEMS: self._reader.items,
            Request.END_READ: lambda *_: self._reader.end(),
            Request.REWIND: lambda unit, *_: self._move(unit, Tape.rewind),
            Request.BACKSPACE: lambda unit, *_: self._move(unit, Tape.backspace),
            Request.END_FILE: lambda unit, *_: self._move(unit, Tape.end_file),
            Request.TEST_END: lambda unit, *_: units.tape(unit).test_end(),
            Request.DEFINE_FILE: self._define_file,
            Request.ANNOUNCE: lambda *_: self._announce(),
            Request.LOAD_OVERLAY: lambda number, is_kept, _: memory.load_overlay(number, is_kept),
            Request.MULTIPRECISION_FUNCTION: lambda index, count, _: self._multiprecision_function(
                index, count
            ),
        }

    def serve(self, request: int, site: int, first: int, second: int, third: int) -> int:
        try:
            self._empty_queue()
            if not self._control[_CAUSE]:
                self.state.site = site
                return self._answers[request](first, second, third) or 0
        except BaseException as error:
            self._fail(error)
        return Status.ERROR

    def finish(self) -> None:
        try:
            self._empty_queue()
            if not self.failure:
                self._writer.abandon()
        except BaseException as error:
            self._fail(error)
        self.state.units.printer.spool.flush()

    def _empty_queue(self) -> None:
        if count := self._control[_QUEUED]:
            self._control[_QUEUED] = 0
            self._writer.take(self._engine.tags[:count], self._engine.queue[: 8 * count])
            self.state.units.printer.spool.flush()

    def _fail(self, error: BaseException) -> None:
        """Stop the job. A queued WRITE's failure came before any fault met since."""
        if isinstance(error, FormatError):
            error = RunError(f"in the FORMAT, {error}")
        self.failure = self.failure or (error, self.state.site)
        self._control[_STOP], self._control[_CAUSE] = 1, Halt.SERVICE_FAILED

    def _check_interrupt(self) -> None:
        if self._control[_STOP] and not self._control[_CAUSE]:
            raise InterruptedRunError

    def _prepare(self, first: int, second: int, _: int) -> None:
        self.state.prepared = first, second

    def _read(self, unit: int) -> int:
        if self._writer.is_under_way:
            raise RunError("a function in the list of a WRITE may not read")
        return self._reader.begin(unit)

    def _move(self, unit: int, motion: Callable[[Tape], None]) -> None:
        if isinstance(tape := self.state.units[unit], Tape):
            motion(tape)

    def _define_file(self, unit: int, records: int, size: int) -> None:
        memory, (address, tag) = self.state.memory, self.state.prepared

        def point(number: int) -> None:
            if 0 <= number <= records + 1:
                type = TYPES[tag]
                bits = number % (1 << 8 * memory.machine.size_of(type))
                memory.write(address, memory.machine.to_bytes(type, bits))

        self.state.units.define(unit, records, size, point)

    def _announce(self) -> None:
        site = self.state.sites[self.state.site]
        goes_on = ", and goes on" if site.subject.startswith("PAUSE") else ""
        message = f"the job reaches {site.subject} in {site.routine}{goes_on}"
        self.state.messages.note(message, place=place_of(site))

    def _multiprecision_function(self, index: int, count: int) -> None:
        from deckrun.compiler.runtime.multiprecision import multiprecision_function

        machine, exchange = self.state.machine, self._engine.exchange
        size = machine.double.size
        cells = [bytes(exchange[k * size : (k + 1) * size]) for k in range(count)]
        arguments = [Fraction(machine.double.decode(machine.to_bits(each))) for each in cells]
        try:
            bits = machine.double.encode(
                multiprecision_function(MULTIPRECISION_FUNCTIONS[index], *arguments)
            )
        except ArithmeticError:
            subject = self.state.sites[self.state.site].subject or "**"
            raise RunError(HALTS[Halt.BAD_ARGUMENT].format(subject)) from None
        exchange[:size] = bits.to_bytes(size, machine.byte_order)
