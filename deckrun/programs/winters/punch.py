"""A WINTERS deck from a table."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from deckrun.diagnostics import Messages, UsageError
from deckrun.kit.punching import Option, Punch, card, fit, in_rows, options_for
from deckrun.programs.winters import deck
from deckrun.spreadsheet.series import Series

_CONSTANTS = {"alpha": Decimal("0.2"), "beta": Decimal("0.1"), "gamma": Decimal("0.1")}
_BOUNDS = {"lower": Decimal("0.1"), "step": Decimal("0.1"), "upper": Decimal("0.9")}
_GRID = {f"{key}_{bound}": value for key in _CONSTANTS for bound, value in _BOUNDS.items()}
_START = ("level", "trend", "factors")


def cards(series: Series, given: Mapping[str, Any], messages: Messages) -> list[str]:
    season = given.get("season", series.season_length)
    if season is None:
        raise UsageError("give the season length, as in --season 12")
    count = len(series.values)
    seasons = max(count // max(season, 1) // 2, 2)
    control = {
        "periods": count,
        "initial": min(seasons * season, count),
        "search": int(not given.keys() & _CONSTANTS),
        "estimate": int(not given.keys() & _START),
        "season": season,
        "lead": 1,
        **given,
    }
    if given.keys() & (_CONSTANTS if control["search"] else _GRID):
        raise UsageError("give either the constants (--alpha and so on) or a grid to search")
    _check_start(given, season, bool(control["estimate"]))
    names = [f"the value in {place}" for place in series.places]
    return deck_of(_GRID | _CONSTANTS | control, list(zip(names, series.values, strict=True)))


def deck_of(
    fields: Mapping[str, Any],
    data: Sequence[tuple[str, Decimal]],
    remedy: str = "use --round DECIMALS",
) -> list[str]:
    """Punch the fields, by key, and the data, each with what a message should call it."""
    constants = card(deck.GRID_CARD if fields["search"] else deck.CONSTANTS_CARD, fields)
    columns = deck.DATA_FORMAT.edits[0].width
    values = [fit(value, columns, name, remedy) for name, value in data]
    cards = [card(deck.CONTROL_CARD, fields), constants, *in_rows(values, 10)]
    if fields["estimate"]:
        return cards
    width = deck.FACTOR_FORMAT.edits[0].width
    factors = [fit(factor, width, "one of --factors (S)") for factor in fields["factors"]]
    return [*cards, card(deck.LEVEL_CARD, fields), card(deck.TREND_CARD, fields), *factors]


def _check_start(given: Mapping[str, Any], season: int, estimate: bool) -> None:
    if estimate and given.keys() & _START:
        raise UsageError("give either the start values or --estimate 1")
    if not estimate and ("level" not in given or len(given.get("factors", ())) != season):
        raise UsageError(f"start values need --level, and --factors with {season} numbers")


PUNCH = Punch(
    [
        *options_for(
            deck.CONTROL_CARD,
            initial="half the seasons, and at least two",
            search="1, unless a constant is given",
            estimate="1, unless start values are given",
            season="from the table's dates",
            lead="1",
        ),
        *(Option(f, str(_CONSTANTS[f.key]), "number") for f in deck.CONSTANTS_CARD.fields),
        *(Option(f, str(_GRID[f.key]), "number") for f in deck.GRID_CARD.fields),
        Option(deck.LEVEL_CARD.fields[0], "estimated", "number"),
        Option(deck.TREND_CARD.fields[0], "estimated, or 0 beside --level", "number"),
        Option(deck.FACTOR, "estimated", "numbers"),
    ],
    cards,
)
