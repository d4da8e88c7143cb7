"""BOXJEN's listing. It is new, and gives estimates only to the digits that machines agree on."""

from collections.abc import Sequence

from deckrun.fortran_io.numbers import significant
from deckrun.fortran_io.spool import Spool
from deckrun.kit.contract import Job, NotComputableError
from deckrun.kit.scores import print_scores
from deckrun.kit.tabulate import TableColumn, period_column, print_heading, print_table, words
from deckrun.programs.boxjen.analysis import Analysis, FittedModel
from deckrun.programs.boxjen.correlation import Correlogram
from deckrun.programs.boxjen.deck import Case
from deckrun.programs.boxjen.estimation import ArimaFit
from deckrun.programs.boxjen.options import Options

_HALF_WIDTH = 25  # columns from 0 to 1 in a plot
_SCALE = "    -1" + "0".center(2 * _HALF_WIDTH - 1) + "+1"
_SIGMA_DIGITS = 3
_SIGNIFICANCE = 0.05


def print_case(job: Job, number: int, case: Case, analysis: Analysis) -> None:
    spool, options = job.spool, case.options
    data = f"{options.periods} VALUES"
    if options.log:
        data = f"THE LOGARITHMS OF {data}"
    held = f", THE LAST {options.hold_out} HELD OUT" if options.hold_out else ""
    title = f"BOX-JENKINS ANALYSIS, CASE {number}: {options.model_name} ON {data}{held}"
    print_heading(spool, title, new_page=True)
    job.mark_if_corrected()
    if found := analysis.correlogram:
        count = options.working_periods
        print_heading(spool, f"STEP 1. IDENTIFICATION, FROM {count} VALUES AFTER DIFFERENCING")
        bartlett = TableColumn("BARTLETT|ERROR", found.bartlett_errors, 3, 10)
        _plot(spool, "AUTO-|CORRELATION", found.acf, found, options, bartlett)
        _plot(spool, "PARTIAL AUTO-|CORRELATION", found.pacf, found, options)
        if options.detail:
            _preliminary(spool, analysis.preliminary)
    model = analysis.model
    if isinstance(model, NotComputableError):
        job.fail(f"model {options.model_name}", model, case.place)
        return
    if model.fit.near_unit_root:
        message = (
            f"{spool.subject}the fitted model has a root at the edge of the unit circle, so its "
            "last digits may vary between machines; try one difference more (AR) or fewer (MA)"
        )
        job.messages.warn("unit root", message, case.place)
    _estimates(spool, model.fit, options)
    _checks(spool, model, options)
    if analysis.future:
        _forecasts(spool, model.fit, analysis.future, options)
    if model.scores:
        _hold_out(spool, model, case, analysis.periods[-options.hold_out :])


def _plot(
    spool: Spool,
    heading: str,
    values: Sequence[float],
    found: Correlogram,
    options: Options,
    *more: TableColumn,
) -> None:
    error = found.standard_error
    if options.detail:
        more = (*more, TableColumn("T|VALUE", found.t_values(values), 2, 10))
    print_table(
        spool,
        period_column(range(1, len(values) + 1), "LAG"),
        TableColumn(heading, values, 3, 15),
        TableColumn("STANDARD|ERROR", [error] * len(values), 3, 10),
        TableColumn(
            f"{'':8}(THE DOTS ARE AT TWO STANDARD ERRORS)|{_SCALE}",
            [_bar(v, error) for v in values],
            None,
            len(_SCALE),
        ),
        *more,
    )


def _bar(value: float, error: float) -> str:
    cells = [" "] * (2 * _HALF_WIDTH + 1)
    limit = min(round(2 * error * _HALF_WIDTH), _HALF_WIDTH)
    cells[_HALF_WIDTH - limit] = cells[_HALF_WIDTH + limit] = "."
    low, high = sorted((_HALF_WIDTH, _HALF_WIDTH + round(max(-1, min(value, 1)) * _HALF_WIDTH)))
    cells[low : high + 1] = "*" * (high + 1 - low)
    cells[_HALF_WIDTH] = "I"
    return " " * 5 + "".join(cells)


def _preliminary(spool: Spool, estimates: dict[str, float] | NotComputableError) -> None:
    if isinstance(estimates, NotComputableError):
        print_heading(spool, f"NO PRELIMINARY ESTIMATES: {str(estimates).upper()}")
        return
    print_heading(spool, "PRELIMINARY ESTIMATES, FROM THE AUTOCORRELATIONS")
    print_table(
        spool,
        TableColumn("TERM AND LAG", list(map(words, estimates)), None, 28),
        TableColumn("ESTIMATE", list(estimates.values()), 3, 20),
    )


def _deviation(fit: ArimaFit, forecasts: Sequence[float], options: Options) -> float:
    """Return the residuals' deviation, in the data's unit."""
    return (fit.sigma * min(forecasts) or fit.sigma) if options.log else fit.sigma


