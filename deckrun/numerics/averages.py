"""Moving totals and averages, and seasonal means."""

from collections.abc import Callable, Sequence
from operator import add

from deckrun.numerics.arithmetic import mean


def moving_totals(values: Sequence[float], span: int) -> list[float]:
    """Sum each run of `span` values, left to right in the values' own precision."""
    totals = list(values)
    for offset in range(1, min(span, len(values) + 1)):
        totals = list(map(add, totals, values[offset:]))
    return totals


def moving_averages(values: Sequence[float], span: int) -> list[float]:
    return [each / span for each in moving_totals(values, span)]


def centred_averages(values: Sequence[float], span: int) -> list[float]:
    """Return the centred moving averages. The first belongs to `values[span

    2]`.
    """
    if span % 2:
        return moving_averages(values, span)
    return [each / (2 * span) for each in moving_totals(moving_totals(values, span), 2)]


def ratios_to_centred_average(values: Sequence[float], span: int) -> list[float]:
    """Divide each value by its average, from `values[span

    2]` on.
    """
    averages = centred_averages(values, span)
    return [value / average for value, average in zip(values[span // 2 :], averages, strict=False)]


def block_means(values: Sequence[float], length: int) -> list[float]:
    """Return the mean of each whole season."""
    return [mean(values[end - length : end]) for end in range(length, len(values) + 1, length)]


def seasonal_means(
    values: Sequence[float],
    length: int,
    first: int = 0,
    average: Callable[[Sequence[float]], float] = mean,
) -> list[float]:
    """Average each place in the season, where `values[0]` stands at place `first`."""
    return [average(values[(place - first) % length :: length]) for place in range(length)]
