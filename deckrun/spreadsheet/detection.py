"""Work out a table's layout, in one order for every table.

Rows are filtered by `--where`. The rest are framed, and given a time axis. If the body has no
column of times, but a row of them at its top, the sheet is transposed and goes through the same
steps. Last, one column is chosen for the values.
"""

from collections.abc import Sequence
from itertools import groupby

from deckrun.diagnostics import DeckError, UsageError
from deckrun.spreadsheet.axis import WHOLE_NUMBER, YEAR_HEADING, Axis, Column, find_axis, seasons_in
from deckrun.spreadsheet.framing import frame, is_number_or_time
from deckrun.spreadsheet.labels import mostly, season_of
from deckrun.spreadsheet.layout import MOST_LISTED, Layout, is_same_name
from deckrun.spreadsheet.numerals import is_number
from deckrun.spreadsheet.sheet import Choices, Row, Sheet

_NO_TIMES = "none"  # as a value of --time-column


def detect_layout(sheet: Sheet, choices: Choices) -> Layout:
    for name, value in choices.where:
        sheet = _filter_rows(frame(sheet, choices.header_row), name, value)
    upright = _with_axis(frame(sheet, choices.header_row), choices.time_columns)
    has_times = choices.time_columns or (upright.axis and upright.axis.is_time)
    transposed = _transposed(upright) if choices.row or not has_times else None
    if transposed and not (transposed.months and choices.column):
        if choices.column:
            raise UsageError("--column picks no series here: use --row", sheet.file)
        return _with_value_column(transposed, choices.row)
    if choices.row:
        raise UsageError("--row needs years or dates across the top of the table", sheet.file)
    return _with_value_column(upright, choices.column)


def _filter_rows(layout: Layout, name: str, value: str) -> Sheet:
    """Drop the rows of the body that have another value in the named column."""
    sheet = layout.sheet
    if any(is_same_name(cell, name) for cell in layout.body[0].cells):
        # The times run across, so their row was taken for the first of the body.
        layout = layout._replace(header_rows=layout.body[:1], body=layout.body[1:])
    index = layout.find_column(name)
    dropped = {row for row in layout.body if not is_same_name(row.cell(index), value)}
    if len(dropped) == len(layout.body):
        distinct = list(dict.fromkeys(row.cell(index) for row in layout.body))
        found = ", ".join(distinct[:MOST_LISTED])
        raise UsageError(f"no row has {value!r} under {name}, which holds {found}", sheet.file)
    for row in sorted(dropped):
        if row.has_number and not row.cell(index):
            raise sheet.error(row, f"has nothing under {name}, so --where cannot place it")
    return sheet._replace(rows=[row for row in sheet.rows if row not in dropped])


# The time axis.


def _with_axis(layout: Layout, names: Sequence[str] = (), excluded: int | None = None) -> Layout:
    """Add the time axis, from the columns that the user names or else from any but `excluded`."""
    axis = _choose_axis(layout, names, excluded)
    layout = layout._replace(axis=axis)
    if axis and axis.is_of_years:
        return _with_season_columns(layout)
    return layout


def _choose_axis(layout: Layout, names: Sequence[str], excluded: int | None) -> Axis | None:
    if list(names) == [_NO_TIMES]:
        return None
    detected = find_axis([layout.column(k) for k in range(layout.width) if k != excluded])
    named = [layout.column(layout.find_column(name)) for name in names if name != _NO_TIMES]
    detected_columns = detected.columns if detected and detected.is_time else ()
    if all(column.position in detected_columns for column in named):
        return detected
    # Give the named columns the headings under which `find_axis` takes numbers for times.
    headings = ("year", "month", "day") if len(named) > 1 else ("time",)
    pairs = zip(named, headings, strict=False)
    axis = find_axis([column._replace(heading=heading) for column, heading in pairs])
    if not axis:
        raise UsageError(f"the times in {names[0]!r} are not understood", layout.sheet.file)
    return axis


