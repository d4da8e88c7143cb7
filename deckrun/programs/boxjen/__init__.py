"""BOXJEN: the four steps of the Box-Jenkins method, as a thesis chapter sets them out.

`deck` reads a case and its `options`. Then follow `analysis`, which takes the steps in order:
`correlation`, `preliminary`, and `estimation` with its `likelihood`. They load statsmodels, so they
are imported only when a case runs. `report` prints, `findings` names the results, and `punch` makes
a deck from a table.
"""

from collections.abc import Iterator
from functools import partial

from deckrun import extras
from deckrun.diagnostics import DeckError, UsageError
from deckrun.kit.contract import Describe, Job, Program
from deckrun.programs.boxjen import deck
from deckrun.programs.boxjen.punch import PUNCH


def run(cases: Iterator[deck.Case], job: Job) -> Iterator[Describe]:
    for number, case in job.numbered(cases):
        try:
            extras.require("arima", "BOXJEN")
        except UsageError as error:
            raise DeckError(str(error)) from None
        from deckrun.programs.boxjen.analysis import analyse
        from deckrun.programs.boxjen.findings import describe
        from deckrun.programs.boxjen.report import print_case

        analysis = analyse(case.observations, case.options)
        print_case(job, number, case, analysis)
        yield partial(describe, case, analysis)


PROGRAM = Program(deck.read, run, None, PUNCH)
