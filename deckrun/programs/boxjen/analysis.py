"""The chapter's steps in order, as far as they can be taken."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from deckrun.kit.contract import NotComputableError
from deckrun.kit.guards import require_finite
from deckrun.kit.house_style import period_numbers
from deckrun.numerics.accuracy import Scores, measure
from deckrun.numerics.arithmetic import exp
from deckrun.programs.boxjen.correlation import Correlogram, Test, correlogram, portmanteau
from deckrun.programs.boxjen.estimation import ArimaFit, differenced, fit
from deckrun.programs.boxjen.options import Options
from deckrun.programs.boxjen.preliminary import preliminary_estimates

_LARGEST = 1e150  # so that squares stay finite
_ROUNDING = 1e-13  # variation below this share of the data's size is left by the differencing


class FittedModel(NamedTuple):
    fit: ArimaFit  # with its forecasts and their bounds in the data's units
    residual_correlogram: Correlogram
    tests: dict[str, Test]
    scores: dict[str, Scores]  # on the hold-out, under the method's name; empty if there is none


class Analysis(NamedTuple):
    periods: range
    future: range
    differenced: list[float]  # the hold-out too
    correlogram: Correlogram | None
    preliminary: dict[str, float] | NotComputableError
    model: FittedModel | NotComputableError


def analyse(observations: Sequence[float], options: Options) -> Analysis:
    values = list(map(math.log, observations)) if options.log else observations
    periods = period_numbers(options.origin, len(values))
    future = range(periods.stop, periods.stop + options.forecast)
    changes = differenced(values, options.differencing_lags)
    working = changes[: options.working_periods]
    size = max(map(abs, values))
    if size > _LARGEST or max(working) - min(working) <= _ROUNDING * size:
        cause = "overflow" if size > _LARGEST else "the series is constant once it is differenced"
        return Analysis(periods, future, changes, None, {}, NotComputableError(cause))

    found = correlogram(working, options.correlation_lags)
    preliminary: dict[str, float] | NotComputableError
    model: FittedModel | NotComputableError
    try:
        preliminary = preliminary_estimates(found.acf, options)
    except NotComputableError as error:
        preliminary = error
    try:
        model = _checked(fit(values, working, options), observations, options)
    except NotComputableError as error:
        model = error
    return Analysis(periods, future, changes, found, preliminary, model)


def _checked(found: ArimaFit, observations: Sequence[float], options: Options) -> FittedModel:
    if options.log:
        names = ("held_out", "forecasts", "lower", "upper")
        held_out, forecasts, lower, upper = (list(map(exp, getattr(found, each))) for each in names)
        found = found._replace(held_out=held_out, forecasts=forecasts, lower=lower, upper=upper)
    require_finite([*found.residuals, *found.held_out, *found.lower, *found.upper])
    lags = options.correlation_lags
    return FittedModel(
        found,
        correlogram(found.residuals, lags),
        portmanteau(found.residuals, lags, options.arma_terms),
        {"box_jenkins": measure(observations, found.held_out)} if found.held_out else {},
    )
