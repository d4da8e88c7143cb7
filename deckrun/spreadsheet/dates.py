"""Find the columns of a table that tell the time, and the periods they skip."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from deckrun.spreadsheet.series import Calendar

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_YEAR_HEADING = re.compile(r"(fiscal )?(years?|yr|jahr|ann[ée]e|año|anno|ano|jaar|年度?|년도?)")
_SEASON_HEADING = re.compile(r"months?|mon|mo|monat|mois|mes|quarters?|qtr|q|quartal")
_COUNTER_HEADING = re.compile(r"t|n|no\.?|#|id|index|period|time|row|obs|week|day|date|")
_YEAR = r"([12][0-9]{3})"
_CLOCK = r"(?:[ t][0-9:.]+z?(?:[+-][0-9:]+| ?[ap]m)?)?"
_YEAR_FIRST = re.compile(rf"{_YEAR}(?:[-/m]|\.(?=[0-9]+\.))([0-9]{{1,2}})(?:[-/.][0-9]+{_CLOCK})?")
_YEAR_LAST = re.compile(rf"(?:([0-9]{{1,2}})[-/.])?([0-9]{{1,2}})(?(1)[-/.]|[-/]){_YEAR}{_CLOCK}")
_NAMED_MONTH = re.compile(rf"(?:[0-9]{{1,2}}[ -])?([a-z]{{3}})[a-z]*\.?[ -](?:[0-9]+, )?{_YEAR}")
_QUARTER = re.compile(rf"{_YEAR}[ -]?q([1-4])|q([1-4])[ /-]{_YEAR}")


class Axis(NamedTuple):
    columns: frozenset[int]
    # For each row, months since year 0 (or a plain count), or None where it cannot be read.
    ticks: Sequence[int | None]
    unit: int  # the step to expect, or 0 to take the commonest
    dated: bool = True

    @property
    def step(self) -> int:
        """0 if most rows share a month with their neighbour, as days and weeks do."""
        known = [tick for tick in self.ticks if tick is not None]
        steps = Counter(abs(later - earlier) for earlier, later in pairwise(known))
        return self.unit or min(steps, key=lambda step: (-steps[step], not step, step), default=12)

    def calendar(self) -> Calendar | None:
        first = self.ticks[0]
        if not self.dated or first is None or self.step not in (1, 3, 6, 12):
            return None
        return Calendar(first // 12, 12 // self.step, first % 12 // self.step + 1)


def find_axis(headings: Sequence[str], columns: Sequence[Sequence[str]], skip: int) -> Axis | None:
    """`skip` is a column known to hold the values, or -1."""
    candidates = [
        (index, headings[index].lower(), [cell.lower() for cell in cells])
        for index, cells in enumerate(columns)
        if index != skip and (len(columns) > 1 or _YEAR_HEADING.fullmatch(headings[0].lower()))
    ]
    for index, _, cells in candidates:
        readings = [[_month_of(cell, day_first) for cell in cells] for day_first in (True, False)]
        ticks = max(readings, key=lambda ticks: len(set(ticks) - {None}))
        if _mostly_read(ticks):
            return Axis(frozenset([index]), ticks, 0)
    for index, heading, cells in candidates:
        years = list(map(_whole_number, cells))
        if _YEAR_HEADING.fullmatch(heading) or (index == 0 and _look_like_years(years)):
            return _year_axis(index, years, candidates)
    for index, heading, cells in candidates[:1]:
        counts = list(map(_whole_number, cells))
        if index == 0 and _COUNTER_HEADING.fullmatch(heading) and _mostly_counting(counts, {1}):
            return Axis(frozenset([index]), counts, 1, dated=False)
    return None


def _year_axis(
    year_column: int, years: list[int | None], candidates: list[tuple[int, str, list[str]]]
) -> Axis:
    for index, heading, cells in candidates:
        seasons = [_season_of(cell) for cell in cells]
        named = _SEASON_HEADING.fullmatch(heading) or not heading or not cells[0].isdigit()
        repeats = len(set(years) - {None}) <= len(years) / 2 + 1
        if index != year_column and named and repeats and _mostly_read(seasons):
            unit = 3 if max(season or 0 for season in seasons) <= 4 else 1
            ticks: list[int | None] = []
            year = None
            for stated, season in zip(years, seasons, strict=True):
                year = stated or year  # a year is often given only on its first row
                ticks.append(year * 12 + (season - 1) * unit if year and season else None)
            return Axis(frozenset([year_column, index]), ticks, unit)
    return Axis(frozenset([year_column]), [None if y is None else y * 12 for y in years], 0)


def _whole_number(cell: str) -> int | None:
    match = re.fullmatch("([0-9]{1,9})(?:[.,]0{1,2})?", cell)
    return int(match[1]) if match else None


def _mostly_read(ticks: Sequence[int | None]) -> bool:
    return 2 * sum(tick is not None for tick in ticks) > len(ticks)


def _mostly_counting(counts: Sequence[int | None], steps: set[int]) -> bool:
    pairs = [(a, b) for a, b in pairwise(counts) if a is not None and b is not None]
    return 2 * sum(b - a in steps for a, b in pairs) >= max(len(counts) - 1, 1)


def _look_like_years(years: Sequence[int | None]) -> bool:
    plausible = [year if year and 1000 <= year < 3000 else None for year in years]
    return _mostly_counting(plausible, {-1, 0, 1})


def _season_of(cell: str) -> int | None:
    if cell[:3] in _MONTHS:
        return _MONTHS.index(cell[:3]) + 1
    match = re.fullmatch("q([1-4])|(0?[1-9]|1[0-2])(?:[.,]0{1,2})?", cell)
    return int(match[1] or match[2]) if match else None


def _month_of(cell: str, day_first: bool) -> int | None:
    if match := _YEAR_FIRST.fullmatch(cell):
        year, month = match[1], int(match[2])
    elif match := _YEAR_LAST.fullmatch(cell):
        year, month = match[3], int(match[2] if day_first or not match[1] else match[1])
    elif (match := _NAMED_MONTH.fullmatch(cell)) and match[1] in _MONTHS:
        year, month = match[2], _MONTHS.index(match[1]) + 1
    elif match := _QUARTER.fullmatch(cell):
        year, month = match[1] or match[4], 3 * int(match[2] or match[3]) - 2
    else:
        return None
    return int(year) * 12 + month - 1 if 1 <= month <= 12 else None
