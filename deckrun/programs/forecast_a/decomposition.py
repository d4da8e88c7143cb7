"""The paper's simplified Census II method. docs/evidence/restorations.md lists each decision."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from operator import truediv
from typing import NamedTuple

from deckrun.kit.contract import NotComputableError
from deckrun.kit.guards import require_finite
from deckrun.numerics.arithmetic import mean, total
from deckrun.numerics.averages import block_means, ratios_to_centred_average, seasonal_means
from deckrun.programs.forecast_a.extrapolation import (
    SHAPES,
    Extrapolation,
    extrapolate,
    require_length,
)
from deckrun.programs.forecast_a.filters import henderson, three_by_three, without_extremes

MONTHS = 12
LEAST_MONTHS = 36


class Forecast(NamedTuple):
    """By months ahead."""

    trend_cycle: Extrapolation
    final: list[float]
    variance: list[float]
    standard_deviation: list[float]
    average_error: list[float]


class Decomposition(NamedTuple):
    series: list[float]  # adjusted for trading days, if there are any
    factors: list[float]  # these two leave out the values before the first whole year
    trend_cycle: list[float]
    next_factors: list[float]
    forecasts: dict[str, Forecast]


def decompose(
    observations: Sequence[float], trading_days: Sequence[float], cutoff: float | None
) -> Decomposition:
    require_length(observations, LEAST_MONTHS, "monthly values")
    adjusted = _adjusted(observations, trading_days) if trading_days else list(observations)
    # As in the sample run, only whole years are used, and they end with the data.
    series = adjusted[len(adjusted) % MONTHS :]
    _require_positive(series, "the series", len(adjusted))

    ratios = _trimmed(ratios_to_centred_average(series, MONTHS), cutoff)
    half = MONTHS // 2
    preliminary = _seasonal_factors([*ratios[half:MONTHS], *ratios, *ratios[-MONTHS:-half]])
    rough_trend = _trend_cycle(series, preliminary, len(adjusted))
    factors = _seasonal_factors(_trimmed(list(map(truediv, series, rough_trend)), cutoff))
    trend_cycle = _trend_cycle(series, factors, len(adjusted))

    last_two = zip(factors[-MONTHS:], factors[-2 * MONTHS : -MONTHS], strict=True)
    next_factors = [(3 * last - before) / 2 for last, before in last_two]
    forecasts = {}
    for shape in SHAPES:
        line = extrapolate(trend_cycle, shape)
        final = [each * factor for each, factor in zip(line.forecasts, next_factors, strict=True)]
        forecasts[shape] = Forecast(line, final, *_errors(series, factors, trend_cycle, shape))
    return Decomposition(adjusted, factors, trend_cycle, next_factors, forecasts)


def _adjusted(observations: Sequence[float], days: Sequence[float]) -> list[float]:
    usual = seasonal_means(days, MONTHS)
    return [value * usual[k % MONTHS] / days[k] for k, value in enumerate(observations)]


def _require_positive(values: Sequence[float], what: str, last_period: int) -> None:
    for period, value in enumerate(values, last_period - len(values) + 1):
        require_finite([value])
        if value <= 0:
            raise NotComputableError(
                f"the model is multiplicative, and {what} is {value:.6g} at period {period}"
            )


def _by_month(values: list[float], change: Callable[[list[float]], list[float]]) -> list[float]:
    changed = list(values)
    for month in range(MONTHS):
        changed[month::MONTHS] = change(values[month::MONTHS])
    return changed


def _trimmed(ratios: list[float], cutoff: float | None) -> list[float]:
    return _by_month(ratios, partial(without_extremes, cutoff=cutoff)) if cutoff else ratios


def _seasonal_factors(ratios: list[float]) -> list[float]:
    """Scale each year to average 1, then smooth."""
    means = block_means(ratios, MONTHS)
    scaled = [ratio / means[k // MONTHS] for k, ratio in enumerate(ratios)]
    return _by_month(scaled, three_by_three)


def _trend_cycle(series: list[float], factors: list[float], last_period: int) -> list[float]:
    smoothed = henderson(list(map(truediv, series, factors)))
    _require_positive(smoothed, "the trend-cycle", last_period)
    return smoothed


def _errors(
    series: list[float], factors: list[float], trend_cycle: list[float], shape: str
) -> tuple[list[float], list[float], list[float]]:
    """Forecast each year but the first from the trend-cycle before it."""
    errors: list[float] = []
    for origin in range(MONTHS, len(series), MONTHS):
        ahead = extrapolate(trend_cycle[:origin], shape).forecasts
        errors += [series[k] - each * factors[k] for k, each in enumerate(ahead, origin)]
    months = [errors[month::MONTHS] for month in range(MONTHS)]
    variance = [total(error * error for error in month) / (len(month) - 1) for month in months]
    return variance, [math.sqrt(each) for each in variance], [mean(month) for month in months]
