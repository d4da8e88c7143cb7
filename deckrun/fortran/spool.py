"""The output unit that programs write to.

Tables wait here until enough rows have gathered to be worth formatting in bulk, so a thousand
short tables cost about as much as one long one, and a small job never has to load numpy.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING, TypeAlias

from deckrun.diagnostics import Messages
from deckrun.fortran.control import Slot
from deckrun.fortran.numbers import Value
from deckrun.fortran.write import Form

if TYPE_CHECKING:
    from deckrun.fortran.bulk import Floats

Column: TypeAlias = "Sequence[Value] | Floats"

_FLUSH_AT_LINES = 8192
_LEAST_BULK_ROWS = 200


@dataclass(slots=True)
class _Table:
    columns: tuple[Column, ...]
    subject: str
    position: int  # in the list of waiting pieces


class Spool:
    def __init__(self, emit: Callable[[str], None], messages: Messages) -> None:
        """`emit` is given runs of whole records, with carriage control in column 1."""
        self._emit = emit
        self._messages = messages
        self._pieces: list[str] = []
        self._tables: dict[tuple[Form, int], list[_Table]] = {}
        self._lines = 0
        self.subject = ""  # what warnings are about, such as "case 2: "

    def write(self, form: Form, *values: Value) -> None:
        self.records(form.write(values, partial(self._overflow, form, self.subject)))

    def records(self, text: str) -> None:
        """Print finished records, each ended by LF."""
        self._pieces.append(text)
        self._gathered(1)

    def table(self, form: Form, *columns: Column) -> None:
        """One WRITE for each row. The columns must not be changed afterwards."""
        if rows := len(columns[0]):
            table = _Table(columns, self.subject, len(self._pieces))
            self._tables.setdefault((form, len(columns)), []).append(table)
            self._pieces.append("")
            self._gathered(rows)

    def flush(self) -> None:
        for (form, _), tables in self._tables.items():
            if not self._write_in_bulk(form, tables):
                for table in tables:
                    overflow = partial(self._overflow, form, table.subject)
                    rows = zip(*table.columns, strict=True)
                    self._pieces[table.position] = "".join(form.write(r, overflow) for r in rows)
        text = "".join(self._pieces)
        self._pieces, self._tables, self._lines = [], {}, 0
        if text:
            self._emit(text)

    def _gathered(self, lines: int) -> None:
        self._lines += lines
        if self._lines >= _FLUSH_AT_LINES:
            self.flush()

    def _write_in_bulk(self, form: Form, tables: list[_Table]) -> bool:
        last_rows = list(accumulate(len(table.columns[0]) for table in tables))
        if last_rows[-1] < _LEAST_BULK_ROWS:
            return False
        from deckrun.fortran import bulk

        columns: Sequence[Column] = tables[0].columns
        if not bulk.can_write(form, len(columns)):
            return False
        if len(tables) > 1:
            parts = zip(*(table.columns for table in tables), strict=True)
            columns = [_concatenated(part) for part in parts]

        def overflow(row: int, index: int, slot: Slot, value: Value) -> None:
            self._overflow(form, tables[bisect_right(last_rows, row)].subject, index, slot, value)

        text, ends = bulk.write_rows(form, columns, overflow)
        start = 0
        for table, last_row in zip(tables, last_rows, strict=True):
            end = int(ends[last_row - 1])
            self._pieces[table.position] = text[start:end]
            start = end
        return True

    def _overflow(self, form: Form, subject: str, index: int, slot: Slot, value: Value) -> None:
        assert not isinstance(value, str | None)
        name = form.name(index)
        if math.isnan(value):
            problem = "is undefined (a divisor is 0, or the arithmetic broke down)"
        elif math.isinf(value):
            problem = "is too large to compute"
        else:
            decimals = slot.edit.decimals if slot.edit.letter == "F" else 0
            in_full = slot.edit.letter in "IF" and abs(value) < 1e15 and not slot.scale
            shown = f"{value:.{decimals}f}" if in_full else f"{value:.10g}"
            problem = f"is {shown}, which overflows {slot.edit}"
        message = f"{subject}{name} {problem}; the listing shows asterisks"
        self._messages.warn(("asterisks", name, math.isfinite(value)), message)


def _concatenated(columns: Sequence[Column]) -> list[Value]:
    joined: list[Value] = []
    for column in columns:
        joined.extend(column)
    return joined
