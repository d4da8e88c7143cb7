"""BOXJEN's cards. The source has no program, so this deck is new."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import NamedTuple

from deckrun.diagnostics import Messages, Place
from deckrun.fortran_io.layout import CardEntry, Entries, Field, integers_of, values_of
from deckrun.kit.contract import Job
from deckrun.kit.house_style import FIRST_PERIOD, FLAG, more_card, option_card, read_cases
from deckrun.programs.boxjen.options import Options

OPTION_CARD = option_card(
    FIRST_PERIOD,
    Field("forecast", "NF", "periods to forecast"),
    Field("ar", "P", "autoregressive order"),
    Field("differences", "D", "regular differences"),
    Field("ma", "Q", "moving-average order"),
    Field("seasonal_ar", "SP", "seasonal autoregressive order"),
    Field("seasonal_differences", "SD", "seasonal differences"),
    Field("seasonal_ma", "SQ", "seasonal moving-average order"),
    Field("season", "L", "season length"),
    Field("constant", "CONST", "1 estimates a mean for the differenced series"),
    Field("lags", "LAGS", "lags of the correlations and tests; 0 chooses"),
    Field("level", "LEVEL", "confidence of the forecast intervals, in percent; 0 is 95"),
)
MORE_CARD = more_card(
    Field("hold_out", "NH", "last periods kept out of the fit, to score it on", range(100_000)),
    Field("log", "LOG", "1 models the natural logarithms", FLAG),
    Field("detail", "DETAIL", "1 prints t values and preliminary estimates", FLAG),
)
_MOST = {
    "forecast": 999,
    "ar": 12,
    "differences": 2,
    "ma": 12,
    "seasonal_ar": 2,
    "seasonal_differences": 2,
    "seasonal_ma": 2,
    "season": 52,
    "constant": 1,
    "lags": 999,
    "level": 99,
}
_ADVISED_PERIODS = 50


class Case(NamedTuple):
    options: Options
    observations: tuple[float, ...]
    place: Place


def read(job: Job) -> Iterator[Case]:
    for cards in read_cases(job.reader, OPTION_CARD, partial(_check, job.messages), MORE_CARD):
        options = Options(**cards.integers)
        if options.log:
            for entry in cards.data:
                entry.require(entry.value > 0, "it must be above zero to have a logarithm")
        yield Case(options, values_of(cards.data), cards.place)


def _check(messages: Messages, entries: Entries, more: Mapping[str, CardEntry]) -> None:
    for key, most in _MOST.items():
        entries[key].require_between(0, most)
    options = Options(**integers_of(entries), **integers_of(more))
    if options.is_seasonal:
        entries["season"].require_at_least(2)
    for regular, seasonal in (("ar", options.seasonal_ar), ("ma", options.seasonal_ma)):
        entries[regular].require(
            not seasonal or entries[regular].value < options.season,
            "beside a seasonal term it must be below L",
        )
    periods, working = entries["periods"], options.working_periods
    least = options.least_working_periods + options.periods - working
    periods.require(
        options.periods >= least,
        f"the series is too short for {options.model_name}, which needs {least} values"
        + (" with the hold-out" if options.hold_out else ""),
    )
    if options.lags:
        entries["lags"].require_between(options.arma_terms + 1, working // 2)
    if options.periods - options.hold_out < _ADVISED_PERIODS:
        comment = f"the method is advised only for {_ADVISED_PERIODS} values or more"
        messages.warn("short series", periods.stated(comment), periods.place)
