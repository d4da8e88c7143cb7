"""Put a series in the order of its times, and find the periods that it repeats or skips.

Rows move only where their own times leave no doubt. Two things can leave one: a year that begins in
April, whose January comes last, and a row counter that runs backwards.
"""

from collections.abc import Collection, Sequence
from itertools import groupby, pairwise

from deckrun.diagnostics import Messages, UsageError
from deckrun.spreadsheet.axis import TIME_HEADING, Axis, Column
from deckrun.spreadsheet.body import Entry
from deckrun.spreadsheet.labels import looks_like_time, mostly
from deckrun.spreadsheet.layout import Layout
from deckrun.spreadsheet.numerals import is_number

_UNCHECKED = "order and gaps were not checked"
_AS_THEY_STAND = "--time-column none reads the rows as they stand"
_WEEKEND = {6, 0}  # of a day's number, modulo 7
_LONGEST_HOLIDAY = 4  # working days
_LONGEST_BREAK = 15  # days; a longer one is a gap, whatever weekends it holds

# Repeated times.


def has_distinct_times(layout: Layout, entries: Sequence[Entry], messages: Messages) -> bool:
    """Refuse repeated times, unless a finer time that is not understood explains them."""
    layout = layout._replace(body=list(dict.fromkeys(entry.row for entry in entries)))
    unparsed_times, grouping = _other_columns(layout)
    advice = _advice_on_choosing(layout, grouping)
    repeats = _repeats(entries)
    if repeats and not _are_told_apart(entries, unparsed_times):
        if len(repeats) > 1 or grouping:
            cause = f"times repeat, so there are several series; {advice}, or {_AS_THEY_STAND}"
        else:
            cause = "a time is repeated or wrong"
        earlier, repeat = repeats[0]
        raise repeat.error(f"is not later than {earlier.name}: {cause}")

    is_dated = bool(layout.axis and layout.axis.is_time and not repeats)
    if unparsed_times and not is_dated:
        column = unparsed_times[0]
        problem = f"column {layout.list_columns([column.position])} looks like times"
        messages.warn("time", f"{problem}, but {column.cells[0]!r} is not understood: {_UNCHECKED}")
    if grouping and _may_name_series(grouping, is_dated):
        messages.warn("groups", f"the rows may be several series; if so, {advice}")
    return not repeats


def _other_columns(layout: Layout) -> tuple[list[Column], Column | None]:
    """Find the unused columns that look like times, and the first that groups rows."""
    unparsed_times, grouping = [], None
    for index in range(layout.width):
        if index in layout.value_columns or index in layout.time_columns:
            continue
        column = layout.column(index)
        if TIME_HEADING.fullmatch(column.heading) or mostly(column.cells, looks_like_time):
            unparsed_times.append(column)
        elif not grouping and 1 < len(set(column.cells)) <= len(column.cells) / 2:
            grouping = column
    return unparsed_times, grouping


def _advice_on_choosing(layout: Layout, grouping: Column | None) -> str:
    if not grouping:
        return "keep one of them"
    name = layout.header.cell(grouping.position) or grouping.position + 1
    return f"choose one, as with --where '{name}={layout.body[0].cell(grouping.position)}'"


def _repeats(entries: Sequence[Entry]) -> list[tuple[Entry, Entry]]:
    """Pair each entry whose time has come before with the first entry that had it."""
    first_at: dict[int, Entry] = {}
    repeats = []
    for entry in entries:
        if entry.tick in first_at:
            repeats.append((first_at[entry.tick], entry))
        elif entry.tick is not None:
            first_at[entry.tick] = entry
    return repeats


def _are_told_apart(entries: Sequence[Entry], finer_times: Sequence[Column]) -> bool:
    """Tell whether the times never fall, and one of the columns makes each of them distinct."""
    ticks = [entry.tick or 0 for entry in entries]
    return ticks == sorted(ticks) and any(
        len(set(zip(ticks, column.cells, strict=False))) == len(ticks) for column in finer_times
    )


def _may_name_series(grouping: Column, is_dated: bool) -> bool:
    cells = grouping.cells
    if not all(cells) or any(map(is_number, cells)):
        return False
    is_in_blocks = len(list(groupby(cells))) == len(set(cells))
    return is_in_blocks or not is_dated


# Order.


