"""Answer what compiled code asks for. No exception may pass back through it."""

import math
import time
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from deckrun.compiler.protocol import (
    MULTIPRECISION_FUNCTIONS,
    Connection,
    Control,
    Executable,
    Fault,
    Halt,
    Mask,
    Request,
    Status,
)
from deckrun.compiler.runtime.engine import Engine
from deckrun.compiler.runtime.faults import HALTS, InterruptedRunError, RunError, place_of
from deckrun.compiler.runtime.memory import Memory
from deckrun.compiler.runtime.reading import ListReader
from deckrun.compiler.runtime.state import State
from deckrun.compiler.runtime.tapes import Tape
from deckrun.compiler.runtime.units import Units
from deckrun.compiler.runtime.writing import Writer
from deckrun.compiler.types import TYPES
from deckrun.diagnostics import Messages
from deckrun.fortran_io.syntax import FormatError
from deckrun.results.drawing import Drawing

if TYPE_CHECKING:
    from deckrun.compiler.runtime.host import Host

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
        self.is_busy = False  # so that Python's time is not taken for the code's
        self._host: Host | None = None
        self._deadline = math.inf  # for Python's own work, once the job is cancelled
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
            Request.MULTIPRECISION_FUNCTION: self._multiprecision_function,
            Request.FIX_UP: self._fix_up,
            Request.HOST_ROUTINE: lambda name, count, _: self._host_routine(name, count),
            Request.OPEN: lambda unit, *_: self._open(unit),
            Request.CLOSE: lambda unit, *_: units.close(unit, self._connection()),
            Request.DESCRIBE_MEMBER: lambda number, *_: state.described.append(number),
        }

    def serve(self, request: int, site: int, first: int, second: int, third: int) -> int:
        self.is_busy = True
        try:
            self._empty_queue()
            if self._control[_STOP] and not self._control[_CAUSE]:
                self._control[_CAUSE], self._control[Control.SITE] = Halt.INTERRUPTED, site
            if not self._control[_CAUSE]:
                self.state.site = site
                return self._answers[request](first, second, third) or 0
        except BaseException as error:
            self._fail(error)
        finally:
            self.is_busy = False
        return Status.ERROR

    def cancel(self, grace_seconds: float) -> None:
        """Stop the job, from any thread. Work in Python may go on for the grace."""
        self._deadline = time.monotonic() + grace_seconds
        self._control[_STOP] = 1

    def drawings(self) -> Sequence[Drawing]:
        return self._host.drawings() if self._host else ()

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
        if self._control[_STOP] and time.monotonic() >= self._deadline:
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

    def _connection(self) -> Connection:
        connection = self.state.sites[self.state.site].connection
        assert connection
        return connection

    def _open(self, unit: int) -> Status:
        """Connect a unit. A file that is not there is a fault only if the job asks, or reads it."""
        connection, units = self._connection(), self.state.units
        if (
            units.open(unit, connection)
            or connection.status != "OLD"
            or not connection.has_error_branch
        ):
            return Status.DONE
        self.state.warn(f"this OPEN fails: {units.not_supplied(unit)}")
        return Status.ERROR

    def _host_routine(self, name_site: int, count: int) -> None:
        from deckrun.compiler.runtime.host import Host

        self._host = self._host or Host(self.state)
        words = self._engine.exchange.cast("Q")[:count].tolist()
        self._host.call(self.state.sites[name_site].subject, words)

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

    def _fix_up(self, fault: int, variant: int, _: int) -> None:
        assert self.state.faults
        self.state.faults.report(Fault(fault), variant)

    def _multiprecision_function(self, index: int, count: int, size: int) -> None:
        from deckrun.compiler.runtime.multiprecision import multiprecision_function

        machine, exchange = self.state.machine, self._engine.exchange
        reals = machine.double if size == machine.double.size else machine.single
        cells = [bytes(exchange[k * size : (k + 1) * size]) for k in range(count)]
        arguments = [Fraction(reals.decode(machine.to_bits(each))) for each in cells]
        name = MULTIPRECISION_FUNCTIONS[index]
        try:
            bits = reals.encode(multiprecision_function(name, *arguments))
        except ArithmeticError:
            if self._control[Control.FAULT_MASK] != Mask.OFF:
                return
            cause = Halt.BAD_ARGUMENT
            if name == "pow":
                cause = Halt.OVERFLOW if arguments[0] > 0 else Halt.BAD_POWER
            raise RunError(HALTS[cause].format(self.state.sites[self.state.site].subject)) from None
        exchange[:size] = bits.to_bytes(size, machine.byte_order)
