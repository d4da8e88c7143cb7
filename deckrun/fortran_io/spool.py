"""The output unit that programs write to.

WRITEs wait here, sorted by FORMAT, until enough have gathered to be worth formatting in bulk. So a
thousand short cases cost about as much as one long table, and a small job never loads numpy.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING, Any, TypeAlias

from deckrun.diagnostics import Messages
from deckrun.fortran_io.control import Slot
from deckrun.fortran_io.numbers import Printable
from deckrun.fortran_io.styles.style import NumberStyle
from deckrun.fortran_io.write import Form

if TYPE_CHECKING:
    from deckrun.fortran_io.bulk import Floats

SpooledColumn: TypeAlias = "Sequence[Printable] | Floats"
# A row of values or a table's columns; what warnings are about; its position among the pieces.
_Waiting: TypeAlias = tuple[tuple[Any, ...], str, int]

_FLUSH_AT_VALUES = 128_000
_LEAST_BULK_VALUES, _LEAST_BULK_ROWS = 10_000, 24  # in the whole spool, and under one FORMAT


class Spool:
    def __init__(self, emit: Callable[[str], None], messages: Messages) -> None:
        """Take `emit`, which is given runs of whole records, with carriage control."""
        self._emit = emit
        self._messages = messages
        self._pieces: list[str] = []
        # By form, the length of a row, and whether they are tables.
        self._waiting: dict[tuple[Form, int, bool], list[_Waiting]] = defaultdict(list)
        self._values = 0
        self.subject = ""  # what warnings are about, such as "case 2: "

    def write(self, form: Form, *values: Printable) -> None:
        if values:
            self._waiting[form, len(values), False].append(
                (values, self.subject, len(self._pieces))
            )
        self._add("" if values else form.fixed_text, len(values))

    def table(self, form: Form, *columns: SpooledColumn) -> None:
        """Do one WRITE for each row. The columns must not be changed afterwards."""
        if rows := len(columns[0]):
            self._waiting[form, len(columns), True].append(
                (columns, self.subject, len(self._pieces))
            )
            self._add("", rows * len(columns))
        if rows * len(columns) >= _LEAST_BULK_VALUES:
            self.flush()  # rather than copy a long table to join it to the next

    def records(self, text: str) -> None:
        """Print finished records, each ended by LF."""
        self._add(text, 1)

    def flush(self) -> None:
        for (form, count, are_tables), waiting in self._waiting.items():
            if self._write_in_bulk(form, count, are_tables, waiting):
                continue
            for content, subject, position in waiting:
                overflow = partial(self._overflow, form, subject)
                rows = zip(*content, strict=True) if are_tables else [content]
                self._pieces[position] = "".join([form.write(row, overflow) for row in rows])
        text = "".join(self._pieces)
        self._pieces, self._waiting, self._values = [], defaultdict(list), 0
        if text:
            self._emit(text)

    def _add(self, piece: str, values: int) -> None:
        self._pieces.append(piece)
        self._values += values
        if self._values >= _FLUSH_AT_VALUES:
            self.flush()

    def _write_in_bulk(
        self, form: Form, count: int, are_tables: bool, waiting: list[_Waiting]
    ) -> bool:
        contents, subjects, positions = zip(*waiting, strict=True)
        last_rows = list(accumulate([len(each[0]) if are_tables else 1 for each in contents]))
        if self._values < _LEAST_BULK_VALUES or last_rows[-1] < _LEAST_BULK_ROWS:
            return False
        from deckrun.fortran_io import bulk

        if not bulk.can_write(form, count):
            return False

        def overflow(row: int, index: int, slot: Slot, value: Printable) -> None:
            self._overflow(form, subjects[bisect_right(last_rows, row)], index, slot, value)

        columns = zip(*contents, strict=True)
        text, ends = bulk.write_rows(
            form, list(map(_concatenated, columns) if are_tables else columns), overflow
        )
        start = 0
        for position, end in zip(
            positions, ends.take([k - 1 for k in last_rows]).tolist(), strict=True
        ):
            self._pieces[position] = text[start:end]
            start = end
        return True

    def _overflow(self, form: Form, subject: str, index: int, slot: Slot, value: Printable) -> None:
        assert not isinstance(value, str | None)
        warn_of_overflow(self._messages, form.name(index), slot, value, form.style, subject)


def warn_of_overflow(
    messages: Messages, name: str, slot: Slot, value: float, style: NumberStyle, subject: str = ""
) -> None:
    if math.isnan(value):
        problem = "is undefined (a divisor is 0, or the arithmetic broke down)"
    elif math.isinf(value):
        problem = "is too large to compute"
    else:
        decimals = slot.edit.decimals if slot.edit.letter == "F" else 0
        in_full = slot.edit.letter in "IF" and abs(value) < 1e15 and not slot.scale
        shown = f"{value:.{decimals}f}" if in_full else f"{value:.10g}"
        problem = f"is {shown}, which overflows {slot.edit}"
    message = f"{subject}{name} {problem}; the listing {style.sign_of_overflow}"
    messages.warn(("asterisks", name, math.isfinite(value)), message)


def _concatenated(columns: Sequence[SpooledColumn]) -> SpooledColumn:
    if len(columns) == 1:
        return columns[0]
    joined: list[Printable] = []
    for column in columns:
        joined.extend(column)
    return joined
