"""Find the columns that tell the time, and turn them into a whole number, a tick, for each row.

Dates are times wherever they stand. Numbers are times only in the first column or under a heading
such as "year", since values may look like years too.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from deckrun.spreadsheet import labels
from deckrun.spreadsheet.labels import Moment, mostly, season_of
from deckrun.spreadsheet.numerals import parse

YEAR_HEADING = re.compile(
    r"(fiscal )?(years?|yr|yyyy|fy|jahr|ann[ée]e|año|anno|ano|jaar|年度?|년도?)"
)
_SEASON_HEADING = re.compile(r"months?|mon|mo|mm|monat|mois|mes|quarters?|qtr|q|quartal|")
TIME_HEADING = re.compile(
    rf"{YEAR_HEADING.pattern}|{_SEASON_HEADING.pattern}t|period|time|week|#?day|date|datum|fecha"
    r"|decimal[ _]?(date|year)"
)
_COUNTER_HEADING = re.compile(r"n|no\.?|#|id|index|row|obs|rownames|unnamed: 0|")
WHOLE_NUMBER = re.compile("([0-9]{1,9})(?:[.,]0{1,2})?")
SECONDS_A_DAY = 86_400
CALENDAR_STEPS = (1, 3, 6, 12)  # in months

_DAY_STEPS = (1, 7)
_SHORTEST_MONTH_STEP = 27  # days; a monthly figure may be dated a day early in February
_FOUR_WEEKS = 28
_FIRST_YEAR = 1000  # a row name below this cannot be taken for a year
_TICK_DECIMALS = 6  # of a time in the table's own unit


class Axis(NamedTuple):
    columns: tuple[int, ...]
    ticks: Sequence[int | None]  # None where a row's time cannot be read
    unit: Literal["month", "day", "second", "step", "row"]  # a step is in the table's own unit
    expected_step: int = 0  # where the table's form gives it
    guesses_century: bool = False

    @property
    def known_ticks(self) -> list[int]:
        return [tick for tick in self.ticks if tick is not None]

    @property
    def step_counts(self) -> Counter[int]:
        distinct = sorted(set(self.known_ticks))
        return Counter(later - earlier for earlier, later in pairwise(distinct))

    @property
    def step(self) -> int:
        """Give the expected step, or else the smallest of the commonest."""
        counts = self.step_counts
        return self.expected_step or min(counts, key=lambda step: (-counts[step], step), default=12)

    @property
    def is_even(self) -> bool:
        return 2 * self.step_counts[self.step] > self.step_counts.total()

    @property
    def is_time(self) -> bool:
        """Tell whether it does more than count the rows."""
        return self.unit != "row"

    @property
    def is_of_years(self) -> bool:
        return self.unit == "month" and not any(tick % 12 for tick in self.known_ticks)


class Column(NamedTuple):
    position: int
    heading: str  # in lower case, like the cells
    cells: Sequence[str]

    @property
    def whole_numbers(self) -> list[int | None]:
        matches = map(WHOLE_NUMBER.fullmatch, self.cells)
        return [int(match[1]) if match else None for match in matches]

    @property
    def is_row_counter(self) -> bool:
        """Tell whether it is the index that R and pandas put before a table."""
        is_headed = _COUNTER_HEADING.fullmatch(self.heading) or TIME_HEADING.fullmatch(self.heading)
        if self.position != 0 or not is_headed:
            return False
        counts = [count for count in self.whole_numbers if count is not None]
        steps = Counter(later - earlier for earlier, later in pairwise(counts))
        # A subset's row names rise, and skip.
        is_rising = not self.heading and min(steps, default=0) > 0 and counts[0] < _FIRST_YEAR
        is_counting = 2 * max(steps[1], steps[-1]) >= max(len(self.cells) - 1, 1)
        return is_rising or is_counting


class Seasons(NamedTuple):
    first_months: list[int | None]  # in which each cell's season begins, January being 0
    length: int  # in months


def find_axis(columns: Sequence[Column]) -> Axis | None:
    for axis in _candidate_axes(columns):
        if axis:
            return _with_seasons(axis, columns)
    return None


def _candidate_axes(columns: Sequence[Column]) -> Iterator[Axis | None]:
    """Try each way to find the times, from the surest to the least sure."""
    has_counter = bool(columns) and columns[0].is_row_counter
    for column in columns:
        yield _date_axis(column, allow_numerals=False)
    for column in _where_times_are_expected(columns, has_counter):
        yield _numeral_date_axis(column)
    for column in columns:
        if _is_headed_as_time(column):
            yield _evenly_spaced_axis(column)
    if has_counter:
        yield _evenly_spaced_axis(columns[0])


def _where_times_are_expected(columns: Sequence[Column], has_counter: bool) -> list[Column]:
    first = 1 if has_counter else 0
    found = [
        column
        for column in columns
        if column.position <= first or TIME_HEADING.fullmatch(column.heading)
    ]
    if has_counter and len(found[0].cells[0]) < 4 and not YEAR_HEADING.fullmatch(found[0].heading):
        del found[0]  # or a long count would pass through the years
    return found


def _is_headed_as_time(column: Column) -> bool:
    heading = column.heading
    return bool(TIME_HEADING.fullmatch(heading)) and not _SEASON_HEADING.fullmatch(heading)


# Dates.


def _date_axis(column: Column, allow_numerals: bool) -> Axis | None:
    """Read dates in the way that takes in most cells, and then gives the evenest steps."""
    readings = labels.readings(column.cells, allow_numerals)
    axes = [_axis_of_moments((column.position,), moments) for moments in readings]
    return max(axes, key=_merit, default=None)


def _merit(axis: Axis) -> tuple[int, int, int, bool, bool]:
    ticks = axis.known_ticks
    rises = sum(earlier < later for earlier, later in pairwise(ticks))
    falls = sum(earlier > later for earlier, later in pairwise(ticks))
    is_in_months = axis.unit == "month"
    has_calendar_step = is_in_months and axis.step in CALENDAR_STEPS
    regular_steps = axis.step_counts[axis.step]
    return len(ticks), max(rises, falls), regular_steps, has_calendar_step, is_in_months


def _axis_of_moments(columns: tuple[int, ...], as_spelled: list[Moment | None]) -> Axis:
    """Count the moments in the coarsest unit that fits them: months, days or seconds."""
    moments = labels.with_centuries(as_spelled)
    month_ticks = [each.month_number if each else None for each in moments]
    in_months = Axis(columns, month_ticks, "month", guesses_century=moments != as_spelled)
    if any(each and each.day is None for each in moments):
        return in_months
    if _has_times_of_day(moments):
        ticks = [each and each.day_number * SECONDS_A_DAY + each.second for each in moments]
        return in_months._replace(ticks=ticks, unit="second")
    in_days = in_months._replace(ticks=[each and each.day_number for each in moments], unit="day")
    return in_months if _steps_by_months(in_days) else in_days


def _has_times_of_day(moments: Sequence[Moment | None]) -> bool:
    neighbours = [(one, then) for one, then in pairwise(moments) if one and then]
    return any(one.date == then.date and one.second != then.second for one, then in neighbours)


def _steps_by_months(in_days: Axis) -> bool:
    if not in_days.step_counts:
        return True
    # Four-weekly dates are no months, though each may fall in the next one.
    is_four_weekly = in_days.step == _FOUR_WEEKS and in_days.step_counts[_FOUR_WEEKS] > 1
    return in_days.step >= _SHORTEST_MONTH_STEP and not is_four_weekly


# Numbers as times.


def _numeral_date_axis(column: Column) -> Axis | None:
    """Read numbers such as 1976.25 as dates, if they step as dates do or are headed as years."""
    filled = [cell for cell in column.cells if cell]
    dates = _date_axis(column, allow_numerals=True)
    if YEAR_HEADING.fullmatch(column.heading):
        if not dates and mostly(filled, WHOLE_NUMBER.fullmatch):
            ticks = [year and year * 12 for year in column.whole_numbers]
            return Axis((column.position,), ticks, "month")
        return dates
    if dates and _steps_as_dates_do(dates):
        ticks_known = dates.known_ticks
        tells_rows_apart = len(ticks_known) > 2 and len(set(ticks_known)) >= len(set(filled)) / 2
        return dates if dates.is_of_years or tells_rows_apart else None
    is_one_year = len(set(filled)) == 1 and labels.is_year(filled[0])
    return dates if is_one_year else None


def _steps_as_dates_do(axis: Axis) -> bool:
    usual_steps = _DAY_STEPS if axis.unit == "day" else CALENDAR_STEPS
    return axis.is_even and axis.step in usual_steps


def _evenly_spaced_axis(column: Column) -> Axis | None:
    """Read numbers in even steps of any size, such as a count or every tenth year."""
    ticks = []
    for cell in column.cells:
        time = parse(cell, "," if "," in cell else ".")
        ticks.append(None if time is None else round(time.scaleb(_TICK_DECIMALS)))
    axis = Axis((column.position,), ticks, "step" if _is_headed_as_time(column) else "row")
    return axis if axis.is_even and 2 * len(axis.known_ticks) > len(ticks) else None


# Years, seasons and days in columns of their own.


def seasons_in(column: Column) -> Seasons | None:
    """Read a column of months, quarters or half-years, by name or by number."""
    if mostly(column.cells, season_of):
        numbers, per_year = _named_seasons(column)
    elif numbered := _numbered_seasons(column):
        numbers, per_year = numbered
    else:
        return None
    months = [number and (number - 1) * 12 // per_year for number in numbers]
    used = sorted({month for month in months if month is not None})
    is_quarterly = used == list(range(used[0] % 3, 12, 3))  # quarters may go by a month's name
    return Seasons(months, 3 if is_quarterly else 12 // per_year)


def _named_seasons(column: Column) -> tuple[list[int | None], int]:
    """Return each cell's season, from 1, and the seasons in a year. The commonest kind counts."""
    named = [season_of(cell) for cell in column.cells]
    per_year = Counter(each.per_year for each in named if each).most_common()[0][0]
    numbers = [each.number if each and each.per_year == per_year else None for each in named]
    return numbers, per_year


