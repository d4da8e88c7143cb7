"""Put a series in the order of its times, and find the periods that it repeats or skips.

Rows move only where their own times leave no doubt. Two things can leave one: a year that begins in
April, whose January comes last, and a row counter that runs backwards.
"""

from collections.abc import Sequence
from itertools import groupby, pairwise

from deckrun.diagnostics import Messages, UsageError
from deckrun.spreadsheet.axis import TIMES, Axis
from deckrun.spreadsheet.body import Entry
from deckrun.spreadsheet.labels import looks_like_time, mostly
from deckrun.spreadsheet.layout import Layout
from deckrun.spreadsheet.numerals import is_number

_UNCHECKED = "order and gaps were not checked"
_AS_THEY_STAND = "--time-column none reads the rows as they stand"
_WEEKEND = {6, 0}  # of a day's number, modulo 7
_LONGEST_HOLIDAY = 4


def is_one_series(layout: Layout, entries: Sequence[Entry], messages: Messages) -> bool:
    """Refuse repeated times. False if a finer time, which is not understood, explains them."""
    own = layout._replace(body=list(dict.fromkeys(each.row for each in entries)))
    others = [own.column(k) for k in range(own.width) if k not in (*own.values, *own.times)]
    unread = [c for c in others if TIMES.fullmatch(c.heading) or mostly(c.cells, looks_like_time)]
    groups = [c for c in others if c not in unread and 1 < len(set(c.cells)) <= len(c.cells) / 2]
    advice = "keep one of them"
    if groups:
        name = layout.header.cell(groups[0].position) or groups[0].position + 1
        advice = f"choose one, as with --where '{name}={own.body[0].cell(groups[0].position)}'"
    ticks, firsts = [each.tick or 0 for each in entries], dict[int | None, Entry]()
    again = [e for e in entries if e.tick is not None and firsts.setdefault(e.tick, e) is not e]
    finer = [c for c in unread if len(set(zip(ticks, c.cells, strict=False))) == len(ticks)]
    if again and not (finer and ticks == sorted(ticks)):
        cause = f"times repeat, so there are several series; {advice}, or {_AS_THEY_STAND}"
        cause = cause if again[1:] or groups else "a time is repeated or wrong"
        raise again[0].error(f"is not later than {firsts[again[0].tick].name}: {cause}")
    is_dated = bool(layout.axis and layout.axis.unit != "row" and not again)
    for column in unread[:1] if not is_dated else ():
        problem = f"column {layout.listed([column.position])} looks like times"
        messages.warn("time", f"{problem}, but {column.cells[0]!r} is not understood: {_UNCHECKED}")
    for cells in (each.cells for each in groups[:1] if all(each.cells)):
        is_in_blocks = len(list(groupby(cells))) == len(set(cells))
        if (is_in_blocks or not is_dated) and not any(map(is_number, cells)):
            messages.warn("groups", f"the rows may be several series; if so, {advice}")
    return not again


def with_fiscal_years(layout: Layout, entries: list[Entry], messages: Messages) -> list[Entry]:
    """If each year's months run on past December, those after it are the next calendar year's."""
    ticks = sorted((each.tick for each in entries if each.tick), key=lambda tick: tick // 12)
    years = [list(months) for _, months in groupby(ticks, lambda tick: tick // 12)]

    def moved(tick: int, start: int) -> int:
        return tick + 12 * (tick % 12 < start)

    def fits(start: int) -> bool:
        orders = [[moved(tick, start) for tick in year] for year in years]
        return any(all(each == sorted(each)[::way] for each in orders) for way in (1, -1))

    starts = list(filter(fits, range(12)))
    is_fiscal = layout.column(layout.times[0]).heading.startswith(("fy", "fiscal"))
    if 0 in starts or not (starts or is_fiscal):
        return entries
    if not starts or not (layout.times[1:] or layout.months):
        problem = "the months are out of order, and a year may be a calendar or a fiscal one"
        raise UsageError(f"{problem}; sort the table, or {_AS_THEY_STAND}", layout.sheet.file)
    messages.note("its years do not begin in January; each is dated by its first month")
    return [each._replace(tick=each.tick and moved(each.tick, starts[0])) for each in entries]


def oldest_first(file: str, axis: Axis, entries: list[Entry], messages: Messages) -> list[Entry]:
    known = [each.tick for each in entries if each.tick is not None]
    is_backwards = known == sorted(known, reverse=True)
    if known == sorted(known) or (len(known) < len(entries) and not is_backwards):
        return entries
    if axis.unit == "row":
        advice = f"--time-column 1 sorts by it, and {_AS_THEY_STAND}"
        raise UsageError(f"column 1 counts the rows, but not upwards; {advice}", file)
    if is_backwards:
        messages.note("the table ran newest first; the series is put in order, oldest first")
        return entries[::-1]
    messages.warn("order", "the table was out of order; the series is put in order, oldest first")
    return sorted(entries, key=lambda each: each.tick or 0)


def check_steps(entries: Sequence[Entry], axis: Axis, messages: Messages) -> None:
    """A time that is not understood must fill the room that its neighbours leave."""
    step, known = axis.step, [(k, e, e.tick) for k, e in enumerate(entries) if e.tick is not None]
    days = {tick % 7 for _, _, tick in known}
    closed = _WEEKEND - days if (axis.unit, step) == ("day", 1) else set()
    for each in (each for each in entries if each.tick is None):
        problem = f"the time in {each.name} is not understood, so there {_UNCHECKED}"
        messages.warn("time", problem, each.place)
    for (start, above, earlier), (stop, entry, later) in pairwise(known):
        shut = sum(day % 7 in closed for day in range(earlier, later)[:15])
        skipped = later - earlier - shut - (stop - start) * step
        if not (skipped and known[2:]) or (
            axis.unit in ("day", "step") and 2 * abs(skipped) < step
        ):
            continue  # a week's figure may be dated a day or two early, and a time may be rounded
        problem = f"does not follow on from {above.name}: a gap in the series, or a row too many"
        is_holiday = closed and skipped <= _LONGEST_HOLIDAY and known[-1][2] - known[0][2] > 6
        if skipped < 0 or not (is_holiday or axis.unit == "second"):
            raise entry.error(problem)
        messages.warn("gap", f"{entry.name} {problem}, unless work stopped then", entry.place)
