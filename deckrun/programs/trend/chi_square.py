"""TREND's test of fit: how observations and estimates fall into N/3 classes of equal width."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from deckrun.programs.base import NotComputableError
from deckrun.programs.faults import Faults
from deckrun.programs.trend.faults import LOW_FIT_MISFILED, WHOLE_CLASS_WIDTH


class ChiSquare(NamedTuple):
    value: float
    degrees_of_freedom: int


def chi_square(observed: Sequence[float], estimated: Sequence[float], faults: Faults) -> ChiSquare:
    classes = len(observed) // 3
    if not classes:
        raise NotComputableError(f"too few points ({len(observed)}, 3 needed)")
    least = min(observed)
    real_width = (max(observed) - least) / classes
    if math.isinf(real_width):
        raise NotComputableError("overflow")
    below = {index for index, value in enumerate(estimated) if value < least}

    def statistic(width: float) -> float | None:
        if width == 0:
            return None
        seen = _counts(observed, least, width, classes)
        expected = _counts(estimated, least, width, classes)
        if not below:
            return _distance(seen, expected)
        in_own_class = [count + (index in below) for index, count in enumerate(expected)]
        in_first_class = [expected[0] + len(below), *expected[1:]]
        return faults.compute(
            LOW_FIT_MISFILED, _distance(seen, in_own_class), lambda: _distance(seen, in_first_class)
        )

    whole_width = float(math.floor(real_width))
    value = faults.compute(WHOLE_CLASS_WIDTH, statistic(whole_width), lambda: statistic(real_width))
    if value is None:
        raise NotComputableError("the class width is zero")
    return ChiSquare(value, classes - 1)


def _counts(values: Sequence[float], least: float, width: float, classes: int) -> list[int]:
    """Values below `least` are left out."""
    counts = [0] * classes
    for value in values:
        if value >= least:
            position = (value - least) / width + 1
            counts[int(position) - 1 if position < classes else -1] += 1
    return counts


def _distance(seen: Sequence[int], expected: Sequence[int]) -> float:
    result = 0.0
    for o, e in zip(seen, expected, strict=True):
        result += (o - e) * (o - e) / (e or 1)
    return result
