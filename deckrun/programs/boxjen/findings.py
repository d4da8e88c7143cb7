"""BOXJEN's results, for JSON, CSV and plots."""

from collections.abc import Sequence

from deckrun.kit.contract import NotComputableError
from deckrun.kit.scores import ranking_table
from deckrun.kit.tabulate import ending_at
from deckrun.programs.boxjen.analysis import Analysis
from deckrun.programs.boxjen.correlation import Correlogram
from deckrun.programs.boxjen.deck import Case
from deckrun.results.model import Cell, Chart, Findings, Table, Trace, table_of


def describe(case: Case, analysis: Analysis) -> Findings:
    periods, future, changes, found, preliminary, model = analysis
    fitted = periods[: len(periods) - case.options.hold_out]
    held_out = periods[len(fitted) :]
    values: dict[str, Cell] = {}
    tables = {
        "observations": table_of(
            period=periods, observed=case.observations, differenced=ending_at(len(periods), changes)
        )
    }
    traces = [Trace("observed", periods, case.observations, "observed")]
    charts = [
        Chart(
            case.options.model_name.replace("X", "x"),
            "period",
            traces,
            held_out[0] if held_out else None,
        )
    ]
    if found:
        tables["correlations"] = _table(found)
        charts.append(_bars("Autocorrelation", found.acf, found.standard_error))
        charts.append(_bars("Partial autocorrelation", found.pacf, found.standard_error))
    if isinstance(preliminary, dict):
        values |= {f"{name}_preliminary": value for name, value in preliminary.items()}
    if isinstance(model, NotComputableError):
        values["not_computed"] = str(model)
        return Findings(case.options._asdict(), values, tables, charts)

    fit, residuals, tests, scores = model
    for name, coefficient in fit.coefficients.items():
        values[name], values[f"{name}_standard_error"] = coefficient
    values |= {"delta": fit.constant, "sigma": fit.sigma}
    for name, test in tests.items():
        values |= {f"{name}_{key}": value for key, value in test._asdict().items()}
    tables["residuals"] = table_of(period=fitted[-len(fit.residuals) :], residual=fit.residuals)
    tables["residual_correlations"] = _table(residuals)
    tables["forecast"] = table_of(
        period=future,
        forecast=fit.forecasts,
        standard_error=fit.forecast_errors,
        lower=fit.lower,
        upper=fit.upper,
    )
    if scores:
        tables["hold_out"] = table_of(
            period=held_out, observed=case.observations[len(fitted) :], forecast=fit.held_out
        )
        tables["ranking"] = ranking_table(scores)
        traces.append(Trace("one step ahead", held_out, fit.held_out, "fit"))
    traces += [
        Trace("forecast", future, fit.forecasts, "forecast"),
        Trace(f"{case.options.confidence}% interval", future, fit.lower, "bound"),
        Trace("", future, fit.upper, "bound"),
    ]
    charts.append(_bars("Residual autocorrelation", residuals.acf, residuals.standard_error))
    return Findings(case.options._asdict(), values, tables, charts)


def _table(found: Correlogram) -> Table:
    return table_of(
        lag=range(1, len(found.acf) + 1),
        acf=found.acf,
        pacf=found.pacf,
        standard_error=[found.standard_error] * len(found.acf),
        bartlett_error=found.bartlett_errors,
        acf_t=found.t_values(found.acf),
        pacf_t=found.t_values(found.pacf),
    )


def _bars(title: str, values: Sequence[float], error: float) -> Chart:
    ends = (0, len(values) + 1)
    traces = [
        Trace("", range(1, len(values) + 1), values, "bar"),
        Trace("two standard errors", ends, [2 * error] * 2, "bound"),
        Trace("", ends, [-2 * error] * 2, "bound"),
    ]
    return Chart(title, "lag", traces)
