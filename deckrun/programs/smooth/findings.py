"""SMOOTH's results, for JSON, CSV and plots."""

from deckrun.kit.scores import ranking_table
from deckrun.kit.tabulate import ending_at
from deckrun.numerics.accuracy import mean_squared_error
from deckrun.programs.smooth.analysis import Analysis
from deckrun.programs.smooth.deck import Case
from deckrun.results.model import Cell, Chart, Findings, Trace, table_of


def describe(case: Case, analysis: Analysis) -> Findings:
    observed, periods, future = case.observations, analysis.periods, analysis.future
    held_out_from = periods[-case.options.hold_out] if case.options.hold_out else None
    values: dict[str, Cell] = {f"{n}_not_computed": str(e) for n, e in analysis.failures.items()}
    tables = {"observations": table_of(period=periods, observed=observed)}
    charts = []
    for name, method in analysis.methods.items():
        values |= {f"{name}_{key}": value for key, value in method.parameters.items()}
        values[f"{name}_mse"] = mean_squared_error(observed, method.one_step)
        columns = {**method.working, "forecast": method.one_step}
        tables[name] = table_of(
            period=periods, **{key: ending_at(len(periods), each) for key, each in columns.items()}
        )
        forecast_periods = periods[len(periods) - len(method.one_step) :]
        traces = [
            Trace("observed", periods, observed, "observed"),
            Trace("one step ahead", forecast_periods, method.one_step, "fit"),
            Trace("forecast", future, method.ahead, "forecast"),
        ]
        charts.append(Chart(name.replace("_", " ").capitalize(), "period", traces, held_out_from))
    tables["forecast"] = table_of(
        period=future, **{name: method.ahead for name, method in analysis.methods.items()}
    )
    tables["ranking"] = ranking_table(analysis.ranking)
    values["periods_ranked"] = len(analysis.scored_periods)
    return Findings(case.options._asdict(), values, tables, charts)
