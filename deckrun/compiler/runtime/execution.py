"""Run a compiled job to its end, or to its limit.

The code runs in a thread of its own. So the main thread still hears Ctrl-C, keeps the time, and
passes on what is printed. It stops the code by setting the stop flag.

It also samples which routine is running, so that `tiers` can optimise the hot ones. If the job must
start again for that, it is safe: the job has touched nothing outside itself, and does the same
thing every time, so what it has printed already is only passed over.
"""

import gc
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.protocol import SITE_BITS, Control, Executable, Halt, Notice, Site
from deckrun.compiler.runtime.engine import Engine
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
from deckrun.compiler.runtime.tiers import Tiers
from deckrun.compiler.runtime.units import Devices, Printer, Units
from deckrun.diagnostics import Messages, Stage
from deckrun.results.drawing import Drawing

_SECONDS_BETWEEN_LOOKS = 0.004
_LEAST_STUCK_SECONDS = 0.02  # in code that has been replaced, before the job starts again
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
    drawings: Sequence[Drawing] = ()
    has_read_clock: bool = False
    is_out_of_time: bool = False


class Program:
    """A job's code. It keeps what it has compiled, so that a further run costs only its running."""

    def __init__(self, executable: Executable, machine: Machine) -> None:
        self.executable, self._machine = executable, machine

    @cached_property
    def _tiers(self) -> Tiers:
        return Tiers(self.executable)

    def run(self, options: RunOptions, emit: Callable[[str], None], messages: Messages) -> Products:
        try:
            run = self._run(options, emit, messages)
        except MemoryError:
            size = self.executable.storage_size / (1 << 20)
            messages.error(f"the job cannot start: {_NO_MEMORY}; its storage takes {size:,.1f} MiB")
            return Products(files={})
        run.report()
        state = run.services.state
        if options.record_inputs:
            options.record_inputs(state.inputs)
        messages.absorb(run.messages)
        return Products(
            run.units.files_to_save(),
            run.services.drawings(),
            state.has_read_clock,
            run.is_out_of_time,
        )

    def _run(
        self, options: RunOptions, emit: Callable[[str], None], messages: Messages
    ) -> "_Execution":
        tiers = self._tiers  # this ends the compiling
        messages.on_stage(Stage.RUNNING)
        output, deadline = _Output(emit), 0.0
        while True:
            run = _Execution(self.executable, tiers, self._machine, options, messages.file)
            deadline = deadline or time.monotonic() + options.seconds
            if run.watch(output, deadline):
                return run
            output.start_again()
            del run  # so that the job's storage is not held twice
            gc.collect()


class _Output:
    """Passes on what is printed, but for what an earlier start has printed."""

    def __init__(self, emit: Callable[[str], None]) -> None:
        self._emit, self._printed, self._emitted = emit, 0, 0

    def start_again(self) -> None:
        self._printed = 0

    def write(self, text: str) -> None:
        new = text[max(self._emitted - self._printed, 0) :]
        self._printed += len(text)
        if new:
            self._emitted = self._printed
            self._emit(new)


class _Execution:
    """One run of the code, with its own storage, units and messages."""

    def __init__(
        self, executable: Executable, tiers: Tiers, machine: Machine, options: RunOptions, file: str
    ) -> None:
        self.messages = messages = Messages(file)
        self._sites, self._seconds, self._tiers = executable.sites, options.seconds, tiers
        self._printed: deque[str] = deque()
        self._engine = engine = Engine(executable, tiers.files)
        engine.control[Control.SEED] = options.seed
        self.units = Units(options.devices, Printer(self._printed.append, messages), messages)
        memory = Memory(engine.storage, executable, machine)
        self.services = Services(
            engine, executable, memory, self.units, messages, options.blanks_are_zeros
        )
        self.services.state.has_other_clock = options.has_other_clock
        self._has_ended = threading.Event()
        self._stack_bytes = min(
            _PYTHON_STACK_BYTES + (len(executable.code.ir) >> 20 << 20), _MOST_STACK_BYTES
        )
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._stuck_seconds = 0.0

    def watch(self, output: _Output, deadline: float) -> bool:
        """Run until the job ends or its time is up. Return False if it should start again."""
        started = time.monotonic()
        try:
            self._start()
            while (looked := time.monotonic()) < deadline:
                if self._has_ended.wait(_SECONDS_BETWEEN_LOOKS):
                    break
                self._sample(time.monotonic() - looked)
                self._flush_output(output)
                if self._should_start_again(looked - started, deadline - looked):
                    self._stop(grace_seconds=0)
                    self._printed.clear()
                    return False
        finally:
            self._stop(_GRACE_SECONDS)
            self._flush_output(output)
        return True

    def _should_start_again(self, elapsed: float, left: float) -> bool:
        """Weigh the time that would be lost against that which old code is wasting."""
        is_wasteful = self._stuck_seconds > max(elapsed / 4, _LEAST_STUCK_SECONDS)
        return is_wasteful and left > 8 * elapsed

    def _sample(self, seconds: float) -> None:
        control = self._engine.control
        routine = control[Control.ROUTINE]
        if routine < 0 or control[Control.CAUSE] or self.services.is_busy:
            return
        if self._tiers.is_optimised(routine):
            self._stuck_seconds += seconds
            return
        self._tiers.note(routine, seconds)
        if self._tiers.is_due(routine) and (file := self._tiers.optimise_due()):
            self._engine.load(file)

    def _flush_output(self, output: _Output) -> None:
        for _ in range(len(self._printed)):
            output.write(self._printed.popleft())

    def _start(self) -> None:
        with _STARTING:
            before = threading.stack_size(self._stack_bytes)
            try:
                self._thread.start()
            except RuntimeError:
                raise MemoryError from None
            finally:
                threading.stack_size(before)

    def _work(self) -> None:
        try:
            self._engine.run(self.services.serve)
            self.services.finish()
        finally:
            self._has_ended.set()

    def _stop(self, grace_seconds: float) -> None:
        self.services.cancel(grace_seconds)
        if self._thread.is_alive():
            self._thread.join()

    @property
    def is_out_of_time(self) -> bool:
        """Say whether the time limit stopped the job, in a service or in its own code."""
        if self.services.failure:
            failure, _ = self.services.failure
            return isinstance(failure, InterruptedRunError)
        return Halt(self._engine.control[Control.CAUSE]) is Halt.INTERRUPTED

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
        if self.is_out_of_time:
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
