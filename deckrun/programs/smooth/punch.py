"""A SMOOTH deck from a table."""

from collections.abc import Mapping

from deckrun.kit.punching import Punch, house_style_deck, options_for
from deckrun.programs.smooth.deck import MORE_CARD, OPTION_CARD
from deckrun.programs.smooth.method import SEARCH
from deckrun.spreadsheet.series import Series

_DEFAULTS = {
    "forecast": 5,
    "average": 3,
    "second_average": 5,
    "double_average": 3,
    "percent_change": 4,
    **dict.fromkeys(("single", "double", "triple"), SEARCH),
    **dict.fromkeys(("linear", "quadratic", "exponential"), 1),
}


def cards(series: Series, given: Mapping[str, int]) -> list[str]:
    from_table = {"origin": series.origin, "season": series.season_length or 0}
    options = _DEFAULTS | from_table | dict(given)
    return ["$RUN SMOOTH", *house_style_deck(OPTION_CARD, options, series.values, MORE_CARD)]


PUNCH = Punch(
    options_for(
        OPTION_CARD,
        MORE_CARD,
        **{key: str(value) for key, value in _DEFAULTS.items()},
        origin="the first year of a yearly table, or 1",
        season="from the table's dates, or 0",
    ),
    cards,
)
