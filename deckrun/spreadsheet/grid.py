"""Split a table's lines into cells, and find its header and body."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from deckrun.diagnostics import DeckError, Messages
from deckrun.spreadsheet.numerals import is_number, parse

_ONE_COLUMN = "\0"
_MISSING = {"na", "n/a", "#n/a", "nan", "null", "-", ".", "..", "?"}


class Row(NamedTuple):
    line: int
    cells: tuple[str, ...]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


class Grid(NamedTuple):
    delimiter: str
    headings: tuple[str, ...]  # empty strings where there is no header
    body: list[Row]  # from the first row with a number on; empty rows are left out


def split(lines: Sequence[str], messages: Messages) -> Grid:
    declared = re.fullmatch(r"sep=(.)\s*", lines[0])  # Excel's hint
    delimiter = declared[1] if declared else _delimiter(lines, messages)
    rows = _rows(lines, delimiter)
    numeric = [row for row in rows if any(map(is_number, row.cells))]
    if not numeric:
        raise DeckError("the table holds no numbers")
    width = _commonest_width(numeric)
    start = next(index for index, row in enumerate(rows) if _starts_body(rows, index, width))
    # A first row that lacks its value still belongs to the series, as a gap.
    while start and _is_of_the_series(rows[start - 1]) and len(rows[start - 1].cells) <= width:
        start -= 1
    header = rows[start - 1] if start else Row(0, ())
    if len(header.cells) < width - 1 or (len(header.cells) < width and len(header.cells) < 2):
        header = Row(0, ())  # a title, with no header under it
    width = max(width, len(header.cells))
    return Grid(delimiter, tuple(header.cell(index) for index in range(width)), rows[start:])


def _starts_body(rows: list[Row], index: int, width: int) -> bool:
    cells = rows[index].cells
    if not any(map(is_number, cells)):
        return False
    later = [row for row in rows[index + 1 : index + 6] if any(map(is_number, row.cells))]
    if len(cells) < width and any(len(row.cells) >= width for row in later):
        return False
    # A header may hold a number, such as a year, but then it has words where the body has none.
    words = [column for column, cell in enumerate(cells) if re.match(r"[^\W\d]", cell)]
    over_numbers = any(all(is_number(row.cell(column)) for row in later) for column in words)
    return not (later and over_numbers and not _is_of_the_series(rows[index]))


def _is_of_the_series(row: Row) -> bool:
    """Though it may have no value: it is dated, or says that its value is missing."""
    is_dated = re.fullmatch(r"[12][0-9]{3}(?:[-/ ]?[MQ]?[0-9]{1,2}){0,2}", row.cell(0))
    return bool(is_dated) or (all(row.cells) and row.cells[-1].lower() in _MISSING)


def _commonest_width(rows: Sequence[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (widths[width], width))


def _rows(lines: Sequence[str], delimiter: str) -> list[Row]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows = []
    try:
        for record in reader:
            cells = [cell.strip() for cell in record]
            while cells and not cells[-1]:
                cells.pop()
            if cells and not cells[0].startswith("sep="):
                rows.append(Row(reader.line_num, tuple(cells)))
    except csv.Error as error:
        raise DeckError(f"row {reader.line_num} cannot be split into cells: {error}") from None
    return rows


def _delimiter(lines: Sequence[str], messages: Messages) -> str:
    sample = [line for line in lines[:2000] if line.strip()]
    with_digits = [line for line in sample if re.search("[0-9]", line)]
    unquoted = [re.sub('"[^"]*"', "", line) for line in with_digits]
    for delimiter in "\t;|":
        if 2 * sum(delimiter in line for line in unquoted) > len(unquoted):
            return delimiter
    if not any("," in line for line in unquoted):
        spaced = sum(" " in line.strip() and not is_number(line.strip()) for line in unquoted)
        return " " if 2 * spaced > len(unquoted) else ","
    return _ONE_COLUMN if _commas_are_in_numbers(sample, messages) else ","


def _commas_are_in_numbers(lines: Sequence[str], messages: Messages) -> bool:
    """Tell one column of numbers such as 12,5 from two columns such as 1952,1773."""
    lines = [line.strip() for line in lines]
    start = next((index for index, line in enumerate(lines) if is_number(line)), len(lines))
    body = lines[start:]
    if 10 * sum(map(is_number, body)) < 8 * len(body) or not any("," in line for line in body):
        return False
    if start and "," in lines[start - 1]:
        return False
    firsts = [parse(line.partition(",")[0], ".") for line in body]
    counting = sum(a is not None and a + 1 == b for a, b in pairwise(firsts))
    if all("," in line for line in body) and 3 * counting >= 2 * (len(body) - 1):
        return False
    if not start:
        messages.warn(
            "one column",
            f"{body[0]!r} and the rows below it are read as one number each; "
            "if they are two columns, add a header that names both",
        )
    return True
