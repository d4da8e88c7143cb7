"""Forecasts from moving averages (the chapter's equations 58 to 63)."""

from collections.abc import Sequence
from itertools import pairwise

from deckrun.kit.guards import require_growth_bases, require_points
from deckrun.numerics.arithmetic import integer_powers
from deckrun.numerics.averages import moving_averages
from deckrun.programs.smooth.method import Method


def simple_average(values: Sequence[float], horizon: int, span: int) -> Method:
    require_points(values, span)
    averages = moving_averages(values, span)
    return Method({"span": span}, {}, averages[:-1], averages[-1:] * horizon)


def double_average(values: Sequence[float], horizon: int, span: int) -> Method:
    require_points(values, 2 * span - 1)
    first = moving_averages(values, span)
    second = moving_averages(first, span)
    pairs = list(zip(first[span - 1 :], second, strict=True))
    a = [2 * once - twice for once, twice in pairs]
    b = [2 / (span - 1) * (once - twice) for once, twice in pairs]
    following = [level + slope for level, slope in zip(a, b, strict=True)]
    return Method(
        {"span": span},
        {
            "first_average": first,
            "second_average": second,
            "a": a,
            "b": b,
            "next_forecast": following,
        },
        following[:-1],
        [a[-1] + b[-1] * lead for lead in range(1, horizon + 1)],
    )


def percent_change(values: Sequence[float], horizon: int, span: int) -> Method:
    require_points(values, span + 1)
    require_growth_bases(values)
    changes = [later - earlier for earlier, later in pairwise(values)]
    percents = [100 * change / earlier for change, earlier in zip(changes, values, strict=False)]
    averages = moving_averages(percents, span)
    following = [x * (1 + rate / 100) for x, rate in zip(values[span:], averages, strict=True)]
    growth = integer_powers(1 + averages[-1] / 100, horizon + 1)[1:]
    return Method(
        {"span": span},
        {
            "change": changes,
            "percent_change": percents,
            "moving_average": averages,
            "next_forecast": following,
        },
        following[:-1],
        [values[-1] * each for each in growth],
    )
