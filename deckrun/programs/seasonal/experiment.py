"""Impose an index on a trend line, and see how well two methods find it again.

Each expression is evaluated in binary64 and each assignment is rounded to binary32. The printout
shows the difference, so `single` stands exactly where the original assigned.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from deckrun.kit.contract import NotComputableError
from deckrun.kit.faults import Fault, Faults
from deckrun.numerics.arithmetic import total
from deckrun.programs.seasonal.qbasic import single

YEARS, MONTHS = 10, 12
HALF_YEAR = MONTHS // 2

WRONG_YARDSTICK = Fault("S1", "the second error is taken against the other method's index")
HALF_THE_TERMS = Fault("S2", "the second error drops July to December")


class Experiment(NamedTuple):
    intercept: float
    slope: float
    imposed: list[float]
    trend: list[float]
    series: list[float]
    year_totals: list[float]
    year_means: list[float]
    percentages: list[float]
    month_totals: list[float]
    month_means: list[float]
    percentage_index: list[float]
    percentage_error: float
    moving_totals: list[float]
    paired_totals: list[float]
    centred_averages: list[float]
    moving_average_index: list[float]
    moving_average_error: float


def conduct(intercept: float, slope: float, imposed: Sequence[float], faults: Faults) -> Experiment:
    try:
        return _conduct(single(intercept), single(slope), list(map(single, imposed)), faults)
    except ZeroDivisionError:
        raise NotComputableError("division by zero: an average of the series is 0") from None
    except OverflowError:
        raise NotComputableError("overflow in single precision") from None


def _conduct(intercept: float, slope: float, imposed: list[float], faults: Faults) -> Experiment:
    count = YEARS * MONTHS
    trend = [single(intercept + slope * time) for time in range(1, count + 1)]
    series = [single(value * imposed[k % MONTHS] / 100) for k, value in enumerate(trend)]
    moving_totals = [_running_sum(series[k : k + MONTHS]) for k in range(count - MONTHS + 1)]

    year_totals = moving_totals[::MONTHS]
    year_means = [single(each / MONTHS) for each in year_totals]
    percentages = [single(value / year_means[k // MONTHS] * 100) for k, value in enumerate(series)]
    month_totals = [_running_sum(percentages[month::MONTHS]) for month in range(MONTHS)]
    month_means = [single(each / YEARS) for each in month_totals]
    percentage_index = _as_index(month_means)

    paired_totals = [single(a + b) for a, b in pairwise(moving_totals)]
    centred = [single(each / (2 * MONTHS)) for each in paired_totals]
    ratios = [value / average for value, average in zip(series[HALF_YEAR:], centred, strict=False)]
    from_july = _as_index([_mean_percent(ratios[month::MONTHS]) for month in range(MONTHS)])
    index = from_july[HALF_YEAR:] + from_july[:HALF_YEAR]

    yardstick = faults.choose(WRONG_YARDSTICK, percentage_index, imposed)
    first_half = _squared_error(index[:HALF_YEAR], yardstick[:HALF_YEAR])
    second_half = _squared_error(index[HALF_YEAR:], yardstick[HALF_YEAR:])
    squares = single(first_half + faults.choose(HALF_THE_TERMS, 0.0, second_half))
    return Experiment(
        intercept=intercept,
        slope=slope,
        imposed=imposed,
        trend=trend,
        series=series,
        year_totals=year_totals,
        year_means=year_means,
        percentages=percentages,
        month_totals=month_totals,
        month_means=month_means,
        percentage_index=percentage_index,
        percentage_error=single(_squared_error(percentage_index, imposed) / MONTHS),
        moving_totals=moving_totals,
        paired_totals=paired_totals,
        centred_averages=centred,
        moving_average_index=index,
        moving_average_error=single(squares / MONTHS),
    )


def _running_sum(values: Iterable[float]) -> float:
    result = 0.0
    for value in values:
        result = single(result + value)
    return result


def _mean_percent(ratios: Sequence[float]) -> float:
    """Average the nine ratios, storing their sum in three parts as the original did."""
    parts = [single(total(ratios[first : first + 3])) for first in (0, 3, 6)]
    return single(total(parts) * 100 / len(ratios))


def _as_index(means: Sequence[float]) -> list[float]:
    overall = single(_running_sum(means) / len(means))
    return [single(each / overall * 100) for each in means]


def _squared_error(index: Sequence[float], yardstick: Sequence[float]) -> float:
    return _running_sum((a - b) * (a - b) for a, b in zip(index, yardstick, strict=True))
