"""WINTERS' results, for JSON, CSV and plots."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from deckrun.numerics.winters import Components, Weights
from deckrun.programs.winters.deck import CONSTANTS, Case
from deckrun.programs.winters.method import Period, Phases
from deckrun.results.model import Cell, Chart, Findings, Table, Trace, table_of

if TYPE_CHECKING:
    from deckrun.programs.winters.search import Search


def describe(
    case: Case,
    start: Components,
    search: "Search | None",
    constants: Weights[float],
    outcome: Phases,
) -> Findings:
    values: dict[str, Cell] = {
        **dict(zip(CONSTANTS, constants, strict=True)),
        "initial_level": start.level,
        "initial_trend": start.trend,
        **{f"residual_{name}": value for name, value in outcome.residuals._asdict().items()},
        "mean_absolute_deviation": outcome.mean_absolute_deviation,
        "residuals_beyond_two_deviations": outcome.outliers,
        **{f"error_{name}": value for name, value in outcome.errors._asdict().items()},
    }
    observations = case.model.observations
    periods = range(1, len(observations) + 1)
    signalled = [
        (*row, *signals) for row, signals in zip(outcome.forecasting, outcome.signals, strict=True)
    ]
    tables = {
        "observations": table_of(period=periods, observed=observations),
        "initial_factors": table_of(season=range(1, len(start.factors) + 1), factor=start.factors),
        "initialisation": Table(Period._fields, lambda: outcome.initial),
        "forecasting": Table(
            (*Period._fields, "cumulative_signal", "smoothed_signal"), lambda: signalled
        ),
    }
    ahead = range(periods.stop, periods.stop + len(outcome.future))
    tables["future"] = table_of(period=ahead, forecast=outcome.future)
    if search:
        tables["grid"] = Table(("point", *CONSTANTS, "sum_of_squares"), partial(_points, search))

    fitted, held_out = outcome.initial[case.model.lead_time :], outcome.forecasting
    later = [row.period for row in held_out]
    traces = [
        Trace("observed", periods, observations, "observed"),
        Trace("fitted", [row.period for row in fitted], [row.forecast for row in fitted], "fit"),
        Trace("forecast", later, [row.forecast for row in held_out], "forecast"),
        Trace("future, not in the listing", ahead, outcome.future, "forecast"),
    ]
    charts = [Chart("Winters' method", "period", traces, later[0] if later else None)]
    if held_out:
        cumulative, smoothed = zip(*outcome.signals, strict=True)
        signals = [
            Trace("cumulative error", later, cumulative, "fit"),
            Trace("smoothed error", later, smoothed, "fit"),
        ]
        charts.append(Chart("Tracking signals, in mean absolute deviations", "period", signals))
    return Findings(case.inputs, values, tables, charts)


def _points(search: "Search") -> Iterator[tuple[Cell, ...]]:
    """Search again, which is cheaper than keeping up to 100 million rows."""
    done = 0
    for weights, sums in search.blocks():
        numbers = range(done + 1, done + len(sums) + 1)
        yield from zip(numbers, *(each.tolist() for each in (*weights, sums)), strict=True)
        done += len(sums)
