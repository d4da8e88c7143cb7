"""TREND's test of fit: how observations and estimates fall into N/3 classes of equal width."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from deckrun.kit.contract import NotComputableError
from deckrun.kit.faults import Faults
from deckrun.kit.guards import require_points
from deckrun.programs.trend.faults import LOW_FIT_MISFILED, WHOLE_CLASS_WIDTH


class TruncatedWidthError(NotComputableError):
    """The original's fault and not the data's: the real width is above zero."""


class ChiSquare(NamedTuple):
    value: float
    degrees_of_freedom: int


class Classes:
    """The classes of one series, to test any number of curves against."""

    def __init__(self, observed: Sequence[float], faults: Faults) -> None:
        self.observed = observed
        self._faults = faults
        self._number = type(observed[0]) if observed else float
        self._count = len(observed) // 3
        self._least = min(observed, default=0.0)
        self._range = max(observed, default=0.0) - self._least
        self._seen_by_width: dict[float, list[int]] = {}

    def test(self, estimated: Sequence[float]) -> ChiSquare:
        require_points(self.observed, 3)
        if math.isinf(self._range):
            raise NotComputableError("overflow")
        width = self._range / self._count
        value = self._faults.compute(
            WHOLE_CLASS_WIDTH,
            self._statistic(estimated, self._number(math.floor(width))),
            lambda: self._statistic(estimated, width),
        )
        if value is None:
            raise (TruncatedWidthError if width else NotComputableError)("the class width is zero")
        return ChiSquare(value, self._count - 1)

    def _statistic(self, estimated: Sequence[float], width: float) -> float | None:
        if width == 0:
            return None
        if width not in self._seen_by_width:
            self._seen_by_width[width] = self._tally(self.observed, width)
        seen, expected = self._seen_by_width[width], self._tally(estimated, width)
        below = len(estimated) - sum(expected)
        if not below:
            return self._distance(seen, expected)
        in_own_class = [n + (y < self._least) for n, y in zip(expected, estimated, strict=False)]
        return self._faults.compute(
            LOW_FIT_MISFILED,
            self._distance(seen, in_own_class),
            lambda: self._distance(seen, [expected[0] + below, *expected[1:]]),
        )

    def _tally(self, values: Sequence[float], width: float) -> list[int]:
        """Count the values in each class, leaving out those below the least observation."""
        least, last, floor = self._least, float(self._count), math.floor
        counts = [0] * (self._count + 1)
        for value in values:
            if value >= least:
                position = (value - least) / width + 1.0
                counts[floor(position) if position < last else -1] += 1
        return counts[1:]

    def _distance(self, seen: Sequence[int], expected: Sequence[int]) -> float:
        number = self._number
        result = number(0)
        for o, e in zip(seen, expected, strict=True):
            if o != e:
                result += number((o - e) * (o - e)) / (e or 1)
        return result
