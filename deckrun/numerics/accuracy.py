"""Measures of forecast error. The relative ones are against "no change"."""

import math
from collections.abc import Sequence
from statistics import median

from deckrun.numerics.arithmetic import exp, mean

RANKED = ("ME", "MAE", "MSE", "RMSE", "MAPE", "MdAPE", "GMRAE", "MdRAE", "percent_better")
MEASURES = (*RANKED, "ARV", "NRMSE")  # these two would rank as MSE does

Scores = dict[str, float | None]


def measure(values: Sequence[float], forecasts: Sequence[float]) -> Scores:
    """Score the last `len(forecasts)` values. A term with a zero divisor is left out."""
    first = len(values) - len(forecasts)
    actual = values[first:]
    errors = [value - forecast for value, forecast in zip(actual, forecasts, strict=True)]
    sizes = [abs(error) for error in errors]
    naive = [abs(values[k] - values[k - 1]) for k in range(first, len(values))]
    percents = [100 * size / abs(x) for size, x in zip(sizes, actual, strict=True) if x]
    relative = [size / other for size, other in zip(sizes, naive, strict=True) if other]
    mse = mean_squared_error(values, forecasts)
    centre = mean(actual)
    variance = (
        mean([(x - centre) * (x - centre) for x in actual]) if min(actual) < max(actual) else 0
    )
    relative_variance = mse / variance if mse is not None and variance else None
    return {
        "ME": mean(errors),
        "MAE": mean(sizes),
        "MSE": mse,
        "RMSE": None if mse is None else math.sqrt(mse),
        "MAPE": mean(percents) if percents else None,
        "MdAPE": median(percents) if percents else None,
        "GMRAE": _geometric_mean(relative) if relative else None,
        "MdRAE": median(relative) if relative else None,
        "percent_better": 100 * mean([a < b for a, b in zip(sizes, naive, strict=True)]),
        "ARV": relative_variance,
        "NRMSE": None if relative_variance is None else math.sqrt(relative_variance),
    }


def mean_squared_error(values: Sequence[float], forecasts: Sequence[float]) -> float | None:
    pairs = zip(values[len(values) - len(forecasts) :], forecasts, strict=True)
    return mean([(x - f) * (x - f) for x, f in pairs]) if forecasts else None


def ranks(scores: Sequence[Scores], name: str) -> list[int | None]:
    """Rank from 1: nearest zero first, or for percent better the highest. Ties share a rank."""
    sign = -1 if name == "percent_better" else 1
    costs = [None if (value := each[name]) is None else sign * abs(value) for each in scores]
    known = [cost for cost in costs if cost is not None]
    return [None if cost is None else 1 + sum(other < cost for other in known) for cost in costs]


def _geometric_mean(values: Sequence[float]) -> float:
    return exp(mean([math.log(value) for value in values])) if all(values) else 0.0