def _numbered_seasons(column: Column) -> tuple[list[int | None], int] | None:
    """Do as `_named_seasons` does, for numbers from 1 to 12 under a season's heading."""
    numbers = [each if each and each <= 12 else None for each in column.whole_numbers]
    if not _SEASON_HEADING.fullmatch(column.heading) or 2 * numbers.count(None) >= len(numbers):
        return None
    are_quarters = max(filter(None, numbers)) <= 4 and not column.heading.startswith("m")
    return numbers, 4 if are_quarters else 12


def _with_seasons(years: Axis, columns: Sequence[Column]) -> Axis:
    """Join a column of repeated years to one of months or quarters, and to one of days."""
    if not years.is_of_years or len(set(years.known_ticks)) == len(years.ticks):
        return years
    others = [
        column
        for column in columns
        if column.position not in years.columns and (column.heading or column.position)
    ]
    for column in others:
        if seasons := seasons_in(column):
            ticks = _month_ticks(years.ticks, seasons.first_months)
            months = Axis((*years.columns, column.position), ticks, "month", seasons.length)
            return _with_days(months, others)
    return years


def _month_ticks(years: Sequence[int | None], months: Sequence[int | None]) -> list[int | None]:
    """Add each month to its year. A blank year repeats the one above it."""
    ticks = []
    current_year = 0
    for year, month in zip(years, months, strict=True):
        current_year = year or current_year
        ticks.append(current_year + month if current_year and month is not None else None)
    return ticks


def _with_days(months: Axis, columns: Sequence[Column]) -> Axis:
    days = next((column for column in columns if column.heading == "day"), None)
    if days is None:
        return months
    moments = [
        Moment(tick // 12, tick % 12 + 1, day) if tick and day else None
        for tick, day in zip(months.ticks, days.whole_numbers, strict=True)
    ]
    return _axis_of_moments((*months.columns, days.position), moments)
