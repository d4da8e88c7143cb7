"""Parse the spellings of a time. A column is read in each way, since one cell may fit several."""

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


Forms = list[re.Pattern[str]]  # the spellings that one column may mix


def _forms(*patterns: str) -> Forms:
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
_BARE_YEAR = _forms(_YEAR)
_YEAR_POINT_MONTH = _forms(rf"{_YEAR}[.,:]{_MONTH}")
_OTHER_NUMERALS = [
    _forms(rf"{_YEAR}(?P<month>[0-9]{{2}})(?P<day>[0-9]{{2}})?"),
    _forms(rf"{_YEAR}(?:[.,](?P<fraction>[0-9]+))?"),
    _forms(rf"{_YEAR}[.,:](?P<part>[1-4])"),
    _YEAR_POINT_MONTH,
    _forms(rf"{_YEAR}[.,](?P<hundredths>[0-9]{{1,2}})"),  # a spreadsheet cuts 1960.10 to 1960.1
    _forms(rf"{_MONTH}\.{_YEAR}"),
]
_ANY_TIME = _PLAIN + _DAY_FIRST + _MONTH_FIRST + _YEARS + _YEAR_POINT_MONTH

_SAMPLE_CELLS = 50  # enough to show which way a column is written
_SEASONS_A_YEAR = {"m": 12, "q": 4, "h": 2, "s": 2}  # by the first letter of the season's word
_WORD_THEN_NUMBER = re.compile(r"(?P<word>q|qtr|quarter|h|s|m)\.? ?(?P<number>[0-9]{1,2})")
_NUMBER_THEN_WORD = re.compile(
    r"(?P<number>[1-4])(?:st|nd|rd|th)? ?(?P<word>q|qtr|quarter|h|half)\.?"
)
_WEEKDAY_OR_WEEK = re.compile(r"(mon|tues|wednes|thurs|fri|satur|sun)day|w(ee)?k ?[0-9]")
_PART_OF_A_DATE = re.compile(
    r"[0-9][-/:][0-9]|(?<![0-9])(1[5-9]|20)[0-9]{2}(?![0-9])|\b(q[1-4]|fy)|[0-9][年년]"
)


class Season(NamedTuple):
    number: int  # from 1
    per_year: int

    @property
    def first_month(self) -> int:
        return (self.number - 1) * 12 // self.per_year + 1


class Moment(NamedTuple):
    year: int
    month: int = 1
    day: int | None = None
    second: int = 0
    per_year: int = 12  # fewer where the spelling names a quarter or a half-year

    @property
    def date(self) -> tuple[int, int, int | None]:
        return self.year, self.month, self.day

    @property
    def month_number(self) -> int:
        return self.year * 12 + self.month - 1

    @property
    def day_number(self) -> int:
        return date(self.year, self.month, 1).toordinal() + (self.day or 1) - 1


