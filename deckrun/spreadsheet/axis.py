"""Find the columns of a table that tell the time, and turn them into a tick for each row."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import chain, pairwise
from statistics import median_low
from typing import Literal, NamedTuple

from deckrun.spreadsheet import labels
from deckrun.spreadsheet.labels import Moment, Reading, mostly, season_of
from deckrun.spreadsheet.numerals import is_number, parse
from deckrun.spreadsheet.series import Calendar

_YEAR_HEADING = re.compile(r"(fiscal )?(years?|yr|fy|jahr|ann[ée]e|año|anno|ano|jaar|年度?|년도?)")
_SEASON_HEADING = re.compile(r"months?|mon|mo|monat|mois|mes|quarters?|qtr|q|quartal")
_TIME_HEADING = re.compile(r"t|period|time|week|day|date|datum|fecha|decimal[ _]?(date|year)")
_COUNTER_HEADING = re.compile(r"n|no\.?|#|id|index|row|obs|rownames|unnamed: 0|")
_SECONDS_A_DAY = 86_400

Ticks = Sequence[int | None]  # None where a row's time cannot be read


class Axis(NamedTuple):
    columns: frozenset[int]
    ticks: Ticks
    unit: Literal["month", "day", "second", "count"]
    expected: int = 0  # the step, where the table's form gives it
    guesses_century: bool = False

    @property
    def known(self) -> list[int]:
        return [tick for tick in self.ticks if tick is not None]

    @property
    def step(self) -> int:
        """The commonest. 0 if most rows share their time with another."""
        if self.expected:
            return self.expected
        steps = Counter(later - earlier for earlier, later in pairwise(sorted(self.known)))
        return min(steps, key=lambda n: (-steps[n], not n, n), default=12)

    @property
    def regular_steps(self) -> int:
        step = self.step
        return sum(b - a == step for a, b in pairwise(sorted(self.known))) if step else 0

    def calendar(self) -> Calendar | None:
        """The ticks must be in order."""
        first, step = self.ticks[0], self.step
        if self.unit != "month" or first is None or step not in (1, 3, 6, 12):
            return None
        return Calendar(first // 12, 12 // step, first % 12 // step + 1)


class Column(NamedTuple):
    position: int
    heading: str
    cells: Sequence[str]

    @classmethod
    def of(cls, position: int, heading: str, cells: Iterable[str]) -> "Column":
        return cls(position, heading.lower(), [cell.lower() for cell in cells])

    @property
    def is_headed_as_years(self) -> bool:
        return bool(_YEAR_HEADING.fullmatch(self.heading))

    @property
    def is_headed_as_time(self) -> bool:
        patterns = (_YEAR_HEADING, _SEASON_HEADING, _TIME_HEADING)
        return any(each.fullmatch(self.heading) for each in patterns)

    @property
    def is_numeric(self) -> bool:
        return 2 * sum(map(is_number, self.cells)) >= max(sum(map(bool, self.cells)), 1)

    @property
    def is_counter(self) -> bool:
        """As R and pandas put before a table. A subset's row names rise, and skip."""
        is_headed = _COUNTER_HEADING.fullmatch(self.heading) or self.is_headed_as_time
        counts = list(map(whole_number, self.cells)) if is_headed and not self.position else []
        known = [each for each in counts if each is not None]
        if not self.heading and len(known) == len(counts) > 1 and known[0] < 1000:
            return all(a < b for a, b in pairwise(known)) or _is_counting(counts, {-1})
        return _counts_either_way(counts)

    @property
    def looks_like_time(self) -> bool:
        return self.is_headed_as_time or mostly(
            self.cells[:200], lambda cell: not is_number(cell) and labels.looks_like_time(cell)
        )


def find_axis(columns: Sequence[Column]) -> Axis | None:
    for column in columns:
        if axis := dates_in(column, numerals=False):
            return _with_seasons(axis, columns) if not axis.step else axis
    for column in columns:
        is_first = column.position == 0 or (column.position == 1 and columns[0].is_counter)
        if (is_first or column.is_headed_as_time) and (axis := _numbered(column, is_first)):
            return _with_seasons(axis, columns)
    spaced = (_evenly_spaced(each) for each in columns if _TIME_HEADING.fullmatch(each.heading))
    counted = (_counted(each) for each in columns[:1] if each.is_counter)
    return next(filter(None, chain(spaced, counted)), None)


def dates_in(column: Column, numerals: bool) -> Axis | None:
    """By the reading that takes in most cells, and then by the one whose steps are most even."""

    def merit(axis: Axis) -> tuple[int, int, int, bool, bool]:
        known = axis.known
        rising = sum(a < b for a, b in pairwise(known))
        in_order = max(rising, len(known) - 1 - rising)
        is_usual = axis.step in (1, 3, 6, 12) and axis.unit == "month"
        return len(known), in_order, axis.regular_steps, is_usual, axis.unit == "month"

    found = (_axis(column.position, each) for each in labels.readings(column.cells, numerals))
    return max(found, key=merit, default=None)


def whole_number(cell: str) -> int | None:
    match = re.fullmatch("([0-9]{1,9})(?:[.,]0{1,2})?", cell)
    return int(match[1]) if match else None


