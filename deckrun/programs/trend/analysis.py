"""One TREND case, from observations to every figure."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from deckrun.kit.contract import NotComputableError
from deckrun.kit.faults import Faults
from deckrun.kit.guards import require_finite
from deckrun.numerics.averages import moving_totals
from deckrun.programs.trend import curves
from deckrun.programs.trend.chi_square import ChiSquare, Classes
from deckrun.programs.trend.curves import Curve
from deckrun.programs.trend.faults import FORECAST_TIMES
from deckrun.programs.trend.growth import Growth, growth
from deckrun.programs.trend.options import Options

SPANS = (3, 5, 7)


class CurveFit(NamedTuple):
    coefficients: dict[str, float]
    times: range
    observed: Sequence[float]
    estimated: Sequence[float]
    forecast_times: range
    forecasts: Sequence[float]
    chi_square: ChiSquare | NotComputableError
    trimmed: bool  # whether it worked on its own copy of the series, as ND1 and ND2 make


class Analysis(NamedTuple):
    totals: dict[int, list[float]]  # by span; empty unless OP(1) asks
    times: range
    series: Sequence[float]  # what is fitted; empty if smoothing left nothing
    growth: Growth | None
    fits: dict[str, CurveFit | NotComputableError]


def analyse(observations: Sequence[float], options: Options, faults: Faults) -> Analysis:
    totals = {span: moving_totals(observations, span) for span in SPANS if options.averages == 1}
    series, origin = observations, options.origin
    if totals and 1 <= options.smoothing <= 3:
        span = 2 * options.smoothing + 1
        series, origin = [each / span for each in totals[span]], origin + options.smoothing
    if not series or not all(map(math.isfinite, series)):
        return Analysis(totals, range(0), (), None, {})

    logistic = partial(
        curves.logistic,
        first=options.logistic_first,
        gap=options.logistic_gap,
        span=options.logistic_span,
    )
    methods: dict[str, tuple[Callable[[Sequence[float], int], Curve], int | None]] = {
        "linear": (curves.linear, None),
        "quadratic": (curves.quadratic, None),
        "exponential": (curves.exponential, None),
        "modified_exponential": (
            partial(curves.modified_exponential, faults=faults),
            options.modified_exponential_drop,
        ),
        "gompertz": (partial(curves.gompertz, faults=faults), options.gompertz_drop),
        "logistic": (logistic, None),
    }
    fits: dict[str, CurveFit | NotComputableError] = {}
    classes: dict[int | None, Classes] = {}
    for name, (method, drop) in methods.items():
        if getattr(options, name) == 1:
            if drop not in classes:
                classes[drop] = Classes(_without(series, drop or 0), faults)
            try:
                fits[name] = _fit(method, classes[drop], origin, drop, options.horizon, faults)
            except NotComputableError as error:
                fits[name] = error
    times = range(origin, origin + len(series))
    return Analysis(totals, times, series, growth(series, options.horizon, faults), fits)


def _without(series: Sequence[float], drop: int) -> Sequence[float]:
    """Drop the first values if ND1 or ND2 is negative, and the last if it is positive."""
    return series[:-drop] if drop > 0 else series[-drop:]


def _fit(
    method: Callable[[Sequence[float], int], Curve],
    classes: Classes,
    origin: int,
    drop: int | None,
    horizon: int,
    faults: Faults,
) -> CurveFit:
    observed = classes.observed
    skipped, count = max(-(drop or 0), 0), len(observed)
    coefficients, values = method(observed, count + horizon)
    require_finite([*coefficients.values(), *values])

    times = range(origin + skipped, origin + skipped + count)
    forecast_times = range(times.stop, times.stop + horizon)
    if drop is not None:
        printed = range(origin + count + 1, origin + count + 1 + horizon)
        forecast_times = faults.choose(FORECAST_TIMES, printed, forecast_times)
    estimated, forecasts = values[:count], values[count:]
    test: ChiSquare | NotComputableError
    try:
        test = classes.test(estimated)
    except NotComputableError as error:
        test = error
    return CurveFit(
        coefficients, times, observed, estimated, forecast_times, forecasts, test, drop is not None
    )
