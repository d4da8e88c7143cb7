"""SMOOTH: a thesis chapter's moving averages, exponential smoothing and regression, compared.

`deck` reads a case, and `analysis` runs each `method` that it asks for: those in `averages`,
`brown` and `regression`. It then ranks them. `report` prints, `findings` names the results, and
`punch` makes a deck from a table.
"""

from collections.abc import Iterator
from functools import partial

from deckrun.kit.contract import Describe, Job, Program
from deckrun.programs.smooth import deck
from deckrun.programs.smooth.analysis import analyse
from deckrun.programs.smooth.findings import describe
from deckrun.programs.smooth.punch import PUNCH
from deckrun.programs.smooth.report import print_case


def run(cases: Iterator[deck.Case], job: Job) -> Iterator[Describe]:
    for number, case in job.numbered(cases):
        analysis = analyse(case.observations, case.options)
        print_case(job, number, case, analysis)
        yield partial(describe, case, analysis)


PROGRAM = Program(deck.read, run, None, PUNCH)
