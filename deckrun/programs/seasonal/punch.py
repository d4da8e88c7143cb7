"""A SEASONAL deck from a table."""

from collections.abc import Mapping

from deckrun.diagnostics import DeckError, Messages
from deckrun.kit.contract import NotComputableError
from deckrun.kit.punching import Punch, house_style_deck, options_for
from deckrun.numerics.arithmetic import mean
from deckrun.programs.seasonal.deck import MORE_CARD, OPTION_CARD
from deckrun.programs.seasonal.methods import Seasons, all_methods
from deckrun.spreadsheet.series import Series


def cards(series: Series, given: Mapping[str, int], messages: Messages) -> list[str]:
    options = {"season": 12}
    if calendar := series.calendar:
        options |= {"season": calendar.per_year, "origin": calendar.year}
        options["start"] = calendar.first_season
    elif not given.keys() & {"season", "mode"}:
        messages.note("the table has no months or quarters, so it is taken as monthly")
    if options["season"] == 1 and "season" not in given:
        raise DeckError(
            "the table is yearly, so it has no seasons; for a longer cycle, give --season"
        )
    options |= given
    _warn_of_failures(series, options, messages)
    return ["$RUN SEASONAL", *house_style_deck(OPTION_CARD, options, series.values, MORE_CARD)]


def _warn_of_failures(series: Series, options: Mapping[str, int], messages: Messages) -> None:
    values, season = list(map(float, series.values)), options["season"]
    if options.get("mode") or not 2 <= season <= len(values) // 2 or min(values) <= 0:
        return  # reading the deck back will say what is wrong
    for name, outcome in all_methods(values, Seasons(season, 0, mean)).items():
        if isinstance(outcome, NotComputableError):
            method = name.replace("_", " ")
            message = (
                f"SEASONAL has no flag to leave out the {method}, which will end with an error"
            )
            messages.warn(name, f"{message}: {outcome}")


PUNCH = Punch(
    options_for(
        OPTION_CARD,
        MORE_CARD,
        season="from the table's dates, or 12",
        origin="from the table's dates",
        start="from the table's dates",
    ),
    cards,
)
