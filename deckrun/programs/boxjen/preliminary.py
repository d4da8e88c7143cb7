"""First estimates from the autocorrelations, for the models for which the chapter gives them."""

from collections.abc import Sequence

import numpy as np
from statsmodels.tsa.stattools import levinson_durbin

from deckrun.kit.contract import NotComputableError
from deckrun.programs.boxjen.options import Options

_ON_THE_CIRCLE = 1e-6


def preliminary_estimates(acf: Sequence[float], options: Options) -> dict[str, float]:
    """Solve Yule-Walker for AR(p), or the moments of MA(1) or MA(2), from lag 1."""
    if options.ar and options.ar == options.arma_terms:
        phis = levinson_durbin([1.0, *acf], nlags=options.ar, isacov=True)[1]
        return {f"phi_{lag}": float(phi) for lag, phi in enumerate(phis, 1)}
    if options.ma not in (1, 2) or options.ma != options.arma_terms:
        raise NotComputableError("they are given only for AR(p), MA(1) and MA(2)")
    # The autocorrelations' polynomial has the roots of theta(B) and their reciprocals.
    own = acf[: options.ma]
    roots = np.roots([*own[::-1], 1.0, *own])
    inside = roots[np.abs(roots) < 1 - _ON_THE_CIRCLE]
    if len(inside) != options.ma:
        raise NotComputableError("no invertible model has these autocorrelations")
    return {f"theta_{lag}": -float(each.real) for lag, each in enumerate(np.poly(inside)[1:], 1)}
