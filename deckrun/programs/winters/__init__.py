"""WINTERS (Montgomery's program, as run on a NEAC 2200): seasonal exponential smoothing.

`run` below is the outline. `deck` reads the job. If asked, `search` scores each point of the
`grid`. `method` then smooths and forecasts, keeping the original's `faults`. `report` prints, and
`findings` names the results. `punch` makes a deck from a table, and `recover` from a printout,
which it reads by the listing's `words`.
"""

from collections.abc import Iterator
from functools import partial
from importlib import import_module

from deckrun.diagnostics import DeckError
from deckrun.kit.contract import Describe, Job, NotComputableError, Program
from deckrun.numerics.neac import Neac
from deckrun.programs.winters import deck, report
from deckrun.programs.winters.findings import describe
from deckrun.programs.winters.grid import Grid
from deckrun.programs.winters.method import BreakdownError, estimate_start, smooth
from deckrun.programs.winters.punch import PUNCH


def run(cases: Iterator[deck.Case], job: Job) -> Iterator[Describe]:
    for case in cases:
        try:
            yield _run_case(case, job)
        except BreakdownError as error:
            entry = case.data[error.period - 1]
            raise DeckError(entry.stated(str(error)), entry.place) from None
        except NotComputableError as error:
            raise DeckError(str(error), case.data[0].place) from None


def _run_case(case: deck.Case, job: Job) -> Describe:
    model = case.model
    report.print_heading(job, case)
    start = case.start or estimate_start(model, job.faults)
    report.print_start(job, start)

    search = None
    if isinstance(case.constants, Grid):
        from deckrun.programs.winters.search import Search  # only a search loads numpy

        search = Search(case.constants, model, start, job.faults)
        if search.reads_past_data:
            job.messages.warn(
                "W2",
                f"the search scores periods up to {search.last_target}, past the data, and reads "
                "zeros there, as the original did; --corrected stops at N1",
            )
        constants = search.best(report.search_printer(job), job.progress)
    else:
        constants = case.constants
    report.print_constants(job, constants, searched=search is not None)

    outcome = smooth(model, start, constants, job.faults)
    report.print_phases(job, model, outcome)
    return partial(describe, case, start, search, constants, outcome)


PROGRAM = Program(
    deck.read,
    run,
    deck.recognises,
    PUNCH,
    period_arithmetic=Neac,
    title=report.NAME,
    recoverer=partial(import_module, f"{__name__}.recover"),
)
