"""Regression on time with seasonal dummies (the chapter's equations 55 to 57).

It is solved by centring within each season, in plain arithmetic, because LAPACK's last bits vary
from machine to machine and a listing's must not.
"""

import math
from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

from deckrun.kit.guards import require_logarithms, require_points
from deckrun.numerics.arithmetic import exp, total
from deckrun.numerics.averages import seasonal_means
from deckrun.programs.smooth.method import Method


class Polynomial(NamedTuple):
    """In time counted from 1, with a constant for each place in the season."""

    constants: list[float]
    slope: float
    curvature: float

    def at(self, time: int) -> float:
        constant = self.constants[(time - 1) % len(self.constants)]
        return constant + self.slope * time + self.curvature * (time * time)


def fit_polynomial(values: Sequence[float], degree: int, length: int = 1) -> Polynomial:
    require_points(values, length + degree)
    times = [float(time) for time in range(1, len(values) + 1)]
    squares = [time * time for time in times]
    y, t, tt = (_centred(each, length) for each in (values, times, squares))
    slope = curvature = 0.0
    if degree == 2:
        lean = _dot(tt, t) / _dot(t, t)
        bend = [square - lean * time for square, time in zip(tt, t, strict=True)]
        curvature = _dot(bend, y) / _dot(bend, bend)
        slope = _dot(t, y) / _dot(t, t) - curvature * lean
    elif degree == 1:
        slope = _dot(t, y) / _dot(t, t)
    rest = [x - slope * time - curvature * (time * time) for time, x in enumerate(values, 1)]
    return Polynomial(seasonal_means(rest, length), slope, curvature)


def regress(
    values: Sequence[float], horizon: int, fitted: int, degree: int, length: int, in_logs: bool
) -> Method:
    """Fit the first `fitted` values. The last season is the base, with no dummy."""
    sample = values[:fitted]
    if in_logs:
        require_logarithms(sample)
    curve = fit_polynomial([math.log(x) for x in sample] if in_logs else sample, degree, length)
    heights = [curve.at(time) for time in range(1, len(values) + horizon + 1)]
    if in_logs:
        heights = [exp(height) for height in heights]
    *others, base = curve.constants
    terms = {"constant": base, "time": curve.slope, "time_squared": curve.curvature}
    parameters = dict(list(terms.items())[: degree + 1])
    parameters |= {f"season_{place}": each - base for place, each in enumerate(others, 1)}
    return Method(parameters, {}, heights[: len(values)], heights[len(values) :])


def _centred(values: Sequence[float], length: int) -> list[float]:
    means = seasonal_means(values, length)
    return [value - means[k % length] for k, value in enumerate(values)]


def _dot(left: Sequence[float], right: Sequence[float]) -> float:
    return total(map(mul, left, right))
