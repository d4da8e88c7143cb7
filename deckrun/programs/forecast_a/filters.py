"""The weighted averages of the decomposition."""

import math
from collections.abc import Sequence

from deckrun.numerics.arithmetic import mean, total

# Table I of the paper, in thousandths. A row serves a value with that many later ones, and its
# weights run from six periods before the value to the end of the series or six periods after.
HENDERSON = (
    (-92, -58, 12, 120, 244, 353, 421),
    (-43, -38, 2, 80, 174, 254, 292, 279),
    (-16, -25, 3, 68, 149, 216, 241, 216, 148),
    (-9, -22, 4, 66, 145, 208, 230, 201, 131, 46),
    (-11, -22, 3, 67, 145, 210, 235, 205, 136, 50, -18),
    (-17, -25, 1, 66, 147, 213, 238, 212, 144, 61, -6, -34),
    (-19, -28, 0, 66, 147, 214, 240, 214, 147, 66, 0, -28, -19),
)
# Likewise, in 27ths. The paper gives no end weights, so these are X-11's.
THREE_BY_THREE = ((5, 11, 11), (3, 7, 10, 7), (3, 6, 9, 6, 3))


def henderson(values: Sequence[float]) -> list[float]:
    return _filtered(values, HENDERSON, 1000)


def three_by_three(values: Sequence[float]) -> list[float]:
    return _filtered(values, THREE_BY_THREE, 27)


def without_extremes(values: Sequence[float], cutoff: float) -> list[float]:
    """Replace by its neighbours' mean each value too far from the 3x3 average."""
    gaps = [value - smooth for value, smooth in zip(values, three_by_three(values), strict=True)]
    limit = cutoff * math.sqrt(mean([gap * gap for gap in gaps]))
    return [
        mean([*values[max(k - 1, 0) : k], *values[k + 1 : k + 2]])
        if abs(gap) > limit
        else values[k]
        for k, gap in enumerate(gaps)
    ]


def _filtered(values: Sequence[float], rows: Sequence[Sequence[int]], scale: int) -> list[float]:
    reach = len(rows) - 1
    smoothed = []
    for index in range(len(values)):
        before, after = min(index, reach), min(len(values) - 1 - index, reach)
        window = values[index - before : index + after + 1]
        if max(before, after) < reach:  # too short for any row of weights
            smoothed.append(mean(values))
            continue
        weights = rows[after] if before == reach else rows[before][::-1]
        smoothed.append(total(w * x for w, x in zip(weights, window, strict=True)) / scale)
    return smoothed
