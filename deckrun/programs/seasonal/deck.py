"""SEASONAL's cards. The original had its inputs in its text, so this deck is new."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from deckrun.diagnostics import Place
from deckrun.fortran_io.layout import CardEntry, Entries, Field, values_of
from deckrun.kit.contract import Job
from deckrun.kit.house_style import FLAG, OBSERVATION, more_card, option_card, read_cases

DATA_MODE, EXPERIMENT_MODE = 0, 1

OPTION_CARD = option_card(
    Field("mode", "MODE", "0 analyses observed data, 1 runs the experiment"),
    Field("season", "L", "periods in a year or other cycle, from 2 up"),
    Field("origin", "ORIGIN", "year of the first observation; 0 counts from year 1"),
    Field("start", "START", "place of the first observation in its cycle; 0 is the first"),
    Field("run", "RUN", "program number in an experiment's title; 0 is the case number"),
)
MORE_CARD = more_card(Field("median", "MED", "1 averages with the median, and 0 the mean", FLAG))
_EXPERIMENT_INPUT = Field("input", "X", "trend intercept, trend slope, then the twelve indices")
_EXPERIMENT_VALUES = 14


class Options(NamedTuple):
    periods: int
    mode: int
    season: int
    origin: int
    start: int
    run: int
    median: int = 0


class Case(NamedTuple):
    options: Options
    values: tuple[float, ...]
    place: Place

    @property
    def first_place(self) -> int:
        return max(self.options.start - 1, 0)

    @property
    def dates(self) -> list[tuple[int, int]]:
        """Give each observation's year, and its place in it from 0."""
        ticks = range(self.first_place, self.first_place + len(self.values))
        length, origin = self.options.season, self.options.origin or 1
        return [(origin + tick // length, tick % length) for tick in ticks]


def read(job: Job) -> Iterator[Case]:
    for cards in read_cases(job.reader, OPTION_CARD, _check, MORE_CARD):
        options = Options(**cards.integers)
        if options.mode == DATA_MODE:
            for entry in cards.data:
                entry.require(entry.value > 0, "an index is a ratio, so it must be above zero")
        yield Case(options, values_of(cards.data), cards.place)


def _check(entries: Entries, more: Mapping[str, CardEntry]) -> Field:
    periods, mode, season, _, start, run = entries.values()
    mode.require_between(DATA_MODE, EXPERIMENT_MODE)
    if mode.value == EXPERIMENT_MODE:
        periods.require(
            periods.value == _EXPERIMENT_VALUES,
            f"an experiment reads {_EXPERIMENT_VALUES}: the {_EXPERIMENT_INPUT.meaning}",
        )
        season.require(season.value in (0, 12), "the experiment is monthly, so it must be 12")
        run.require_at_least(0)
        for entry in more.values():
            entry.require(not entry.value, "the experiment always takes the mean")
        return _EXPERIMENT_INPUT
    season.require_at_least(2)
    start.require_between(0, int(season.value))
    least = 2 * season.value
    periods.require(periods.value >= least, f"the methods need two cycles, {least} values")
    return OBSERVATION
