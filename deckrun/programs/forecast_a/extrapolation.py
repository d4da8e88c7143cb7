"""Trend lines, straight and exponential, carried twelve periods ahead."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from deckrun.kit.contract import NotComputableError
from deckrun.kit.guards import require_finite, require_logarithms
from deckrun.numerics.arithmetic import exp
from deckrun.numerics.lines import correlation_with_time, fit_line

HORIZON = 12
SHAPES = ("linear", "exponential")
LEAST_POINTS = 12


class Extrapolation(NamedTuple):
    a: float
    b: float
    correlation: float
    forecasts: list[float]


def extrapolate(values: Sequence[float], shape: str) -> Extrapolation:
    """Fit Y = a + b*X, or Y = exp(a + b*X), with X from 1."""
    if shape == "exponential":
        require_logarithms(values)
        values = [math.log(value) for value in values]
    line = fit_line(values)
    ahead = [line.at(len(values) + lead) for lead in range(1, HORIZON + 1)]
    forecasts = [exp(each) for each in ahead] if shape == "exponential" else ahead
    require_finite(forecasts)
    return Extrapolation(*line, correlation_with_time(values), forecasts)


def require_length(values: Sequence[float], least: int, what: str = "values") -> None:
    if len(values) < least:
        raise NotComputableError(f"it needs at least {least} {what}, and READ gave {len(values)}")
