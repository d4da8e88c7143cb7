"""A TREND deck from a table."""

from collections.abc import Mapping

from deckrun.kit.punching import Punch, house_style_deck, options_for
from deckrun.programs.trend.deck import OPTION_CARD
from deckrun.spreadsheet.series import Series

_CURVES = ("linear", "quadratic", "exponential", "modified_exponential", "gompertz", "logistic")
_FIXED_DEFAULTS = dict.fromkeys(("averages", *_CURVES), 1) | {"forecast": 10}
_THIRDS = "the first 0, 1 or 2, to leave equal thirds"


def cards(series: Series, given: Mapping[str, int]) -> list[str]:
    options = _FIXED_DEFAULTS | {"origin": series.origin} | dict(given)
    smoothing = options.get("smoothing", 0) if options["averages"] == 1 else 0
    fitted = len(series.values) - 2 * smoothing
    options.setdefault("modified_exponential_drop", -(fitted % 3))
    options.setdefault("gompertz_drop", -(fitted % 3))
    span = options.setdefault("logistic_span", 3 if fitted >= 9 else 1)
    first = options.setdefault("logistic_first", span // 2 + 1)
    options.setdefault("logistic_gap", max((fitted - first - (span - 1) // 2) // 2, 1))
    return house_style_deck(OPTION_CARD, options, series.values)


PUNCH = Punch(
    options_for(
        OPTION_CARD,
        **{key: str(value) for key, value in _FIXED_DEFAULTS.items()},
        origin="the first year of a yearly table, or 1",
        modified_exponential_drop=_THIRDS,
        gompertz_drop=_THIRDS,
        logistic_first="as early as fits",
        logistic_gap="as wide as fits",
        logistic_span="3, or 1 for a short series",
    ),
    cards,
)
