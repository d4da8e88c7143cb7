"""FORECAST.A's results, for JSON, CSV and plots. Each forecasting command is a case."""

from collections.abc import Mapping, Sequence

from deckrun.kit.tabulate import ending_at
from deckrun.programs.forecast_a.decomposition import Decomposition
from deckrun.programs.forecast_a.extrapolation import Extrapolation
from deckrun.programs.forecast_a.smoothing import Smoothing
from deckrun.results.model import Cell, Chart, Findings, Table, Trace, table_of

Inputs = Mapping[str, Cell]


def of_trend(
    inputs: Inputs, series: Sequence[float], lines: Mapping[str, Extrapolation]
) -> Findings:
    forecasts = {shape: line.forecasts for shape, line in lines.items()}
    return _findings("Trend lines", inputs, series, _coefficients(lines), forecasts, {})


def of_decomposition(
    inputs: Inputs, series: Sequence[float], days: Sequence[float], found: Decomposition
) -> Findings:
    periods = range(1, len(series) + 1)
    ahead = range(1, len(found.next_factors) + 1)
    tables = {
        "components": table_of(
            period=periods,
            trading_days=days,
            adjusted=found.series,
            seasonal_factor=ending_at(len(series), found.factors),
            trend_cycle=ending_at(len(series), found.trend_cycle),
        ),
        **{
            f"{shape}_detail": table_of(
                lead=ahead,
                seasonal_factor=found.next_factors,
                trend_cycle=each.trend_cycle.forecasts,
                variance=each.variance,
                standard_deviation=each.standard_deviation,
                average_error=each.average_error,
            )
            for shape, each in found.forecasts.items()
        },
    }
    values = _coefficients({shape: each.trend_cycle for shape, each in found.forecasts.items()})
    forecasts = {shape: each.final for shape, each in found.forecasts.items()}
    fit = Trace("trend-cycle", periods[-len(found.trend_cycle) :], found.trend_cycle, "fit")
    return _findings("Decomposition", inputs, series, values, forecasts, tables, fit)


def of_winters(inputs: Inputs, series: Sequence[float], found: Smoothing) -> Findings:
    state, actual, forecasts, deviation = found.comparison
    last_cycle = range(len(series) - len(actual) + 1, len(series) + 1)
    values = {
        "alpha": found.weights.level,
        "beta": found.weights.seasonal,
        "gamma": found.weights.trend,
        "initial_cycles": found.initial_cycles,
        "initial_level": found.start.level,
        "initial_trend": found.start.trend,
        "level_before_last_cycle": state.level,
        "trend_before_last_cycle": state.trend,
        "standard_deviation": deviation,
    }
    tables = {
        "initial_factors": table_of(season=range(1, len(actual) + 1), factor=found.start.factors),
        "last_cycle": table_of(
            period=last_cycle, factor=state.factors, observed=actual, forecast=forecasts
        ),
    }
    fit = Trace("last cycle, forecast", last_cycle, forecasts, "fit")
    named = {"winters": found.forecasts}
    return _findings("Winters' method", inputs, series, values, named, tables, fit)


def of_failure(inputs: Inputs, cause: str) -> Findings:
    return Findings(inputs, {"not_computed": cause}, {})


def _coefficients(lines: Mapping[str, Extrapolation]) -> dict[str, Cell]:
    return {
        f"{shape}_{name}": getattr(line, name)
        for shape, line in lines.items()
        for name in ("a", "b", "correlation")
    }


def _findings(
    title: str,
    inputs: Inputs,
    series: Sequence[float],
    values: Mapping[str, Cell],
    forecasts: Mapping[str, Sequence[float]],
    tables: Mapping[str, Table],
    *fits: Trace,
) -> Findings:
    periods = range(1, len(series) + 1)
    future = range(periods.stop, periods.stop + max(map(len, forecasts.values()), default=0))
    traces = [
        Trace("observed", periods, series, "observed"),
        *fits,
        *(Trace(f"{name} forecast", future, each, "forecast") for name, each in forecasts.items()),
    ]
    common = {
        "observations": table_of(period=periods, observed=series),
        "forecast": table_of(period=future, **forecasts),
    }
    return Findings(inputs, values, {**common, **tables}, [Chart(title, "period", traces)])
