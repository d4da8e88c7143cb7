"""Steps 2 and 4: statsmodels' exact maximum likelihood, and forecasts with intervals."""

import math
import warnings
from collections.abc import Sequence
from itertools import accumulate
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
from statsmodels.tsa.arima_process import arma2ma

from deckrun.kit.contract import NotComputableError
from deckrun.numerics.arithmetic import total
from deckrun.programs.boxjen.likelihood import is_near_unit_root, maximise, standard_errors
from deckrun.programs.boxjen.options import Options


class Coefficient(NamedTuple):
    value: float
    standard_error: float | None


class ArimaFit(NamedTuple):
    coefficients: dict[str, Coefficient]  # named by lag; thetas have the chapter's signs
    constant: float  # the chapter's delta
    sigma: float
    residuals: list[float]  # the one-step errors, each scaled to the variance of the shocks
    held_out: list[float]  # the one-step forecasts of the hold-out
    near_unit_root: bool
    forecasts: list[float]
    forecast_errors: list[float]  # standard errors
    lower: list[float]
    upper: list[float]


def differenced(values: Sequence[float], lags: Sequence[int]) -> list[float]:
    for lag in lags:
        values = [later - earlier for earlier, later in zip(values, values[lag:], strict=False)]
    return list(values)


def fit(values: Sequence[float], working: Sequence[float], options: Options) -> ArimaFit:
    """Fit the model to `working`, the differenced series before the hold-out, at unit size."""
    centre = math.fsum(each / len(working) for each in working) if options.constant else 0.0
    unit = math.hypot(*((each - centre) / math.sqrt(len(working)) for each in working))
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        try:
            found = maximise((np.array(working) - centre) / unit, options)
            coefficients = _coefficients(found, centre, unit)
            # The same coefficients, taking in each held-out value after forecasting it.
            whole = (np.array(differenced(values, options.differencing_lags)) - centre) / unit
            applied = found.model.clone(whole).filter(found.params, cov_type="none")
            misses = (unit * applied.resid[len(working) :]).tolist()
            ahead = applied.forecast(options.forecast).tolist() if options.forecast else []
            # The first raw errors are made with little to go on, and would swamp the rest.
            residuals = found.filter_results.standardized_forecasts_error[0].tolist()
            near_unit_root = is_near_unit_root(found)
        except (np.linalg.LinAlgError, ValueError) as error:
            raise NotComputableError(f"no convergence ({error}); try a simpler model") from None

    operator = np.ones(1)
    for lag in options.differencing_lags:
        operator = np.convolve(operator, [1, *[0] * (lag - 1), -1])
    forecasts = _integrated(values, [centre + unit * each for each in ahead], operator.tolist())
    sigma = unit * math.sqrt(found.scale)
    full_ar = np.convolve(found.polynomial_reduced_ar, operator)
    psi = arma2ma(full_ar, found.polynomial_reduced_ma, len(ahead) + 1)[:-1].tolist()
    errors = [sigma * math.sqrt(each) for each in accumulate(weight * weight for weight in psi)]
    reach = NormalDist().inv_cdf(0.5 + options.confidence / 200)
    mean = coefficients["mean"].value if options.constant else 0.0
    return ArimaFit(
        coefficients,
        mean * float(found.polynomial_reduced_ar.sum()),
        sigma,
        [sigma * each for each in residuals],
        [
            each - miss
            for each, miss in zip(values[len(values) - len(misses) :], misses, strict=True)
        ],
        near_unit_root,
        forecasts,
        errors,
        [each - reach * error for each, error in zip(forecasts, errors, strict=True)],
        [each + reach * error for each, error in zip(forecasts, errors, strict=True)],
    )


def _coefficients(found: Any, centre: float, unit: float) -> dict[str, Coefficient]:
    coefficients = {}
    errors = standard_errors(found)
    for index, name in enumerate(found.model.param_names):
        value, error = float(found.params[index]), errors[index]
        if name == "const":
            name, value, error = "mean", centre + unit * value, unit * error
        else:
            lag = name.rpartition("L")[2]
            # statsmodels adds its moving-average terms, and the chapter subtracts them.
            name, value = (f"phi_{lag}", value) if name[:2] == "ar" else (f"theta_{lag}", -value)
        coefficients[name] = Coefficient(value, error if 0 < error < math.inf else None)
    return coefficients


def _integrated(
    values: Sequence[float], changes: list[float], operator: list[float]
) -> list[float]:
    """Undo the differencing, whose weights by lag are `operator`."""
    extended = list(values)
    for change in changes:
        earlier = (weight * extended[-lag] for lag, weight in enumerate(operator) if lag)
        extended.append(change - total(earlier))
    return extended[len(values) :]
