"""A BOXJEN deck from a table."""

from collections.abc import Mapping

from deckrun.diagnostics import Messages
from deckrun.kit.punching import Punch, as_read, house_style_deck, leave_out, options_for
from deckrun.programs.boxjen.deck import MORE_CARD, OPTION_CARD
from deckrun.programs.boxjen.options import Options
from deckrun.spreadsheet.series import Series

_ORDERS = {"ar", "differences", "ma", "seasonal_ar", "seasonal_differences", "seasonal_ma"}


def cards(series: Series, given: Mapping[str, int], messages: Messages) -> list[str]:
    season = given.get("season", series.season_length or 0)
    options = {"origin": series.origin, "forecast": season or 10, "season": season}
    if not given.keys() & _ORDERS:
        options |= {"differences": 1, "ma": 1}
        options |= dict.fromkeys(("seasonal_differences", "seasonal_ma"), int(season > 1))
        seasonal = Options(**as_read(OPTION_CARD, options | dict(given), series))
        if season > 1 and seasonal.working_periods < seasonal.least_working_periods:
            for key in ("seasonal_differences", "seasonal_ma"):
                leave_out(OPTION_CARD, key, "the series is too short", messages)
                options[key] = 0
    options |= given
    is_differenced = options.get("differences") or options.get("seasonal_differences")
    options.setdefault("constant", int(not is_differenced))
    return ["$RUN BOXJEN", *house_style_deck(OPTION_CARD, options, series.values, MORE_CARD)]


PUNCH = Punch(
    options_for(
        OPTION_CARD,
        MORE_CARD,
        origin="the first year of a yearly table, or 1",
        forecast="a season, or 10",
        **dict.fromkeys(("differences", "ma"), "1 if no order is given, or else 0"),
        **dict.fromkeys(
            ("seasonal_differences", "seasonal_ma"), "1 with a season and no order given, or else 0"
        ),
        season="from the table's dates, or 0",
        constant="1 unless the series is differenced",
    ),
    cards,
)
