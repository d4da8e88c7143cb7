"""A SEASONAL deck from a table."""

from collections.abc import Mapping

from deckrun.kit.punching import Punch, house_style_deck, options_for
from deckrun.programs.seasonal.deck import MORE_CARD, OPTION_CARD
from deckrun.spreadsheet.series import Series


def cards(series: Series, given: Mapping[str, int]) -> list[str]:
    options = {"season": 12}
    if calendar := series.calendar:
        options |= {"season": calendar.per_year, "origin": calendar.year}
        options["start"] = calendar.first_season
    return [
        "$RUN SEASONAL",
        *house_style_deck(OPTION_CARD, options | dict(given), series.values, MORE_CARD),
    ]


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
