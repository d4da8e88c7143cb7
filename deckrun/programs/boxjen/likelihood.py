"""Find the maximum of statsmodels' exact likelihood, and know when it has been found."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from statsmodels.tools.numdiff import approx_hess3
from statsmodels.tsa.arima.model import ARIMA

from deckrun.kit.contract import NotComputableError
from deckrun.programs.boxjen.options import Options

MAX_ITERATIONS = 500

# Far tighter than statsmodels' default, so that the printed digits are those of the maximum and
# not of where one machine's optimiser happened to stop.
_TOLERANCES = {"pgtol": 1e-8, "factr": 10.0, "epsilon": 1e-7}
_LEVEL_SLOPE = 1e-4
_NO_GAIN = 1e-3  # in the log likelihood
_MOST_RESTARTS = 4
_NEAR_UNIT_ROOT = 1.005
_STEP = 1e-3


class _Point(NamedTuple):
    height: float
    parameters: Any
    is_level: bool
    is_cut_short: bool  # by the limit on iterations


def maximise(series: Any, options: Options) -> Any:
    """Return statsmodels' results at the highest maximum that any start leads to."""
    has_season = options.seasonal_ar or options.seasonal_ma
    season = options.season if has_season else 0
    model = ARIMA(
        series,
        order=(options.ar, 0, options.ma),
        seasonal_order=(options.seasonal_ar, 0, options.seasonal_ma, season),
        trend="c" if options.constant else "n",
        concentrate_scale=True,
    )
    if not model.k_params:
        return model.filter([], cov_type="none")
    best = None
    for start in _starts(model):
        with suppress(np.linalg.LinAlgError, ValueError):
            summit = _summit(model, start)
            if summit and (best is None or summit.height > best.height + _NO_GAIN):
                best = summit
    if best is None:
        raise NotComputableError("no convergence; try a simpler model, or another difference")
    return model.filter(best.parameters, cov_type="approx")


def standard_errors(found: Any) -> list[float]:
    """Compute them from the likelihood's curvature, or NaN where it does not curve down."""
    if not (found.model.k_params and is_near_unit_root(found)):
        return list(map(float, found.bse))
    # There the likelihood is rough, and statsmodels' tiny steps give errors far too small.
    room = min(np.abs(found.arroots), default=np.inf) - 1
    steps = [min(_STEP, room / 4) if name[:2] == "ar" else _STEP for name in found.param_names]
    curvature = approx_hess3(found.params, found.model.loglike, np.array(steps))
    return list(map(float, np.sqrt(np.diag(np.linalg.pinv(-curvature)))))


def is_near_unit_root(found: Any) -> bool:
    return bool((np.abs([*found.arroots, *found.maroots]) < _NEAR_UNIT_ROOT).any())


def _starts(model: Any) -> Iterator[Any]:
    """Choose the starts: statsmodels' own, none at all, and one near each end if terms cancel."""
    yield None
    yield np.zeros(model.k_params)
    names = model.param_names
    if any(name[:2] == "ar" for name in names) and any(name[:2] == "ma" for name in names):
        for ar, ma in ((0.8, -0.5), (-0.8, 0.9)):
            start = np.zeros(model.k_params)
            for kind, value in {"ar.L": ar, "ar.S": ar, "ma.L": ma, "ma.S": ma}.items():
                first = [index for index, name in enumerate(names) if name.startswith(kind)][:1]
                start[first] = value
            yield start


def _summit(model: Any, start: Any) -> _Point | None:
    """Climb from a start to a maximum.

    Near the unit circle a numerical slope is mostly noise. There, the test of a maximum is that a
    search which uses no slopes can gain nothing from it.
    """
    point = _climb(model, start, "lbfgs", _TOLERANCES)
    for _ in range(_MOST_RESTARTS):
        if point.is_level:
            return point
        further = _climb(model, point.parameters, "nm", {"xtol": 1e-6, "ftol": 1e-9})
        polished = _climb(model, further.parameters, "lbfgs", _TOLERANCES)
        higher = max(polished, further, point, key=lambda each: each.height)
        has_settled = not (further.is_cut_short and polished.is_cut_short)
        if has_settled and higher.height - point.height < _NO_GAIN:
            return higher
        point = higher
    return None


def _climb(model: Any, start: Any, method: str, tolerances: dict[str, float]) -> _Point:
    settings = {"method": method, "maxiter": MAX_ITERATIONS, **tolerances}
    found = model.fit(start, method_kwargs=settings, cov_type="none")
    # At a root on the circle the filter breaks down, and its likelihood means nothing.
    is_sound = found.scale > 0 and (found.filter_results.forecasts_error_cov > 0).all()
    outcome = found.mlefit.mle_retvals
    slope = outcome.get("gopt")
    if not (is_sound and np.isfinite(found.llf)):
        raise ValueError("the likelihood cannot be computed")
    is_level = slope is not None and np.abs(slope).max() < _LEVEL_SLOPE
    is_cut_short = outcome["iterations"] >= MAX_ITERATIONS
    return _Point(float(found.llf), found.params, bool(is_level), is_cut_short)
