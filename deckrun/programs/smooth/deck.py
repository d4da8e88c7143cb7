"""SMOOTH's cards. The source has no program, so this deck is new."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from deckrun.diagnostics import DeckError, Place
from deckrun.fortran_io.layout import CardEntry, Entries, Field, values_of
from deckrun.kit.contract import Job
from deckrun.kit.house_style import FIRST_PERIOD, FLAG, more_card, option_card, read_cases
from deckrun.programs.smooth.method import SEARCH, Options

_ALPHA = "exponential smoothing: alpha in thousandths, -1 to search"
METHOD_FIELDS = (
    Field("average", "MA1", "span of a simple moving average"),
    Field("second_average", "MA2", "span of a second simple moving average"),
    Field("double_average", "DMA", "span of the double moving average"),
    Field("percent_change", "MPC", "span of the moving average of percentage change"),
    Field("single", "ES1", f"single {_ALPHA}"),
    Field("double", "ES2", f"double {_ALPHA}"),
    Field("triple", "ES3", f"triple {_ALPHA}"),
    Field("linear", "LIN", "1 fits a linear regression on time"),
    Field("quadratic", "QUAD", "1 fits a quadratic regression on time"),
    Field("exponential", "EXP", "1 fits an exponential regression on time"),
)
OPTION_CARD = option_card(
    FIRST_PERIOD,
    Field("forecast", "NF", "periods to forecast; 0 is 1"),
    Field("hold_out", "NH", "last periods kept out of all fitting, to rank the methods on"),
    *METHOD_FIELDS,
    Field("season", "L", "season length for the regressions' dummies; 0 for none"),
    Field("multiplicative", "MULT", "1 fits the regressions to logarithms"),
)
MORE_CARD = more_card(
    Field("dummies", "DUM", "1 fits a regression on the seasonal dummies alone", FLAG)
)


class Case(NamedTuple):
    options: Options
    observations: tuple[float, ...]
    place: Place


def read(job: Job) -> Iterator[Case]:
    for cards in read_cases(job.reader, OPTION_CARD, _check, MORE_CARD):
        yield Case(Options(**cards.integers), values_of(cards.data), cards.place)


def _check(entries: Entries, more: Mapping[str, CardEntry]) -> None:
    for key in ("forecast", "average", "second_average", "percent_change", "season"):
        entries[key].require_at_least(0)
    entries["hold_out"].require_between(0, int(entries["periods"].value) - 1)
    double = entries["double_average"]
    double.require(double.value == 0 or double.value >= 2, "it must be 0, or at least 2")
    for key in ("single", "double", "triple"):
        entries[key].require_between(SEARCH, 999)
    for key in ("linear", "quadratic", "exponential", "multiplicative"):
        entries[key].require_between(0, 1)
    chosen = [entries[field.key] for field in METHOD_FIELDS]
    if more and more["dummies"].value:
        entries["season"].require(entries["season"].value >= 2, "dummies alone need 2 or more")
    elif not any(entry.value for entry in chosen):
        first, last = chosen[0].slot.start + 1, chosen[-1].slot.end
        raise DeckError(
            f"the option card chooses no method: columns {first}-{last} are all 0; for "
            "seasonal dummies alone, follow it with the card `MORE     1`",
            chosen[0].card.place(first, last),
        )
