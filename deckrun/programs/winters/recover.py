"""A WINTERS job from its printout, which has its data, constants, grid and start values."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

from deckrun.diagnostics import counted
from deckrun.fortran_io.layout import Field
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
from deckrun.programs.winters import deck, words
from deckrun.programs.winters.punch import deck_of
from deckrun.proofreading.read.tokens import Numeral

_FIELDS = {field.key: field for field in deck.CONTROL_CARD.fields}
_DECIMAL = r"(-? ?[0-9lIO]* ?[.,][0-9lIO]+)"
_GRID_ROW = re.compile(
    rf"\W*?{_DECIMAL} {_DECIMAL} {_DECIMAL} (?:\S+ ?E ?[+-].*|\*+|\S+[+-][0-9]{{3}})"
)
_LEAST_FIGURES = 5  # in a row of either table
_FORECAST_COLUMNS = 9
_ANY_STEP = Decimal("0.1")


class PrintedPeriod(NamedTuple):
    line: int
    period: int | None
    cells: list[Numeral | None]  # from the observation on
    is_forecast: bool | None  # None if no heading says


def case_starts(lines: Sequence[Printed]) -> list[int]:
    """Find each case's title. A page header may name the method too, but starts no case."""
    opens = [has(line, words.START, words.SEASONS_USED, words.LEVEL) for line in lines]
    titles = [has(line, words.METHOD) for line in lines]
    return [
        k
        for k, is_title in enumerate(titles)
        if is_title and any(opens[k + 1 : k + 3]) and not titles[k + 1] and not (k and opens[k - 1])
    ]


def has_the_look(lines: Sequence[Printed]) -> bool:
    return len(_rows(lines)) > 2


def draft_of(lines: Sequence[Printed], given: Given) -> Draft:
    draft, rows = Draft("winters", _cards), _rows(lines)
    count, season = _lengths(draft, lines, rows, given)
    needed = [field for field in deck.CONTROL_CARD.fields if field.key != "search"]
    needed += _constants(draft, lines, given)
    is_estimated = _first(lines, words.START_ESTIMATED, words.SEASONS_USED)
    is_read = _first(lines, f"{words.COMPONENTS} {words.START_GIVEN}") or "level" in given.fields
    estimate = draft.offer(
        _FIELDS["estimate"], given, 1 if is_estimated else 0 if is_read else None
    )
    lacks_factors = False
    if estimate == 0:
        needed += _start_values(draft, lines, given)
        lacks_factors = any(f"S({k})" not in draft.choices for k in range(1, (season or 1) + 1))
        draft.choices["season"] = [
            k for k in draft.choices["season"] if lacks_factors or f"S({k})" in draft.choices
        ]
    draft.require(needed, ["--factors"] * lacks_factors)
    _data(draft, rows, given)
    require_data(draft, count)
    parts = [
        "a grid" if draft.choices["search"][0] else "the constants",
        *(["start values"] if not estimate else []),
    ]
    draft.notes.insert(
        0, f"read WINTERS' control card, {', '.join(parts)} and {counted(count, 'value')}"
    )
    return draft


def _cards(chosen: Mapping[str, Any]) -> list[str]:
    factors = [chosen.get(f"S({k})") for k in range(1, chosen["season"] + 1)]
    data = [(f"X({k})", chosen[f"X({k})"]) for k in range(1, chosen["periods"] + 1)]
    return deck_of({**chosen, "factors": factors}, data, "give it with --value")


def _first(lines: Sequence[Printed], *phrases: str) -> Printed | None:
    return next((line for line in lines if has(line, *phrases)), None)


def _lengths(
    draft: Draft, lines: Sequence[Printed], rows: Sequence[PrintedPeriod], given: Given
) -> tuple[Any, Any]:
    """Offer N, N1, L and LT. Give N and L, each of which may be None."""
    last = max((row.period for row in rows if row.period), default=None)
    count = draft.offer(_FIELDS["periods"], given, last)
    if "periods" not in given.fields and not _first(lines, words.CLOSING):
        draft.notes.append(
            f"the closing statistics are missing, so N is assumed to be {last}, the last row here; "
            "if the printout is cut short, the deck had more data"
        )
    initial = max(
        (row.period for row in rows if row.is_forecast is False and row.period), default=None
    )
    draft.offer(
        _FIELDS["initial"], given, after("FIRST", _first(lines, words.SEASONS_USED)), initial
    )
    lengths = _first(lines, words.SEASON, words.LEAD)
    factors = sum(has(line, words.FACTOR) for line in lines)
    season = draft.offer(_FIELDS["season"], given, after("SEAS[O0]N ?IS", lengths), factors or None)
    draft.offer(_FIELDS["lead"], given, after("TIME ?IS", lengths))
    return count, season


