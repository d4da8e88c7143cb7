"""Read a table's series by its layout, and say in one note how it was read."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from deckrun.cards.source import Source
from deckrun.cards.textfile import TextFile
from deckrun.diagnostics import Messages, UsageError, counted
from deckrun.spreadsheet import order, workbook
from deckrun.spreadsheet.axis import CALENDAR_STEPS, SECONDS_A_DAY, Axis
from deckrun.spreadsheet.body import Entry, entries_of
from deckrun.spreadsheet.detection import detect_layout
from deckrun.spreadsheet.layout import Layout
from deckrun.spreadsheet.series import Calendar, Series
from deckrun.spreadsheet.sheet import Choices, Sheet
from deckrun.spreadsheet.text import split
from deckrun.spreadsheet.values import check_values, decimal_mark, parse_value, trim_empty_ends

_FREQUENCIES = {
    "1 month": "monthly",
    "3 months": "quarterly",
    "12 months": "yearly",
    "1 day": "daily",
}


def read_series(source: Source, choices: Choices, messages: Messages) -> Series:
    layout = detect_layout(_open(source, choices, messages), choices)
    entries = entries_of(layout, messages)
    axis = layout.axis if order.has_distinct_times(layout, entries, messages) else None
    if axis:
        if axis.unit == "month":
            entries = order.with_fiscal_years(layout, entries, messages)
        entries = order.oldest_first(source.name, axis, entries, messages)
        step = 12 // len(layout.months) if layout.months else axis.step
        axis = axis._replace(expected_step=step)

    entries = trim_empty_ends(layout, entries, choices.missing, messages)
    mark = choices.decimal_mark or decimal_mark(layout, entries, messages)
    values = tuple(parse_value(each, mark, choices.missing) for each in entries)
    if axis:
        order.check_gaps(entries, axis, messages)
    check_values(layout, dict(zip(entries, values, strict=True)), messages)

    first_tick = entries[0].tick
    messages.note(_summary(layout, entries, values, _describe_times(axis, first_tick)))
    return Series(values, tuple(each.name for each in entries), _calendar(axis, first_tick))


def _open(source: Source, choices: Choices, messages: Messages) -> Sheet:
    name = source.name
    with source.open() as stream:
        try:
            start, head = stream.tell(), stream.read(8)
            if head.startswith(workbook.MAGIC_NUMBERS):
                return workbook.read_sheet(name, head + stream.read(), choices.sheet)
            if choices.sheet:
                raise UsageError("--sheet is for workbooks, and this is none", name)
            stream.seek(start)
            return split(name, list(TextFile(stream, name, choices.encoding).lines()), messages)
        except OSError as error:
            raise UsageError(f"cannot read it: {error.strerror}", name) from None


def _summary(
    layout: Layout, entries: Sequence[Entry], values: Sequence[Decimal], times: str
) -> str:
    noun = layout.sheet.column_noun
    names = [layout.header.cell(k) or layout.list_columns([k]) for k in layout.value_columns]
    columns = f"{noun}s {names[0]} to {names[-1]}" if len(names) > 1 else f"{noun} {names[0]}"
    lines = [each.row.line for each in entries]
    rows = f"{layout.sheet.row_noun}s {min(lines)} to {max(lines)}"
    ends = f"{values[0]:g} ... {values[-1]:g}"
    return f"{counted(len(values), 'value')} from {columns}, {rows}, {times}: {ends}"


def _describe_times(axis: Axis | None, first_tick: int | None) -> str:
    if not axis or axis.unit in ("step", "row") or first_tick is None:
        return "with no dates"
    span = counted(axis.step, axis.unit)
    description = f"{_FREQUENCIES.get(span, f'every {span}')} from {_start(axis, first_tick)}"
    if axis.guesses_century:
        description += " (years of two digits are taken to end by 2029)"
    return description


def _start(axis: Axis, first_tick: int) -> str:
    if axis.unit == "second":
        return str(date.fromordinal(first_tick // SECONDS_A_DAY))
    if axis.unit == "day":
        return str(date.fromordinal(first_tick))
    year, month = divmod(first_tick, 12)
    if month == 0 and axis.step % 12 == 0:
        return str(year)
    return f"{date(2000, month + 1, 1):%B} {year}"


def _calendar(axis: Axis | None, first_tick: int | None) -> Calendar | None:
    if not axis or first_tick is None or axis.unit != "month" or axis.step not in CALENDAR_STEPS:
        return None
    year, month = divmod(first_tick, 12)
    return Calendar(year, per_year=12 // axis.step, first_season=month // axis.step + 1)
