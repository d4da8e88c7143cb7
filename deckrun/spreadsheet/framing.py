"""Find a table's header and its body among titles, notes and footers.

The key column is the first that mostly holds numbers or times. The body runs from the first row
with such a key to the last, and the rows above it name the columns.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from deckrun.diagnostics import DeckError
from deckrun.spreadsheet.axis import TIME_HEADING, Column
from deckrun.spreadsheet.labels import is_time, mostly, season_of
from deckrun.spreadsheet.layout import TOTAL, Layout
from deckrun.spreadsheet.numerals import is_malformed_value, is_number
from deckrun.spreadsheet.sheet import Row, Sheet

_HOLDS_YEAR = re.compile("[12][0-9]{3}")
_SAMPLE_ROWS = 200  # enough to show a column's kind, however long the table is


def frame(sheet: Sheet, header_line: int | None) -> Layout:
    """Find the header and the body. `header_line` is the user's word on where the header is."""
    rows = [row for row in sheet.rows if row.line > (header_line or 0) and not row.is_comment]
    if not any(row.has_number for row in rows):
        where = " below that header" if header_line else ""
        raise DeckError(f"the table holds no numbers{where}")
    width = _commonest_width(rows)
    # A year alone on its line has a number, but is no row of data.
    data_rows = [row for row in rows if row.has_number and len(row.cells) >= min(width, 2)]
    regular_rows = [row for row in data_rows if not row.is_ragged]
    sample = (regular_rows or rows)[:_SAMPLE_ROWS]
    key = _key_column(sample, width)
    body = _body(rows, data_rows, key, typical_key=sample[len(sample) // 2].cell(key))

    upwards = [row for row in reversed(sheet.rows) if row.line < body[0].line]
    if header_line is not None:
        upwards = [row for row in upwards if row.line == header_line]
    header_rows = _header_rows(upwards, sample, width, key)
    if header_rows:
        width = max(width, len(header_rows[0].cells))
    return Layout(sheet, header_rows, body, width)


def is_number_or_time(cell: str) -> bool:
    return is_number(cell) or is_time(cell.lower()) or bool(season_of(cell.lower()))


def _commonest_width(rows: Sequence[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows if row.has_number)
    return max(widths, key=lambda width: (widths[width], width))


def _key_column(sample: Sequence[Row], width: int) -> int:
    for index in range(width):
        count = sum(is_number_or_time(row.cell(index)) for row in sample)
        if 2 * count >= len(sample):
            return index
    return width - 1


def _body(rows: list[Row], data_rows: Sequence[Row], key: int, typical_key: str) -> list[Row]:
    """Return the rows from the first run of keyed data to the last, with all that lies between."""
    data_lines = {row.line for row in data_rows}
    keyed: list[Row] = []
    for has_key, group in groupby(rows, lambda row: _has_key(row, key, typical_key)):
        run = list(group)
        if has_key and any(row.line in data_lines for row in run):
            keyed += run
    if not keyed:
        return rows
    return [row for row in rows if keyed[0].line <= row.line <= keyed[-1].line]


def _has_key(row: Row, key: int, typical_key: str) -> bool:
    """Tell whether the row's key is a number or a time, or a misspelt one."""
    first = row.cell(0).lower()
    is_prose = row.is_ragged and any(cell.isalpha() for cell in row.cells)
    if is_prose or TIME_HEADING.fullmatch(first) or TOTAL.fullmatch(first):
        return False
    cell = row.cell(key)
    if is_number(cell) or is_time(cell.lower()) or is_malformed_value(cell):
        return True
    if is_number(typical_key):
        return False
    looks_typical = len(cell) == len(typical_key) and bool(re.search("[0-9]", cell))
    return bool(season_of(cell.lower())) or (looks_typical and row.has_number)


def _header_rows(upwards: Sequence[Row], sample: Sequence[Row], width: int, key: int) -> list[Row]:
    """Return the rows that could name the columns, the best first.

    The best names the time, or leaves the corner above it empty. Units and codes do neither.
    """
    worded = [row for row in upwards if re.search(r"\w", row.text)]
    least_cells = 2 if width > 1 else 1  # a title has only one
    found = []
    for distance, row in enumerate(worded):
        if len(row.cells) > 1 or distance == 0:
            row = _with_corner_cell(row, sample)
        if len(row.cells) < least_cells:
            continue
        if row.is_ragged:
            break
        found.append(row)

    def demerits(row: Row) -> tuple[bool, bool, int]:
        names_the_time = TIME_HEADING.fullmatch(row.cell(key).lower())
        return not names_the_time, row.cell(0) != "", row.cells.count("")

    return sorted(found, key=demerits)


def _with_corner_cell(header: Row, sample: Sequence[Row]) -> Row:
    """Line up a header that is one cell shorter than the rows."""
    widest = max(len(row.cells) for row in sample)
    if not header.written_count == len(header.cells) == widest - 1:
        return header
    cells = ("", *header.cells) if _lacks_first_heading(header, sample) else header.cells
    return header._replace(cells=cells, is_ragged=False)


def _lacks_first_heading(header: Row, sample: Sequence[Row]) -> bool:
    """Tell R's header, which skips the row names, from one that skips a last column of remarks."""

    def column(index: int) -> list[str]:
        return [row.cell(index).lower() for row in sample]

    first, second, heading = column(0), column(1), header.cell(0).lower()
    if TIME_HEADING.fullmatch(heading):
        return first == second or (_holds_dates(second) and not _holds_dates(first))
    is_numbered = first[:2] == ["1", "2"] and not Column(0, heading, first).is_row_counter
    return is_numbered or mostly(column(header.written_count), is_number)


def _holds_dates(cells: Sequence[str]) -> bool:
    return mostly(cells, is_time) or mostly(cells, _HOLDS_YEAR.search)
