"""A READ, which is given an item at a time, since a later one may depend on an earlier."""

import re
from collections.abc import Callable
from typing import Protocol

from deckrun.cards.card import TAB_STOP, Card
from deckrun.compiler.protocol import Fault, Status, Transfer
from deckrun.compiler.runtime import free_input
from deckrun.compiler.runtime.faults import BadRecordError, EndOfFileError, RunError
from deckrun.compiler.runtime.fields import Fields, exact
from deckrun.compiler.runtime.fix_ups import FaultLog
from deckrun.compiler.runtime.memory import address_of
from deckrun.compiler.runtime.state import State
from deckrun.compiler.runtime.tapes import Tape
from deckrun.compiler.types import TYPES, Type
from deckrun.diagnostics import Place
from deckrun.fortran_io.control import Format, Mark, PlacedText, Slot
from deckrun.fortran_io.fields import FieldError, clean
from deckrun.fortran_io.layout import columns_of

NextRecord = Callable[[], Card | str | bytes]

_NUMERIC = "IFEDG"
_BAD_IN_INTEGER, _BAD_IN_REAL = re.compile("[^-+0-9 ]"), re.compile("[^-+0-9 .EDed]")


class _Editing(Protocol):
    def items(self, type: Type, address: int, count: int, name: str) -> None: ...
    def finish(self) -> None: ...


class ListReader:
    def __init__(self, state: State, blanks_are_zeros: bool) -> None:
        self._state, self._blanks_are_zeros = state, blanks_are_zeros
        self._transfer: Transfer | None = None
        self._editing: _Editing | None = None
        self._tape: Tape | None = None
        self._status = Status.DONE

    def begin(self, unit: int) -> int:
        if self._transfer:
            raise RunError("a function in the list of a READ may not read")
        self._transfer, self._status = self._state.sites[self._state.site].transfer, Status.DONE
        return self._guarded(self._open, unit)

    def items(self, tag: int, address: int, count: int) -> int:
        assert self._editing
        state, type = self._state, TYPES[tag]
        state.memory.check(address, max(count, 0) * state.machine.size_of(type))
        name = state.sites[state.site].subject
        return self._guarded(self._editing.items, type, address, max(count, 0), name)

    def end(self) -> int:
        if self._status is Status.DONE and self._editing:
            self._guarded(self._editing.finish)
        self._transfer = self._editing = self._tape = None
        return self._status

    def _open(self, unit: int) -> None:
        state, transfer = self._state, self._transfer
        assert transfer
        next_record = self._source(transfer, unit)
        if transfer.editing == "none":
            self._editing = _Unformatted(state, next_record)
        elif transfer.editing == "list":
            self._editing = free_input.ListDirected(state, next_record)
        elif transfer.editing == "namelist":
            free_input.read_namelist(state, next_record, transfer)
        elif transfer.editing != "find":
            format = transfer.format or state.memory.format_at(state.prepared[0])
            self._editing = _Formatted(state, next_record, format, self._blanks_are_zeros)

    def _source(self, transfer: Transfer, unit: int) -> NextRecord:
        state, as_text = self._state, transfer.editing != "none"
        if transfer.medium == "storage":
            return _in_storage(state, address_of(state.prepared[1]), unit)
        if transfer.medium == "direct":
            read = state.units.direct_file(unit, state.prepared[1]).read
        else:
            self._tape = tape = state.units.tape_to_read(unit)
            if tape.has_untested_end:
                raise self._past_the_end(tape)
            read = tape.read

        def next_record() -> Card | str | bytes:
            state.check_interrupt()
            return read(as_text)

        return next_record

    def _guarded(self, action: Callable[..., None], *arguments: object) -> int:
        assert self._transfer
        try:
            action(*arguments)
        except EndOfFileError:
            self._meet_end()
        except BadRecordError:
            if not self._transfer.has_error_branch:
                raise
            self._status = Status.ERROR
        return self._status

    def _meet_end(self) -> None:
        """Handle the end of a file. On the CDC a READ with no END= goes on, and EOF tells."""
        state, tape = self._state, self._tape
        assert tape and self._transfer
        if not self._transfer.has_end_branch:
            if not state.tests_for_end:
                raise self._past_the_end(tape)
            tape.has_untested_end = True
        if advice := state.units.advice_if_empty(tape):
            state.warn(f"this READ meets the end of {tape.name} at once: {advice}")
        self._status = Status.END

    def _past_the_end(self, tape: Tape) -> RunError:
        if advice := self._state.units.advice_if_empty(tape):
            return RunError(f"this READ meets the end of {tape.name} at once: {advice}")
        cards = [each for each in tape.records[: tape.position] if isinstance(each, Card)]
        if cards:
            return RunError(
                f"this READ goes past the last card, card {cards[-1].number} of {cards[-1].file}"
            )
        if tape.is_reader:
            return RunError("this READ goes past the last card: the job has no data")
        return RunError(f"this READ goes past the end of {tape.name}")


def _in_storage(state: State, address: int, length: int) -> NextRecord:
    characters = state.machine.characters
    if length < 1:
        raise RunError(f"DECODE is given a length of {length}")

    def next_record() -> str:
        nonlocal address
        data = state.memory.read(address, characters.size(length))
        address += len(data)
        return characters.decode(data)[:length]

    return next_record


