"""SEASONAL's results, for JSON, CSV and plots."""

from deckrun.kit.contract import NotComputableError
from deckrun.kit.tabulate import starting_at
from deckrun.programs.seasonal.deck import Case
from deckrun.programs.seasonal.experiment import HALF_YEAR, MONTHS, YEARS, Experiment
from deckrun.programs.seasonal.methods import Index, Indices
from deckrun.results.model import Cell, Chart, Findings, Trace, table_of


def of_experiment(case: Case, found: Experiment) -> Findings:
    periods, months = range(1, YEARS * MONTHS + 1), range(1, MONTHS + 1)
    indices = {
        "imposed": found.imposed,
        "average_percentage": found.percentage_index,
        "ratio_to_moving_average": found.moving_average_index,
    }
    tables = {
        "series": table_of(
            period=periods,
            trend=found.trend,
            value=found.series,
            percentage=found.percentages,
            moving_total=starting_at(HALF_YEAR, found.moving_totals),
            paired_total=starting_at(HALF_YEAR, found.paired_totals),
            centred_average=starting_at(HALF_YEAR, found.centred_averages),
        ),
        "years": table_of(year=range(1, YEARS + 1), total=found.year_totals, mean=found.year_means),
        "percentages": table_of(season=months, total=found.month_totals, mean=found.month_means),
        "index": table_of(season=months, **indices),
    }
    values = {
        "average_percentage_mse": found.percentage_error,
        "ratio_to_moving_average_mse": found.moving_average_error,
    }
    series = [
        Trace("series", periods, found.series, "observed"),
        Trace("trend", periods, found.trend, "fit"),
    ]
    charts = [Chart("Theoretical series", "month", series), _index_chart(indices, "month")]
    return Findings(_experiment_inputs(case), values, tables, charts)


def of_failure(case: Case, error: NotComputableError) -> Findings:
    return Findings(_experiment_inputs(case), {"experiment_not_computed": str(error)}, {})


def of_methods(case: Case, outcomes: Indices) -> Findings:
    found = {name: each for name, each in outcomes.items() if isinstance(each, Index)}
    indices = {name: each.values for name, each in found.items()}
    periods, length = range(1, len(case.values) + 1), case.options.season
    tables = {
        "observations": table_of(
            period=periods,
            year=(year for year, _ in case.dates),
            season=(place + 1 for _, place in case.dates),
            observed=case.values,
        ),
        "percentages": table_of(
            period=periods,
            **{name: starting_at(each.first, each.percentages) for name, each in found.items()},
        ),
        "index": table_of(season=range(1, length + 1), **indices),
    }
    failures = {
        f"{name}_not_computed": str(outcomes[name]) for name in outcomes if name not in found
    }
    charts = [
        Chart("Observations", "period", [Trace("observed", periods, case.values, "observed")])
    ]
    if indices:
        charts.append(_index_chart(indices, {MONTHS: "month", 4: "quarter"}.get(length, "season")))
    return Findings(case.options._asdict(), failures, tables, charts)


def _experiment_inputs(case: Case) -> dict[str, Cell]:
    intercept, slope, *imposed = case.values
    indices = {f"index_{month}": value for month, value in enumerate(imposed, 1)}
    return {**case.options._asdict(), "intercept": intercept, "slope": slope, **indices}


def _index_chart(indices: dict[str, list[float]], unit: str) -> Chart:
    traces = [
        Trace(
            name.replace("_", " "),
            range(1, len(index) + 1),
            index,
            "observed" if name == "imposed" else "fit",
        )
        for name, index in indices.items()
    ]
    return Chart("Seasonal index", unit, traces)
