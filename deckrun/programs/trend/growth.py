"""Average growth rates, in percent of the period before, and the forecasts made from them."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from deckrun.kit.contract import NotComputableError
from deckrun.kit.faults import Faults
from deckrun.kit.guards import require_finite, require_growth_bases, require_points
from deckrun.numerics.arithmetic import mean
from deckrun.programs.trend.curves import nth_root
from deckrun.programs.trend.faults import GEOMETRIC_FROM_ARITHMETIC


class Growth(NamedTuple):
    """What cannot be computed is None or left out, and the failures say why."""

    arithmetic_rate: float | None
    geometric_rate: float | None
    arithmetic: list[float]
    geometric: list[float]
    rate_failure: tuple[str, str] | None  # what, and why
    forecast_failure: tuple[str, str] | None


def growth(series: Sequence[float], horizon: int, faults: Faults) -> Growth:
    try:
        ratios = _ratios(series)
        arithmetic_rate = _percent(mean(ratios))
    except NotComputableError as error:
        return Growth(None, None, [], [], ("growth rates", str(error)), None)
    arithmetic = _compounded(series[-1], arithmetic_rate, horizon)

    geometric_rate = rate_failure = None
    geometric: list[float] = []
    try:
        geometric_rate = _percent(nth_root(math.prod(ratios), len(ratios), "ratio"))
    except NotComputableError as error:
        rate_failure = ("geometric growth rate", str(error))
    else:
        geometric = faults.choose(
            GEOMETRIC_FROM_ARITHMETIC,
            [before * geometric_rate / 100.0 for before in [series[-1], *arithmetic][:horizon]],
            _compounded(series[-1], geometric_rate, horizon),
        )
    if not all(map(math.isfinite, arithmetic + geometric)):
        failure = ("growth forecasts", "overflow")
        return Growth(arithmetic_rate, geometric_rate, [], [], rate_failure, failure)
    return Growth(arithmetic_rate, geometric_rate, arithmetic, geometric, rate_failure, None)


def _ratios(series: Sequence[float]) -> list[float]:
    require_points(series, 2)
    require_growth_bases(series)
    return [later / earlier for earlier, later in pairwise(series)]


def _percent(ratio: float) -> float:
    require_finite([ratio * 100.0])
    return ratio * 100.0


def _compounded(last: float, rate: float, horizon: int) -> list[float]:
    return [last := last * rate / 100.0 for _ in range(horizon)]