def _with_season_columns(layout: Layout) -> Layout:
    """Take a row for each year, under the seasons of a whole year, as one series."""
    for header in layout.header_rows:
        cells = [cell.lower() for cell in header.cells]
        could_be_season = [bool(season_of(cell) or WHOLE_NUMBER.fullmatch(cell)) for cell in cells]
        for _, group in groupby(range(len(cells)), could_be_season.__getitem__):
            columns = list(group)
            if months := _months_of_a_whole_year([cells[index] for index in columns]):
                return layout._replace(header_rows=[header], value_columns=columns, months=months)
    return layout


def _months_of_a_whole_year(headings: Sequence[str]) -> list[int]:
    """Return the month in which each season begins, if these name every season once."""
    seasons = seasons_in(Column(0, "", headings))
    if not seasons or None in seasons.first_months:
        return []
    months = [month for month in seasons.first_months if month is not None]
    numbers = sorted(month // seasons.length for month in months)
    return months if numbers == list(range(12 // seasons.length)) else []


# Times across the top.


def _transposed(upright: Layout) -> Layout | None:
    """Return the layout of the transposed sheet, if a row near the top holds the times."""
    for top in sorted([*upright.header_rows[:2], upright.body[0]]):
        sheet = _transposed_from(upright.sheet, top)
        if sheet is None:
            continue
        layout = _with_axis(frame(sheet, None))
        axis = layout.axis
        steps_evenly = axis and axis.is_time and axis.is_even and len(layout.body) > 2
        if 0 in layout.time_columns and (steps_evenly or layout.months):
            return layout
    return None


def _transposed_from(sheet: Sheet, top: Row) -> Sheet | None:
    """Transpose a row and the table below it, leaving out notes of one cell."""
    below = [row for row in sheet.rows if row.line > top.line]
    rows = [row for row in below if len(row.cells) > 1 or is_number_or_time(row.text)]
    if len(top.cells) < 2 or not any(row.has_number for row in rows):
        return None
    is_short = max(len(row.cells) for row in rows) > top.written_count
    if is_short and is_number_or_time(top.cell(0)):
        top = top._replace(cells=("", *top.cells), is_ragged=False)  # it has no corner cell
    return sheet.transposed([top, *rows])


# The values.


def _with_value_column(layout: Layout, name: str | None) -> Layout:
    if layout.months and not name:
        return layout
    sheet, noun = layout.sheet, layout.sheet.column_noun
    found = [layout.find_column(name)] if name else _candidates_for_values(layout)
    if not found or (sheet.is_transposed and found[0] in layout.time_columns):
        raise DeckError(f"no {noun} holds values; if one does, name it with --{noun}")
    if len(found) > 1:
        advice = f"choose one by name or number with --{noun}: {layout.list_columns(found)}"
        raise UsageError(f"several {noun}s hold numbers; {advice}", sheet.file)
    if found[0] in layout.time_columns:
        layout = _with_axis(layout, excluded=found[0])
    return layout._replace(value_columns=found, months=())


def _candidates_for_values(layout: Layout) -> list[int]:
    """Return the numeric columns, less a row counter; or else those that only look like times."""
    numeric, lookalikes = layout.numeric_columns(), _numbers_taken_for_times(layout)
    starts_with_counter = numeric and layout.column(numeric[0]).is_row_counter
    has_alternative = len(numeric) > 1 or lookalikes
    if starts_with_counter and has_alternative and (layout.axis or layout.header_rows):
        del numeric[0]
    return numeric or lookalikes


def _numbers_taken_for_times(layout: Layout) -> list[int]:
    found = []
    for index in layout.time_columns:
        column = layout.column(index)
        is_first_of_several = index == 0 and layout.width > 1
        is_surely_time = is_first_of_several or YEAR_HEADING.match(column.heading)
        if mostly(column.cells, is_number) and not is_surely_time:
            found.append(index)
    return found
