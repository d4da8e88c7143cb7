"""A SMOOTH deck from a table."""

from collections.abc import Mapping

from deckrun.diagnostics import Messages
from deckrun.kit.contract import NotComputableError
from deckrun.kit.punching import Punch, as_read, house_style_deck, leave_out, options_for
from deckrun.programs.smooth.analysis import analyse
from deckrun.programs.smooth.deck import MORE_CARD, OPTION_CARD
from deckrun.programs.smooth.method import SEARCH, Options
from deckrun.spreadsheet.series import Series

_METHODS = {
    "average": 3,
    "second_average": 5,
    "double_average": 3,
    "percent_change": 4,
    **dict.fromkeys(("single", "double", "triple"), SEARCH),
    **dict.fromkeys(("linear", "quadratic", "exponential"), 1),
}
_DEFAULTS = {"forecast": 5, **_METHODS}


def cards(series: Series, given: Mapping[str, int], messages: Messages) -> list[str]:
    from_table = {"origin": series.origin, "season": series.season_length or 0}
    options = _DEFAULTS | from_table | dict(given)
    for key, cause in _infeasible(series, options).items():
        if key not in given:
            leave_out(OPTION_CARD, key, cause, messages)
            options[key] = 0
    return ["$RUN SMOOTH", *house_style_deck(OPTION_CARD, options, series.values, MORE_CARD)]


def _infeasible(series: Series, options: Mapping[str, int]) -> dict[str, NotComputableError]:
    """Try each default method by itself. One alpha shows as much as a search would."""
    values = list(map(float, series.values))
    shared = {key: options.get(key, 0) for key in ("hold_out", "season", "multiplicative")}
    if min(shared.values()) < 0 or shared["hold_out"] >= len(values):
        return {}  # reading the deck back will say why
    failures = {}
    for key, default in _METHODS.items():
        alone = as_read(OPTION_CARD, {**shared, key: 500 if default == SEARCH else default}, series)
        for cause in analyse(values, Options(**alone)).failures.values():
            failures[key] = cause
    return failures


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
