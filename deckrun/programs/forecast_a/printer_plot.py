"""The line-printer plot: time across the page, and a letter for each series."""

from collections.abc import Mapping, Sequence

from deckrun.fortran_io.spool import Spool
from deckrun.kit.tabulate import form, print_heading, real_edit

_COLUMNS, _ROWS, _RULED_EVERY = 100, 50, 10
_OBSERVED, _SHARED = "X", "*"
_SYMBOLS = {
    "trend_linear": "L",
    "trend_exponential": "E",
    "decomposition_linear": "D",
    "decomposition_exponential": "G",
    "winters": "W",
}


def print_plot(
    spool: Spool, series: Sequence[float], forecasts: Mapping[str, Sequence[float]]
) -> None:
    points = [(time, value, _OBSERVED) for time, value in enumerate(series, 1)]
    for name, values in forecasts.items():
        points += [(t, value, _SYMBOLS[name]) for t, value in enumerate(values, len(series) + 1)]
    # Halves are taken first so that the range of the largest values cannot overflow.
    low, high = (extreme(value for _, value, _ in points) / 2 for extreme in (min, max))
    span = (high - low) or abs(low) or 1.0
    ticks = _COLUMNS // _RULED_EVERY
    per_tick = -(-max(time for time, _, _ in points) // ticks)

    paper = [_ruling(row) for row in range(_ROWS + 1)]
    marks: dict[tuple[int, int], str] = {}
    for time, value, symbol in points:
        cell = int((value / 2 - low) / span * _ROWS + 0.5), round(time * _RULED_EVERY / per_tick)
        marks[cell] = symbol if marks.get(cell, symbol) == symbol else _SHARED
    for (row, column), symbol in marks.items():
        paper[row][column] = symbol

    print_heading(spool, "ORIGINAL AND FORECASTED TIME SERIES", new_page=True)
    legend = [f"{_SYMBOLS[name]} {name.replace('_', ', ').upper()}" for name in forecasts]
    spool.records(f"  {'  '.join([f'{_OBSERVED} ORIGINAL', *legend, f'{_SHARED} SEVERAL'])}\n\n")
    line = form(f"(1X,{real_edit([2 * low, 2 * high], 14, 3)},1X,A{_COLUMNS + 1})")
    for row in range(_ROWS, -1, -1):
        label = None if row % _RULED_EVERY else 2 * (low + span * (row / _ROWS))
        spool.write(line, label, "".join(paper[row]))
    spool.write(form(f"(7X,{ticks + 1}I{_RULED_EVERY})"), *range(0, ticks * per_tick + 1, per_tick))


def _ruling(row: int) -> list[str]:
    crossing, between = ("I", " ") if row % _RULED_EVERY else ("+", "-")
    return [between if column % _RULED_EVERY else crossing for column in range(_COLUMNS + 1)]
