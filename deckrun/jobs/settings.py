"""What the user has said about a run."""

import re
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from deckrun.cards.deck import Reading
from deckrun.cards.fortran_job import PRINTER, READER
from deckrun.cards.source import Source
from deckrun.compiler.limits import DEFAULT_SECONDS, HIGHEST_UNIT
from deckrun.compiler.machines import NAMES as MACHINES
from deckrun.diagnostics import UsageError

if TYPE_CHECKING:
    from deckrun.compiler.runtime.execution import Program

ARITHMETICS = ("binary64", "period")
DEVICES = (READER, PRINTER)


class Variation(NamedTuple):
    """How a further run of a job's own program differs from the true one."""

    seed: int = 0  # of a disturbance of its last bits, or 0 for none
    has_other_clock: bool = False
    # What earlier runs have compiled, by its machine and source, and whether it is disturbed.
    programs: "dict[tuple[str, bool], Program] | None" = None


class FortranOptions(NamedTuple):
    """The options for a job's own FORTRAN."""

    sources: Sequence[Source] = ()
    machine: str | None = None
    units: Mapping[int, str | Path] = {}  # one of DEVICES, or a file
    seconds: float = DEFAULT_SECONDS
    ignored_routines: Sequence[str] = ()
    variation: Variation = Variation()
    saves_drawings: bool = False
    saves_files: bool = True  # not in `check` and `proof`, which change nothing

    @property
    def files(self) -> list[Source]:
        """Give all that the job may read, beside its deck."""
        paths = [each for each in self.units.values() if isinstance(each, Path)]
        return [*self.sources, *map(Source.at, paths)]


class Settings(NamedTuple):
    program: str | None = None  # for a job that has no $RUN card
    corrected: bool = False
    blanks: str = "zero"
    reading: Reading = Reading()
    arithmetic: str = "binary64"
    fortran: FortranOptions = FortranOptions()

    def with_fortran(
        self,
        sources: Sequence[Source],
        machine: str | None,
        units: Mapping[int, str | PathLike[str]],
        seconds: float,
        ignored_routines: str | Sequence[str] = (),
    ) -> "Settings":
        """Add the options for a job's own FORTRAN. Raise UsageError if one is bad."""
        if machine not in (None, *MACHINES):
            raise UsageError(f"the machine must be one of {', '.join(MACHINES)}, not {machine!r}")
        if not (isinstance(seconds, int | float) and seconds > 0):
            raise UsageError(f"the time limit must be a number of seconds above 0, not {seconds!r}")
        for number, given in units.items():
            if not (isinstance(number, int) and 0 <= number <= HIGHEST_UNIT):
                raise UsageError(f"a unit is a number from 0 to {HIGHEST_UNIT}, not {number!r}")
            if not isinstance(given, str | PathLike):
                raise UsageError(f"a unit is given 'reader', 'printer' or a path, not {given!r}")
        assigned = {
            number: given if isinstance(given, str) and given in DEVICES else Path(given)
            for number, given in units.items()
        }
        fortran = FortranOptions(
            [each.buffered() for each in sources],
            machine,
            assigned,
            seconds,
            _routine_names(ignored_routines),
        )
        return self._replace(
            fortran=fortran, reading=self.reading._replace(may_be_empty=bool(sources))
        )

    def with_plot(self) -> "Settings":
        return self._replace(fortran=self.fortran._replace(saves_drawings=True))

    def varied(self, variation: Variation) -> "Settings":
        return self._replace(fortran=self.fortran._replace(variation=variation))

    def read_only(self) -> "Settings":
        return self._replace(fortran=self.fortran._replace(saves_files=False))

    def provenance(self) -> dict[str, object]:
        return {
            "mode": "corrected" if self.corrected else "faithful",
            "arithmetic": self.arithmetic,
            "blanks": self.blanks,
            "columns": self.reading.columns,
            "keypunch": self.reading.keypunch,
        }


def _routine_names(given: str | Sequence[str]) -> list[str]:
    names = [given] if isinstance(given, str) else given
    for name in names:
        if not (isinstance(name, str) and re.fullmatch("[A-Za-z$][A-Za-z0-9$]*", name)):
            raise UsageError(f"{name!r} is no name of a routine; give each name by itself")
    return sorted({name.upper() for name in names})
