"""The grid search, in numpy over blocks of grid points."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deckrun.kit.contract import NotComputableError, Progress
from deckrun.kit.faults import Faults
from deckrun.numerics.neac import Neac
from deckrun.numerics.neac_array import NeacArray
from deckrun.numerics.winters import Components, Floats, Smoother, Weights
from deckrun.programs.winters.faults import SEARCH_SEES_HOLD_OUT
from deckrun.programs.winters.grid import Grid, Sweep
from deckrun.programs.winters.method import Model

_WORST_ACCEPTED = 1e38  # the original's starting value for the least sum
_BLOCK_POINTS = 16_000  # small enough to stay in the processor's cache
_FACTORS_HELD = 2_000_000  # bounds memory when the season is long


class Search:
    def __init__(self, grid: Grid, model: Model, start: Components, faults: Faults) -> None:
        self._grid, self._model, self._start = grid, model, start
        self._number = type(start.level)
        periods = model.initial_periods
        self.last_target = faults.choose(SEARCH_SEES_HOLD_OUT, periods + model.lead_time, periods)
        self.reads_past_data = self.last_target > len(model.observations)
        if self.last_target <= model.lead_time:
            raise NotComputableError(
                "the corrected search stops at N1, so it needs N1 above LT to score anything"
            )

    def blocks(self) -> Iterator[tuple[Weights[Floats], Floats]]:
        """Yield each block's constants, and their sums of squared errors."""
        size = min(_BLOCK_POINTS, _FACTORS_HELD // self._model.season_length)
        for first in range(0, self._grid.points, size):
            points = np.arange(first, min(first + size, self._grid.points))
            alpha, beta, gamma = self._grid
            weights = Weights(
                _values(alpha, points // (beta.size * gamma.size)),
                _values(beta, points // gamma.size),
                _values(gamma, points),
            )
            yield weights, self._score(weights)

    def best(self, show: Callable[..., None], progress: Progress) -> Weights[float]:
        """Find the first point with the least sum. `show` is given each block's four columns."""
        best, least, done = None, _WORST_ACCEPTED, 0
        for weights, sums in self.blocks():
            show(*weights, sums)
            index = int(np.where(np.isnan(sums), np.inf, sums).argmin())
            if sums[index] < least:
                best, least = (
                    Weights(*(self._number(each[index].item()) for each in weights)),
                    sums[index],
                )
            done += len(sums)
            progress(done, self._grid.points)
        if best is None:
            raise NotComputableError(
                "no point of the grid gives a sum of squares below 1E38: "
                "a level or seasonal factor reaches zero, or the data are too large"
            )
        return best

    def _score(self, weights: Weights[Floats]) -> Floats:
        observations, lead = self._model.observations, self._model.lead_time
        targets = [*observations, *[0.0] * lead][lead : self.last_target]
        typed: Any = map(NeacArray.of, weights) if self._number is Neac else weights
        smoother = Smoother(self._start, Weights(*typed))
        sums: Any = 0.0
        with np.errstate(all="ignore"):
            for observed, target in zip(observations, targets, strict=False):
                smoother.update(observed)
                error = target - smoother.forecast(lead)
                error *= error
                sums += error
        return np.asarray(sums)


def _values(axis: Sweep, indices: NDArray[np.int_]) -> Floats:
    """Look up ascending indices, so that few exact divisions serve them all."""
    first, count = int(indices[0]), int(indices[-1] - indices[0]) + 1
    distinct = [axis.at(first + offset) for offset in range(min(count, axis.size))]
    return np.resize(np.array(distinct), count)[indices - first]