def readings(cells: Sequence[str], allow_numerals: bool) -> Iterator[list[Moment | None]]:
    """Yield each way to read most of the cells, which are in lower case.

    `allow_numerals` adds the spellings that are also numbers.
    """
    # A year may head several rows, and leave the cells below it blank.
    sample = [cell for cell in cells if cell] if allow_numerals else list(cells)
    sample = sample[:: len(sample) // _SAMPLE_CELLS + 1]
    # A download may hold years, then quarters, then months. So bare years count beside dates.
    bare_years = sum(map(is_year, sample))
    ways = [(_PLAIN + _DAY_FIRST, bare_years), (_PLAIN + _MONTH_FIRST, bare_years)]
    if allow_numerals:
        ways += [(forms, 0) for forms in (_YEARS + _BARE_YEAR, *_OTHER_NUMERALS)]
    else:
        ways.append((_YEARS, 0))
    for forms, years_beside in ways:
        parsed = sum(_parse_moment(cell, forms) is not None for cell in sample)
        if parsed >= years_beside and 2 * (parsed + years_beside) > len(sample):
            yield _of_commonest_frequency([_parse_moment(cell, forms) for cell in cells])


def _of_commonest_frequency(moments: Sequence[Moment | None]) -> list[Moment | None]:
    counts = Counter(each.per_year for each in moments if each)
    per_year = max(counts, key=lambda each: (counts[each], each))
    return [each if each and each.per_year == per_year else None for each in moments]


def is_year(cell: str) -> bool:
    return bool(re.fullmatch(_YEAR, cell))


def is_time(cell: str) -> bool:
    return _parse_moment(cell, _ANY_TIME) is not None


def mostly(cells: Sequence[str], predicate: Callable[[str], object]) -> bool:
    return 2 * sum(bool(predicate(cell)) for cell in cells) > len(cells)


def season_of(cell: str) -> Season | None:
    """Parse the name of a month, a quarter or a half-year."""
    if month := _MONTH_NAMED.get(cell.rstrip(".*")):
        return Season(month, 12)
    if cell in _ROMAN:
        return Season(_ROMAN.index(cell) + 1, 4)
    match = _WORD_THEN_NUMBER.fullmatch(cell) or _NUMBER_THEN_WORD.fullmatch(cell)
    if not match:
        return None
    season = Season(int(match["number"]), _SEASONS_A_YEAR[match["word"][0]])
    return season if 1 <= season.number <= season.per_year else None


def looks_like_time(cell: str) -> bool:
    """Tell whether a cell is probably a time, even one that cannot be parsed."""
    if _WEEKDAY_OR_WEEK.match(cell) or season_of(cell):
        return True
    if any(word in _MONTH_NAMED for word in re.findall(r"[^\W\d]+", cell)):
        return bool(re.search("[0-9]", cell))
    return bool(_PART_OF_A_DATE.search(cell))


def _parse_moment(cell: str, forms: Forms) -> Moment | None:
    for form in forms:
        if match := form.fullmatch(cell):
            parts = {name: text for name, text in match.groupdict().items() if text}
            with suppress(ValueError):
                return _moment_from(parts)
    return None


def _moment_from(parts: dict[str, str]) -> Moment:
    """Build a moment from a pattern's groups. Raise ValueError if there is no such time."""
    year = int(parts["year"])
    if "week" in parts:
        monday = date.fromisocalendar(year, int(parts["week"]), 1)
        return Moment(monday.year, monday.month, monday.day)
    if "next" in parts and not str(year + 1).endswith(parts["next"]):
        raise ValueError("no span of two years")
    season = _season_from(parts)
    day = int(parts["day"]) if "day" in parts else None
    full_year = year if year > 99 else 2000 + year
    date(full_year, season.first_month, 1 if day is None else day)  # checks that the day exists
    return Moment(year, season.first_month, day, _second_from(parts), season.per_year)


def _season_from(parts: dict[str, str]) -> Season:
    if name := parts.get("name") or parts.get("part"):
        season = season_of(f"q{name}" if name.isdigit() else name)
        if not season:
            raise ValueError("no month or quarter")
        return season
    if "fraction" in parts:
        # Rounded to two decimals, a month's start may fall a little short.
        return Season(int(12 * float("." + parts["fraction"]) + 0.1) + 1, 12)
    if "hundredths" in parts:
        return Season(int(parts["hundredths"].ljust(2, "0")), 12)
    return Season(int(parts.get("month", 1)), 12)


def _second_from(parts: dict[str, str]) -> int:
    fields = [*re.split("[:.]", parts.get("clock", "")), "", ""]
    hour, minute, second = (int(field[:9] or 0) for field in fields[:3])
    if "noon" in parts:
        hour = hour % 12 + (12 if parts["noon"] == "pm" else 0)
    return (hour * 60 + minute) * 60 + second


def with_centuries(moments: Sequence[Moment | None]) -> list[Moment | None]:
    """Give each year of two digits the century that puts it nearest to the year above it."""
    years: list[int] = []
    for moment in filter(None, moments):
        if years and moment.year <= 99:
            distance = (moment.year - years[-1] + 50) % 100 - 50
            years.append(years[-1] + distance)
        else:
            years.append(moment.year)
    latest = max(years, default=0)
    shift = 0 if latest > 999 else (_LATEST_SHORT_YEAR - latest) // 100 * 100
    full_years = (year + shift for year in years)
    return [each and each._replace(year=next(full_years)) for each in moments]
