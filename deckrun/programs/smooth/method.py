"""What a SMOOTH case asks for, and what each method gives back."""

from collections.abc import Sequence
from typing import NamedTuple

SEARCH = -1


class Options(NamedTuple):
    periods: int
    origin: int
    forecast: int
    hold_out: int
    average: int
    second_average: int
    double_average: int
    percent_change: int
    single: int
    double: int
    triple: int
    linear: int
    quadratic: int
    exponential: int
    season: int
    multiplicative: int
    dummies: int = 0

    @property
    def horizon(self) -> int:
        return self.forecast or 1


class Method(NamedTuple):
    """Each list of figures ends with the last period, and is as long as the method can make it."""

    parameters: dict[str, float]
    working: dict[str, Sequence[float]]  # the columns of the chapter's tables
    one_step: Sequence[float]  # each period's forecast, made in the period before
    ahead: Sequence[float]  # the forecasts made in the last period
