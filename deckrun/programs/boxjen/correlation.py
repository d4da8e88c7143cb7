"""Steps 1 and 3: the correlograms, and the tests on the residuals."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.stattools import acf, levinson_durbin


class Correlogram(NamedTuple):
    """From lag 1."""

    acf: list[float]
    pacf: list[float]
    standard_error: float  # the chapter's: 1 over the root of the count
    bartlett_errors: list[float]  # of each autocorrelation, if those before it are real

    def t_values(self, correlations: Sequence[float]) -> list[float]:
        return [each / self.standard_error for each in correlations]


class Test(NamedTuple):
    statistic: float
    degrees_of_freedom: int
    probability: float


def correlogram(values: Sequence[float], lags: int) -> Correlogram:
    correlations = acf(_rescaled(values), nlags=lags, fft=False)
    partial = levinson_durbin(correlations, nlags=lags, isacov=True)[2]
    earlier = accumulate((r * r for r in correlations[1:-1].tolist()), initial=0.0)
    return Correlogram(
        correlations[1:].tolist(),
        partial[1:].tolist(),
        1 / math.sqrt(len(values)),
        [math.sqrt((1 + 2 * squares) / len(values)) for squares in earlier],
    )


def portmanteau(residuals: Sequence[float], lags: int, terms: int) -> dict[str, Test]:
    row = acorr_ljungbox(_rescaled(residuals), lags=[lags], boxpierce=True, model_df=terms).iloc[0]
    return {
        name: Test(float(row[f"{short}_stat"]), lags - terms, float(row[f"{short}_pvalue"]))
        for name, short in (("box_pierce", "bp"), ("ljung_box", "lb"))
    }


def _rescaled(values: Sequence[float]) -> object:
    """Rescale the values so that squares cannot overflow, which leaves correlations alone."""
    return np.asarray(values) / max(map(abs, values))
