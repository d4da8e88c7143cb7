"""The library's routines that are written in Python, by their FORTRAN names."""

from collections.abc import Callable, Sequence
from functools import partial

from deckrun.compiler.runtime import machine_constants
from deckrun.compiler.runtime.arguments import Argument
from deckrun.compiler.runtime.buffering import Buffering
from deckrun.compiler.runtime.calcomp import Calcomp
from deckrun.compiler.runtime.clock import Clock
from deckrun.compiler.runtime.fix_ups import FaultLog
from deckrun.compiler.runtime.mass_storage import MassStorage
from deckrun.compiler.runtime.plotter import Plotter
from deckrun.compiler.runtime.state import State
from deckrun.compiler.types import DOUBLE, INTEGER, REAL
from deckrun.results.drawing import Drawing

_LAST_ERROR_NUMBER = 899


class Host:
    def __init__(self, state: State) -> None:
        self._state, self._plotter = state, Plotter(state)
        calcomp, disk, buffering = (
            Calcomp(self._plotter, state),
            MassStorage(state),
            Buffering(state),
        )
        clock = Clock(state)
        self._routines: dict[str, Callable[..., None]] = {
            "DUMP": self._dump,
            "PDUMP": self._dump,
            "I1MACH": partial(machine_constants.integer_constant, state.machine),
            "R1MACH": partial(machine_constants.real_constant, state.machine, REAL),
            "D1MACH": partial(machine_constants.real_constant, state.machine, DOUBLE),
            "ERRSET": self._set_error_options,
            "OVERFL": lambda result: result.set(INTEGER, self._faults.test_overflow()),
            "DVCHK": lambda result: result.set(INTEGER, self._faults.test_divide_check()),
            "SECOND": clock.seconds,
            "DATE": clock.date,
            "TIME": clock.time,
            "LOCF": self._locate,
            "OPENMS": disk.open,
            "STINDX": disk.set_index,
            "WRITMS": disk.write,
            "READMS": disk.read,
            "CLOSMS": disk.close,
            "BUFFERIN": buffering.read,
            "BUFFEROUT": buffering.write,
            "UNIT": buffering.status,
            "LENGTH": buffering.length,
            "PLOTS": self._plotter.start,
            "PLOT": calcomp.plot,
            "FACTOR": calcomp.factor,
            "WHERE": calcomp.where,
            "NEWPEN": calcomp.new_pen,
            "SYMBOL": calcomp.symbol,
            "NUMBER": calcomp.number,
            "SCALE": calcomp.scale,
            "AXIS": calcomp.axis,
            "LINE": calcomp.line,
        }

    def call(self, name: str, words: Sequence[int]) -> None:
        self._routines[name](*(Argument(self._state.memory, word) for word in words))

    def drawings(self) -> Sequence[Drawing]:
        return self._plotter.drawings()

    @property
    def _faults(self) -> FaultLog:
        assert self._state.faults
        return self._state.faults

    def _set_error_options(self, *arguments: Argument) -> None:
        first, most, messages, last = (each.integer() if each.is_given else 0 for each in arguments)
        numbers = range(max(first, 0), min(max(first, last), _LAST_ERROR_NUMBER) + 1)
        self._faults.set_options(numbers, most, messages)

    def _dump(self) -> None:
        self._state.note("the job asks for a dump of its storage, and no dump is printed")

    def _locate(self, result: Argument, variable: Argument) -> None:
        result.set(INTEGER, variable.address // self._state.machine.integers.size)
