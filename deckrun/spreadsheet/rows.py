"""A table's rows of cells, and how lines of text are split into them."""

import csv
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from deckrun.diagnostics import DeckError, Messages, Place
from deckrun.spreadsheet.numerals import is_number, parse

BLANKS = " "
_ONE_COLUMN = "\0"


class Row(NamedTuple):
    line: int
    cells: tuple[str, ...]  # up to the last that is not empty
    written: int  # how many cells it had, with the empty ones at its end
    column: str = ""  # in a table that was laid out across, the heading above the value

    @classmethod
    def of(cls, line: int, cells: Sequence[str]) -> "Row":
        kept = [cell.strip() for cell in cells]
        while kept and not kept[-1]:
            kept.pop()
        return cls(line, tuple(kept), len(cells))

    @property
    def name(self) -> str:
        return f"row {self.line} under {self.column}" if self.column else f"row {self.line}"

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


class Sheet(NamedTuple):
    file: str
    lines: Sequence[str]  # for messages to quote
    delimiter: str
    rows: list[Row]  # empty ones are left out

    def place(self, line: int) -> Place:
        return Place(self.file, line, self.lines[line - 1].expandtabs())

    def error(self, row: Row, problem: str) -> DeckError:
        return DeckError(f"{row.name} {problem}", self.place(row.line))

    def refuse_extra_number(self, row: Row, width: int, whose: str) -> None:
        """`whose` says what has `width` cells."""
        if is_number(row.cell(width)):
            counts = f"has {len(row.cells)} cells where {whose} has {width}"
            raise self.error(row, f"{counts}; a number that holds the separator needs quotes")


def split(file: str, lines: Sequence[str], messages: Messages) -> Sheet:
    declared = re.fullmatch(r"sep=(.)\s*", lines[0])  # Excel's hint
    sheet = Sheet(file, lines, declared[1] if declared else _delimiter(lines, messages), [])
    ended = (f"{line.strip() if sheet.delimiter == BLANKS else line}\n" for line in lines)
    reader = csv.reader(ended, delimiter=sheet.delimiter, skipinitialspace=True)
    first = 1
    try:
        for record in reader:
            row = Row.of(first, record)
            if reader.line_num > first and _swallows_rows(sheet, row, reader.line_num):
                raise sheet.error(row, "opens a quote that runs on over the rows below; close it")
            if row.cells and not row.cells[0].startswith("sep="):
                sheet.rows.append(row)
            first = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        message = f"row {first} cannot be split into cells: {error}"
        raise DeckError(message, sheet.place(first)) from None
    return sheet


def _swallows_rows(sheet: Sheet, row: Row, last_line: int) -> bool:
    """A quoted heading or remark may hold a line break. A stray quote looks much the same."""
    lines = sheet.lines[row.line - 1 : last_line]
    later = [line.split(sheet.delimiter) for line in lines[1:] if re.search("[0-9]", line)]
    try:
        list(csv.reader(lines, delimiter=sheet.delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return bool(later)
    opened = next(index for index, cell in enumerate((*row.cells, "\n")) if "\n" in cell)
    numeric = [index for index, cell in enumerate(row.cells[:opened]) if is_number(cell)]
    return any(
        len(cells) >= opened and all(is_number(cells[index].strip()) for index in numeric)
        for cells in (later if numeric else ())
    )


def _delimiter(lines: Sequence[str], messages: Messages) -> str:
    sample = [line for line in lines[:2000] if line.strip()]
    with_digits = [line for line in sample if re.search("[0-9]", line)]
    unquoted = [re.sub('"[^"]*"', "", line) for line in with_digits]
    for delimiter in "\t;|":
        if 2 * sum(delimiter in line for line in unquoted) > len(unquoted):
            return delimiter
    if not any("," in line for line in unquoted):
        spaced = sum(" " in line.strip() and not is_number(line.strip()) for line in unquoted)
        return BLANKS if 2 * spaced > len(unquoted) else ","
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
    body = list(filter(is_number, body))
    firsts = [parse(line.partition(",")[0], ".") for line in body]
    counting = sum(
        b - a == 1 or (1500 <= a < 2200 and abs(b - a) in (1, 5, 10))
        for a, b in pairwise(firsts)
        if a is not None and b is not None
    )
    if all("," in line for line in body) and 3 * counting >= 2 * (len(body) - 1):
        return False
    if not start:
        messages.warn(
            "one column",
            f"{body[0]!r} and the rows below it are read as one number each; "
            "if they are two columns, add a header that names both",
        )
    return True
