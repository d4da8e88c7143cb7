"""WINTERS' cards."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from deckrun.cards.card import Card
from deckrun.diagnostics import DeckError
from deckrun.fortran_io.control import Format
from deckrun.fortran_io.layout import CardLayout, Entries, Field, Values, integers_of
from deckrun.kit.contract import Job
from deckrun.kit.house_style import OBSERVATION
from deckrun.numerics.winters import Components, Weights
from deckrun.programs.winters.grid import MAX_POINTS, Grid, Sweep
from deckrun.programs.winters.method import Model

CONSTANTS = {"alpha": "permanent component", "beta": "trend", "gamma": "seasonal factors"}
BOUNDS = {"lower": "L", "step": "D", "upper": "U"}

CONTROL_CARD = CardLayout(
    "control card",
    "(2I3,2I1,2I3)",
    Field("periods", "N", "number of values"),
    Field("initial", "N1", "periods in the initialisation phase"),
    Field("search", "KS", "1 searches for the constants, 0 reads them"),
    Field("estimate", "KN", "1 estimates the start values, 0 reads them"),
    Field("season", "L", "season length"),
    Field("lead", "LT", "lead time"),
)
CONSTANTS_CARD = CardLayout(
    "card of smoothing constants",
    "(3F4.0)",
    *(Field(key, key.upper(), f"constant for the {part}") for key, part in CONSTANTS.items()),
)
GRID_CARD = CardLayout(
    "grid card",
    "(9F4.0)",
    *(
        Field(f"{key}_{bound}", key[0].upper() + letter, f"{bound} value of the grid for {key}")
        for key in CONSTANTS
        for bound, letter in BOUNDS.items()
    ),
)
LEVEL_CARD = CardLayout(
    "card for A0", "(F4.0)", Field("level", "A0", "initial permanent component")
)
TREND_CARD = CardLayout("card for B0", "(F4.0)", Field("trend", "B0", "initial trend"))
FACTOR = Field("factors", "S", "initial seasonal factor")
FACTOR_FORMAT = Format("(F4.0)")
DATA_FORMAT = Format("(10F8.0)")

_LONGEST_AXIS_LISTED = 10_000  # as many values as F10.4 tells apart
_CONTROL = re.compile(r"[ 0-9OolI-]{2}[0-9OolI][ 0-9A-Za-z-]{5,11}")


class Case(NamedTuple):
    inputs: dict[str, float]
    model: Model
    constants: Weights[float] | Grid
    start: Components | None  # None if it is to be estimated
    data: Values


def recognises(cards: Sequence[Card]) -> bool:
    """Match loosely, so that a mispunched control card still gets WINTERS' own message."""
    control, remark = cards[0].statement[:14], cards[0].statement[14:]
    if not _CONTROL.fullmatch(control) or len(re.findall("[A-Za-z]", control)) > 2:
        return False
    return not remark or (remark[0] == " " and set(control[6:8]) <= set(" 01"))


def read(job: Job) -> Iterator[Case]:
    reader = job.reader
    control = reader.card(CONTROL_CARD)
    _check_control(control)
    flags = integers_of(control)
    second = reader.card(GRID_CARD if flags["search"] else CONSTANTS_CARD)
    constants = _grid(second) if flags["search"] else Weights(*job.numbers(second))
    if reader.record_inputs and isinstance(constants, Grid):
        for axis in constants:
            reader.record_inputs(map(axis.at, range(min(axis.size, _LONGEST_AXIS_LISTED))))
    for key, entry in second.items():
        if not 0 <= entry.value <= 1 and not key.endswith("step"):
            message = entry.stated("a smoothing constant belongs between 0 and 1")
            job.messages.warn("constant out of range", message, entry.place)
    data = reader.series(DATA_FORMAT, flags["periods"], OBSERVATION)
    start = None if flags["estimate"] else _read_start(job, flags["season"])
    model = Model(job.numbers(data), max(flags["initial"], 1), flags["season"], flags["lead"])
    inputs = {key: entry.value for key, entry in {**control, **second}.items()}
    yield Case(inputs, model, constants, start, data)


def _check_control(control: Entries) -> None:
    periods, initial, search, estimate, season, lead = control.values()
    periods.require_at_least(1)
    initial.require_at_least(0)
    initial.require(initial.value <= periods.value, f"it cannot be above N, {periods.value}")
    search.require_between(0, 1)
    estimate.require_between(0, 1)
    season.require_at_least(1)
    lead.require_at_least(1)
    initial.require(
        not estimate.value or initial.value >= 2 * season.value,
        f"estimating the start values (KN = 1) takes two seasons, {2 * season.value} periods",
    )
    last = max(initial.value, 1)
    lead.require(
        lead.value <= last or last == periods.value,
        f"the forecast for period {last + 1} would be made before period 1, so it cannot be "
        f"above N1, {last}",
    )


def _grid(entries: Entries) -> Grid:
    axes = []
    for key in CONSTANTS:
        lower, step, upper = (entries[f"{key}_{bound}"] for bound in BOUNDS)
        step.require(step.value > 0, "it must be above zero")
        upper.require(upper.value >= lower.value, f"it is below the lower bound, {lower.name}")
        # Four columns hold so few digits that the shortest repr is the decimal as punched.
        axes.append(Sweep(*(Fraction(repr(entry.value)) for entry in (lower, step, upper))))
    grid = Grid(*axes)
    if grid.points > MAX_POINTS:
        finest = entries[
            f"{max(zip((axis.size for axis in axes), CONSTANTS, strict=True))[1]}_step"
        ]
        size = f"{grid.points:,}" if grid.points < 10**18 else "over 10**18"
        comment = f"the grid has {size} points, and the limit is {MAX_POINTS:,}"
        raise DeckError(finest.stated(comment), finest.place)
    return grid


def _read_start(job: Job, season_length: int) -> Components:
    reader = job.reader
    level = reader.card(LEVEL_CARD)["level"]
    level.require(level.value != 0, "a multiplicative model cannot start from a zero level")
    trend = reader.card(TREND_CARD)["trend"]
    factors = reader.series(FACTOR_FORMAT, season_length, FACTOR)
    for factor in factors:
        factor.require(factor.value != 0, "the method divides by it, so it cannot be zero")
    return Components(job.number(level.value), job.number(trend.value), job.numbers(factors))
