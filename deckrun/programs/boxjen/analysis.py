"""The four steps in order, as far as they can be taken."""

from collections.abc import Sequence
from typing import NamedTuple

from deckrun.kit.contract import NotComputableError
from deckrun.kit.guards import require_finite
from deckrun.kit.house_style import period_numbers
from deckrun.programs.boxjen.correlation import Correlogram, Test, correlogram, portmanteau
from deckrun.programs.boxjen.estimation import Fit, differenced, fit
from deckrun.programs.boxjen.options import Options

_LARGEST = 1e150  # so that squares stay finite
_ROUNDING = 1e-13  # variation below this share of the data's size is left by the differencing


class Model(NamedTuple):
    fit: Fit
    residual_correlogram: Correlogram
    tests: dict[str, Test]


class Analysis(NamedTuple):
    periods: range
    future: range
    working: list[float]
    correlogram: Correlogram | None
    model: Model | NotComputableError


def analyse(values: Sequence[float], options: Options) -> Analysis:
    periods = period_numbers(options.origin, len(values))
    future = range(periods.stop, periods.stop + options.forecast)
    working = differenced(values, options.differencing_lags)
    size, lags = max(map(abs, values)), options.correlation_lags
    identification = None
    model: Model | NotComputableError
    try:
        if size > _LARGEST:
            raise NotComputableError("overflow")
        if max(working) - min(working) <= _ROUNDING * size:
            raise NotComputableError("the series is constant once it is differenced")
        identification = correlogram(working, lags)
        found = fit(values, working, options)
        require_finite([*found.residuals, *found.lower, *found.upper])
        tests = portmanteau(found.residuals, lags, options.arma_terms)
        model = Model(found, correlogram(found.residuals, lags), tests)
    except NotComputableError as error:
        model = error
    return Analysis(periods, future, working, identification, model)
