"""The six curves. Each gives its coefficients and its values for `count` periods."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from deckrun.kit.contract import NotComputableError
from deckrun.kit.faults import Faults
from deckrun.kit.guards import require_finite, require_logarithms
from deckrun.numerics.arithmetic import integer_powers, logarithms, power, total
from deckrun.numerics.lines import fit_line
from deckrun.programs.trend.faults import ONE_PERIOD_AHEAD, UNEQUAL_THIRDS


class ZeroDenominatorError(NotComputableError):
    """A case that the original tested for, and skipped with a message of its own."""

    def __init__(self) -> None:
        super().__init__("a denominator is zero")


class Curve(NamedTuple):
    coefficients: dict[str, float]
    values: list[float]


def linear(series: Sequence[float], count: int) -> Curve:
    _require_nonzero(len(series) - 1)
    a, b = fit_line(series)
    return Curve({"a": a, "b": b}, [a + b * t for t in range(1, count + 1)])


def quadratic(series: Sequence[float], count: int) -> Curve:
    """Fit with time centred on the series, in half periods if its length is even."""
    n = len(series)
    first, step = (-(n // 2), 1) if n % 2 else (1 - n, 2)
    times = list(map(type(series[0]), range(first, first + step * count, step)))
    sum_y = sum_tt = sum_tttt = sum_ty = sum_tty = 0.0
    for t, y in zip(times, series, strict=False):
        square = t * t
        sum_y += y
        sum_tt += square
        sum_tttt += square * square
        sum_ty += t * y
        sum_tty += square * y
    determinant = n * sum_tttt - sum_tt * sum_tt
    _require_nonzero(determinant)
    a = (sum_y * sum_tttt - sum_tt * sum_tty) / determinant
    b = sum_ty / sum_tt
    c = (n * sum_tty - sum_tt * sum_y) / determinant
    return Curve({"a": a, "b": b, "c": c}, [a + b * t + c * (t * t) for t in times])


def exponential(series: Sequence[float], count: int) -> Curve:
    logs = _logarithms(series)
    _require_nonzero(len(series) - 1)
    a, b = (power(10.0, coefficient) for coefficient in fit_line(logs))
    return Curve({"a": a, "b": b}, [a * each for each in integer_powers(b, count + 1)[1:]])


def modified_exponential(series: Sequence[float], count: int, faults: Faults) -> Curve:
    third = _third_of(series)
    k, a, b = _solve_thirds(series[: 3 * third], third)
    return Curve({"k": k, "a": a, "b": b}, [k + a * each for each in _powers(b, count, faults)])


def gompertz(series: Sequence[float], count: int, faults: Faults) -> Curve:
    third = _third_of(series)
    used = faults.choose(UNEQUAL_THIRDS, len(series), 3 * third)
    log_k, log_a, b = _solve_thirds(_logarithms(series[:used]), third)
    k, a = power(10.0, log_k), power(10.0, log_a)
    values = [k * power(a, each) for each in _powers(b, count, faults)]
    return Curve({"k": k, "a": a, "b": b}, values)


def logistic(series: Sequence[float], count: int, first: int, gap: int, span: int) -> Curve:
    """Fit through three points `gap` apart, each a geometric mean; time is 0 at the first."""
    if span < 1:
        raise NotComputableError(f"NP is {span}, and a mean needs at least 1 value")
    y0, y1, y2 = (_geometric_mean(series, first + gap * point, span) for point in range(3))
    denominator = y0 * y2 - y1 * y1
    _require_nonzero(denominator)
    k = (2.0 * y0 * y1 * y2 - y1 * y1 * (y0 + y2)) / denominator
    _require_nonzero(y0)
    _require_nonzero(y1 * (k - y0))
    ratios = ((k - y0) / y0, y0 * (k - y1) / (y1 * (k - y0)))
    require_finite(ratios)
    if min(ratios) <= 0:
        raise NotComputableError(
            f"log of a value at or below zero; its points do not level off (K = {k:.6g})"
        )
    a, rise = logarithms(ratios)
    b = rise / gap
    times = range(1 - first, count + 1 - first)
    return Curve({"k": k, "a": a, "b": b}, [k / (1.0 + power(10.0, a + b * t)) for t in times])


def nth_root(value: float, degree: int, what: str) -> float:
    require_finite([value])
    if value < 0 and degree > 1:
        raise NotComputableError(f"root of a negative {what} ({value:.6g})")
    return power(value, type(value)(1.0) / degree)


def _require_nonzero(denominator: float) -> None:
    if denominator == 0:
        raise ZeroDenominatorError


def _logarithms(series: Sequence[float]) -> list[float]:
    require_logarithms(series)
    return logarithms(series)


def _third_of(series: Sequence[float]) -> int:
    if len(series) < 3:
        raise NotComputableError(f"too few points ({len(series)} left, 3 needed)")
    return len(series) // 3


def _solve_thirds(series: Sequence[float], third: int) -> tuple[float, float, float]:
    """Solve K + a * b**t for K, a and b, with t from 0. The last sum takes the rest."""
    s1, s2, s3 = total(series[:third]), total(series[third : 2 * third]), total(series[2 * third :])
    _require_nonzero(s2 - s1)
    ratio = (s3 - s2) / (s2 - s1)
    b = nth_root(ratio, third, "ratio")
    _require_nonzero(ratio - 1.0)
    _require_nonzero(b - 1.0)
    a = (s2 - s1) * (b - 1.0) / ((ratio - 1.0) * (ratio - 1.0))
    return (s1 - (ratio - 1.0) / (b - 1.0) * a) / third, a, b


def _powers(b: float, count: int, faults: Faults) -> list[float]:
    first = faults.choose(ONE_PERIOD_AHEAD, 1, 0)
    return integer_powers(b, first + count)[first:]


def _geometric_mean(series: Sequence[float], centre: int, span: int) -> float:
    first = centre - span // 2
    last = first + span - 1
    if first < 1 or last > len(series):
        raise NotComputableError(
            f"window {first} to {last} from NB, IN and NP is outside the series, 1 to {len(series)}"
        )
    return nth_root(math.prod(series[first - 1 : last]), span, "product")
