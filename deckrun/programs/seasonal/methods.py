"""The four ways to a seasonal index that the paper's chapter 2 describes, in binary64."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from deckrun.kit.contract import NotComputableError
from deckrun.numerics.arithmetic import mean
from deckrun.numerics.averages import block_means, ratios_to_centred_average, seasonal_means
from deckrun.numerics.lines import fit_line


class Seasons(NamedTuple):
    length: int
    place: int  # of the first observation, from 0
    average: Callable[[Sequence[float]], float]

    def averages(self, figures: Sequence[float], first: int) -> list[float]:
        """Average each place in the cycle, where `figures[0]` belongs to observation `first`."""
        return seasonal_means(figures, self.length, self.place + first, self.average)


class Index(NamedTuple):
    first: int  # the observation, from 0, that the first percentage belongs to
    percentages: list[float]
    values: list[float]  # from January or the first quarter on, averaging 100


Indices = dict[str, Index | NotComputableError]


def average_percentage(values: Sequence[float], seasons: Seasons) -> Index:
    """Average over whole years, counted from the first observation."""
    length = seasons.length
    means = block_means(values, length)
    return _averaged(
        0, [values[k] / means[k // length] for k in range(len(means) * length)], seasons
    )


def ratio_to_moving_average(values: Sequence[float], seasons: Seasons) -> Index:
    length = seasons.length
    return _averaged(length // 2, ratios_to_centred_average(values, length), seasons)


def ratio_to_trend(values: Sequence[float], seasons: Seasons) -> Index:
    line = fit_line(values)
    if min(line.at(1), line.at(len(values))) <= 0:
        raise NotComputableError("the least-squares line falls to zero or below")
    return _averaged(0, [value / line.at(t) for t, value in enumerate(values, 1)], seasons)


def link_relative(values: Sequence[float], seasons: Seasons) -> Index:
    links = [100 * later / earlier for earlier, later in pairwise(values)]
    means = seasons.averages(links, 1)
    chain = [100.0]
    for link in [*means[1:], means[0]]:
        chain.append(chain[-1] * link / 100)
    drift = chain.pop() - 100
    corrected = [each - drift * k / seasons.length for k, each in enumerate(chain)]
    if min(corrected) <= 0:
        raise NotComputableError("the trend correction is larger than a chain relative")
    return Index(1, links, _scaled(corrected))


METHODS: dict[str, Callable[[Sequence[float], Seasons], Index]] = {
    method.__name__: method
    for method in (average_percentage, ratio_to_moving_average, ratio_to_trend, link_relative)
}


def all_methods(values: Sequence[float], seasons: Seasons) -> Indices:
    indices: Indices = {}
    for name, method in METHODS.items():
        try:
            found = method(values, seasons)
            finite = all(map(math.isfinite, found.values + found.percentages))
            indices[name] = found if finite else NotComputableError("overflow")
        except ZeroDivisionError:
            indices[name] = NotComputableError("overflow")
        except NotComputableError as error:
            indices[name] = error
    return indices


def _averaged(first: int, ratios: Sequence[float], seasons: Seasons) -> Index:
    percentages = [100 * ratio for ratio in ratios]
    return Index(first, percentages, _scaled(seasons.averages(percentages, first)))


def _scaled(figures: Sequence[float]) -> list[float]:
    overall = mean(figures)
    return [100 * each / overall for each in figures]
