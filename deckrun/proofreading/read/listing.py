"""A listing's lines, and the tables that they make up.

A section is a run of headings with the rows and statements below it. A chapter is a titled section
with those after it that have only column headings. All this is read from the listing's layout, so
that no program has to declare it.
"""

import re
from collections.abc import Iterable
from enum import IntEnum
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from deckrun.proofreading.read.lines import Integers, Lines
from deckrun.proofreading.read.tokens import Figure, ListingLine, listing_line, outline

_DIGITS_ALIKE = bytes.maketrans(b"0123456789", b"1" * 10)
_COLUMN_HEADING = re.compile(r"\S  +\S|^ *[A-Z]+[0-9]+$")
_MINUS_IN_COLUMN_ONE = re.compile(r"\n-(?=\.?[0-9])")
_REAL_WORD = re.compile(r"([A-Za-z])(?!\1)[A-Za-z]{2}")


class Role(IntEnum):
    HEADING = 0
    ROW = 1
    STATEMENT = 2  # such as `ALPHA= 0.2000`
    PICTURE = 3  # part of a printer plot


class Shape(NamedTuple):
    """What the lines that differ only in their digits have in common."""

    line: ListingLine
    role: Role
    is_title: bool


class Listing(Lines):
    def __init__(self, records: Iterable[str], keeps_minus: bool = False) -> None:
        """Take runs of whole records, with carriage control in column 1.

        A printer loses a minus sign that stands there. `keeps_minus` is for a file that has it.
        """
        super().__init__()
        known: dict[bytes, int] = {}
        shape_ids, tops = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
        count = 0
        for run in records:
            if keeps_minus:
                run = _MINUS_IN_COLUMN_ONE.sub("\n -", "\n" + run)[1:]
            codes = np.frombuffer(("\n" + run).encode(), np.uint8)
            firsts = np.flatnonzero(codes[:-1] == ord("\n")) + 1
            wanted = np.ones(len(codes), np.bool_)
            wanted[firsts] = codes[firsts] == ord("\n")
            block = codes[wanted][1:].tobytes()
            kept = self.add(block)
            outlines = block.translate(_DIGITS_ALIKE).split(b"\n")
            own = [known.setdefault(outlines[index], len(known)) for index in kept.tolist()]
            shape_ids.append(np.array(own, np.int64))
            tops.append(count + kept.searchsorted(np.flatnonzero(codes[firsts] == ord("1"))))
            count += len(kept)
        self.close()
        self.shapes = [_shape(text.decode()) for text in known]
        self.shape_ids = np.concatenate(shape_ids)
        self.sizes = self._each([shape.line.size for shape in self.shapes])
        self._find_tables(np.concatenate(tops))
        self.line = lru_cache(maxsize=4096)(self._parsed)
        self._columns = lru_cache(maxsize=64)(self._columns_of)

    def section(self, position: int) -> range:
        number = self.sections[position]
        return range(self._section_starts[number], self._section_starts[number + 1])

    def head(self, position: int) -> range:
        """Return the lines of a position's section above the first row."""
        number = self.sections[position]
        return range(self._section_starts[number], self._first_rows[number])

    def has_rows(self, position: int) -> bool:
        return self.head(position).stop < self.section(position).stop

    def titles(self, position: int) -> list[int]:
        """Return the titles of a position's chapter."""
        start = self._chapter_starts[self._chapter_starts.searchsorted(position, "right") - 1]
        return [at for at in self.head(start) if self.shapes[self.shape_ids[at]].is_title]

    def columns(self, position: int) -> list[int]:
        """Give each figure of a row a number that it shares with the figures above and below."""
        return self._columns(int(self.sections[position]))[int(self.shape_ids[position])]

    def has_blank_cells(self, position: int) -> bool:
        columns = self._columns(int(self.sections[position]))
        return len(self.columns(position)) < max(map(len, columns.values()))

    @cached_property
    def labels(self) -> set[frozenset[str]]:
        """Give the outlines of the words of each row and statement."""
        return {
            frozenset(map(outline, shape.line.spellings))
            for shape in self.shapes
            if shape.role in (Role.ROW, Role.STATEMENT)
        }

    def _each(self, by_shape: list[int]) -> Integers:
        return np.array(by_shape, np.int64)[self.shape_ids]

    def _parsed(self, position: int) -> ListingLine:
        return listing_line(self.text(position))

    def _find_tables(self, tops: Integers) -> None:
        count = len(self)
        self.roles = roles = self._each([shape.role for shape in self.shapes])
        is_top = np.zeros(count + 1, np.bool_)
        is_top[tops] = is_top[0] = True
        self.is_top = is_top = is_top[:count]
        worded = self._each([len(shape.line.words) > 2 for shape in self.shapes]) > 0
        roles[is_top & worded] = Role.HEADING  # a title with its equation
        starts = is_top & (roles == Role.HEADING)
        starts[:1] = True
        decisive = np.flatnonzero(roles <= Role.ROW)
        after_rows = (roles[decisive[1:]] == Role.HEADING) & (roles[decisive[:-1]] == Role.ROW)
        starts[decisive[1:][after_rows]] = True
        self.sections = np.cumsum(starts) - 1
        self._section_starts = np.append(np.flatnonzero(starts), count)
        rows = np.append(np.flatnonzero(roles == Role.ROW), count)
        first_rows = rows[rows.searchsorted(self._section_starts[:-1])]
        self._first_rows = np.minimum(first_rows, self._section_starts[1:])
        titled = self._each([shape.is_title for shape in self.shapes]) > 0
        self._chapter_starts = np.flatnonzero(starts & (is_top | titled))

    def _columns_of(self, section: int) -> dict[int, list[int]]:
        start, stop = self._section_starts[section : section + 2]
        ids, counts = np.unique(self.shape_ids[start:stop], return_counts=True)
        first_seen: list[Figure] = []
        columns: dict[int, list[int]] = {}
        for shape in ids[np.argsort(-counts, kind="stable")].tolist():
            columns[shape] = []
            line, role, _ = self.shapes[shape]
            if role != Role.ROW:
                continue
            for figure in line.figures:
                overlaps = [
                    min(each.end, figure.end) - max(each.start, figure.start) for each in first_seen
                ]
                if max(overlaps, default=0) > 0:
                    columns[shape].append(overlaps.index(max(overlaps)))
                else:
                    columns[shape].append(len(first_seen))
                    first_seen.append(figure)
        return columns


def _shape(text: str) -> Shape:
    """Classify a line, in whose `text` every digit is a 1."""
    line = listing_line(text)
    figures = [figure for figure in line.figures if not figure.in_word]
    if not figures:
        role = Role.HEADING if _REAL_WORD.search(text) else Role.PICTURE
    elif "=" in text or "(" in text:
        role = Role.STATEMENT if "=" in text or ".1" in text else Role.HEADING
    elif ".1" in text or not line.words:
        role = Role.ROW
    else:
        label_first = line.words[-1].start < figures[0].start
        is_row = label_first and (len(line.words) == 1 or len(figures) > 3)
        role = Role.ROW if is_row else Role.HEADING
    return Shape(line, role, role == Role.HEADING and not _COLUMN_HEADING.search(text))
