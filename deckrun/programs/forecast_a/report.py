"""FORECAST.A's listing. Headings follow the sample run where it is legible; the spacing is ours."""

from collections.abc import Sequence

from deckrun.fortran_io.spool import Spool
from deckrun.fortran_io.write import Form
from deckrun.kit.tabulate import TableColumn, form, period_column, print_table, real_edit
from deckrun.programs.forecast_a.decomposition import Decomposition
from deckrun.programs.forecast_a.extrapolation import Extrapolation
from deckrun.programs.forecast_a.smoothing import Smoothing

NAME = "Forecast A Program"
BANNER, BANNER_AGAIN = (Form(f"('{control}*** {NAME} ***')") for control in "10")
SKIPPED = Form("(' MTS COMMAND NOT RUN')")
TREND_HEADING = Form(
    "('0TREND: FORECAST USING REGRESSION ANALYSIS'/' ROW 1: Y=A+B*X   ROW 2: Y=A*B**X,  X=TIME')"
)
CORRELATION = Form("('0COEFFICIENT OF CORRELATION',F10.5)", "the coefficient of correlation")
DECOMPOSITION_HEADING = Form(
    "('0TREND-CYCLE FORECASTS ARE MADE USING THE REGRESSION EQUATIONS:'/"
    "' 1. Y=A+B*X'/' 2. Y=A*B**X')"
)
ERRORS = "FORECASTING ERROR ROW 1: VARIANCE, ROW 2: STANDARD DEVIATION, ROW 3: AVERAGE ERROR"
WINTERS_HEADING = Form("('0*** FORECASTING BY WINTERS'' METHOD ***')")
WEIGHTS = Form("('0',A28/' Alpha =',F6.3,'   Beta =',F6.3,'   Gamma =',F6.3)")
COMPARISON = Form(
    "('0Comparison of DATA and FORECASTS over the last cycle'/"
    "' Note: Forecasting is done from the cycle before the last')"
)

_PER_LINE, _WIDTH = 12, 10


def print_line(spool: Spool, line: Extrapolation) -> None:
    spool.write(CORRELATION, line.correlation)
    _rows(spool, "", line.forecasts)


def print_decomposition(spool: Spool, original: Sequence[float], found: Decomposition) -> None:
    spool.write(DECOMPOSITION_HEADING)
    _rows(spool, "ORIGINAL SERIES", original)
    if found.series != list(original):
        _rows(spool, "SERIES ADJUSTED FOR TRADING DAYS", found.series)
    _rows(spool, "SEASONAL FACTORS", found.factors, decimals=5)
    _rows(spool, "FINAL TREND-CYCLE COMPONENT", found.trend_cycle)
    _rows(spool, "FORECAST OF SEASONAL FACTORS", found.next_factors, decimals=5)
    for number, forecast in enumerate(found.forecasts.values(), 1):
        heading = f"FORECAST OF TREND-CYCLE COMPONENT, EQUATION {number}"
        _rows(spool, heading, forecast.trend_cycle.forecasts)
        spool.write(CORRELATION, forecast.trend_cycle.correlation)
        _rows(spool, "FINAL FORECAST 12 PERIODS AHEAD", forecast.final)
        _rows(spool, ERRORS, forecast.variance)
        _rows(spool, "", forecast.standard_deviation)
        _rows(spool, "", forecast.average_error)


def print_winters(spool: Spool, found: Smoothing) -> None:
    state, actual, forecasts, deviation = found.comparison
    spool.write(WINTERS_HEADING)
    source = "Optimal weights" if found.searched else "Weights as specified"
    spool.write(WEIGHTS, source, found.weights.level, found.weights.seasonal, found.weights.trend)
    spool.write(COMPARISON)
    print_table(
        spool,
        period_column(range(1, len(actual) + 1), "Period"),
        TableColumn("Trend", [state.trend] * len(actual), 3),
        TableColumn("Seasonal", state.factors, 3),
        TableColumn("Smoothed", [state.level] * len(actual), 3),
        TableColumn("Actual|Data", actual, 3),
        TableColumn("Forecasted|Data", forecasts, 3),
    )
    label = f"('0Standard deviation of forecasting errors =',{real_edit([deviation], 12, 2)})"
    spool.write(form(label, "the standard deviation of the forecasting errors"), deviation)
    spool.records("0Forecasts for next cycle\n")
    print_table(
        spool,
        period_column(range(1, len(found.forecasts) + 1), "Period"),
        TableColumn("Forecast", found.forecasts, 5, 17),
    )
    spool.write(BANNER_AGAIN)


def _rows(spool: Spool, heading: str, values: Sequence[float], decimals: int | None = None) -> None:
    """Print twelve values to a line, with as many decimals, up to 3, as there is room for."""
    if heading:
        spool.records(f"0{heading}\n")
    choices = [
        real_edit(values, _WIDTH, each) for each in ([decimals] if decimals else (3, 2, 1, 0))
    ]
    edit = next((each for each in choices if each.startswith("F")), choices[0])
    spool.write(form(f"(1X,{_PER_LINE}{edit})"), *values)
