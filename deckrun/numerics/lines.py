"""The least-squares line through a series, with time counted from 1."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from deckrun.numerics.arithmetic import mean, quotient, total


class StraightLine(NamedTuple):
    intercept: float
    slope: float

    def at(self, time: float) -> float:
        return self.intercept + self.slope * time


def fit_line(values: Sequence[float]) -> StraightLine:
    """Fit a line by the normal equations, as TREND solved them. It needs two values."""
    count, number = len(values), type(values[0])
    sum_t = number(count * (count + 1) // 2)
    sum_tt = number(count * (count + 1) * (2 * count + 1) // 6)
    sum_y = total(values)
    sum_ty = total([time * value for time, value in enumerate(values, 1)])
    determinant = count * sum_tt - sum_t * sum_t
    return StraightLine(
        (sum_tt * sum_y - sum_t * sum_ty) / determinant,
        (count * sum_ty - sum_t * sum_y) / determinant,
    )


def correlation_with_time(values: Sequence[float]) -> float:
    """Return the correlation with time, or NaN for a constant series."""
    if min(values) == max(values):
        return math.nan
    count, centre = len(values), mean(values)
    spread = total((value - centre) * (value - centre) for value in values)
    time_spread = count * (count * count - 1) / 12
    return fit_line(values).slope * math.sqrt(quotient(time_spread, spread))
