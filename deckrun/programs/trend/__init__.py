"""TREND (Hwang, 1977; FORTRAN IV on a CDC 6400): moving averages, growth rates and six curves.

`run` below is the outline. `deck` reads a case and its `options`. `analysis` works it out with
`growth`, `curves` and `chi_square`, keeping the original's `faults`. `report` prints it, and
`findings` names its results. `punch` makes a deck from a table. `recover` makes one from a
printout, which it reads by the listing's `words` and its `echo` of the data.
"""

from collections.abc import Iterator
from functools import partial
from importlib import import_module

from deckrun.kit.contract import Describe, Job, Program
from deckrun.numerics.cdc import Cdc
from deckrun.programs.trend import deck
from deckrun.programs.trend.analysis import analyse
from deckrun.programs.trend.findings import describe
from deckrun.programs.trend.punch import PUNCH
from deckrun.programs.trend.report import NAME, Report


def run(cases: Iterator[deck.Case], job: Job) -> Iterator[Describe]:
    for number, case in job.numbered(cases):
        analysis = analyse(case.observations, case.options, job.faults)
        Report(job, case, analysis).print(number)
        yield partial(describe, case, analysis)


PROGRAM = Program(
    deck.read,
    run,
    deck.recognises,
    PUNCH,
    period_arithmetic=Cdc,
    title=NAME,
    recoverer=partial(import_module, f"{__name__}.recover"),
)
