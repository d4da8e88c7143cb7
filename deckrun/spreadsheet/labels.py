"""The ways in which a time is spelled. A column is read in each, since one cell may fit several."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple

# How each month's name begins in English, German, French or Spanish.
_MONTHS = [
    *("jan|jän|ene", "feb|fév|fev", "mar|mär|mrz", "apr|avr|abr", "may|mai", "jun|juin"),
    *("jul|juil", "aug|aoû|aou|ago", "sep", "oct|okt", "nov", "dec|dez|déc|dic"),
]
_MONTH_NAME = re.compile("(?:" + "|".join(f"({each})" for each in _MONTHS) + r")[^\W\d]{0,7}\.?")
_ROMAN = ("i", "ii", "iii", "iv")
_LATEST_SHORT_YEAR = 2029  # as Excel has it

_YEAR = r"(?P<year>[12][0-9]{3})"
_ANY_YEAR = r"'?(?P<year>[12][0-9]{3}|[0-9]{2})"
_MONTH, _DAY = r"(?P<month>[0-9]{1,2})", r"(?P<day>[0-9]{1,2})"
_NAME = r"(?P<name>[^\W\d]{3,10}\.?)"
_NTH = rf"{_DAY}(?:st|nd|rd|th|\.)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_CLOCK = r"(?:[ t](?P<clock>[0-9:.]+)z?(?:[+-][0-9:]+| ?(?P<noon>[ap]m)| utc)?)?"
_PART = r"(?P<part>(?:q|qtr|quarter|h|s)\.? ?[1-4]|[1-4][qh]|iv|i{1,3})"
_FLAG = r"(?: ?(?:\*+|[a-z]|\([^()]*\)|\[[^()]*\]))?"  # a footnote's mark, or p for provisional
_FISCAL = "(?:[fc]y[ -]?)?"


def _forms(*patterns: str) -> list[re.Pattern[str]]:
    return [re.compile(each + _FLAG) for each in patterns]


_PLAIN = _forms(
    rf"{_YEAR}(?:[-/]| ?-?m|\.(?=[0-9]+\.)){_MONTH}(?:[-/.]{_DAY}{_CLOCK})?",
    rf"{_MONTH}[-/]{_YEAR}",
    rf"{_WEEKDAY}(?:{_NTH}[ /-]?)?{_NAME},?[ /-]?{_ANY_YEAR}{_CLOCK}",
    rf"{_WEEKDAY}{_NAME}[ -]{_NTH},?[ -]{_ANY_YEAR}{_CLOCK}",
    rf"{_YEAR}[ /-]?{_NAME}(?:[ -]{_DAY})?",
    rf"{_FISCAL}{_YEAR}[ :./-]?{_PART}",
    rf"{_PART}[ /-]?{_FISCAL}{_ANY_YEAR}",
    rf"{_YEAR}[ -]?w(?P<week>[0-9]{{1,2}})",
)
_DAY_FIRST = _forms(rf"{_DAY}[-/.]{_MONTH}[-/.]{_ANY_YEAR}{_CLOCK}")
_MONTH_FIRST = _forms(rf"{_MONTH}[-/.]{_DAY}[-/.]{_ANY_YEAR}{_CLOCK}")
_YEARS = _forms(
    rf"[fc]y[ -]?{_ANY_YEAR}",
    rf"{_FISCAL}{_YEAR} ?[-/] ?(?P<next>[0-9]{{4}}|[0-9]{{1,2}})",
    rf"{_YEAR}(?=[^0-9])",
)
# These are numbers too, so they are tried only where a time is expected.
_NUMERALS = [
    _forms(_YEAR),
    _forms(rf"{_YEAR}(?P<month>[0-9]{{2}})(?P<day>[0-9]{{2}})?"),
    _forms(rf"{_YEAR}(?:[.,](?P<fraction>[0-9]+))?"),
    _forms(rf"{_YEAR}[.,:](?P<part>[1-4])"),
    _forms(rf"{_YEAR}[.,:]{_MONTH}"),
    _forms(rf"{_YEAR}[.,](?P<hundredths>[0-9]{{1,2}})"),  # a spreadsheet cuts 1960.10 to 1960.1
    _forms(rf"{_MONTH}\.{_YEAR}"),
]


class Moment(NamedTuple):
    year: int
    month: int = 1
    day: int | None = None
    second: int = 0


class Reading(NamedTuple):
    moments: list[Moment | None]
    guesses_century: bool = False


class Season(NamedTuple):
    number: int
    per_year: int


def readings(cells: Sequence[str], numerals: bool) -> Iterator[Reading]:
    """Each way to read most of the lower-case cells. `numerals` allows those that are numbers."""
    ways = [_PLAIN + _DAY_FIRST, _PLAIN + _MONTH_FIRST, _YEARS + _NUMERALS[0] * numerals]
    sample = cells[:: len(cells) // 50 + 1]
    for forms in ways + _NUMERALS[1:] * numerals:
        if mostly(sample, lambda cell: _moment(cell, forms)):  # noqa: B023 (called at once)
            yield _with_centuries([_moment(cell, forms) for cell in cells])


def mostly(cells: Sequence[str], holds: Callable[[str], object]) -> bool:
    return 2 * sum(bool(holds(cell)) for cell in cells) > len(cells)


def season_of(cell: str) -> Season | None:
    """A month, quarter or half-year that is named as one."""
    if match := _MONTH_NAME.fullmatch(cell):
        return Season(match.lastindex or 0, 12)
    if cell in _ROMAN:
        return Season(_ROMAN.index(cell) + 1, 4)
    match = re.fullmatch(r"(q|qtr|quarter|h|s|m)\.? ?([0-9]{1,2})", cell)
    late = re.fullmatch(r"([1-4])(?:st|nd|rd|th)? ?(q|qtr|quarter|h|half)\.?", cell)
    if not (parts := match.groups() if match else late.groups()[::-1] if late else None):
        return None
    number, per_year = int(parts[1]), {"q": 4, "m": 12}.get(parts[0][0], 2)
    return Season(number, per_year) if 1 <= number <= per_year else None


def looks_like_time(cell: str) -> bool:
    if season_of(cell) or re.match(
        r"(mon|tues|wednes|thurs|fri|satur|sun)day|w(ee)?k ?[0-9]", cell
    ):
        return True
    has_month = any(map(_MONTH_NAME.fullmatch, re.findall(r"[^\W\d]+", cell)))
    pattern = r"[0-9][-/:][0-9]|(?<![0-9])(1[5-9]|20)[0-9]{2}(?![0-9])|\b(q[1-4]|fy)|[0-9][年년]"
    return bool(re.search("[0-9]" if has_month else pattern, cell))


def _moment(cell: str, forms: Sequence[re.Pattern[str]]) -> Moment | None:
    for form in forms:
        if match := form.fullmatch(cell):
            with suppress(ValueError):
                return _from_parts({key: text for key, text in match.groupdict().items() if text})
    return None


def _from_parts(parts: dict[str, str]) -> Moment:
    year, month = int(parts["year"]), int(parts.get("month", 1))
    if "week" in parts:
        return Moment(*date.fromisocalendar(year, int(parts["week"]), 1).timetuple()[:3])
    if "next" in parts and not str(year + 1).endswith(parts["next"]):
        raise ValueError("no span of two years")
    if named := parts.get("name") or parts.get("part"):
        if not (season := season_of(f"q{named}" if named.isdigit() else named)):
            raise ValueError("no month or quarter")
        month = (season.number - 1) * 12 // season.per_year + 1
    elif "fraction" in parts:  # rounded to two decimals, a month's start may fall a little short
        month = math.floor(12 * float("." + parts["fraction"]) + 0.1) + 1
    elif "hundredths" in parts:
        month = int(parts["hundredths"].ljust(2, "0"))
    day = int(parts["day"]) if "day" in parts else None
    date(year if year > 99 else 2000 + year, month, 1 if day is None else day)
    return Moment(year, month, day, _seconds(parts.get("clock", "0"), parts.get("noon")))


def _seconds(clock: str, noon: str | None) -> int:
    hours, minutes, seconds, *_ = (*(int(part[:9] or 0) for part in re.split("[:.]", clock)), 0, 0)
    if noon:
        hours = hours % 12 + 12 * (noon == "pm")
    return (hours * 60 + minutes) * 60 + seconds


def _with_centuries(moments: list[Moment | None]) -> Reading:
    """Each year of two digits is the nearest to the one above it."""
    years: dict[int, int] = {}
    above = None
    for index, moment in enumerate(moments):
        if moment:
            above = moment.year if above is None else above
            if moment.year < 100:
                above = years[index] = above + (moment.year - above + 50) % 100 - 50
            else:
                above = moment.year
    if not years:
        return Reading(moments)
    latest = max(years.values())
    shift = 0 if latest > 999 else (_LATEST_SHORT_YEAR - latest) // 100 * 100
    placed = [
        moment._replace(year=years[index] + shift) if moment and index in years else moment
        for index, moment in enumerate(moments)
    ]
    return Reading(placed, guesses_century=True)