def _constants(draft: Draft, lines: Sequence[Printed], given: Given) -> Sequence[Field]:
    """Offer the grid or the constants, and give the fields of that card."""
    grid = [match.groups() for line in lines if (match := _GRID_ROW.fullmatch(line.text))]
    is_searched = grid or _first(lines, words.CONSTANTS_FOUND, words.SEARCH)
    is_given = given.fields.keys() & deck.GRID_CARD.positions
    if draft.offer(_FIELDS["search"], given, int(bool(is_searched or is_given))):
        _grid(draft, grid, given)
        return deck.GRID_CARD.fields
    line = _constants_line(lines)
    for field in deck.CONSTANTS_CARD.fields:
        draft.offer(field, given, _value_after(field.name, line))
    return deck.CONSTANTS_CARD.fields


def _start_values(draft: Draft, lines: Sequence[Printed], given: Given) -> Sequence[Field]:
    """Offer them, and give the fields of the level and the trend."""
    fields = [*deck.LEVEL_CARD.fields, *deck.TREND_CARD.fields]
    for field, phrase in zip(fields, (words.LEVEL, words.TREND), strict=True):
        draft.offer(field, given, _value_after("=", _first(lines, phrase)))
    printed = [_value_after("=", line) for line in lines if has(line, words.FACTOR)]
    factors = enumerate(given.fields.get("factors") or printed, 1)
    draft.choices |= {f"S({k})": [each] for k, each in factors if each is not None}
    return fields


def _data(draft: Draft, rows: Sequence[PrintedPeriod], given: Given) -> None:
    for row in rows:
        if row.period and (readings := _observations(row)):
            draft.choices.setdefault(f"X({row.period})", readings)
            if row.period not in given.values and not _forecast_and_error(row):
                draft.unchecked.append(row.period)
    draft.choices |= {f"X({k})": [value] for k, value in given.values.items()}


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
        readings = (values[0], step, values[-1]) if values else (None, None, None)
        for reading in readings:
            draft.offer(next(fields), given, reading)
    draft.notes.append("each upper bound of the grid is assumed to be its last point")


def _rows(lines: Sequence[Printed]) -> list[PrintedPeriod]:
    rows: list[PrintedPeriod] = []
    is_forecast = None
    for line in lines:
        if has(line, words.FIRST_PHASE, words.FITTED, words.SECOND_PHASE, words.SIGNALS):
            is_forecast = has(line, words.SECOND_PHASE, words.SIGNALS)
        expected_period = (rows[-1].period or 0) + 1 if rows else 1
        if row := _row(line, expected_period, is_forecast):
            rows.append(row)
    return _renumbered(rows)


def _row(line: Printed, expected_period: int, is_forecast: bool | None) -> PrintedPeriod | None:
    tokens = _tokens(line, expected_period)
    cells = [reading_of(token) for token in tokens]
    pairs = list(zip(cells, tokens, strict=True))
    figures = sum(bool(cell) or token.startswith("***") for cell, token in pairs)
    if figures < _LEAST_FIGURES or re.search("[A-Z]{4}", line.text):
        return None
    may_start_with_period = re.search("[0-9]", tokens[0]) or figures == len(tokens)
    period = whole_number(tokens[0]) if may_start_with_period else None
    if period is None:
        # A garbled period may leave single digits before the first real figure.
        start = next((k for k, (cell, token) in enumerate(pairs) if cell and len(token) > 1), 0)
    else:
        start = 1
    phase = True if figures >= _FORECAST_COLUMNS else is_forecast
    return PrintedPeriod(line.number, period, cells[start:], phase)


def _tokens(line: Printed, expected_period: int) -> list[str]:
    """Split a row, mending figures that are split at their point, and dropping a year."""
    tokens = re.sub(r"( -?[0-9]+) (?=[.,][0-9])", r"\1", line.text).split()
    leading = [whole_number(token) for token in tokens[:2]]
    if leading[1:] == [expected_period] and leading[0] not in (None, expected_period):
        del tokens[0]  # a year, typed beside the first row of each season
    return tokens


def _renumbered(rows: list[PrintedPeriod]) -> list[PrintedPeriod]:
    """Mend a misprinted period, which is known if it stands between two others."""
    periods = [0, *(row.period for row in rows), None]
    for k in range(1, len(periods) - 1):
        before, own, later = periods[k - 1 : k + 2]
        is_last = k == len(periods) - 2
        if before is not None and (later == before + 2 or (is_last and own is None)):
            periods[k] = before + 1
    return [row._replace(period=period) for row, period in zip(rows, periods[1:], strict=False)]


def _forecast_and_error(row: PrintedPeriod) -> tuple[Numeral, Numeral] | None:
    """Return a row's forecast and error. The first LT rows print zeros for them."""
    forecast, error = [*row.cells[4:6], None, None][:2]
    return (forecast, error) if forecast and error and (forecast.value or error.value) else None


def _observations(row: PrintedPeriod) -> list[Decimal]:
    """Return it as printed; and as the forecast plus its error, where that differs."""
    observed = row.cells[0] if row.cells else None
    readings = [exactly(observed.value)] if observed else []
    if parts := _forecast_and_error(row):
        total = exactly(parts[0].value) + exactly(parts[1].value)
        rounding = 1.5 * max(each.unit for each in parts)
        if not observed or abs(float(total) - observed.value) > rounding:
            readings += dict.fromkeys(round(total, places) for places in (4, 3))
    return readings