class _Unformatted:
    def __init__(self, state: State, next_record: NextRecord) -> None:
        record = next_record()
        assert isinstance(record, bytes)
        self._state, self._record, self._position = state, record, 0

    def items(self, type: Type, address: int, count: int, name: str) -> None:
        end = self._position + count * self._state.machine.size_of(type)
        if end > len(self._record):
            raise BadRecordError(f"the list is longer than the record, which ends within {name}")
        self._state.memory.write(address, self._record[self._position : end])
        self._position = end

    def finish(self) -> None:
        return


class _Formatted:
    def __init__(
        self, state: State, next_record: NextRecord, format: Format, blanks_are_zeros: bool
    ) -> None:
        self._state, self._next_record, self._format = state, next_record, format
        self._fields, self._blanks_are_zeros = Fields(state.machine, state.warn), blanks_are_zeros
        self._steps = format.steps()
        self._advance()

    def items(self, type: Type, address: int, count: int, name: str) -> None:
        size = self._state.machine.size_of(type.part)
        for index in range(count * (2 if type.kind == "complex" else 1)):
            slot = self._next_slot(has_item=True)
            assert slot
            self._state.memory.write(address + index * size, self._read(type.part, slot, name))

    def finish(self) -> None:
        self._next_slot(has_item=False)

    def _advance(self) -> None:
        record = self._next_record()
        self._shift = 0  # the columns by which commas have brought the later fields forward
        self._has_commas = False
        self._card = record if isinstance(record, Card) else None
        self._text = record.text if isinstance(record, Card) else str(record)
        if self._card and (tab := self._card.first_tab):
            message = (
                f"column {tab} holds a tab, which no card could; it is taken as blanks up to the "
                f"next multiple of {TAB_STOP} columns"
            )
            self._state.messages.warn("tab", message, self._card.place(tab))

    def _next_slot(self, has_item: bool) -> Slot | None:
        for step in self._steps:
            if isinstance(step, PlacedText):
                texts = self._state.texts_read.setdefault(self._format, {})
                texts[step.text.column] = self._field(
                    step.start - self._shift, step.end - self._shift
                )
            elif step is Mark.NEW_RECORD:
                self._advance()
            elif not has_item:
                break
            elif isinstance(step, Slot):
                return step
        return None

    def _field(self, start: int, end: int) -> str:
        return self._text[start:end].ljust(end - start)

    def _as_punched(self, slot: Slot) -> Slot:
        """Find a field on the card. A comma ends a number, and the next field starts after it."""
        start, end = slot.start - self._shift, slot.end - self._shift
        comma = self._text.find(",", start, end)
        if comma >= 0 and slot.edit.letter in _NUMERIC and not self._format.has_tabs:
            self._shift += end - comma - 1
            end, self._has_commas = comma, True
            if not self._state.messages.has("comma"):
                message = "a comma ends this field, as the later libraries allowed"
                place = self._card.place(start + 1, comma + 1) if self._card else None
                self._state.messages.note(message, "comma", place)
        # Whoever typed commas did not count columns, so the blanks there are no zeros.
        return slot._replace(start=start, end=end, zeros=False) if self._has_commas else slot

    def _place(self, slot: Slot) -> Place | None:
        return self._card.place(slot.start + 1, slot.end) if self._card else None

    def _read(self, type: Type, slot: Slot, name: str) -> bytes:
        slot = self._as_punched(slot)
        field = self._field(slot.start, slot.end)
        if self._state.faults and slot.edit.letter in _NUMERIC and type.kind != "logical":
            field = self._fixed_up(field, slot, name, self._state.faults)
        zeros = self._blanks_are_zeros if slot.zeros is None else slot.zeros
        try:
            data = self._fields.read(type, slot, field, zeros)
        except FieldError as error:
            raise BadRecordError(
                f"{name}, {columns_of(slot)}, {error}", self._place(slot)
            ) from None
        if self._card and slot.edit.letter in _NUMERIC:
            self._state.note_input(type, data)
            if zeros and " " in field.lstrip():
                self._doubt_blanks(slot, field, name)
        return data

    def _fixed_up(self, field: str, slot: Slot, name: str, faults: FaultLog) -> str:
        """Read each bad character as 0, as IBM's libraries did. An & is the 026's plus."""
        field = field.replace("&", "+")
        bad = _BAD_IN_INTEGER if slot.edit.letter == "I" else _BAD_IN_REAL
        for character in bad.findall(field):
            detail = f"{name}, {columns_of(slot)}, holds the bad character {character}"
            faults.report(Fault.BAD_CHARACTER, detail=detail, place=self._place(slot))
        return bad.sub("0", field)

    def _doubt_blanks(self, slot: Slot, field: str, name: str) -> None:
        try:
            read, other = (
                exact(clean(field, slot.edit, slot.scale, each)) for each in (True, False)
            )
        except FieldError:
            return
        if read != other and slot.zeros is None:
            message = (
                f"{name}, {columns_of(slot)}, holds {field!r}, whose blanks count as zeros and "
                "change its value; --blanks ignore passes over them"
            )
            self._state.messages.warn("blanks", message, self._place(slot))
