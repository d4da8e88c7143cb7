"""WINTERS' listing. The headings are the program's; some gaps are best readings of the scan."""

from collections.abc import Callable
from functools import partial

from deckrun.fortran_io.write import Form
from deckrun.kit.contract import Job
from deckrun.numerics.winters import Components, Weights
from deckrun.programs.winters import words
from deckrun.programs.winters.deck import Case
from deckrun.programs.winters.faults import RUN_TOGETHER
from deckrun.programs.winters.method import Model, Phases

_STATE = ("a period", "an observation", "a permanent component", "a trend", "a seasonal factor")

NAME = f"{words.METHOD} FOR FORECASTING A SEASONAL TIME SERIES"
TITLE = Form(f"('1',T27,'{NAME}'/)")
START_SOURCE = Form(f"('0',T12,'{words.START} ',A100)")
SEASONS_USED = Form(
    f"('0',T12,'THE FIRST',I3,' PERIODS OF DATA WHICH CORRESPOND TO',I3,' {words.SEASONS_USED}')"
)
START = Form(
    f"('0',T22,'{words.LEVEL} COMPONENT=',F10.4/'0',T22,'{words.TREND} COMPONENT=',F10.4)",
    "the initial permanent component",
    "the initial trend",
)
START_FACTOR = Form(
    f"('0',T22,'INITIAL SEASONAL {words.FACTOR}',I3,' =',F10.4)", "an initial seasonal factor"
)
SEARCH_HEADING = Form(
    f"('1',T12,'SMOOTHING CONSTANT {words.SEARCH} ROUTINE'/"
    "'0',T12,'ALPHA',T27,'BETA',T41,'GAMMA',T56,'RESIDUAL SUM OF SQUARES'/)"
)
SEARCH_ROW = Form(
    "(3X,3(5X,F10.4),T64,E15.7)", "alpha", "beta", "gamma", "a grid point's sum of squares"
)
OPTIMUM = Form(f"('0',T12,'THE {words.CONSTANTS_FOUND} SMOOTHING CONSTANTS ARE')")
SPECIFIED = Form("('0',T12,'THE SMOOTHING CONSTANTS ARE SPECIFIED AS')")
CONSTANTS = Form(
    "('0',T12,'ALPHA=',F10.4,T33,'BETA=',F10.4,T53,'GAMMA=',F10.4)", "alpha", "beta", "gamma"
)
INITIAL_HEADING = Form(
    f"('1',T52,'OUTPUT OF THE {words.FIRST_PHASE}',3/,'0',T12,'PERIOD',T23,'OBSERVATION',"
    f"T39,'PERMANENT COMPONENT',T63,'TREND',T75,'SEASONAL FACTOR',T95,'{words.FITTED}',"
    "T111,'RESIDUAL'/)"
)
INITIAL_ROW = Form(
    "(T13,I3,T24,F10.4,T45,F10.4,T61,F10.4,T78,F10.4,T95,F10.4,T108,F10.4)",
    *_STATE,
    "a fitted value",
    "a residual",
)
RESIDUALS = Form(
    "('0',T7,'SUM OF RESIDUALS=',F10.4,T39,'AVERAGE RESIDUAL=',F10.4,T71,'VARIANCE=',F10.4,"
    "T95,'STANDARD DEVIATION=',F10.4/'0',T7,'MEAN ABSOLUTE DEVIATION=',F10.4/"
    "'0',T7,'NUMBER OF RESIDUALS EXCEEDING TWO STANDARD DEVIATIONS=',I3)",
    "the sum of residuals",
    "the average residual",
    "the variance of the residuals",
    "the standard deviation of the residuals",
    "the mean absolute deviation",
)
FORECAST_HEADING = Form(
    f"('1',T52,'OUTPUT OF {words.SECOND_PHASE}',3/,"
    f"'0',T42,'LENGTH OF THE {words.SEASON}',I3,' PERIODS',T81,"
    f"'FORECAST {words.LEAD} IS',I3,' PERIODS'/"
    "'0PERIOD',T13,'OBSERVATION',T29,'PERMANENT COMPONENT',T53,'TREND',T63,'SEASONAL FACTOR',"
    f"T83,'FORECAST',T96,'ERROR',T111,'{words.SIGNALS}'/T105,'CUM. ERROR',T117,'SMOOTHED ERROR')"
)
FORECAST_ROW = Form(
    "(T4,I3,T13,F10.4,T34,F10.4,T49,F10.4,T66,F10.4,T81,F10.4,T93,F10.4,T106,F10.4,T118,F10.4)",
    *_STATE,
    "a forecast",
    "a forecast error",
    "a tracking signal",
)
ERRORS = Form(
    f"('0SUM OF FORECAST ERRORS=',F10.4,T40,'{words.CLOSING}=',F10.4,"
    "T78,'VARIANCE=',F12.4,"
    "T104,'STANDARD DEVIATION=',F10.4)",
    "the sum of forecast errors",
    "the average forecast error",
    "the variance of the forecast errors",
    "the standard deviation of the forecast errors",
)


def print_heading(job: Job, case: Case) -> None:
    job.spool.write(TITLE)
    job.mark_if_corrected()
    parts = job.faults.cosmetic(RUN_TOGETHER, "PERMANENTTREND", "PERMANENT TREND")
    source = words.START_GIVEN if case.start else f"{words.START_ESTIMATED} FROM THE DATA"
    job.spool.write(START_SOURCE, f"{parts} AND SEASONAL {words.COMPONENTS} {source}")
    if not case.start:
        periods = case.model.initial_periods
        job.spool.write(SEASONS_USED, periods, periods // case.model.season_length)


def print_start(job: Job, start: Components) -> None:
    job.spool.write(START, start.level, start.trend)
    job.spool.table(START_FACTOR, range(1, len(start.factors) + 1), start.factors)


def search_printer(job: Job) -> Callable[..., None]:
    job.spool.write(SEARCH_HEADING)
    return partial(job.spool.table, SEARCH_ROW)


def print_constants(job: Job, constants: Weights[float], searched: bool) -> None:
    job.spool.write(OPTIMUM if searched else SPECIFIED)
    job.spool.write(CONSTANTS, *constants)


def print_phases(job: Job, model: Model, outcome: Phases) -> None:
    spool = job.spool
    spool.write(INITIAL_HEADING)
    for row in outcome.initial:
        spool.write(INITIAL_ROW, *row)
    spool.write(RESIDUALS, *outcome.residuals, outcome.mean_absolute_deviation, outcome.outliers)
    spool.write(FORECAST_HEADING, model.season_length, model.lead_time)
    for row, signals in zip(outcome.forecasting, outcome.signals, strict=True):
        spool.write(FORECAST_ROW, *row, *signals)
    spool.write(ERRORS, *outcome.errors)
