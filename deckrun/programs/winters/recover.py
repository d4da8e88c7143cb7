"""A WINTERS job from its printout, which has its data, constants, grid and start values."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

from deckrun.diagnostics import counted
from deckrun.kit.drafting import (
    Draft,
    Given,
    Printed,
    after,
    exactly,
    has,
    reading_of,
    require_data,
    whole_number,
)
from deckrun.programs.winters import deck
from deckrun.programs.winters.punch import deck_of
from deckrun.proof.read.tokens import Numeral

_FIELDS = {field.key: field for field in deck.CONTROL_CARD.fields}
_DECIMAL = r"(-? ?[0-9lIO]* ?[.,][0-9lIO]+)"
_GRID_ROW = re.compile(
    rf"\W*?{_DECIMAL} {_DECIMAL} {_DECIMAL} (?:\S+ ?E ?[+-].*|\*+|\S+[+-][0-9]{{3}})"
)
_FORECAST_COLUMNS = 9
_ANY_STEP = Decimal("0.1")


class Row(NamedTuple):
    line: int
    period: int | None
    cells: list[Numeral | None]  # from the observation on
    is_forecast: bool | None  # None if no heading says


def begins_case(line: Printed) -> bool:
    return has(line, "WINTERS METHOD")


def has_the_look(lines: Sequence[Printed]) -> bool:
    return len(_rows(lines)) > 2


def draft_of(lines: Sequence[Printed], given: Given) -> Draft:
    def first(*phrases: str) -> Printed | None:
        return next((line for line in lines if has(line, *phrases)), None)

    def cards(chosen: Mapping[str, Any]) -> list[str]:
        fields = {
            **chosen,
            "factors": [chosen.get(f"S({k})") for k in range(1, chosen["season"] + 1)],
        }
        names = [f"X({k})" for k in range(1, chosen["periods"] + 1)]
        return deck_of(fields, [(name, chosen[name]) for name in names])

    draft, rows = Draft("winters", cards), _rows(lines)
    factors = [line for line in lines if has(line, "FACTOR FOR PERIOD")]
    initial = [row.period for row in rows if row.is_forecast is False and row.period]
    grid = [match.groups() for line in lines if (match := _GRID_ROW.fullmatch(line.text))]
    constants, lengths = _constants_line(lines), first("SEASON IS", "LEAD TIME")

    def offer(key: str, *readings: object) -> Any:
        return draft.offer(_FIELDS[key], given, *readings)

    count = offer("periods", max((row.period for row in rows if row.period), default=None))
    offer("initial", after("FIRST", first("SEASONS WILL BE USED")), max(initial, default=None))
    season = offer("season", after("SEAS[O0]N ?IS", lengths), len(factors) or None)
    offer("lead", after("TIME ?IS", lengths))
    is_searched = (
        grid or first("OPTIMUM", "OPTIMIZATION") or given.fields.keys() & deck.GRID_CARD.positions
    )
    is_given = first("ARE SPECIFIED AS") or given.fields.keys() & deck.CONSTANTS_CARD.positions
    search = offer("search", 1 if is_searched else 0 if is_given else None)
    is_estimated = first("TO BE ESTIMATED", "SEASONS WILL BE USED")
    is_read = first("COMPONENTS SPECIFIED") or "level" in given.fields
    estimate = offer("estimate", 1 if is_estimated else 0 if is_read else None)

    needed = [field for field in deck.CONTROL_CARD.fields if field.key != "search"]
    if search:
        needed += deck.GRID_CARD.fields
        _grid(draft, grid, given)
    else:
        needed += deck.CONSTANTS_CARD.fields
        for field in deck.CONSTANTS_CARD.fields:
            draft.offer(field, given, _value_after(field.name, constants))
        offer("search", 0)
    lacks_factors = False
    if estimate == 0:
        needed += [*deck.LEVEL_CARD.fields, *deck.TREND_CARD.fields]
        draft.offer(
            needed[-2],
            given,
            _value_after("=", first("INITIAL PERMANENT")),
        )
        draft.offer(needed[-1], given, _value_after("=", first("INITIAL TREND")))
        values = given.fields.get("factors") or [_value_after("=", line) for line in factors]
        draft.choices |= {f"S({k})": [each] for k, each in enumerate(values, 1) if each is not None}
        lacks_factors = any(f"S({k})" not in draft.choices for k in range(1, (season or 1) + 1))
    draft.require(needed, ["--factors"] * lacks_factors)

    for row in rows:
        if row.period and (readings := _observations(row)):
            draft.choices.setdefault(f"X({row.period})", readings)
    draft.choices |= {f"X({k})": [value] for k, value in given.values.items()}
    require_data(draft, count)
    draft.choices["season"] = [
        each for each in draft.choices["season"] if estimate or f"S({each})" in draft.choices
    ]
    parts = ["a grid" if search else "the constants", *["start values"] * (not estimate)]
    draft.notes.insert(
        0, f"read WINTERS' control card, {', '.join(parts)} and {counted(count, 'value')}"
    )
    return draft


def _constants_line(lines: Sequence[Printed]) -> Printed | None:
    return next(
        (line for line in lines if has(line, "ALPHA", "GAMMA") and re.search(_DECIMAL, line.text)),
        None,
    )


def _value_after(label: str, line: Printed | None) -> Decimal | None:
    match = (
        re.search(rf"{label}[ =]*{_DECIMAL}", line.text.replace("AlPHA", "ALPHA")) if line else None
    )
    reading = reading_of(match[1]) if match else None
    return exactly(reading.value) if reading else None


def _grid(draft: Draft, rows: Sequence[Sequence[str]], given: Given) -> None:
    fields = iter(deck.GRID_CARD.fields)
    for axis, name in enumerate(deck.CONSTANTS):
        seen = Counter(exactly(each.value) for row in rows if (each := reading_of(row[axis])))
        # Every true value is printed equally often, so a rare one is a misprint.
        values = sorted(value for value, count in seen.items() if 2 * count > max(seen.values()))
        steps = Counter(later - earlier for earlier, later in pairwise(values))
        if len(values) == 1:
            draft.notes.append(f"{name} has one value, so its step is assumed to be {_ANY_STEP}")
        step = steps.most_common(1)[0][0] if steps else _ANY_STEP
        for reading in (values[0], step, values[-1]) if values else (None,) * 3:
            draft.offer(next(fields), given, reading)
    draft.notes.append("each upper bound of the grid is assumed to be its last point")


def _rows(lines: Sequence[Printed]) -> list[Row]:
    rows: list[Row] = []
    is_forecast = None
    for line in lines:
        if has(
            line, "INITIALIZATION PHASE", "FITTED MODEL", "FORECASTING PHASE", "TRACKING SIGNALS"
        ):
            is_forecast = has(line, "FORECASTING", "TRACKING")
        tokens = re.sub(r"( -?[0-9]+) (?=[.,][0-9])", r"\1", line.text).split()
        cells = [reading_of(token) for token in tokens]
        figures = sum(
            bool(cell) or token.startswith("***") for cell, token in zip(cells, tokens, strict=True)
        )
        if figures < 5 or re.search("[A-Z]{4}", line.text):
            continue
        period = (
            whole_number(tokens[0])
            if re.search("[0-9]", tokens[0]) or figures == len(tokens)
            else None
        )
        is_figure = (
            bool(cell) and len(token) > 1 for cell, token in zip(cells, tokens, strict=True)
        )
        start = (
            1 if period is not None else next((k for k, each in enumerate(is_figure) if each), 0)
        )
        phase = True if figures >= _FORECAST_COLUMNS else is_forecast
        rows.append(Row(line.number, period, cells[start:], phase))
    return _renumbered(rows)


def _renumbered(rows: list[Row]) -> list[Row]:
    """A period between two others is known, whatever is printed."""
    periods = [0, *(row.period for row in rows), None]
    for k in range(1, len(periods) - 1):
        before, own, later = periods[k - 1 : k + 2]
        is_last = k == len(periods) - 2
        if before is not None and (later == before + 2 or (is_last and own is None)):
            periods[k] = before + 1
    return [row._replace(period=period) for row, period in zip(rows, periods[1:], strict=False)]


def _observations(row: Row) -> list[Decimal]:
    """As printed; and as the forecast plus its error, where that says otherwise."""
    cells = dict(enumerate(row.cells))
    observed, forecast, error = cells.get(0), cells.get(4), cells.get(5)
    readings = [exactly(observed.value)] if observed else []
    if forecast and error and (forecast.value or error.value):
        total = exactly(forecast.value) + exactly(error.value)
        if not observed or abs(float(total) - observed.value) > 1.5 * max(
            forecast.unit, error.unit
        ):
            readings += dict.fromkeys(round(total, places) for places in (4, 3))
    return readings