def with_fiscal_years(layout: Layout, entries: list[Entry], messages: Messages) -> list[Entry]:
    """Move the months after December into the next calendar year, if each year runs past it."""
    starts = _possible_first_months(entries)
    is_fiscal = layout.column(layout.time_columns[0]).heading.startswith(("fy", "fiscal"))
    if 0 in starts or not (starts or is_fiscal):
        return entries
    has_months_apart = len(layout.time_columns) > 1 or layout.months
    if not (starts and has_months_apart):
        problem = "the months are out of order, and a year may be a calendar or a fiscal one"
        raise UsageError(f"{problem}; sort the table, or {_AS_THEY_STAND}", layout.sheet.file)
    messages.note("its years do not begin in January; each is dated by its first month")
    return [
        each._replace(tick=each.tick and _calendar_tick(each.tick, starts[0])) for each in entries
    ]


def _possible_first_months(entries: Sequence[Entry]) -> list[int]:
    """Return each month, from 0, that would put every year's rows in order if years began then."""
    years: dict[int, list[int]] = {}
    for entry in entries:
        if entry.tick:
            years.setdefault(entry.tick // 12, []).append(entry.tick)
    possible = []
    for start in range(12):
        moved = [[_calendar_tick(tick, start) for tick in year] for year in years.values()]
        all_rise = all(year == sorted(year) for year in moved)
        all_fall = all(year == sorted(year, reverse=True) for year in moved)
        if all_rise or all_fall:
            possible.append(start)
    return possible


def _calendar_tick(tick: int, first_month: int) -> int:
    return tick + 12 if tick % 12 < first_month else tick


def oldest_first(file: str, axis: Axis, entries: list[Entry], messages: Messages) -> list[Entry]:
    ticks = [each.tick for each in entries if each.tick is not None]
    is_backwards = ticks == sorted(ticks, reverse=True)
    has_unknown_times = len(ticks) < len(entries)
    if ticks == sorted(ticks) or (has_unknown_times and not is_backwards):
        return entries
    if not axis.is_time:
        advice = f"--time-column 1 sorts by it, and {_AS_THEY_STAND}"
        raise UsageError(f"column 1 counts the rows, but not upwards; {advice}", file)
    if is_backwards:
        messages.note("the table ran newest first; the series is put in order, oldest first")
        return entries[::-1]
    messages.warn("order", "the table was out of order; the series is put in order, oldest first")
    return sorted(entries, key=lambda each: each.tick or 0)


# Gaps.


def check_gaps(entries: Sequence[Entry], axis: Axis, messages: Messages) -> None:
    """Refuse a skipped period. A time that is not understood must fill the room that is left."""
    ticks: dict[int, int] = {}  # by the entry's index
    for index, entry in enumerate(entries):
        if entry.tick is None:
            problem = f"the time in {entry.name} is not understood, so there {_UNCHECKED}"
            messages.warn("time", problem, entry.place)
        else:
            ticks[index] = entry.tick
    if len(ticks) < 3:
        return
    step, closed_days = axis.step, _closed_days(axis, ticks.values())
    spans_a_week = ticks[max(ticks)] - ticks[min(ticks)] > 6
    for above, below in pairwise(ticks):
        elapsed = _working_time(ticks[above], ticks[below], closed_days)
        skipped = elapsed - (below - above) * step
        # A week's figure may be dated a day or two early, and a time may be rounded.
        is_jitter = axis.unit in ("day", "step") and 2 * abs(skipped) < step
        if not skipped or is_jitter:
            continue
        entry, before = entries[below], entries[above].name
        problem = f"does not follow on from {before}: a gap in the series, or a row too many"
        is_holiday = closed_days and spans_a_week and skipped <= _LONGEST_HOLIDAY
        if skipped < 0 or not (is_holiday or axis.unit == "second"):
            raise entry.error(problem)
        messages.warn("gap", f"{entry.name} {problem}, unless work stopped then", entry.place)


def _closed_days(axis: Axis, ticks: Collection[int]) -> set[int]:
    """Return the days of the weekend on which a daily series never has a value."""
    if (axis.unit, axis.step) != ("day", 1):
        return set()
    return _WEEKEND - {tick % 7 for tick in ticks}


def _working_time(earlier: int, later: int, closed_days: set[int]) -> int:
    days = range(earlier, later)[:_LONGEST_BREAK]
    return later - earlier - sum(day % 7 in closed_days for day in days)
