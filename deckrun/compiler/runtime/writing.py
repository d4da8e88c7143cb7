"""Empty the queue of WRITEs.

The queue holds a tag and a word for each value. What a FORMAT statement does with one list of
types is worked out once, as a plan. A row of plain numbers for the printer then goes to the spool,
which formats rows in bulk as it does for the restored programs.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, cast

from deckrun.compiler import limits
from deckrun.compiler.dialect import Extension
from deckrun.compiler.protocol import BEGIN, END, Fault, Site, Transfer
from deckrun.compiler.runtime import free_output
from deckrun.compiler.runtime.faults import RunError, where
from deckrun.compiler.runtime.fields import Editor, Fields
from deckrun.compiler.runtime.memory import address_of
from deckrun.compiler.runtime.state import State
from deckrun.compiler.runtime.units import Printer
from deckrun.compiler.types import DOUBLE, INTEGER, TYPELESS, TYPES, Type
from deckrun.fortran_io.control import LONGEST_KEPT_LIST, Format, Mark, PlacedText, Slot
from deckrun.fortran_io.spool import warn_of_overflow
from deckrun.fortran_io.write import Form

_HEADING = 2  # BEGIN and UNIT
_ALIKE = re.compile(b"([^%c]*+%c)\\1*+" % (END, END))  # WRITEs with the same list of types
_MOST_PLANS = 10_000
_ITEMS_BETWEEN_LOOKS = 1000  # at the clock
_PLAIN = {float, int}


class _Plan(NamedTuple):
    form: Form
    editors: Sequence[Editor]
    lines: int
    size: int  # of its records, at most


class Writer:
    def __init__(self, state: State) -> None:
        self._state, self._machine = state, state.machine
        self._fields = Fields(state.machine, state.warn)
        rules = state.machine.fix_ups
        self._line_width = (rules and rules.line_width) or math.inf
        self._plans: dict[tuple[int, bytes, int], _Plan | None] = {}
        self._tags, self._words = bytearray(), bytearray()  # of a WRITE that has not ended

    @property
    def is_under_way(self) -> bool:
        return bool(self._tags)

    def take(self, new_tags: memoryview, new_words: memoryview) -> None:
        self._tags += new_tags
        self._words += new_words
        ended = self._tags.rfind(END, len(self._tags) - len(new_tags)) + 1
        if not ended:
            if len(self._words) > limits.TAPE_BYTES:
                raise RunError(f"one WRITE passes the limit of {limits.TAPE_BYTES >> 20} MiB")
            return
        tags, words = bytes(self._tags[:ended]), memoryview(self._words[: 8 * ended]).cast("Q")
        del self._tags[:ended], self._words[: 8 * ended]
        for run in _ALIKE.finditer(tags):
            length, rows = len(run[1]), words[run.start() : run.end()]
            if not (len(rows) > length and self._print(run[1], rows)):
                for start in range(0, len(rows), length):
                    self._write(run[1], rows[start : start + length])

    def abandon(self) -> None:
        """Print the lines that were complete, after a fault in the list of a WRITE."""
        tags, words = bytes(self._tags), memoryview(self._words[:]).cast("Q")
        self._tags.clear()
        if len(tags) <= _HEADING or BEGIN in tags[1:]:
            return
        state = self._state
        site = state.sites[words[0]]
        if format := self._format_for_printer(site, words[1]):
            items = self._items(tags[_HEADING:], words[_HEADING:])
            for record, _ in pairwise(self._formatted(format, site, items, self._line_width)):
                state.units.printer.write(record)

    def _format_for_printer(self, site: Site, unit: int) -> Format | None:
        """Return a WRITE's FORMAT statement, if it has one and its unit is the printer."""
        assert site.transfer
        return site.transfer.format if self._is_printed(site.transfer, _signed(unit)) else None

    def _is_printed(self, transfer: Transfer, unit: int) -> bool:
        return transfer.medium == "unit" and isinstance(self._state.units[unit], Printer)

    def _print(self, tags: bytes, words: memoryview) -> bool:
        """Put one WRITE or several like it on the spool, and say whether that could be done."""
        state, length = self._state, len(tags)
        state.site, unit = words[0], words[1]
        key = state.site, tags[_HEADING:-1], unit
        plan = self._plans[key] if key in self._plans else self._new_plan(key)
        if not plan or len({*words[::length]}) > 1 or len({*words[1::length]}) > 1:
            return False
        columns = [
            list(map(edit, words[index::length]))
            for index, edit in enumerate(plan.editors, _HEADING)
        ]
        rows, printer = len(words) // length, state.units.printer
        is_plain = all(_PLAIN.issuperset(map(type, column)) for column in columns)
        if not (is_plain and printer.has_room(rows * plan.lines, rows * plan.size)):
            return False
        if columns:
            printer.spool.table(plan.form, *cast("list[list[float]]", columns))
        else:
            printer.spool.records(plan.form.fixed_text * rows)
        return True

    def _write(self, tags: bytes, words: memoryview) -> None:
        if BEGIN in tags[1:]:
            self._state.site = words[tags.rindex(BEGIN)]
            raise RunError("a function in the list of a WRITE may not write")
        if not self._print(tags, words):
            items = self._items(tags[_HEADING:-1], words[_HEADING:-1])
            self._write_slowly(self._state.sites[words[0]], _signed(words[1]), items)

    def _new_plan(self, key: tuple[int, bytes, int]) -> _Plan | None:
        """Plan a WRITE, if it prints a short list of numbers under a FORMAT that never changes."""
        number, tags, unit = key
        state, site = self._state, self._state.sites[number]
        if len(tags) > LONGEST_KEPT_LIST or BEGIN in tags or len(self._plans) > _MOST_PLANS:
            return None
        format, types = self._format_for_printer(site, unit), [TYPES[tag].part for tag in tags]
        is_plain = all(each is not TYPELESS and self._machine.size_of(each) <= 8 for each in types)
        self._plans[key] = None
        if format and is_plain and format not in state.formats_read:
            records = list(format.records(len(tags)))
            edits = [part.edit for record in records for part in record if isinstance(part, Slot)]
            size = sum(max((part.end for part in each), default=0) for each in records)
            if any(part.end > self._line_width for record in records for part in record):
                return None
            form = Form(format, _value_name(site), style=self._machine.style)
            editors = list(map(self._fields.editor, types, edits))
            # Text, and numbers too long for a float, are never formatted in bulk.
            if all(type(edit(0)) in _PLAIN for edit in editors):
                self._plans[key] = _Plan(form, editors, len(records), size)
        return self._plans[key]

    def _items(self, tags: bytes, words: memoryview) -> Iterator[tuple[Type, int]]:
        """Pair each type with its bits, joining the two words of a long number."""
        long_tags = {tag for tag in set(tags) if self._machine.size_of(TYPES[tag].part) > 8}
        pairs = zip(tags, words, strict=True)
        for count, (tag, word) in enumerate(pairs):
            if tag in long_tags:
                word |= next(pairs, (tag, 0))[1] << 64
            if not count % _ITEMS_BETWEEN_LOOKS:
                self._state.check_interrupt()
            yield TYPES[tag], word

    def _write_slowly(self, site: Site, unit: int, items: Iterator[tuple[Type, int]]) -> None:
        state, transfer = self._state, site.transfer
        assert transfer
        write = self._destination(transfer, unit)
        width = self._line_width if self._is_printed(transfer, unit) else math.inf
        for record in self._records(site, transfer, items, width):
            write(record)
            state.check_interrupt()

    def _destination(self, transfer: Transfer, unit: int) -> Callable[[str | bytes], None]:
        state, where_to = self._state, self._state.prepared[1]
        if transfer.medium == "direct":
            return state.units.direct_file(unit, where_to).write
        if transfer.medium == "unit":
            return state.units[unit].write
        address, characters = address_of(where_to), self._machine.characters

        def encode(record: str | bytes) -> None:
            nonlocal address
            if len(record) > unit:
                raise RunError(f"ENCODE has made {len(record)} characters, with room for {unit}")
            state.memory.check(address, characters.size(unit))
            state.memory.write(address, characters.encode(str(record), characters.size(unit)))
            address += characters.size(unit)

        return encode

    def _records(
        self, site: Site, transfer: Transfer, items: Iterator[tuple[Type, int]], width: float
    ) -> Iterator[str | bytes]:
        state, machine = self._state, self._machine
        if transfer.editing == "none":
            yield b"".join(
                machine.text_words(state.sites[bits].subject)
                if type is TYPELESS
                else machine.to_bytes(type, bits)
                for type, bits in items
            )
        elif transfer.editing == "list":
            listed = (
                state.sites[bits].subject if type is TYPELESS else (type, bits)
                for type, bits in items
            )
            yield from free_output.list_directed(machine, listed)
        elif transfer.editing == "namelist":
            yield from free_output.namelist(
                state.memory, transfer.group, state.members_of(transfer)
            )
        else:
            format = transfer.format or state.memory.format_at(state.prepared[0])
            yield from self._formatted(format, site, items, width)

    def _formatted(
        self, format: Format, site: Site, items: Iterator[tuple[Type, int]], width: float
    ) -> Iterator[str]:
        texts = self._state.texts_read.get(format, {})
        record, item = "", next(items, None)
        margin = 0  # the columns of this record that earlier lines have taken
        for step in format.steps():
            if step is Mark.NEW_RECORD:
                yield record.rstrip(" ")
                record, margin = "", 0
                continue
            if isinstance(step, PlacedText):
                text = texts.get(step.text.column, step.text.text)
            elif not item:
                break
            elif isinstance(step, Slot):
                text, item = self._field(*item, step, site), next(items, None)
            else:
                continue
            if step.end - margin > width and self._state.faults:
                yield record.rstrip(" ")
                self._state.faults.report(Fault.LONG_LINE)
                record, margin = "", step.start
            start = max(step.start - margin, 0)
            record = record[:start].ljust(start) + text + record[start + len(text) :]
        yield record.rstrip(" ")

    def _field(self, type: Type, bits: int, slot: Slot, site: Site) -> str:
        state, machine, width = self._state, self._machine, slot.edit.width
        if type is TYPELESS:
            text = state.sites[bits].subject
            if Extension.TEXT_IN_WORDS in machine.extensions:
                text = machine.characters.decode(machine.text_words(text))
            if slot.edit.letter in "AG":
                return text[:width].rjust(width)
            type, bits = INTEGER, machine.to_bits(machine.text_words(text)[: machine.integers.size])
        value = self._fields.editor(type.part, slot.edit)(bits)
        style = machine.style.for_double() if type.part is DOUBLE else machine.style
        edited = style.edit(value, slot.edit, slot.scale)
        if edited is None and not isinstance(value, str):
            near = float(value) if -1e308 < value < 1e308 else math.inf
            warn_of_overflow(state.messages, _value_name(site), slot, near, style)
        return edited or style.too_wide(value, slot.edit, slot.scale)


def _value_name(site: Site) -> str:
    return f"a value written by {where(site)}"


def _signed(word: int) -> int:
    return word - (word >> 63 << 64)
