"""SEASONAL's cards. The original had its inputs in its text, so this deck is new."""

from collections.abc import Iterator
from typing import NamedTuple

from deckrun.diagnostics import Place
from deckrun.fortran.layout import Entries, Field, integers_of, values_of
from deckrun.kit.contract import Job
from deckrun.kit.house_style import OBSERVATION, option_card, read_cases

DATA_MODE, EXPERIMENT_MODE = 0, 1

OPTION_CARD = option_card(
    Field("mode", "MODE", "0 analyses observed data, 1 runs the experiment"),
    Field("season", "L", "periods in a year: 12 or 4"),
    Field("origin", "ORIGIN", "year of the first observation; 0 counts from year 1"),
    Field("start", "START", "month or quarter of the first observation; 0 is the first"),
    Field("run", "RUN", "program number in an experiment's title; 0 is the case number"),
)
_EXPERIMENT_INPUT = Field("input", "X", "trend intercept, trend slope, then the twelve indices")
_EXPERIMENT_VALUES = 14


class Options(NamedTuple):
    periods: int
    mode: int
    season: int
    origin: int
    start: int
    run: int


class Case(NamedTuple):
    options: Options
    values: tuple[float, ...]
    place: Place

    @property
    def first_place(self) -> int:
        return max(self.options.start - 1, 0)

    @property
    def dates(self) -> list[tuple[int, int]]:
        """The year and the place in it, from 0, of each observation."""
        ticks = range(self.first_place, self.first_place + len(self.values))
        length, origin = self.options.season, self.options.origin or 1
        return [(origin + tick // length, tick % length) for tick in ticks]


def read(job: Job) -> Iterator[Case]:
    for cards in read_cases(job.reader, OPTION_CARD, _check):
        options = Options(**integers_of(cards.options))
        if options.mode == DATA_MODE:
            for entry in cards.data:
                entry.require(entry.value > 0, "an index is a ratio, so it must be above zero")
        yield Case(options, values_of(cards.data), cards.place)


def _check(entries: Entries) -> Field:
    periods, mode, season, _, start, run = entries.values()
    mode.require_between(DATA_MODE, EXPERIMENT_MODE)
    if mode.value == EXPERIMENT_MODE:
        periods.require(
            periods.value == _EXPERIMENT_VALUES,
            f"an experiment reads {_EXPERIMENT_VALUES}: the {_EXPERIMENT_INPUT.meaning}",
        )
        season.require(season.value in (0, 12), "the experiment is monthly, so it must be 12")
        run.require_at_least(0)
        return _EXPERIMENT_INPUT
    season.require(season.value in (4, 12), "it must be 12 (monthly) or 4 (quarterly)")
    start.require_between(0, int(season.value))
    least = 2 * season.value
    periods.require(periods.value >= least, f"the methods need two years, {least} values")
    return OBSERVATION
