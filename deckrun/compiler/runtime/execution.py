"""Run a compiled job to its end, or to its limit.

The code runs in a thread of its own. So the main thread still hears Ctrl-C, keeps the time, and
passes on what is printed. It stops the code by setting the stop flag.

Most jobs are over in less time than LLVM's optimiser would take. So a job is first tried without
it, with its output held back. If it outlasts the trial, it is optimised and started again, which
is safe because it has touched nothing outside itself and does the same thing every time.
"""

import gc
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.protocol import SITE_BITS, Control, Executable, Halt, Notice, Site
from deckrun.compiler.runtime.engine import Engine, NativeCode
from deckrun.compiler.runtime.faults import (
    HALTS,
    NOTES,
    WARNINGS,
    InterruptedRunError,
    RunError,
    place_of,
    where,
)
from deckrun.compiler.runtime.memory import Memory
from deckrun.compiler.runtime.services import Services
from deckrun.compiler.runtime.units import Devices, Printer, Units
from deckrun.diagnostics import Messages
from deckrun.results.drawing import Drawing

# About a quarter of what optimising costs, so that a wasted trial adds little.
_TRIAL_SECONDS, _TRIAL_SECONDS_A_STATEMENT = 0.02, 0.0005
_SECONDS_BETWEEN_LOOKS = 0.05
_GRACE_SECONDS = 0.5  # for a job that is stopped to edit the WRITEs that it has queued
# The stack has room for Python and for the job. There is no recursion, and each word of a
# routine's frame takes more characters of the IR than it has bytes.
_PYTHON_STACK_BYTES, _MOST_STACK_BYTES = 8 << 20, 128 << 20
_STARTING = threading.Lock()  # the size of a new thread's stack is set for the whole process
_NO_MEMORY = "this computer has too little memory for it"


class RunOptions(NamedTuple):
    devices: Devices
    seconds: float
    blanks_are_zeros: bool
    record_inputs: Callable[[Iterable[float]], None] | None = None  # the numbers read from cards
    seed: int = 0  # for code that is disturbed
    has_other_clock: bool = False


class Products(NamedTuple):
    """What a job leaves beside its listing."""

    files: dict[Path, bytes]  # what it wrote on the units that are files
    drawings: Sequence[Drawing]
    has_read_clock: bool


class Program:
    """A job's code. It keeps what it has compiled, so that a further run costs only its running."""

    def __init__(
        self,
        executable: Executable,
        translate_optimised: Callable[[], Executable],
        machine: Machine,
    ) -> None:
        self.executable, self._machine = executable, machine
        self._translate_optimised = translate_optimised
        self._code: NativeCode | None = None
        self._is_tried = False

    def run(self, options: RunOptions, emit: Callable[[str], None], messages: Messages) -> Products:
        try:
            run = self._run(options, emit, messages.file)
        except MemoryError:
            size = self.executable.storage_size / (1 << 20)
            messages.error(f"the job cannot start: {_NO_MEMORY}; its storage takes {size:,.1f} MiB")
            return Products({}, (), False)
        run.report()
        state = run.services.state
        if options.record_inputs:
            options.record_inputs(state.inputs)
        messages.absorb(run.messages)
        return Products(run.units.files_to_save(), run.services.drawings(), state.has_read_clock)

    def _run(self, options: RunOptions, emit: Callable[[str], None], file: str) -> "_Execution":
        seconds = options.seconds
        trial_seconds = _TRIAL_SECONDS + _TRIAL_SECONDS_A_STATEMENT * self.executable.statements
        self._code = self._code or NativeCode(self.executable)
        run = _Execution(self._code, self._machine, options, file)
        if not self._is_tried and trial_seconds < seconds and run.outlasts(trial_seconds, emit):
            del run  # so that the job's storage is not held twice
            gc.collect()
            self._code = NativeCode(self._translate_optimised())
            run = _Execution(self._code, self._machine, options, file)
            seconds -= trial_seconds
        self._is_tried = True
        run.watch(seconds, emit)
        return run