def _stable(heading: str, values: Sequence[float | None], deviation: float) -> TableColumn:
    """Make a column of figures down to the third digit of the residuals' deviation."""
    places = _SIGMA_DIGITS - significant(deviation, _SIGMA_DIGITS)[1]
    rounded = [None if value is None else round(value, places) for value in values]
    return TableColumn(heading, rounded, min(max(places, 0), 12), 20)


def _estimates(spool: Spool, fit: ArimaFit, options: Options) -> None:
    print_heading(spool, "STEP 2. ESTIMATION, BY EXACT MAXIMUM LIKELIHOOD", new_page=True)
    spool.records("  W(T) = DELTA + PHI W(T-1) + ... + A(T) - THETA A(T-1) - ...\n")
    terms = {name: each for name, each in fit.coefficients.items() if name != "mean"}
    if terms:
        t_values = [round(value / error, 1) if error else None for value, error in terms.values()]
        print_table(
            spool,
            TableColumn("TERM AND LAG", list(map(words, terms)), None, 28),
            TableColumn("ESTIMATE", [round(each.value, 3) for each in terms.values()], 3, 20),
            TableColumn("STANDARD ERROR", [each.standard_error for each in terms.values()], 3, 20),
            *[TableColumn("T VALUE", t_values, 1)] * options.detail,
        )
    rows: list[tuple[str, float, float | None]] = [("STANDARD DEVIATION OF A", fit.sigma, None)]
    if mean := fit.coefficients.get("mean"):
        rows = [("MEAN OF W", *mean), ("DELTA", fit.constant, None), *rows]
    names, values, errors = zip(*rows, strict=True)
    print_table(
        spool,
        TableColumn("", names, None, 28),
        _stable("ESTIMATE", values, fit.sigma),
        _stable("STANDARD ERROR" if mean else "", errors, fit.sigma),
    )


def _checks(spool: Spool, model: FittedModel, options: Options) -> None:
    residuals, tests = model.residual_correlogram, model.tests.values()
    print_heading(spool, "STEP 3. DIAGNOSTIC CHECKING OF THE RESIDUALS")
    _plot(spool, "AUTO-|CORRELATION", residuals.acf, residuals, options)
    print_table(
        spool,
        TableColumn("TEST", [name.replace("_", "-").upper() for name in model.tests], None),
        TableColumn("Q", [round(test.statistic, 1) for test in tests], 1),
        TableColumn("DEGREES OF|FREEDOM", [test.degrees_of_freedom for test in tests], None),
        TableColumn("PROBABILITY", [round(test.probability, 3) for test in tests], 3),
    )
    if model.tests["ljung_box"].probability < _SIGNIFICANCE:
        verdict = "ARE STILL CORRELATED: THE MODEL IS NOT ADEQUATE"
    else:
        verdict = "SHOW NO SIGNIFICANT CORRELATION: THE TEST DOES NOT REJECT THE MODEL"
    print_heading(spool, f"BY LJUNG-BOX AT 5 PERCENT, THE RESIDUALS {verdict}")


def _forecasts(spool: Spool, fit: ArimaFit, future: range, options: Options) -> None:
    deviation = _deviation(fit, fit.forecasts, options)
    print_heading(spool, f"STEP 4. FORECASTS, WITH {options.confidence} PERCENT INTERVALS")
    print_table(
        spool,
        period_column(future),
        _stable("FORECAST", fit.forecasts, deviation),
        _stable(
            "STANDARD ERROR" + ("|OF THE LOGARITHM" if options.log else ""),
            fit.forecast_errors,
            fit.sigma,
        ),
        _stable("LOWER", fit.lower, deviation),
        _stable("UPPER", fit.upper, deviation),
    )


def _hold_out(spool: Spool, model: FittedModel, case: Case, periods: range) -> None:
    forecasts, observed = model.fit.held_out, case.observations[-len(periods) :]
    deviation = _deviation(model.fit, forecasts, case.options)
    where = f"HELD-OUT PERIODS {periods[0]} TO {periods[-1]}"
    print_heading(spool, f"STEP 5. CHECKING THE FORECASTS: ONE-STEP ERRORS OVER {where}")
    print_table(
        spool,
        period_column(periods),
        TableColumn("OBSERVED", observed),
        _stable("FORECAST", forecasts, deviation),
        _stable(
            "ERROR", [x - each for x, each in zip(observed, forecasts, strict=True)], deviation
        ),
    )
    # SMOOTH's table has more digits than an optimiser settles.
    steady = {
        method: {name: value and float(f"{value:.{_SIGMA_DIGITS}g}") for name, value in its.items()}
        for method, its in model.scores.items()
    }
    print_scores(spool, steady)
    spool.records(f"0 THE MEASURES ARE GIVEN TO {_SIGMA_DIGITS} DIGITS\n")
