"""The ways in which a time is spelled. A column is read in each, since one cell may fit several."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple

# In English, German, French, Spanish, Portuguese, Italian and Dutch. Any may be cut short.
_MONTHS = """
    january jänner janvier enero janeiro gennaio januari | february février fevrier febrero februari
    fevereiro febbraio | march märz maerz mrz mars marzo março maart mrt | april avril abril aprile
    | may mayo maio maggio mei | june juni juin junio junho giugno | july juli juillet julio julho
    luglio | augustus août aout agosto | september septembre septiembre setembro settembre | october
    oktober octobre octubre outubro ottobre | november novembre noviembre novembro | december
    dezember décembre decembre diciembre dezembro dicembre"""
_MONTH_NAMED = {
    name[:length]: number
    for number, names in enumerate(_MONTHS.split("|"), 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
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
    per_year: int = 12  # fewer where the spelling names a quarter or a half-year

    @property
    def day_number(self) -> int:
        return date(self.year, self.month, 1).toordinal() + (self.day or 1) - 1


def readings(cells: Sequence[str], numerals: bool) -> Iterator[list[Moment | None]]:
    """Each way to read most of the lower-case cells. `numerals` allows those that are numbers."""
    ways = [_PLAIN + _DAY_FIRST, _PLAIN + _MONTH_FIRST, _YEARS + _NUMERALS[0] * numerals]
    sample = [cell for cell in cells if cell or not numerals]  # a year may head several rows
    sample = sample[:: len(sample) // 50 + 1]
    for forms in ways + _NUMERALS[1:] * numerals:
        found = sum(bool(_moment(cell, forms)) for cell in sample)
        # A download may hold years, then quarters, then months. The commonest kind is the series.
        years = sum(map(is_year, sample)) * (forms in ways[:2])
        if found >= years and 2 * (found + years) > len(sample):
            moments = [_moment(cell, forms) for cell in cells]
            kinds = Counter(each.per_year for each in moments if each)
            kind = max(kinds, key=lambda each: (kinds[each], each))
            yield [each if each and each.per_year == kind else None for each in moments]


def is_year(cell: str) -> bool:
    return bool(re.fullmatch(_YEAR, cell))


def is_time(cell: str) -> bool:
    return bool(_moment(cell, _PLAIN + _DAY_FIRST + _MONTH_FIRST + _YEARS + _NUMERALS[4]))


def mostly(cells: Sequence[str], holds: Callable[[str], object]) -> bool:
    return 2 * sum(bool(holds(cell)) for cell in cells) > len(cells)


def season_of(cell: str) -> tuple[int, int] | None:
    """The number of a named month, quarter or half-year, and how many of them make a year."""
    if month := _MONTH_NAMED.get(cell.rstrip(".*")):
        return month, 12
    if cell in _ROMAN:
        return _ROMAN.index(cell) + 1, 4
    match = re.fullmatch(r"(q|qtr|quarter|h|s|m)\.? ?([0-9]{1,2})", cell)
    late = re.fullmatch(r"([1-4])(?:st|nd|rd|th)? ?(q|qtr|quarter|h|half)\.?", cell)
    if not (parts := match.groups() if match else late.groups()[::-1] if late else None):
        return None
    number, per_year = int(parts[1]), {"q": 4, "m": 12}.get(parts[0][0], 2)
    return (number, per_year) if 1 <= number <= per_year else None


def looks_like_time(cell: str) -> bool:
    is_named = re.match(r"(mon|tues|wednes|thurs|fri|satur|sun)day|w(ee)?k ?[0-9]", cell)
    has_month = any(map(_MONTH_NAMED.get, re.findall(r"[^\W\d]+", cell)))
    pattern = r"[0-9][-/:][0-9]|(?<![0-9])(1[5-9]|20)[0-9]{2}(?![0-9])|\b(q[1-4]|fy)|[0-9][年년]"
    return bool(is_named or season_of(cell) or re.search("[0-9]" if has_month else pattern, cell))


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
    per_year = 12
    if named := parts.get("name") or parts.get("part"):
        if not (season := season_of(f"q{named}" if named.isdigit() else named)):
            raise ValueError("no month or quarter")
        month, per_year = (season[0] - 1) * 12 // season[1] + 1, season[1]
    elif "fraction" in parts:  # rounded to two decimals, a month's start may fall a little short
        month = int(12 * float("." + parts["fraction"]) + 0.1) + 1
    elif "hundredths" in parts:
        month = int(parts["hundredths"].ljust(2, "0"))
    day = int(parts["day"]) if "day" in parts else None
    date(year if year > 99 else 2000 + year, month, 1 if day is None else day)
    clock = [int(part[:9] or 0) for part in re.split("[:.]", parts.get("clock", "") + "::")]
    hour = clock[0] % 12 + 12 * (parts["noon"] == "pm") if "noon" in parts else clock[0]
    return Moment(year, month, day, (hour * 60 + clock[1]) * 60 + clock[2], per_year)


def with_centuries(moments: Sequence[Moment | None]) -> list[Moment | None]:
    """Each year of two digits is the nearest to the one above it."""
    above = next((each.year for each in moments if each), 0)
    years = [
        above := each.year if each.year > 99 else above + (each.year - above + 50) % 100 - 50
        for each in filter(None, moments)
    ]
    latest = max(years, default=0)
    shift, placed = 0 if latest > 999 else (_LATEST_SHORT_YEAR - latest) // 100 * 100, iter(years)
    return [each and each._replace(year=next(placed) + shift) for each in moments]
