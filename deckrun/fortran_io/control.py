"""FORMAT control, shared by READ and WRITE: where on which record each value of a list goes."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from deckrun.cards.card import MAX_COLUMN
from deckrun.fortran_io import syntax
from deckrun.fortran_io.syntax import (
    Blanks,
    Colon,
    Edit,
    FormatError,
    Group,
    Item,
    Move,
    Scale,
    Text,
)

# Layouts for short lists are kept; long ones are walked lazily, so that they cost no memory.
LONGEST_KEPT_LIST = 128


class Slot(NamedTuple):
    """A data field on a record, with the scale factor in force."""

    start: int  # counted from 0
    end: int
    edit: Edit
    scale: int
    zeros: bool | None = None  # whether blanks are zeros, if BZ or BN has said


class Label(NamedTuple):
    start: int
    text: Text

    @property
    def end(self) -> int:
        return self.start + len(self.text.text)


Record = tuple[Slot | Label, ...]


class Format:
    def __init__(self, text: str) -> None:
        self._items, end = syntax.parse(text)
        self.text = text[:end]
        self.edits = syntax.edits_in(self._items)
        self.is_all_real = all(edit.is_real for edit in self.edits)
        self.has_real = any(edit.is_real for edit in self.edits)
        groups = [
            index
            for index, item in enumerate(self._items)
            if isinstance(item, Group) and item.bracketed
        ]
        self._reversion = self._items[groups[-1] if groups else 0 :]
        self._kept: dict[int, tuple[Record, ...]] = {}

    def records(self, count: int) -> Iterable[Record]:
        """The records that a list of `count` values takes up."""
        if count > LONGEST_KEPT_LIST:
            return self._walk(count)
        if count not in self._kept:
            self._kept[count] = tuple(self._walk(count))
        return self._kept[count]

    def _walk(self, count: int) -> Iterator[Record]:
        items = self._items
        scale, zeros = 0, None
        while True:
            record: list[Slot | Label] = []
            column = 0
            for item in _unrolled(items):
                if isinstance(item, Move):
                    column = item.after(column)
                elif isinstance(item, Scale):
                    scale = item.power
                elif isinstance(item, Blanks):
                    zeros = item.are_zeros
                elif isinstance(item, Colon):
                    if not count:
                        break
                elif isinstance(item, Edit | Text):
                    if isinstance(item, Text):
                        record.append(Label(column, item))
                    elif count:
                        record.append(Slot(column, column + item.width, item, scale, zeros))
                        count -= 1
                    else:
                        break
                    column = record[-1].end
                    if max(column, len(record)) > MAX_COLUMN:
                        raise FormatError(f"it reaches past the limit of {MAX_COLUMN:,} columns")
                else:
                    yield tuple(record)
                    record, column = [], 0
            yield tuple(record)
            if not count:
                return
            items = self._reversion
            if not syntax.edits_in(items):
                raise FormatError("its last group, which the next card reuses, has no data field")


def _unrolled(items: tuple[Item, ...]) -> Iterator[Item]:
    for item in items:
        if isinstance(item, Group):
            for _ in range(item.repeat):
                yield from _unrolled(item.items)
        else:
            yield item
