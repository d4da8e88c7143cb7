"""Split lines of text into cells.

The delimiter is the one that most lines with a digit have. Blanks keep no place for an empty cell,
so there a line that is unlike the rest is placed by where its words stand, or else marked ragged.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile

from deckrun.diagnostics import DeckError, Messages
from deckrun.spreadsheet.numerals import is_failure, is_number, parse
from deckrun.spreadsheet.sheet import Row, Sheet

_ONE_COLUMN = "\0"
_COMMENT = re.compile(r"^([#%]+(?![0-9])|\s*$)")
_WORD = re.compile(r'"[^"]*"|\*{3,}|(?:(?!\*{3})\S)+')  # overflow's stars may touch a number


def split(file: str, lines: Sequence[str], messages: Messages) -> Sheet:
    declared = re.fullmatch(r"sep=(.)\s*", lines[0])  # Excel's hint
    comments = len(list(takewhile(lambda s: _COMMENT.match(s) and not is_failure(s), lines)))
    bare = [_COMMENT.sub(lambda mark: " " * len(mark[0]), line, 1) for line in lines[:comments]]
    bare += ["" if line.startswith("sep=") else line for line in lines[comments:]]
    delimiter = declared[1] if declared else _delimiter(bare, comments, messages)
    sheet = Sheet(file, lines, delimiter, [])
    rows = _by_blanks(bare, comments) if delimiter == " " else _by_delimiter(sheet, bare)
    return sheet._replace(rows=[r._replace(is_comment=r.line <= comments) for r in rows if r.cells])


def _by_delimiter(sheet: Sheet, lines: Sequence[str]) -> Iterator[Row]:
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


def _by_blanks(lines: Sequence[str], comments: int) -> Iterator[Row]:
    words = [list(_WORD.finditer(line.expandtabs())) for line in lines]
    shapes = [tuple(is_number(word[0].strip('"')) for word in each) for each in words]
    counts = Counter(filter(any, shapes[comments:]))
    usual = max(counts, key=lambda shape: (counts[shape], len(shape), sum(shape)), default=())
    regular = [words[k] for k in range(comments, len(words)) if shapes[k] == usual]
    columns = zip(*regular, strict=True)
    spans = [range(min(w.start() for w in each), max(w.end() for w in each)) for each in columns]
    is_padded = any("  " in each[0].string for each in regular if each)
    is_aligned = is_padded and all(a.stop <= b.start for a, b in pairwise(spans))
    last = max((k for k, is_figure in enumerate(usual, 1) if is_figure), default=0)
    for line, (each, shape) in enumerate(zip(words, shapes, strict=True), 1):
        row = Row.of(line, [word[0].strip('"') for word in each])
        is_whole = shape == usual or (len(shape) == len(usual) and not any(shape))
        if not is_whole and is_aligned and (placed := _placed(each, spans)):
            yield Row.of(line, Row.of(line, placed).cells)
        elif len(shape) == len(usual) or (any(shape[:last]) and shape[:last] == usual[:last]):
            yield row  # it differs only in remarks at its end
        else:
            yield row._replace(is_ragged=True)


def _placed(words: Sequence[re.Match[str]], spans: Sequence[range]) -> list[str] | None:
    """Each word under the one column that it overlaps."""
    cells = [""] * (len(spans) + 1)
    for word in filter(lambda word: "***" not in word[0], words):
        under = [k for k, s in enumerate(spans) if s.start < word.end() and word.start() < s.stop]
        under += [len(spans)] * (not spans or word.start() >= spans[-1].stop)
        if len(under) != 1 or (cells[under[0]] and is_number(word[0])):
            return None
        cells[under[0]] += " " + word[0].strip('"')
    return cells


def _delimiter(lines: Sequence[str], comments: int, messages: Messages) -> str:
    sample = [line.strip(" ") for line in lines[max(comments - 1, 0) :][:2000] if line.strip()]
    figures = [line for line in lines[comments:][:2000] if re.search("[0-9]", line)]
    figures = [re.sub('"[^"]*"', "0", line).strip(" ") for line in figures]

    def most(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in figures) > len(figures)

    if found := [each for each in "\t;|" if most(re.escape(each))]:
        return found[0]
    if _is_one_column(sample, messages):
        return _ONE_COLUMN
    # In "1976 1,250" the blank parts the cells. In "Jan 1976,250" the comma does.
    is_spaced = most(r"^[0-9][^\s,]*( +[-+$]?[0-9][0-9.,]*%?)+$")
    is_spaced &= not any(re.fullmatch(r"\D*\S,\S\D*", line) for line in sample[:5])
    return " " if is_spaced or (most(" ") and not most(",")) else ","


def _is_one_column(lines: Sequence[str], messages: Messages) -> bool:
    """Tell numbers such as 12,5 or 1 250 from two columns such as 1952,1773 or 1 250, 2 260."""
    start = next((index for index, line in enumerate(lines) if is_number(line)), len(lines))
    body = list(filter(is_number, lines[start:]))
    mark = next((each for each in " ," if any(each in line for line in body)), "")
    header = lines[start - 1] if start else mark
    if 10 * len(body) < 8 * (len(lines) - start) or not mark or (start and "," in header):
        return False
    firsts = [parse(line.partition(mark)[0], ".") for line in body]
    steps = [(a, b - a) for a, b in pairwise(firsts) if a is not None and b is not None]
    counting = sum(step == 1 or (1500 <= a < 2200 and abs(step) in (1, 5, 10)) for a, step in steps)
    if all(mark in line for line in body) and 3 * counting >= 2 * (len(body) - 1):
        return False
    if mark in header:
        advice = "if they are two columns, part them with a semicolon"
        messages.warn("one", f"{body[0]!r} and the rows below it are one number each; {advice}")
    return True
