"""TREND's results, for JSON, CSV and plots."""

from deckrun.kit.contract import NotComputableError
from deckrun.programs.trend.analysis import Analysis
from deckrun.programs.trend.deck import Case
from deckrun.results.model import Cell, Chart, Findings, Trace, table_of


def describe(case: Case, analysis: Analysis) -> Findings:
    options = case.options
    times = range(options.origin, options.origin + options.periods)
    values: dict[str, Cell] = {}
    tables = {"observations": table_of(time=times, observed=case.observations)}
    observed = Trace("observed", times, case.observations, "observed")
    charts = []

    if analysis.totals:
        columns: dict[str, list[Cell]] = {}
        for span, sums in analysis.totals.items():
            margin: list[Cell] = [None] * (span // 2 if sums else 0)
            columns[f"sum_{span}"] = [*margin, *sums]
            columns[f"average_{span}"] = [*margin, *(each / span for each in sums)]
        tables["moving_averages"] = table_of(time=times, **columns)

    if growth := analysis.growth:
        tables["fitted_series"] = table_of(time=analysis.times, value=analysis.series)
        values["arithmetic_rate"] = growth.arithmetic_rate
        values["geometric_rate"] = growth.geometric_rate
        future = range(analysis.times.stop, analysis.times.stop + len(growth.arithmetic))
        tables["growth_forecast"] = table_of(
            time=future, arithmetic=growth.arithmetic, geometric=growth.geometric
        )

    for name, fit in analysis.fits.items():
        if isinstance(fit, NotComputableError):
            values[f"{name}_not_computed"] = str(fit)
            continue
        values |= {f"{name}_{letter}": value for letter, value in fit.coefficients.items()}
        test = (None, None) if isinstance(fit.chi_square, NotComputableError) else fit.chi_square
        values[f"{name}_chi_square"], values[f"{name}_degrees_of_freedom"] = test
        tables[f"{name}_fit"] = table_of(
            time=fit.times, observed=fit.observed, estimated=fit.estimated
        )
        tables[f"{name}_forecast"] = table_of(time=fit.forecast_times, forecast=fit.forecasts)
        traces = [
            observed,
            Trace("estimated", fit.times, fit.estimated, "fit"),
            Trace("forecast", fit.forecast_times, fit.forecasts, "forecast"),
        ]
        charts.append(Chart(f"{name.replace('_', ' ').capitalize()} curve", "time", traces))

    inputs = {**options._asdict(), "format": case.format.text.strip()}
    return Findings(inputs, values, tables, charts or [Chart("Observations", "time", [observed])])
