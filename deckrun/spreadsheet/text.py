"""Split lines of text into cells. The delimiter is the one that most lines with a digit have."""

import csv
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from deckrun.diagnostics import DeckError, Messages
from deckrun.spreadsheet.labels import mostly
from deckrun.spreadsheet.numerals import is_error_cell, is_number, parse
from deckrun.spreadsheet.sheet import Row, Sheet
from deckrun.spreadsheet.whitespace import split_at_blanks

_ONE_COLUMN = "\0"  # a delimiter that no line holds
_COMMENT = re.compile(r"^([#%]+(?![0-9])|\s*$)")
_SPACED_NUMBERS = re.compile(r"^[0-9][^\s,]*( +[-+$]?[0-9][0-9.,]*%?)+$")
_HEADER_WITH_COMMAS = re.compile(r"\D*\S,\S\D*")
_SAMPLE_LINES = 2000
_LINES_NEAR_THE_TOP = 5  # where a header may be
_EARLIEST_YEAR, _LATEST_YEAR = 1500, 2199
_YEAR_STEPS = (1, 5, 10)


def split(file: str, lines: Sequence[str], messages: Messages) -> Sheet:
    comment_count = _count_leading_comments(lines)
    content = _without_marks(lines, comment_count)
    if declared := re.fullmatch(r"sep=(.)\s*", lines[0]):  # Excel's hint
        delimiter = declared[1]
    else:
        delimiter = _detect_delimiter(content, comment_count, messages)
    sheet = Sheet(file, lines, delimiter, [])
    if delimiter == " ":
        rows = split_at_blanks(content, comment_count)
    else:
        rows = _split_at_delimiter(sheet, content)
    marked = [row._replace(is_comment=row.line <= comment_count) for row in rows if row.cells]
    return sheet._replace(rows=marked)


def _count_leading_comments(lines: Sequence[str]) -> int:
    for count, line in enumerate(lines):
        if not _COMMENT.match(line) or is_error_cell(line):
            return count
    return len(lines)


def _without_marks(lines: Sequence[str], comment_count: int) -> list[str]:
    """Blank out Excel's hint, and each comment's mark, since a comment may be the header."""
    comments = [
        _COMMENT.sub(lambda mark: " " * len(mark[0]), line, 1) for line in lines[:comment_count]
    ]
    rest = ["" if line.startswith("sep=") else line for line in lines[comment_count:]]
    return comments + rest


def _split_at_delimiter(sheet: Sheet, lines: Sequence[str]) -> Iterator[Row]:
    ended = (f"{line}\n" for line in lines)
    reader = csv.reader(ended, delimiter=sheet.delimiter, skipinitialspace=True)
    first, mark = 1, re.escape(sheet.delimiter)
    # A quoted heading or remark may hold a line break. A stray quote takes in rows of numbers.
    like_a_row = re.compile(rf"[^{mark}]*{mark}(.*{mark})? *-?[0-9][0-9.,]*\s*({mark}|$)")
    try:
        for record in reader:
            row = Row.of(first, record)
            if any(map(like_a_row.match, lines[first : reader.line_num])):
                raise sheet.error(row, "opens a quote that runs on over the rows below; close it")
            yield row
            first = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        message = f"row {first} cannot be split into cells: {error}"
        raise DeckError(message, sheet.place(first)) from None


def _detect_delimiter(lines: Sequence[str], comment_count: int, messages: Messages) -> str:
    data = _unquoted_data_lines(lines[comment_count:][:_SAMPLE_LINES])
    for delimiter in "\t;|":
        if _most_hold(data, delimiter):
            return delimiter
    from_header = lines[max(comment_count - 1, 0) :][:_SAMPLE_LINES]
    sample = [line.strip(" ") for line in from_header if line.strip()]
    if _is_one_column(sample, messages):
        return _ONE_COLUMN
    # In "1976 1,250" the blank parts the cells. In "Jan 1976,250" the comma does.
    has_csv_header = any(map(_HEADER_WITH_COMMAS.fullmatch, sample[:_LINES_NEAR_THE_TOP]))
    if mostly(data, _SPACED_NUMBERS.search) and not has_csv_header:
        return " "
    return " " if _most_hold(data, " ") and not _most_hold(data, ",") else ","


def _unquoted_data_lines(lines: Sequence[str]) -> list[str]:
    """Return the lines that hold a digit, with a 0 in the place of each quoted cell."""
    return [re.sub('"[^"]*"', "0", line).strip(" ") for line in lines if re.search("[0-9]", line)]


def _most_hold(lines: Sequence[str], mark: str) -> bool:
    return mostly(lines, lambda line: mark in line)


def _is_one_column(lines: Sequence[str], messages: Messages) -> bool:
    """Tell numbers such as 12,5 or 1 250 from two columns such as 1952,1773 or 1 250, 2 260."""
    start = next((index for index, line in enumerate(lines) if is_number(line)), len(lines))
    numbers = list(filter(is_number, lines[start:]))
    header = lines[start - 1] if start else None
    mark = _mark_inside(numbers)
    are_nearly_all_numbers = 10 * len(numbers) >= 8 * (len(lines) - start)
    if not (mark and are_nearly_all_numbers) or (header is not None and "," in header):
        return False
    if all(mark in line for line in numbers) and _start_with_times(numbers, mark):
        return False
    if header is None or mark in header:
        advice = "if they are two columns, part them with a semicolon"
        messages.warn("one", f"{numbers[0]!r} and the rows below it are one number each; {advice}")
    return True


def _mark_inside(numbers: Sequence[str]) -> str | None:
    for mark in " ,":
        if any(mark in number for number in numbers):
            return mark
    return None


def _start_with_times(lines: Sequence[str], mark: str) -> bool:
    """Tell whether two in three of the numbers before the mark step as counts or years do."""
    firsts = [parse(line.partition(mark)[0], ".") for line in lines]
    steps = sum(_is_time_step(earlier, later) for earlier, later in pairwise(firsts))
    return 3 * steps >= 2 * (len(lines) - 1)


def _is_time_step(earlier: Decimal | None, later: Decimal | None) -> bool:
    if earlier is None or later is None:
        return False
    is_year = _EARLIEST_YEAR <= earlier < _LATEST_YEAR + 1
    return later - earlier == 1 or (is_year and abs(later - earlier) in _YEAR_STEPS)
