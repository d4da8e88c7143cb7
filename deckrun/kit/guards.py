"""The reasons for having no answer that several programs share, each worded once."""

import math
from collections.abc import Iterable, Sequence

from deckrun.kit.contract import NotComputableError


def require_finite(values: Iterable[float]) -> None:
    if not all(map(math.isfinite, values)):
        raise NotComputableError("overflow")


def require_points(values: Sequence[float], least: int) -> None:
    if len(values) < least:
        raise NotComputableError(f"too few points ({len(values)}, {least} needed)")


def require_logarithms(values: Sequence[float]) -> None:
    if (least := min(values)) <= 0:
        raise NotComputableError(f"log of a value at or below zero ({least:.6g})")


def require_growth_bases(series: Sequence[float]) -> None:
    """Refuse a zero before the last value, since a rate of change divides by it."""
    if 0 in series[:-1]:
        raise NotComputableError(f"division by zero (value {series.index(0) + 1} is 0)")
