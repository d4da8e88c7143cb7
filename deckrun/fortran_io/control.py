"""FORMAT control, shared by READ and WRITE: where on which record each value of a list goes."""

from collections.abc import Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from deckrun.cards.card import MAX_COLUMN
from deckrun.fortran_io import syntax
from deckrun.fortran_io.syntax import (
    Blanks,
    Colon,
    Edit,
    FormatError,
    FormatItem,
    FormatText,
    Group,
    Move,
    Repertoire,
    Scale,
)

# Layouts for short lists are kept; long ones are walked lazily, so that they cost no memory.
LONGEST_KEPT_LIST = 128

_FOR_DATA = Repertoire()


class Slot(NamedTuple):
    """A data field on a record, with the scale factor in force."""

    start: int  # counted from 0
    end: int
    edit: Edit
    scale: int
    zeros: bool | None = None  # whether blanks are zeros, if BZ or BN has said


class PlacedText(NamedTuple):
    start: int
    text: FormatText

    @property
    def end(self) -> int:
        return self.start + len(self.text.text)


FormatRecord = tuple[Slot | PlacedText, ...]


class Mark(Enum):
    NEW_RECORD = auto()
    MAY_END = auto()  # a colon or the last parenthesis: the end, unless a value is left


class Format:
    def __init__(self, text: str, repertoire: Repertoire = _FOR_DATA) -> None:
        self._items, end = syntax.parse(text, repertoire)
        self.text = text[:end]
        self.edits = syntax.edits_in(self._items)
        self.is_all_real = all(edit.is_real for edit in self.edits)
        self.has_real = any(edit.is_real for edit in self.edits)
        self.has_tabs = _has_tabs(self._items)
        groups = [
            index
            for index, item in enumerate(self._items)
            if isinstance(item, Group) and item.bracketed
        ]
        self._reversion = self._items[groups[-1] if groups else 0 :]
        self._kept: dict[int, tuple[FormatRecord, ...]] = {}

    def records(self, count: int) -> Iterable[FormatRecord]:
        """Return the records that a list of `count` values takes up."""
        if count > LONGEST_KEPT_LIST:
            return self._walk(count)
        if count not in self._kept:
            self._kept[count] = tuple(self._walk(count))
        return self._kept[count]

    def steps(self) -> Iterator[Slot | PlacedText | Mark]:
        """Walk the format without end, for a list whose length is not yet known."""
        items = self._items
        scale, zeros = 0, None
        while True:
            column = parts = 0
            for item in _unrolled(items):
                if isinstance(item, Edit | FormatText):
                    part = (
                        PlacedText(column, item)
                        if isinstance(item, FormatText)
                        else Slot(column, column + item.width, item, scale, zeros)
                    )
                    yield part
                    column, parts = part.end, parts + 1
                    if max(column, parts) > MAX_COLUMN:
                        raise FormatError(f"it reaches past the limit of {MAX_COLUMN:,} columns")
                elif isinstance(item, Move):
                    column = item.after(column)
                elif isinstance(item, Scale):
                    scale = item.power
                elif isinstance(item, Blanks):
                    zeros = item.are_zeros
                elif isinstance(item, Colon):
                    yield Mark.MAY_END
                else:
                    yield Mark.NEW_RECORD
                    column = parts = 0
            yield Mark.MAY_END
            yield Mark.NEW_RECORD
            items = self._reversion
            if not syntax.edits_in(items):
                raise FormatError("its last group, which the next card reuses, has no data field")

    def _walk(self, count: int) -> Iterator[FormatRecord]:
        record: list[Slot | PlacedText] = []
        for step in self.steps():
            if isinstance(step, PlacedText):
                record.append(step)
            elif step is Mark.NEW_RECORD:
                yield tuple(record)
                record = []
            elif not count:
                break
            elif isinstance(step, Slot):
                record.append(step)
                count -= 1
        yield tuple(record)


def _has_tabs(items: tuple[FormatItem, ...]) -> bool:
    return any(
        _has_tabs(item.items)
        if isinstance(item, Group)
        else isinstance(item, Move) and item.columns < 0
        for item in items
    )


def _unrolled(items: tuple[FormatItem, ...]) -> Iterator[FormatItem]:
    for item in items:
        if isinstance(item, Group):
            for _ in range(item.repeat):
                yield from _unrolled(item.items)
        else:
            yield item
