"""SEASONAL (Bolarinwa; QBasic): an experiment on seasonal indices, and the paper's four methods.

`deck` reads a case, which is of one of two kinds. The paper's own is worked by `experiment`, in the
arithmetic of `qbasic`, and printed by `experiment_report`. An observed series goes to `methods` and
`methods_report`. `findings` names the results of both, and `punch` makes a deck from a table.
"""

from collections.abc import Iterator
from functools import partial
from statistics import median

from deckrun.kit.contract import Describe, Job, NotComputableError, Program
from deckrun.numerics.arithmetic import mean
from deckrun.programs.seasonal import deck, findings
from deckrun.programs.seasonal.experiment import conduct
from deckrun.programs.seasonal.experiment_report import print_experiment
from deckrun.programs.seasonal.methods import Seasons, all_methods
from deckrun.programs.seasonal.methods_report import print_methods
from deckrun.programs.seasonal.punch import PUNCH


def run(cases: Iterator[deck.Case], job: Job) -> Iterator[Describe]:
    for number, case in job.numbered(cases):
        if case.options.mode == deck.DATA_MODE:
            indices = all_methods(
                case.values,
                Seasons(
                    case.options.season, case.first_place, median if case.options.median else mean
                ),
            )
            print_methods(job, case, indices)
            yield partial(findings.of_methods, case, indices)
            continue
        intercept, slope, *imposed = case.values
        try:
            experiment = conduct(intercept, slope, imposed, job.faults)
        except NotComputableError as error:
            job.fail("experiment", error, case.place)
            yield partial(findings.of_failure, case, error)
        else:
            print_experiment(job, case.options.run or number, experiment)
            yield partial(findings.of_experiment, case, experiment)


PROGRAM = Program(deck.read, run, None, PUNCH)