class _Execution:
    """One run of the code, with its own storage, units and messages."""

    def __init__(self, code: NativeCode, machine: Machine, options: RunOptions, file: str) -> None:
        executable = code.executable
        self.messages = messages = Messages(file)
        self._sites, self._seconds = executable.sites, options.seconds
        self._printed: deque[str] = deque()
        self._engine = engine = Engine(code)
        engine.control[Control.SEED] = options.seed
        self.units = Units(options.devices, Printer(self._printed.append, messages), messages)
        memory = Memory(engine.storage, executable, machine)
        self.services = Services(
            engine, executable, memory, self.units, messages, options.blanks_are_zeros
        )
        self.services.state.has_other_clock = options.has_other_clock
        self._has_ended = threading.Event()
        self._stack_bytes = min(
            _PYTHON_STACK_BYTES + (len(executable.ir) >> 20 << 20), _MOST_STACK_BYTES
        )
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._started_at: float | None = None

    def outlasts(self, seconds: float, emit: Callable[[str], None]) -> bool:
        """Run for a trial. If the job is still computing then, end it and lose its output."""
        try:
            self._start()
            self._has_ended.wait(seconds)
        except BaseException:
            self._stop(emit)
            raise
        if self._engine.control[Control.CAUSE]:
            return False
        self.services.cancel(grace_seconds=0)
        self._thread.join()
        return True

    def watch(self, seconds: float, emit: Callable[[str], None]) -> None:
        """Pass on the output until the job ends, or has run so long."""
        try:
            deadline = self._start() + seconds
            while (left := deadline - time.monotonic()) > 0:
                if self._has_ended.wait(min(left, _SECONDS_BETWEEN_LOOKS)):
                    break
                self._flush_output(emit)
        finally:
            self._stop(emit)

    def _flush_output(self, emit: Callable[[str], None]) -> None:
        for _ in range(len(self._printed)):
            emit(self._printed.popleft())

    def _start(self) -> float:
        """Start the job, unless it is running, and return the time at which it started."""
        if self._started_at is None:
            self._started_at = time.monotonic()
            with _STARTING:
                before = threading.stack_size(self._stack_bytes)
                try:
                    self._thread.start()
                except RuntimeError:
                    raise MemoryError from None
                finally:
                    threading.stack_size(before)
        return self._started_at

    def _work(self) -> None:
        try:
            self._engine.run(self.services.serve)
            self.services.finish()
        finally:
            self._has_ended.set()

    def _stop(self, emit: Callable[[str], None]) -> None:
        self.services.cancel(_GRACE_SECONDS)
        if self._thread.is_alive():
            self._thread.join()
        self._flush_output(emit)

    def report(self) -> None:
        control, messages = self._engine.control, self.messages
        for notice in Notice:
            is_outdone = (
                notice is Notice.INFINITE_RESULT and control[Control.CAUSE] == Halt.INFINITE_OPERAND
            )
            if (number := self._engine.notices[notice]) and not is_outdone:
                self._report_notice(notice, self._sites[number])
        failure, number = self.services.failure or (None, control[Control.SITE])
        self._report_end(failure, self._sites[number], Halt(control[Control.CAUSE]))
        self.units.report_leftovers(has_finished=not messages.failed)
        if not (self.units.printer.lines or messages.failed):
            messages.note("the job's own program ran, and printed nothing")

    def _report_notice(self, notice: Notice, site: Site) -> None:
        message = f"in {site.routine}, {(WARNINGS | NOTES)[notice].format(site.subject)}"
        if notice in WARNINGS:
            self.messages.warn(notice, message, place_of(site))
        else:
            self.messages.note(message, place=place_of(site))

    def _report_end(self, failure: BaseException | None, site: Site, cause: Halt) -> None:
        if isinstance(failure, InterruptedRunError) or (cause is Halt.INTERRUPTED and not failure):
            problem = f"the time limit of {self._seconds:g} s ran out; --time-limit raises it"
        elif isinstance(failure, RunError):
            problem = str(failure)
        elif isinstance(failure, MemoryError):
            problem = _NO_MEMORY
        elif failure:
            raise failure
        elif cause is Halt.FINISHED:
            return
        elif cause is Halt.INFINITE_OPERAND:
            first_cause, origin = divmod(self._engine.control[Control.ORIGIN], 1 << SITE_BITS)
            made_at = self._sites[origin] if origin < len(self._sites.all) else site
            what = "overflow" if first_cause == Halt.OVERFLOW else "division by zero"
            problem = f"it uses the infinite result of {what} at {where(made_at)}"
            self.messages.error(f"the job stopped at {where(site)}: {problem}", place_of(made_at))
            return
        else:
            problem = HALTS[cause].format(site.subject)
        place = failure.place if isinstance(failure, RunError) else None
        self.messages.error(f"the job stopped at {where(site)}: {problem}", place or place_of(site))
