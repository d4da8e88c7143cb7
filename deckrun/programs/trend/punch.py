"""A TREND deck from a table."""

from collections.abc import Mapping

from deckrun.diagnostics import Messages
from deckrun.kit.contract import NotComputableError
from deckrun.kit.faults import Faults
from deckrun.kit.punching import Punch, as_read, card, house_style_deck, leave_out, options_for
from deckrun.programs.trend.analysis import analyse
from deckrun.programs.trend.chi_square import ChiSquare, TruncatedWidthError
from deckrun.programs.trend.curves import ZeroDenominatorError
from deckrun.programs.trend.deck import OPTION_CARD
from deckrun.programs.trend.options import Options
from deckrun.spreadsheet.series import Series

_CURVES = ("linear", "quadratic", "exponential", "modified_exponential", "gompertz", "logistic")
_FIXED_DEFAULTS = dict.fromkeys(("averages", *_CURVES), 1) | {"forecast": 10}
_THIRDS = "the first 0, 1 or 2, to leave equal thirds"


def cards(series: Series, given: Mapping[str, int], messages: Messages) -> list[str]:
    options = _FIXED_DEFAULTS | {"origin": series.origin} | dict(given)
    smoothing = options.get("smoothing", 0) if options["averages"] == 1 else 0
    fitted = len(series.values) - 2 * smoothing
    options.setdefault("modified_exponential_drop", -(fitted % 3))
    options.setdefault("gompertz_drop", -(fitted % 3))
    span = options.setdefault("logistic_span", 3 if fitted >= 9 else 1)
    first = options.setdefault("logistic_first", span // 2 + 1)
    options.setdefault("logistic_gap", max((fitted - first - (span - 1) // 2) // 2, 1))
    options |= _infeasible(series, options, given, messages)
    return house_style_deck(OPTION_CARD, options, series.values)


def _infeasible(
    series: Series, options: Mapping[str, int], given: Mapping[str, int], messages: Messages
) -> dict[str, int]:
    """Turn off each curve that nobody asked for and that would end the run with an error."""
    whole = as_read(OPTION_CARD, options, series)
    card(OPTION_CARD, whole)  # each field must fit before it is tried
    found = analyse(list(map(float, series.values)), Options(**whole), Faults(corrected=False))
    if found.growth and (failure := found.growth.rate_failure or found.growth.forecast_failure):
        message = "TREND has no flag to leave out its {}, which will end with an error: {}"
        messages.warn("growth", message.format(*failure))
    off = {}
    for name, fit in found.fits.items():
        cause = fit if isinstance(fit, NotComputableError) else fit.chi_square
        is_error = not isinstance(cause, ChiSquare | ZeroDenominatorError | TruncatedWidthError)
        if is_error and not any(key.startswith(name) for key in given):
            leave_out(
                OPTION_CARD, name, cause if cause is fit else f"its chi-square: {cause}", messages
            )
            off[name] = 0
    return off


PUNCH = Punch(
    options_for(
        OPTION_CARD,
        **{
            key: "1 if the series allows it" if key in _CURVES else str(value)
            for key, value in _FIXED_DEFAULTS.items()
        },
        origin="the first year of a yearly table, or 1",
        modified_exponential_drop=_THIRDS,
        gompertz_drop=_THIRDS,
        logistic_first="as early as fits",
        logistic_gap="as wide as fits",
        logistic_span="3, or 1 for a short series",
    ),
    cards,
)
