"""Winters' multiplicative smoothing, for one set of weights or for an array of them at once."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeAlias, TypeVar

from deckrun.numerics.arithmetic import total
from deckrun.numerics.averages import block_means, seasonal_means

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Floats: TypeAlias = "NDArray[np.float64]"
Number = TypeVar("Number", float, Floats)


class Weights(NamedTuple, Generic[Number]):
    level: Number
    trend: Number
    seasonal: Number


class Components(NamedTuple):
    level: float
    trend: float
    factors: tuple[float, ...]  # the first belongs to period 1


class Smoother(Generic[Number]):
    """The recursion. With plain floats, a zero level or factor raises ZeroDivisionError."""

    def __init__(self, start: Components, weights: Weights[Number]) -> None:
        self._weights: Any = weights
        self._rests: Any = [1.0 - weight for weight in weights]
        self.level: Any = start.level
        self.trend: Any = start.trend
        self.factors: list[Any] = list(start.factors)
        self._projected: Any = start.level + start.trend
        self.period = 0  # the last one taken in

    def update(self, observation: float) -> None:
        (alpha, beta, gamma), (not_alpha, not_beta, not_gamma) = self._weights, self._rests
        place = self.period % len(self.factors)
        factor = self.factors[place]
        level = _blend(alpha, observation / factor, not_alpha, self._projected)
        self.trend = _blend(beta, level - self.level, not_beta, self.trend)
        self.factors[place] = _blend(gamma, observation / level, not_gamma, factor)
        self.level, self._projected = level, level + self.trend
        self.period += 1

    def factor(self, period: int) -> Number:
        """Return the newest factor for that period's place in the season."""
        factor: Number = self.factors[(period - 1) % len(self.factors)]
        return factor

    def forecast(self, lead: int) -> Number:
        projected = self._projected if lead == 1 else self.level + float(lead) * self.trend
        forecast: Number = projected * self.factor(self.period + lead)
        return forecast


def _blend(weight: Any, new: Any, rest: Any, old: Any) -> Any:
    """Return weight * new + rest * old, worked in the storage of `new` if that is an array."""
    new *= weight
    new += rest * old
    return new


def starting_factors(values: Sequence[float], length: int, trend: float) -> tuple[float, ...]:
    """Return each place's mean ratio to its season's trend line, scaled to average 1."""
    middle = (type(trend)(length) + 1.0) / 2.0
    ratios = [
        values[season * length + place] / (average - (middle - (place + 1)) * trend)
        for season, average in enumerate(block_means(values, length))
        for place in range(length)
    ]
    factors = seasonal_means(ratios, length)
    scale = length / total(factors)
    return tuple(factor * scale for factor in factors)