def _axis(position: int, reading: Reading) -> Axis:
    columns, moments = frozenset([position]), reading.moments
    ticks = [None if each is None else each.year * 12 + each.month - 1 for each in moments]
    months = Axis(columns, ticks, "month", guesses_century=reading.guesses_century)
    if any(each and each.day is None for each in moments):
        return months
    days = months._replace(ticks=list(map(_day_number, moments)), unit="day")
    # Four weeks are no month, though they mostly fall in the next one.
    is_four_weekly = days.step == 28 and days.regular_steps > 1
    if days.step >= 27 and not is_four_weekly:
        return months
    if days.step:
        return days
    clocked = zip(days.ticks, moments, strict=True)
    seconds = [
        day * _SECONDS_A_DAY + each.second if day and each else None for day, each in clocked
    ]
    return days._replace(ticks=seconds, unit="second")


def _day_number(moment: Moment | None) -> int | None:
    try:
        return date(moment.year, moment.month, moment.day or 1).toordinal() if moment else None
    except ValueError:
        return None


def _numbered(column: Column, is_first: bool) -> Axis | None:
    """Times that are spelled as numbers, so that only their place or heading marks them."""
    years = list(map(whole_number, column.cells))
    is_headed = column.is_headed_as_years
    dates = dates_in(column, numerals=True)
    is_finer = dates and len(dates.known) > sum(1000 <= (year or 0) < 3000 for year in years)
    if dates and is_finer:
        is_even = 2 * dates.regular_steps >= max(len(years) - 1, 2)
        is_usual = dates.step in ((1, 7) if dates.unit == "day" else (1, 3, 6, 12))
        if (is_even and is_usual) or (is_headed and dates.unit == "month" and dates.step >= 12):
            return dates
    plausible = [year if year and 1000 <= year < 3000 else None for year in years]
    is_yearly = is_headed and mostly([cell for cell in column.cells if cell], whole_number)
    if is_yearly or (is_first and _is_counting(plausible, {-1, 0, 1})):
        ticks = [None if year is None else year * 12 for year in years]
        return Axis(frozenset([column.position]), ticks, "month")
    return None


def _with_seasons(years: Axis, columns: Sequence[Column]) -> Axis:
    """Join a column of years to one of months or quarters, and to one of days."""
    repeats = len(set(years.known)) <= min(len(years.ticks) / 2 + 1, len(years.ticks) - 1)
    if years.unit != "month" or not repeats or any(tick % 12 for tick in years.known):
        return years
    others = [column for column in columns if column.position not in years.columns]
    has_days = any(column.heading == "day" for column in others)
    for column in others:
        is_placed = column.heading or column.position > min(years.columns) or not column.is_counter
        if is_placed and (months := months_in(column, may_be_quarters=not has_days)):
            numbers, step = months
            pairs = zip(_filled_down(years.ticks), numbers, strict=True)
            ticks = [year + month - 1 if year and month else None for year, month in pairs]
            joined = Axis(years.columns | {column.position}, ticks, "month", step)
            return _with_days(joined, others)
    return years


def months_in(column: Column, may_be_quarters: bool = True) -> tuple[list[int | None], int] | None:
    """The first month of each cell's season, and the months in a season."""
    named = list(map(season_of, column.cells))
    numbers = [each.number if each else None for each in named]
    if mostly(column.cells, season_of):
        step = 12 // max(each.per_year for each in named if each)
    elif _SEASON_HEADING.fullmatch(column.heading) or not column.heading:
        numbers = [n if n and n <= 12 else None for n in map(whole_number, column.cells)]
        if 2 * sum(map(bool, numbers)) <= len(numbers):
            return None
        step = 3 if may_be_quarters and max(number or 0 for number in numbers) <= 4 else 1
    else:
        return None
    months = [number and (number - 1) * step + 1 for number in numbers]
    distinct = sorted(set(filter(None, months)))
    if distinct == list(range(distinct[0], 13, 3)) and len(distinct) == 4:
        step = 3  # quarters that go by the name of a month
    return months, step


def _with_days(months: Axis, columns: Sequence[Column]) -> Axis:
    for column in columns:
        if column.heading == "day":
            days = zip(months.ticks, map(whole_number, column.cells), strict=True)
            moments = [Moment(t // 12, t % 12 + 1, day) if t and day else None for t, day in days]
            axis = _axis(column.position, Reading(moments))
            return axis._replace(columns=months.columns | axis.columns)
    return months


def _filled_down(ticks: Ticks) -> Iterator[int | None]:
    """A year is often given only on its first row."""
    last = None
    for tick in ticks:
        last = tick or last
        yield last


def _evenly_spaced(column: Column) -> Axis | None:
    """Times in a unit of the table's own, such as every tenth year."""
    times = [parse(cell, "," if "," in cell else ".") for cell in column.cells]
    known = sorted(each for each in times if each is not None)
    gaps = [later - earlier for earlier, later in pairwise(known)]
    if 2 * len(known) <= len(times) or not gaps or not (usual := median_low(gaps)):
        return None
    even = [gap for gap in gaps if abs(gap - usual) <= usual / 10]
    if 2 * len(even) < len(gaps):
        return None
    step = sum(even, Decimal()) / len(even)
    ticks = [None if each is None else round((each - known[0]) / step) for each in times]
    return Axis(frozenset([column.position]), ticks, "count", 1)


def _counted(column: Column) -> Axis | None:
    counts = list(map(whole_number, column.cells))
    if _counts_either_way(counts):
        return Axis(frozenset([column.position]), counts, "count", 1)
    return None


def _counts_either_way(counts: Ticks) -> bool:
    return _is_counting(counts, {1}) or _is_counting(counts, {-1})


def _is_counting(counts: Ticks, steps: set[int]) -> bool:
    pairs = [(a, b) for a, b in pairwise(counts) if a is not None and b is not None]
    return 2 * sum(b - a in steps for a, b in pairs) >= max(len(counts) - 1, 1)
