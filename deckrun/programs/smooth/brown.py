"""Brown's single, double and triple exponential smoothing (the chapter's equations 66 to 71)."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from deckrun.kit.guards import require_points
from deckrun.programs.smooth.method import SEARCH, Method
from deckrun.programs.smooth.regression import fit_polynomial

_NAMES = ("first_smoothing", "second_smoothing", "third_smoothing")
_THOUSANDTHS = 1000

# The formulas take one alpha or, in a search, an array of them.
Number = Any


def smooth(values: Sequence[float], horizon: int, fitted: int, order: int, setting: int) -> Method:
    """Smooth the series. Only the first `fitted` values go into the start and the search."""
    sample = values[:fitted]
    require_points(sample, order + 1)
    curve = fit_polynomial(sample[: max(fitted // 2, order)], order - 1)
    start = (curve.constants[0], curve.slope, 2 * curve.curvature)
    alpha = _search(sample, start, order) if setting == SEARCH else setting / _THOUSANDTHS

    stages = list(_stages(values, start, order, alpha))
    terms = [_terms(stage, alpha) for stage in stages]
    forecasts = [_forecast(each, 1) for each in terms]
    working: dict[str, Sequence[float]] = dict(
        zip(_NAMES, zip(*stages[1:], strict=True), strict=False)
    )
    if order > 1:
        working |= zip("abc", zip(*terms[1:], strict=True), strict=False)
    working["next_forecast"] = forecasts[1:]
    parameters = {"alpha": alpha, **dict(zip(("a0", "b0", "c0"), start[:order], strict=False))}
    ahead = [_forecast(terms[-1], lead) for lead in range(1, horizon + 1)]
    return Method(parameters, working, forecasts[:-1], ahead)


def _search(values: Sequence[float], start: Sequence[float], order: int) -> float:
    """Return the first alpha from .001 to .999 with the least sum of squared errors."""
    alphas = np.arange(1, _THOUSANDTHS) / _THOUSANDTHS
    sums = np.zeros_like(alphas)
    with np.errstate(all="ignore"):
        for value, stage in zip(values, _stages(values, start, order, alphas), strict=False):
            error = value - _forecast(_terms(stage, alphas), 1)
            sums += error * error
    return float(alphas[np.where(np.isnan(sums), np.inf, sums).argmin()])


def _stages(
    values: Sequence[float], start: Sequence[float], order: int, alpha: Number
) -> Iterator[list[Number]]:
    """Smooth once, twice and thrice, giving the values before the first period and after each."""
    a, b, c = start
    rest = 1 - alpha
    stage = [
        a - k * rest / alpha * b + k * rest * (k + 1 - k * alpha) / (2 * alpha * alpha) * c
        for k in range(1, order + 1)
    ]
    yield stage
    for value in values:
        stage = [value := alpha * value + rest * before for before in stage]
        yield stage


def _terms(stage: Sequence[Number], alpha: Number) -> tuple[Number, ...]:
    """Return the level a, the slope b and the second derivative c, as far as the order goes."""
    rest = 1 - alpha
    if len(stage) == 1:
        return (stage[0],)
    if len(stage) == 2:
        s1, s2 = stage
        return 2 * s1 - s2, alpha / rest * (s1 - s2)
    s1, s2, s3 = stage
    weighted = (6 - 5 * alpha) * s1 - 2 * (5 - 4 * alpha) * s2 + (4 - 3 * alpha) * s3
    return (
        3 * s1 - 3 * s2 + s3,
        alpha / (2 * rest * rest) * weighted,
        alpha * alpha / (rest * rest) * (s1 - 2 * s2 + s3),
    )


def _forecast(terms: Sequence[Number], lead: int) -> Number:
    a, b, c = (*terms, 0.0, 0.0)[:3]
    return a + b * lead + c * (lead * lead / 2)
