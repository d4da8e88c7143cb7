"""Find the columns that tell the time, and turn them into a whole number, a tick, for each row.

Dates are times wherever they stand. Numbers are times only in the first column or under a heading
such as "year", since values may look like years too.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import Literal, NamedTuple

from deckrun.spreadsheet import labels
from deckrun.spreadsheet.labels import Moment, mostly, season_of
from deckrun.spreadsheet.numerals import parse

YEARS = re.compile(r"(fiscal )?(years?|yr|yyyy|fy|jahr|ann[ée]e|año|anno|ano|jaar|年度?|년도?)")
_SEASONS = re.compile(r"months?|mon|mo|mm|monat|mois|mes|quarters?|qtr|q|quartal|")
TIMES = re.compile(
    rf"{YEARS.pattern}|{_SEASONS.pattern}t|period|time|week|#?day|date|datum|fecha"
    r"|decimal[ _]?(date|year)"
)
_COUNTERS = re.compile(r"n|no\.?|#|id|index|row|obs|rownames|unnamed: 0|")
WHOLE = re.compile("([0-9]{1,9})(?:[.,]0{1,2})?")
SECONDS_A_DAY = 86_400


class Axis(NamedTuple):
    columns: tuple[int, ...]
    ticks: Sequence[int | None]  # None where a row's time cannot be read
    unit: Literal["month", "day", "second", "step", "row"]  # a step is in the table's own unit
    expected: int = 0  # the step, where the table's form gives it
    guesses_century: bool = False

    @property
    def known(self) -> list[int]:
        return [tick for tick in self.ticks if tick is not None]

    @property
    def steps(self) -> Counter[int]:
        return Counter(later - earlier for earlier, later in pairwise(sorted(set(self.known))))

    @property
    def step(self) -> int:
        steps = self.steps
        return self.expected or min(steps, key=lambda n: (-steps[n], n), default=12)

    @property
    def is_even(self) -> bool:
        return 2 * self.steps[self.step] > self.steps.total()

    @property
    def is_of_years(self) -> bool:
        return self.unit == "month" and not any(tick % 12 for tick in self.known)


class Column(NamedTuple):
    position: int
    heading: str  # in lower case, like the cells
    cells: Sequence[str]

    @property
    def numbers(self) -> list[int | None]:
        return [None if each is None else int(each[1]) for each in map(WHOLE.fullmatch, self.cells)]

    @property
    def is_counter(self) -> bool:
        """As R and pandas put before a table. A subset's row names rise, and skip."""
        counts = [count for count in self.numbers if count is not None]
        steps = Counter(b - a for a, b in pairwise(counts))
        is_headed = _COUNTERS.fullmatch(self.heading) or TIMES.fullmatch(self.heading)
        is_rising = not self.heading and min(steps, default=0) > 0 and counts[0] < 1000
        is_counting = 2 * max(steps[1], steps[-1]) >= max(len(self.cells) - 1, 1)
        return bool(is_headed) and not self.position and (is_rising or is_counting)


def find_axis(columns: Sequence[Column]) -> Axis | None:
    first = int(bool(columns) and columns[0].is_counter)
    headed = [each for each in columns if TIMES.fullmatch(each.heading)]
    placed = [each for each in columns if each.position <= first or each in headed]
    if first and len(placed[0].cells[0]) < 4 and not YEARS.fullmatch(placed[0].heading):
        del placed[0]  # or a long count would pass through the years
    axes = chain(
        (_dates(each, numerals=False) for each in columns),
        map(_numbered, placed),
        (_spaced(each) for each in headed if not _SEASONS.fullmatch(each.heading)),
        map(_spaced, columns[:first]),
    )
    axis = next(filter(None, axes), None)
    return axis and _with_seasons(axis, columns)


