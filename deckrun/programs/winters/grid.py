"""The grid of smoothing constants, counted and stepped in exact decimals (W1)."""

import math
from fractions import Fraction
from typing import NamedTuple

MAX_POINTS = 100_000_000


class Sweep:
    def __init__(self, lower: Fraction, step: Fraction, upper: Fraction) -> None:
        self.size = (upper - lower) // step + 1
        self._scale = math.lcm(lower.denominator, step.denominator)
        self._lower, self._step = int(lower * self._scale), int(step * self._scale)

    def at(self, index: int) -> float:
        """Return the value at an index. After its last value, the axis starts again."""
        return (self._lower + index % self.size * self._step) / self._scale


class Grid(NamedTuple):
    """Gamma runs fastest."""

    alpha: Sweep
    beta: Sweep
    gamma: Sweep

    @property
    def points(self) -> int:
        return self.alpha.size * self.beta.size * self.gamma.size
