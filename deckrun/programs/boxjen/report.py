"""BOXJEN's listing. It is new, and gives estimates only to the digits that machines agree on."""

from collections.abc import Sequence

from deckrun.fortran.numbers import significant
from deckrun.fortran.spool import Spool
from deckrun.kit.contract import Job, NotComputableError
from deckrun.kit.tabulate import Column, period_column, print_heading, print_table
from deckrun.programs.boxjen.analysis import Analysis, Model
from deckrun.programs.boxjen.deck import Case
from deckrun.programs.boxjen.estimation import Fit

_HALF_WIDTH = 25  # columns from 0 to 1 in a plot
_SCALE = "    -1" + "0".center(2 * _HALF_WIDTH - 1) + "+1"
_SIGMA_DIGITS = 3
_SIGNIFICANCE = 0.05


def print_case(job: Job, number: int, case: Case, analysis: Analysis) -> None:
    spool, options = job.spool, case.options
    title = f"BOX-JENKINS ANALYSIS, CASE {number}: {options.model_name} ON {options.periods} VALUES"
    print_heading(spool, title, new_page=True)
    job.mark_if_corrected()
    if found := analysis.correlogram:
        count = len(analysis.working)
        print_heading(spool, f"STEP 1. IDENTIFICATION, FROM {count} VALUES AFTER DIFFERENCING")
        bartlett = Column("BARTLETT|ERROR", found.bartlett_errors, 3, 10)
        _plot(spool, "AUTO-|CORRELATION", found.acf, found.standard_error, bartlett)
        _plot(spool, "PARTIAL AUTO-|CORRELATION", found.pacf, found.standard_error)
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
    _estimates(spool, model.fit)
    _checks(spool, model)
    if analysis.future:
        _forecasts(spool, model.fit, analysis.future, options.confidence)


def _plot(spool: Spool, heading: str, values: Sequence[float], error: float, *more: Column) -> None:
    print_table(
        spool,
        period_column(range(1, len(values) + 1), "LAG"),
        Column(heading, values, 3, 15),
        Column("STANDARD|ERROR", [error] * len(values), 3, 10),
        Column(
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


def _stable(heading: str, values: Sequence[float | None], fit: Fit) -> Column:
    """Figures in the series' unit, down to the third digit of the residuals' deviation."""
    places = _SIGMA_DIGITS - significant(fit.sigma, _SIGMA_DIGITS)[1]
    rounded = [None if value is None else round(value, places) for value in values]
    return Column(heading, rounded, min(max(places, 0), 12), 20)


def _estimates(spool: Spool, fit: Fit) -> None:
    print_heading(spool, "STEP 2. ESTIMATION, BY EXACT MAXIMUM LIKELIHOOD", new_page=True)
    spool.records("  W(T) = DELTA + PHI W(T-1) + ... + A(T) - THETA A(T-1) - ...\n")
    terms = {name: each for name, each in fit.coefficients.items() if name != "mean"}
    if terms:
        print_table(
            spool,
            Column("TERM AND LAG", [name.replace("_", " ").upper() for name in terms], None, 28),
            Column("ESTIMATE", [round(each.value, 3) for each in terms.values()], 3, 20),
            Column("STANDARD ERROR", [each.standard_error for each in terms.values()], 3, 20),
        )
    rows: list[tuple[str, float, float | None]] = [("STANDARD DEVIATION OF A", fit.sigma, None)]
    if mean := fit.coefficients.get("mean"):
        rows = [("MEAN OF W", *mean), ("DELTA", fit.constant, None), *rows]
    names, values, errors = zip(*rows, strict=True)
    print_table(
        spool,
        Column("", names, None, 28),
        _stable("ESTIMATE", values, fit),
        _stable("STANDARD ERROR" if mean else "", errors, fit),
    )


def _checks(spool: Spool, model: Model) -> None:
    residuals, tests = model.residual_correlogram, model.tests.values()
    print_heading(spool, "STEP 3. DIAGNOSTIC CHECKING OF THE RESIDUALS")
    _plot(spool, "AUTO-|CORRELATION", residuals.acf, residuals.standard_error)
    print_table(
        spool,
        Column("TEST", [name.replace("_", "-").upper() for name in model.tests], None),
        Column("Q", [round(test.statistic, 1) for test in tests], 1),
        Column("DEGREES OF|FREEDOM", [test.degrees_of_freedom for test in tests], None),
        Column("PROBABILITY", [round(test.probability, 3) for test in tests], 3),
    )
    if model.tests["ljung_box"].probability < _SIGNIFICANCE:
        verdict = "ARE STILL CORRELATED: THE MODEL IS NOT ADEQUATE"
    else:
        verdict = "SHOW NO CORRELATION: THE MODEL IS ADEQUATE"
    print_heading(spool, f"BY LJUNG-BOX AT 5 PERCENT, THE RESIDUALS {verdict}")


def _forecasts(spool: Spool, fit: Fit, future: range, confidence: int) -> None:
    print_heading(spool, f"STEP 4. FORECASTS, WITH {confidence} PERCENT INTERVALS")
    print_table(
        spool,
        period_column(future),
        _stable("FORECAST", fit.forecasts, fit),
        _stable("STANDARD ERROR", fit.forecast_errors, fit),
        _stable("LOWER", fit.lower, fit),
        _stable("UPPER", fit.upper, fit),
    )
