"""Find the header and the body of a table that has a row for each period."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from deckrun.diagnostics import DeckError, Messages
from deckrun.spreadsheet.axis import Column, find_axis
from deckrun.spreadsheet.labels import mostly, readings
from deckrun.spreadsheet.numerals import is_number
from deckrun.spreadsheet.rows import Row, Sheet

MISSING = {
    "",
    "na",
    "n/a",
    "#n/a",
    "n.a.",
    "nan",
    "null",
    "-",
    "--",
    "—",
    ".",
    "..",
    "...",
    "…",
    "?",
}
_SUMMARY = re.compile(r"((grand |annual |yearly )?(totals?|sum|average|avg|mean)|annual|year)[:.]?")
_NO_HEADER = Row(0, (), 0)


class Grid(NamedTuple):
    headings: tuple[str, ...]  # empty strings where there is no header
    body: list[Row]

    def column(self, index: int) -> Column:
        return Column.of(index, self.headings[index], (row.cell(index) for row in self.body))


def find_grid(sheet: Sheet, messages: Messages) -> Grid:
    rows, width = sheet.rows, usual_width(sheet.rows)
    starts = (index for index in range(len(rows)) if _starts_body(rows, index, width))
    start = next(starts)
    # A first row that lacks its value still belongs to the series, as a gap.
    while start and _is_of_the_series(rows[start - 1]) and len(rows[start - 1].cells) <= width:
        start -= 1
    header = rows[start - 1] if start else _NO_HEADER
    if _holds_a_value(header) and len(header.cells) >= width:
        message = f"{header.name} is taken for the header, though it holds a number"
        messages.warn("header", message, sheet.place(header.line))
    body = without_footer(sheet, rows[start:], messages)
    if header.written == len(header.cells) == width - 1 and _has_row_names(sheet, header, body):
        header = header._replace(cells=("", *header.cells))
    if len(header.cells) < width - 1 or (len(header.cells) < width and len(header.cells) < 2):
        header = _NO_HEADER  # a title, with no header under it
    return Grid(tuple(map(header.cell, range(max(width, len(header.cells))))), body)


def usual_width(rows: Sequence[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows if any(map(is_number, row.cells)))
    if not widths:
        raise DeckError("the table holds no numbers")
    return max(widths, key=lambda width: (widths[width], width))


def without_footer(sheet: Sheet, body: Sequence[Row], messages: Messages) -> list[Row]:
    rows = list(body)
    while len(rows) > 1:
        last = rows[-1]
        is_note = len(last.cells) == 1 and sum(map(str.isalpha, last.cells[0])) > 4
        if not (_SUMMARY.fullmatch(last.cell(0).lower()) or (is_note and not _is_dated(last))):
            break
        message = f"{last.name} is taken for a footer, and left out"
        messages.warn("footer", message, sheet.place(last.line))
        rows.pop()
    return rows


def _has_row_names(sheet: Sheet, header: Row, body: Sequence[Row]) -> bool:
    """R heads every column but the first. Others leave the heading off a last one, of remarks."""
    first, second, last = (
        Column.of(0, "", (row.cell(index) for row in body[:200]))
        for index in (0, 1, len(header.cells))
    )
    headed = first._replace(heading=header.cell(0).lower())
    line = sheet.lines[body[0].line - 1].lstrip()
    if re.match(rf'"[0-9]+"{re.escape(sheet.delimiter)}+-?[0-9]', line):
        return True  # R quotes its row names, and not its numbers
    is_numbered = first.is_counter and first.cells[0] == "1" and len(header.cells) > 1
    if headed.is_headed_as_time:
        beside = find_axis([second])
        is_dated = bool(beside and (beside.unit != "count" or mostly(last.cells, is_number)))
        return is_dated and len(header.cells) > 1 and (is_numbered or not find_axis([headed]))
    return mostly(last.cells, is_number) or (is_numbered and not headed.is_counter)


def _starts_body(rows: list[Row], index: int, width: int) -> bool:
    cells = rows[index].cells
    if not any(map(is_number, cells)):
        return False
    later = [row for row in rows[index + 1 : index + 6] if any(map(is_number, row.cells))]
    if len(cells) < width and any(len(row.cells) >= width for row in later):
        return False
    # A header may hold a number, such as a year, but then it has words where the body has none.
    above = rows[index - 1].cells if index else ()
    is_under_header = len(above) >= width > 1 and all(above[1:]) and not any(map(is_number, above))
    if is_under_header and (
        _holds_a_value(rows[index]) or Column.of(0, above[0], ()).is_headed_as_time
    ):
        return True  # under a whole header it is a row of values, whatever else it holds
    words = [column for column, cell in enumerate(cells) if re.match(r"[^\W\d]", cell)]
    over_numbers = any(all(is_number(row.cell(column)) for row in later) for column in words)
    is_named = Column.of(0, cells[0], ()).is_headed_as_time
    over_dates = is_named or (0 in words and 2 * sum(map(_is_dated, later)) > len(later))
    return not (later and (over_numbers or over_dates) and not _is_of_the_series(rows[index]))


def _holds_a_value(row: Row) -> bool:
    return any(is_number(cell) and not re.fullmatch("[12][0-9]{3}", cell) for cell in row.cells)


def _is_of_the_series(row: Row) -> bool:
    """Though it may have no value: it is dated, or says that its value is missing."""
    is_numbered = re.fullmatch(r"[12][0-9]{3}(?:[-/ ]?[MQ]?[0-9]{1,2}){0,2}", row.cell(0))
    is_missing = all(row.cells) and row.cells[-1].lower() in MISSING
    return bool(is_numbered) or _is_dated(row) or is_missing


def _is_dated(row: Row) -> bool:
    return any(readings([row.cell(0).lower()], numerals=False))
