"""Put a table's rows in the order of their times, and find the periods that they skip."""

from itertools import pairwise

from deckrun.diagnostics import Messages
from deckrun.spreadsheet.axis import Axis
from deckrun.spreadsheet.rows import Row, Sheet

UNCHECKED = "order and gaps were not checked"
_SATURDAY, _SUNDAY = 6, 0  # of a day's number, modulo 7
_LONGEST_HOLIDAY = 4


def oldest_first(
    sheet: Sheet, rows: list[Row], axis: Axis, messages: Messages
) -> tuple[list[Row], Axis]:
    known = axis.known
    steps = [later - earlier for earlier, later in pairwise(known)]
    falls, rises = sum(step < 0 for step in steps), sum(step > 0 for step in steps)
    if not axis.step:
        if falls > rises:
            problem = "begins times that run backwards and repeat; sort the table, oldest first"
            raise sheet.error(rows[0], problem)
        messages.warn("time", f"several rows share each time, so {UNCHECKED}")
        return rows, axis

    order = list(range(len(rows)))
    if falls and len(set(known)) == len(rows):
        order.sort(key=known.__getitem__)
    elif falls > rises:
        order.reverse()
    if order != sorted(order):
        how = "ran newest first" if not rises else "was out of order"
        messages.note(f"the table {how}; the series is put in order, oldest first")
    rows, axis = [rows[k] for k in order], axis._replace(ticks=[axis.ticks[k] for k in order])
    for row, tick in zip(rows, axis.ticks, strict=True):
        if tick is None:
            message = f"the time in {row.name} is not understood, so there {UNCHECKED}"
            messages.warn("time", message, sheet.place(row.line))
    if axis.guesses_century:
        messages.note("its years have two digits, and the last is taken to be from 1930 to 2029")
    return rows, axis


def check_steps(sheet: Sheet, rows: list[Row], axis: Axis, messages: Messages) -> None:
    step = axis.step
    closed = _closed_days(axis)
    for (above, earlier), (row, later) in pairwise(zip(rows, axis.ticks, strict=True)):
        if earlier is None or later is None or not step or later - earlier == step:
            continue
        if later <= earlier:
            raise sheet.error(row, f"is not later than {above.name}: a time is repeated or wrong")
        problem = f"does not follow on from {above.name}"
        if axis.unit == "day" and step > 1 and step < 2 * (later - earlier) < 3 * step:
            continue  # a week's figure may be dated a day or two early
        if closed:
            days = range(earlier + 1, min(later, earlier + 15))
            if not (skipped := sum(day % 7 not in closed for day in days)):
                continue
            if skipped <= _LONGEST_HOLIDAY:
                message = f"{row.name} {problem}: a gap in the series, unless it was a holiday"
                messages.warn("gap", message, sheet.place(row.line))
                continue
        elif axis.unit == "second":
            messages.warn("gap", f"{row.name} {problem}: a gap in the hours", sheet.place(row.line))
            continue
        raise sheet.error(row, f"{problem}: a gap in the series")


def _closed_days(axis: Axis) -> set[int]:
    """The days of the weekend that a daily series passes over, and never has."""
    if axis.unit != "day" or axis.step != 1:
        return set()
    known = axis.known
    spanned = {day % 7 for day in range(min(known), max(known))[:7]}
    return ({_SATURDAY, _SUNDAY} & spanned) - {day % 7 for day in known}
