"""SMOOTH's listing. It is new; its first three tables have the columns of Tables 10 to 12."""

from collections.abc import Sequence

from deckrun.fortran_io.spool import Spool
from deckrun.kit.contract import Job
from deckrun.kit.scores import print_ranks, print_scores
from deckrun.kit.tabulate import (
    TableColumn,
    ending_at,
    period_column,
    print_figure,
    print_heading,
    print_table,
    stacked,
    words,
)
from deckrun.numerics.accuracy import mean_squared_error
from deckrun.programs.smooth.analysis import SIMPLE_AVERAGE, Analysis
from deckrun.programs.smooth.deck import Case
from deckrun.programs.smooth.method import Method

_PER_TABLE = 8  # methods side by side, within 132 columns


def print_case(job: Job, number: int, case: Case, analysis: Analysis) -> None:
    spool, values = job.spool, case.observations
    held = f", THE LAST {case.options.hold_out} HELD OUT" if case.options.hold_out else ""
    title = f"SMOOTHING AND REGRESSION FORECASTS, CASE {number}: {len(values)} VALUES{held}"
    print_heading(spool, title, new_page=True)
    job.mark_if_corrected()
    simple = [each for name, each in analysis.methods.items() if name.startswith(SIMPLE_AVERAGE)]
    if simple:
        _simple_averages(spool, values, analysis.periods, simple)
    for name, method in analysis.methods.items():
        if not name.startswith(SIMPLE_AVERAGE):
            _method(spool, values, analysis.periods, name, method)
    for name, error in analysis.failures.items():
        job.fail(name.replace("_", " "), error, case.place)
    if analysis.methods:
        _forecasts(spool, analysis)
    if analysis.ranking:
        _ranking(spool, analysis, held_out=bool(held))


def _simple_averages(
    spool: Spool, values: Sequence[float], periods: range, methods: list[Method]
) -> None:
    print_heading(spool, "SIMPLE MOVING AVERAGES")
    print_table(
        spool,
        period_column(range(periods.start, periods.stop + 1)),
        TableColumn("OBSERVED", values),
        *(
            TableColumn(
                f"{each.parameters['span']} PERIOD|FORECAST",
                ending_at(len(values) + 1, [*each.one_step, each.ahead[0]]),
            )
            for each in methods
        ),
        footer=["MSE", None, *(mean_squared_error(values, each.one_step) for each in methods)],
    )


def _method(
    spool: Spool, values: Sequence[float], periods: range, name: str, method: Method
) -> None:
    parameters = dict(method.parameters)
    span = f" OVER {parameters.pop('span')} PERIODS" if "span" in parameters else ""
    in_logs = ", FITTED TO NATURAL LOGARITHMS" if name.startswith(("log", "exponential")) else ""
    print_heading(spool, words(name) + span + in_logs)
    for label, value in parameters.items():
        print_figure(spool, words(label), value, 3 if label == "alpha" else 6)
    working = method.working or {
        "fitted": method.one_step,
        "error": [x - fitted for x, fitted in zip(values, method.one_step, strict=True)],
    }
    print_table(
        spool,
        period_column(periods),
        TableColumn("OBSERVED", values),
        *(TableColumn(stacked(key), ending_at(len(values), each)) for key, each in working.items()),
    )
    if method.one_step:
        print_figure(spool, "MSE", mean_squared_error(values, method.one_step))


def _forecasts(spool: Spool, analysis: Analysis) -> None:
    print_heading(spool, "FORECASTS", new_page=True)
    columns = [TableColumn(stacked(name), each.ahead) for name, each in analysis.methods.items()]
    for first in range(0, len(columns), _PER_TABLE):
        print_table(spool, period_column(analysis.future), *columns[first : first + _PER_TABLE])


def _ranking(spool: Spool, analysis: Analysis, held_out: bool) -> None:
    periods = analysis.scored_periods
    where = f"{'HELD-OUT ' if held_out else ''}PERIODS {periods[0]} TO {periods[-1]}"
    print_heading(spool, f"ONE-STEP ERRORS OVER {where}, BEST RMSE FIRST")
    print_scores(spool, analysis.ranking)
    print_heading(spool, "RANK BY EACH MEASURE")
    print_ranks(spool, analysis.ranking)
