"""Split lines into cells where only blanks part them.

Blanks keep no place for an empty cell. A line's shape says which of its words are numbers. A line
of the commonest shape is taken word by word. Any other is placed by where its words stand, if the
table is aligned in columns, or else it is marked as ragged.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from deckrun.spreadsheet.numerals import is_number
from deckrun.spreadsheet.sheet import Row

_WORD = re.compile(r'"[^"]*"|\*{3,}|(?:(?!\*{3})\S)+')  # overflow's stars may touch a number

_Words = Sequence[re.Match[str]]
_Shape = tuple[bool, ...]


def split_at_blanks(lines: Sequence[str], comment_count: int) -> Iterator[Row]:
    words_by_line = [list(_WORD.finditer(line.expandtabs())) for line in lines]
    data = words_by_line[comment_count:]
    usual = _commonest_shape(data)
    spans = _column_spans([words for words in data if _shape(words) == usual])
    for line, words in enumerate(words_by_line, 1):
        yield _row(line, words, usual, spans)


def _text(word: re.Match[str]) -> str:
    return word[0].strip('"')


def _shape(words: _Words) -> _Shape:
    return tuple(is_number(_text(word)) for word in words)


def _commonest_shape(lines: Sequence[_Words]) -> _Shape:
    counts = Counter(shape for shape in map(_shape, lines) if any(shape))
    return max(counts, key=lambda shape: (counts[shape], len(shape), sum(shape)), default=())


def _column_spans(regular_lines: Sequence[_Words]) -> list[range] | None:
    """Return the print positions of each column, or None if the columns are not aligned."""
    spans = [
        range(min(word.start() for word in column), max(word.end() for word in column))
        for column in zip(*regular_lines, strict=True)
    ]
    is_padded = any("  " in words[0].string for words in regular_lines if words)
    are_apart = all(left.stop <= right.start for left, right in pairwise(spans))
    return spans if is_padded and are_apart else None


def _row(line: int, words: _Words, usual: _Shape, spans: Sequence[range] | None) -> Row:
    row, shape = Row.of(line, [_text(word) for word in words]), _shape(words)
    has_every_cell = len(shape) == len(usual)
    is_header = has_every_cell and not any(shape)
    if shape == usual or is_header:
        return row
    if spans and (cells := _cells_by_position(words, spans)):
        placed = Row.of(line, cells)
        return placed._replace(written_count=len(placed.cells))
    if has_every_cell or _differs_only_in_remarks(shape, usual):
        return row
    return row._replace(is_ragged=True)


def _differs_only_in_remarks(shape: _Shape, usual: _Shape) -> bool:
    """Tell whether a line has the usual shape as far as the last of the usual numbers."""
    length = max((count for count, is_numeric in enumerate(usual, 1) if is_numeric), default=0)
    return length > 0 and shape[:length] == usual[:length]


def _cells_by_position(words: _Words, spans: Sequence[range]) -> list[str] | None:
    """Put each word under the one column that it overlaps. A last cell takes any remarks."""
    cells = [""] * (len(spans) + 1)
    for word in words:
        if "***" in word[0]:
            continue
        overlapped = [
            index
            for index, span in enumerate(spans)
            if span.start < word.end() and word.start() < span.stop
        ]
        if word.start() >= spans[-1].stop:
            overlapped.append(len(spans))
        if len(overlapped) != 1 or (cells[overlapped[0]] and is_number(word[0])):
            return None
        cells[overlapped[0]] += " " + _text(word)
    return cells