def months_in(column: Column) -> tuple[list[int | None], int] | None:
    """The month, from 0, in which each cell's season begins, and the months in a season."""
    if mostly(column.cells, season_of):
        named = list(map(season_of, column.cells))
        per_year = Counter(each[1] for each in named if each).most_common()[0][0]
        numbers = [each[0] if each and each[1] == per_year else None for each in named]
    else:
        numbers = [n if n and n <= 12 else None for n in column.numbers]
        if not _SEASONS.fullmatch(column.heading) or 2 * numbers.count(None) >= len(numbers):
            return None
        per_year = 4 if max(filter(None, numbers)) <= 4 and column.heading[:1] != "m" else 12
    months = [number and (number - 1) * 12 // per_year for number in numbers]
    used = sorted({month for month in months if month is not None})
    is_quarterly = used == [*range(used[0] % 3, 12, 3)]  # quarters may go by a month's name
    return months, 3 if is_quarterly else 12 // per_year


def _dates(column: Column, numerals: bool) -> Axis | None:
    """By the reading that takes in most cells, and then by the one whose steps are most even."""

    def merit(axis: Axis) -> tuple[int, int, int, bool, bool]:
        rising = sum(a < b for a, b in pairwise(axis.known))
        falling = sum(a > b for a, b in pairwise(axis.known))
        is_monthly = axis.unit == "month"
        is_usual = is_monthly and axis.step in (1, 3, 6, 12)
        return len(axis.known), max(rising, falling), axis.steps[axis.step], is_usual, is_monthly

    found = (_axis((column.position,), each) for each in labels.readings(column.cells, numerals))
    return max(found, key=merit, default=None)


def _axis(columns: tuple[int, ...], as_spelled: list[Moment | None]) -> Axis:
    moments = labels.with_centuries(as_spelled)
    ticks = [each and each.year * 12 + each.month - 1 for each in moments]
    months = Axis(columns, ticks, "month", guesses_century=moments != as_spelled)
    if any(each and each.day is None for each in moments):
        return months
    days = months._replace(ticks=[each and each.day_number for each in moments], unit="day")
    if any(a and b and a[:3] == b[:3] and a.second != b.second for a, b in pairwise(moments)):
        seconds = [each and each.day_number * SECONDS_A_DAY + each.second for each in moments]
        return days._replace(ticks=seconds, unit="second")
    is_four_weekly = days.step == 28 and days.steps[28] > 1  # though each falls in the next month
    return months if (days.step >= 27 and not is_four_weekly) or not days.steps else days


def _numbered(column: Column) -> Axis | None:
    """Times that are spelled as numbers must step as times do, unless they are headed as years."""
    filled = [cell for cell in column.cells if cell]
    is_headed, dates = YEARS.fullmatch(column.heading), _dates(column, numerals=True)
    if dates and dates.is_even and dates.step in ((1, 7) if dates.unit == "day" else (1, 3, 6, 12)):
        is_finer = len(dates.known) > 2 and len(set(dates.known)) >= len(set(filled)) / 2
        return dates if dates.is_of_years or is_finer or is_headed else None
    if is_headed and not dates and mostly(filled, WHOLE.fullmatch):
        return Axis((column.position,), [n and n * 12 for n in column.numbers], "month")
    return dates if is_headed or (len(set(filled)) == 1 and labels.is_year(filled[0])) else None


def _spaced(column: Column) -> Axis | None:
    """Even steps of any size, such as a count or every tenth year, to a millionth."""
    times = [parse(cell, "," if "," in cell else ".") for cell in column.cells]
    ticks = [None if each is None else round(each.scaleb(6)) for each in times]
    is_time = TIMES.fullmatch(column.heading) and not _SEASONS.fullmatch(column.heading)
    axis = Axis((column.position,), ticks, "step" if is_time else "row")
    return axis if axis.is_even and 2 * len(axis.known) > len(ticks) else None


def _with_seasons(years: Axis, columns: Sequence[Column]) -> Axis:
    """Join a column of years to one of months or quarters, and of days. A blank year repeats."""
    if not years.is_of_years or len(set(years.known)) == len(years.ticks):
        return years
    others = [c for c in columns if c.position not in years.columns and (c.heading or c.position)]
    column = next(filter(months_in, others), None)
    if not column or not (seasons := months_in(column)):
        return years
    above, used = 0, (*years.columns, column.position)
    pairs = zip([above := year or above for year in years.ticks], seasons[0], strict=True)
    ticks = [year + month if year and month is not None else None for year, month in pairs]
    for days in (each for each in others if each.heading == "day"):
        dated = zip(ticks, days.numbers, strict=True)
        moments = [Moment(at // 12, at % 12 + 1, day) if at and day else None for at, day in dated]
        return _axis((*used, days.position), moments)
    return Axis(used, ticks, "month", seasons[1])
