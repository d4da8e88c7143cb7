"""Start values, the two phases and their statistics."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from deckrun.kit.contract import NotComputableError
from deckrun.kit.faults import Faults
from deckrun.numerics.arithmetic import quotient, root, total
from deckrun.numerics.averages import block_means
from deckrun.numerics.winters import Components, Smoother, Weights, starting_factors
from deckrun.programs.winters.faults import TREND_DIVISOR, ZERO_RESIDUALS_COUNT

_SIGNAL_WEIGHT, _SIGNAL_MEMORY = 0.1, 0.9


class BreakdownError(Exception):
    """The recursion cannot get past a period."""

    def __init__(self, period: int, cause: str) -> None:
        super().__init__(cause)
        self.period = period


class Model(NamedTuple):
    observations: Sequence[float]
    initial_periods: int
    season_length: int
    lead_time: int


class Period(NamedTuple):
    period: int
    observed: float
    level: float
    trend: float
    factor: float
    forecast: float | None
    error: float | None


class Statistics(NamedTuple):
    """NaN where a divisor is 0."""

    sum: float
    average: float
    variance: float
    standard_deviation: float


class Phases(NamedTuple):
    initial: list[Period]
    residuals: Statistics
    mean_absolute_deviation: float
    outliers: int
    forecasting: list[Period]
    signals: list[tuple[float, float]]  # cumulative and smoothed, for each forecasting row
    errors: Statistics
    future: list[float]  # a season of forecasts from the last period, which the original never made


def estimate_start(model: Model, faults: Faults) -> Components:
    observations, periods, length, _ = model
    averages = block_means(observations[:periods], length)
    rise = averages[-1] - averages[0]
    trend = faults.choose(
        TREND_DIVISOR, rise / (periods - length), rise / ((len(averages) - 1) * length)
    )
    try:
        factors = starting_factors(observations[:periods], length, trend)
    except ZeroDivisionError:
        raise NotComputableError(
            f"the seasonal factors cannot be estimated from X(1) to X({periods}): "
            "a level or the sum of the factors is zero"
        ) from None
    if 0 in factors:
        raise BreakdownError(factors.index(0) + 1, "its estimated seasonal factor is zero")
    return Components(averages[0] - type(trend)(length) / 2.0 * trend, trend, factors)


def smooth(model: Model, start: Components, constants: Weights[float], faults: Faults) -> Phases:
    smoother, zero = Smoother(start, constants), type(start.level)(0)
    rows = _rows(model, smoother, faults.choose(ZERO_RESIDUALS_COUNT, zero, None))
    future = [smoother.forecast(lead) for lead in range(1, model.season_length + 1)]
    initial, forecasting = rows[: model.initial_periods], rows[model.initial_periods :]
    residuals = [row.error for row in initial if row.error is not None]
    errors = [row.error for row in forecasting if row.error is not None]
    statistics = _statistics(residuals)
    deviation = quotient(total(map(abs, residuals)), len(residuals))
    outliers = sum(abs(each) > 2.0 * statistics.standard_deviation for each in residuals)
    # With no residual to start from, the signals start from no deviation.
    signals = _tracking_signals(errors, deviation if residuals else 0.0)
    return Phases(
        initial, statistics, deviation, outliers, forecasting, signals, _statistics(errors), future
    )


def _rows(model: Model, smoother: Smoother[float], unset: float | None) -> list[Period]:
    """Yield the rows. `unset` is the forecast and error of a period that nothing forecast."""
    lead = model.lead_time
    made: list[float] = []
    rows: list[Period] = []
    for period, observed in enumerate(model.observations, 1):
        if period <= lead:
            forecast = None
        elif period <= model.initial_periods:
            forecast = made[period - lead - 1]
        else:
            # This phase takes the newest factor, which differs only when LT is above L.
            origin = rows[period - lead - 1]
            forecast = (origin.level + lead * origin.trend) * smoother.factor(period)
        _take_in(smoother, observed)
        made.append(smoother.forecast(lead))
        fitted = (unset, unset) if forecast is None else (forecast, observed - forecast)
        state = (smoother.level, smoother.trend, smoother.factor(period))
        rows.append(Period(period, observed, *state, *fitted))
    return rows


def _take_in(smoother: Smoother[float], observed: float) -> None:
    period = smoother.period + 1
    try:
        smoother.update(observed)
    except ZeroDivisionError:
        zero = "seasonal factor" if smoother.factor(period) == 0 else "level"
        cause = f"the {zero} is zero at this period, and the method divides by it"
        raise BreakdownError(period, cause) from None
    if not math.isfinite(smoother.level + smoother.trend + smoother.factor(period)):
        raise BreakdownError(period, "the smoothing overflows at this period")


def _statistics(errors: Sequence[float]) -> Statistics:
    count, error_sum = len(errors), total(errors)
    average = quotient(error_sum, count)
    squares = total(error * error for error in errors)
    variance = quotient(squares - count * (average * average), count - 1)
    return Statistics(error_sum, average, variance, root(variance))


def _tracking_signals(errors: Sequence[float], deviation: float) -> list[tuple[float, float]]:
    cumulative = smoothed = 0.0
    signals = []
    for error in errors:
        cumulative += error
        smoothed = _SIGNAL_WEIGHT * error + _SIGNAL_MEMORY * smoothed
        deviation = _SIGNAL_WEIGHT * abs(error) + _SIGNAL_MEMORY * deviation
        signals.append((quotient(cumulative, deviation), quotient(smoothed, deviation)))
    return signals
