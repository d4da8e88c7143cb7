"""Run a compiled job to its end, or to its limit.

The code runs in a thread of its own. So the main thread still hears Ctrl-C, keeps the time, and
passes on what is printed. It stops the code by setting the stop flag.

Most jobs are over in less time than LLVM's optimiser would take. So a job is first tried without
it, with its output held back. If it outlasts the trial, it is optimised and started again, which
is safe because it has touched nothing outside itself and does the same thing every time.
"""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.protocol import Control, Executable, Halt, Site
from deckrun.compiler.runtime.engine import Engine
from deckrun.compiler.runtime.faults import HALTS, InterruptedRunError, RunError, place_of, where
from deckrun.compiler.runtime.memory import Memory
from deckrun.compiler.runtime.services import Services
from deckrun.compiler.runtime.units import Devices, Printer, Units
from deckrun.diagnostics import Messages

# About a quarter of what optimising costs, so that a wasted trial adds little.
_TRIAL_SECONDS, _TRIAL_SECONDS_A_STATEMENT = 0.02, 0.0005
_SECONDS_BETWEEN_LOOKS = 0.05
# There is no recursion, so the limit on instructions bounds the stack. Only pages in use count.
_STACK_BYTES = 128 << 20
_STARTING = threading.Lock()  # the size of a new thread's stack is set for the whole process


class RunOptions(NamedTuple):
    devices: Devices
    seconds: float
    blanks_are_zeros: bool
    record_inputs: Callable[[Iterable[float]], None] | None = (
        None  # told the numbers read from cards
    )


def execute(
    executable: Executable,
    translate_optimised: Callable[[], Executable],
    machine: Machine,
    options: RunOptions,
    emit: Callable[[str], None],
    messages: Messages,
) -> dict[Path, bytes]:
    """Run the job, and return what it wrote on the units that are files."""
    trial_seconds = _TRIAL_SECONDS + _TRIAL_SECONDS_A_STATEMENT * executable.statements
    run = _Execution(executable, machine, options, messages.file)
    run.watch(min(trial_seconds, options.seconds), emit, buffers_output=True)
    if run.was_interrupted and trial_seconds < options.seconds:
        run = _Execution(translate_optimised(), machine, options, messages.file)
        run.watch(options.seconds, emit, buffers_output=False)
    run.flush_output(emit)
    run.report()
    if options.record_inputs:
        options.record_inputs(run.inputs)
    messages.absorb(run.messages)
    return run.units.files_to_save()


class _Execution:
    def __init__(
        self,
        executable: Executable,
        machine: Machine,
        options: RunOptions,
        file: str,
    ) -> None:
        self.messages = Messages(file)
        self._sites, self._seconds = executable.sites, options.seconds
        self._printed: deque[str] = deque()
        self._engine = engine = Engine(executable)
        self.units = Units(options.devices, Printer(self._printed.append, self.messages))
        memory = Memory(engine.storage, executable, machine)
        self._services = Services(
            engine, executable, memory, self.units, self.messages, options.blanks_are_zeros
        )
        self.inputs = self._services.state.inputs
        self._has_ended = threading.Event()

    @property
    def was_interrupted(self) -> bool:
        failure = self._services.failure
        if failure:
            return isinstance(failure[0], InterruptedRunError)
        return self._engine.control[Control.CAUSE] == Halt.INTERRUPTED

    def watch(self, seconds: float, emit: Callable[[str], None], buffers_output: bool) -> None:
        deadline = time.monotonic() + seconds
        try:
            self._start()
            while (left := deadline - time.monotonic()) > 0:
                if self._has_ended.wait(min(left, _SECONDS_BETWEEN_LOOKS)):
                    break
                if not buffers_output:
                    self.flush_output(emit)
        except KeyboardInterrupt:
            self._stop()
            self.flush_output(emit)
            raise
        finally:
            self._stop()

    def flush_output(self, emit: Callable[[str], None]) -> None:
        for _ in range(len(self._printed)):
            emit(self._printed.popleft())

    def _start(self) -> None:
        self._thread = threading.Thread(target=self._work, daemon=True)
        with _STARTING:
            before = threading.stack_size(_STACK_BYTES)
            try:
                self._thread.start()
            finally:
                threading.stack_size(before)

    def _work(self) -> None:
        try:
            self._engine.run(self._services.serve)
            self._services.finish()
        finally:
            self._has_ended.set()

    def _stop(self) -> None:
        self._engine.control[Control.STOP] = 1
        if self._thread.is_alive():
            self._thread.join()

    def report(self) -> None:
        control, messages = self._engine.control, self.messages
        if number := control[Control.OUT_OF_BOUNDS_SITE]:
            site = self._sites[number]
            message = (
                f"in {site.routine}, a subscript of {site.subject} leaves its own array or COMMON "
                "block, so the result rests on deckrun's layout of storage"
            )
            messages.warn("stray", message, place_of(site))
        if number := control[Control.WIDE_PRODUCT_SITE]:
            site = self._sites[number]
            message = (
                f"in {site.routine}, a product of integers passes the 48 bits that the CDC kept"
            )
            messages.warn("wide", message, place_of(site))
        failure, number = self._services.failure or (None, control[Control.SITE])
        self._report_end(failure, self._sites[number], Halt(control[Control.CAUSE]))
        self.units.report_leftovers(messages, has_finished=not messages.failed)
        if not (self.units.printer.lines or messages.failed):
            messages.note("the job's own program ran, and printed nothing")

    def _report_end(self, failure: BaseException | None, site: Site, cause: Halt) -> None:
        if self.was_interrupted:
            problem = f"the time limit of {self._seconds:g} s ran out; --time-limit raises it"
        elif isinstance(failure, RunError):
            problem = str(failure)
        elif failure:
            raise failure
        elif cause is Halt.FINISHED:
            return
        else:
            problem = HALTS[cause].format(site.subject)
        place = failure.place if isinstance(failure, RunError) else None
        self.messages.error(f"the job stopped at {where(site)}: {problem}", place or place_of(site))
