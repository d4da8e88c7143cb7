"""FORECAST.A's use of Winters' model: its own start values, and its search for the weights."""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from deckrun.kit.contract import NotComputableError
from deckrun.kit.guards import require_finite
from deckrun.numerics.arithmetic import total
from deckrun.numerics.averages import block_means
from deckrun.numerics.winters import Components, Floats, Smoother, Weights, starting_factors
from deckrun.programs.forecast_a.extrapolation import HORIZON, require_length

LEAST_CYCLES = 4
LEADS = (1, 6)

# Weights are searched in thousandths, which is all that is printed, so a run can be repeated.
_LATTICE = 1000
_COARSE_STEP, _FINER_STEPS, _REACH, _MOST_MOVES = 50, (10, 3, 1), 4, 40


class Comparison(NamedTuple):
    """The last cycle, forecast from the state before it."""

    state: Components
    actual: Sequence[float]
    forecasts: list[float]
    standard_deviation: float


class Smoothing(NamedTuple):
    initial_cycles: int
    start: Components
    weights: Weights[float]
    searched: bool
    comparison: Comparison
    forecasts: list[float]


def smooth(
    values: Sequence[float], length: int, cycles: int | None, given: Weights[float] | None
) -> Smoothing:
    require_length(values, LEAST_CYCLES * length, f"values ({LEAST_CYCLES} cycles of {length})")
    cycles = cycles or len(values) // length // 2
    most = len(values) // length - (1 if given else 2)
    if not 2 <= cycles <= most:
        raise NotComputableError(f"FPART is {cycles}, and for this series must be from 2 to {most}")
    try:
        start = start_values(values[: cycles * length], length)
        weights = given or search(values, start, (cycles + 1) * length)
        before_last = _state_after(values[:-length], start, weights)
        forecasts = forecast(_state_after(values, start, weights), HORIZON)
    except ZeroDivisionError:
        raise NotComputableError("a level or a seasonal factor reaches zero") from None
    require_finite(forecasts)
    comparison = compare(before_last, values[-length:])
    return Smoothing(cycles, start, weights, given is None, comparison, forecasts)


def start_values(values: Sequence[float], length: int) -> Components:
    means = block_means(values, length)
    trend = (means[-1] - means[0]) / ((len(means) - 1) * length)
    return Components(means[0], trend, starting_factors(values, length, trend))


def forecast(state: Components, count: int) -> list[float]:
    frozen = Smoother(state, Weights(0.0, 0.0, 0.0))
    return [frozen.forecast(lead) for lead in range(1, count + 1)]


def compare(state: Components, actual: Sequence[float]) -> Comparison:
    forecasts = forecast(state, len(actual))
    squares = total((x - f) * (x - f) for x, f in zip(actual, forecasts, strict=True))
    return Comparison(state, actual, forecasts, math.sqrt(squares / max(len(actual) - 1, 1)))


def criterion(
    values: Sequence[float], start: Components, weights: Weights[Floats], unscored: int
) -> Floats:
    """Average the 1-step and 6-step mean squared errors, after `unscored` periods."""
    smoother = Smoother(start, weights)
    sums = {lead: np.zeros_like(weights.level) for lead in LEADS}
    counts = dict.fromkeys(LEADS, 0)
    with np.errstate(all="ignore"):
        for origin, value in enumerate(values, 1):
            smoother.update(value)
            for lead in LEADS:
                if unscored < origin + lead <= len(values):
                    error = values[origin + lead - 1] - smoother.forecast(lead)
                    sums[lead] += error * error
                    counts[lead] += 1
        means = [sums[lead] / counts[lead] for lead in LEADS if counts[lead]]
        scores = (means[0] + means[-1]) / 2
    return np.where(np.isnan(scores), np.inf, scores)


def search(values: Sequence[float], start: Components, unscored: int) -> Weights[float]:
    """Search a coarse grid over the unit cube, then finer ones that follow the best point."""

    def best_of(axes: Sequence[Sequence[int]]) -> tuple[float, list[int]]:
        points = [axis.ravel() for axis in np.meshgrid(*axes, indexing="ij")]
        scores = criterion(values, start, Weights(*(p / _LATTICE for p in points)), unscored)
        index = scores.argmin()
        return float(scores[index]), [int(axis[index]) for axis in points]

    least, best = best_of([range(0, _LATTICE + 1, _COARSE_STEP)] * 3)
    if math.isinf(least):
        raise NotComputableError("no weights give a finite error: a factor is zero, or overflow")
    for step in _FINER_STEPS:
        offsets = range(-_REACH * step, _REACH * step + 1, step)
        for _ in range(_MOST_MOVES):
            score, point = best_of(
                [[c + k for k in offsets if 0 <= c + k <= _LATTICE] for c in best]
            )
            if score >= least:
                break
            least, best = score, point
    return Weights(*(each / _LATTICE for each in best))


def _state_after(values: Sequence[float], start: Components, weights: Weights[float]) -> Components:
    """Return the state after the values. Its factors begin with the next period's."""
    smoother = Smoother(start, weights)
    for value in values:
        smoother.update(value)
    factors = deque(smoother.factors)
    factors.rotate(-len(values))
    return Components(smoother.level, smoother.trend, tuple(factors))
