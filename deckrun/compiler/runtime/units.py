"""What each unit number stands for: the card reader, the printer, or a tape held in memory.

A tape is a list of records with a position. The reader is a tape that cannot be written, and a
file that the user names is a tape that starts with the file's lines. The job itself can name no
file.
"""

import struct
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from deckrun.cards.card import Card
from deckrun.compiler import limits
from deckrun.compiler.protocol import DEVICE_UNITS
from deckrun.compiler.runtime.faults import BadRecordError, EndOfFileError, RunError
from deckrun.diagnostics import Messages, counted
from deckrun.fortran_io.spool import Spool

Record = Card | str | bytes | None  # None is a mark that ends a file

PUNCH_UNIT = 7  # as IBM had it

_RECORD_OVERHEAD = 64  # bytes that Python spends on each, so that empty ones count too
_LENGTH = struct.Struct("<i")  # before and after an unformatted record in a file, as in gfortran


class NamedFile(NamedTuple):
    path: Path
    read: Callable[[bool], Sequence[Record]]  # given whether it is to be read as text


class Devices(NamedTuple):
    """What the user and the control cards have given the job."""

    cards: Sequence[Record]
    # "reader", "printer", cards of its own, or a file; any other name is a scratch tape's.
    units: Mapping[int, str | Sequence[Record] | NamedFile]


class Printer:
    name = "the printer"

    def __init__(self, emit: Callable[[str], None], messages: Messages) -> None:
        self.spool = Spool(emit, messages)
        self.lines = self._bytes = 0

    def has_room(self, lines: int, size: int) -> bool:
        """Count lines against the limits if they fit. The caller then puts them on the spool."""
        lines, size = self.lines + lines, self._bytes + size
        if fits := lines <= limits.PRINTED_LINES and size <= limits.PRINTED_BYTES:
            self.lines, self._bytes = lines, size
        return fits

    def write(self, record: str | bytes) -> None:
        if isinstance(record, bytes):
            raise RunError("the printer cannot take a WRITE with no FORMAT")
        if not self.has_room(1, len(record)):
            is_long = self.lines == limits.PRINTED_LINES
            limit = f"{self.lines:,} lines" if is_long else f"{limits.PRINTED_BYTES >> 20} MiB"
            raise RunError(f"it has printed the limit of {limit}")
        self.spool.records(record + "\n")


class _TapeQuota:
    """What all the tapes have left."""

    def __init__(self) -> None:
        self._left = limits.TAPE_BYTES

    def exchange(self, old: Sequence[Record], new: Record) -> None:
        self._left += sum(map(_size, old)) - _size(new)
        if self._left < 0:
            raise RunError(f"the tapes hold more than the limit of {limits.TAPE_BYTES >> 20} MiB")


def _size(record: Record) -> int:
    return _RECORD_OVERHEAD + (len(record) if isinstance(record, str | bytes) else 0)


class Tape:
    def __init__(
        self,
        name: str,
        quota: _TapeQuota,
        records: Sequence[Record] = (),
        file: NamedFile | None = None,
    ) -> None:
        self.name, self.records, self.file = name, list(records), file
        self.position = self.furthest = self.written = 0
        self.is_reader = self.was_read = False
        self.has_untested_end = False
        self._quota, self._is_loaded = quota, file is None

    def read(self, as_text: bool) -> Card | str | bytes:
        if not self._is_loaded and self.file:
            self.records, self._is_loaded = list(self.file.read(as_text)), True
            self.is_reader = True  # so that it is never overwritten
        self.was_read = True
        if self.position == len(self.records):
            raise EndOfFileError
        record, self.position = self.records[self.position], self.position + 1
        self.furthest = max(self.furthest, self.position)
        if record is None:
            raise EndOfFileError
        return _of_kind(record, as_text, self.name)

    def write(self, record: Record) -> None:
        """Write a record. What lay beyond it is lost, as on a real tape."""
        if self.is_reader:
            raise RunError(f"{self.name} is an input, and cannot be written")
        self._quota.exchange(self.records[self.position :], record)
        self.records[self.position :] = [record]
        self.position, self._is_loaded = self.position + 1, True
        self.written += record is not None

    def rewind(self) -> None:
        self.position, self.has_untested_end = 0, False

    def backspace(self) -> None:
        self.position, self.has_untested_end = max(self.position - 1, 0), False

    def end_file(self) -> None:
        self.write(None)

    def test_end(self) -> bool:
        has_met, self.has_untested_end = self.has_untested_end, False
        return has_met

    def as_file(self) -> bytes:
        def framed(record: Record) -> bytes:
            if isinstance(record, bytes):
                return _LENGTH.pack(len(record)).join([b"", record, b""])
            return f"{record}\n".encode() if isinstance(record, str) else b""

        return b"".join(map(framed, self.records))


def unformatted_records(data: bytes, name: str) -> list[Record]:
    records: list[Record] = []
    position, mark = 0, _LENGTH.size
    while position < len(data):
        before = data[position : position + mark]
        end = position + mark + int.from_bytes(before, "little")
        if len(before) < mark or data[end : end + mark] != before:
            raise RunError(f"{name} does not hold the records of a WRITE with no FORMAT")
        records.append(data[position + mark : end])
        position = end + mark
    return records


def _of_kind(record: Card | str | bytes, as_text: bool, name: str) -> Card | str | bytes:
    if as_text == isinstance(record, bytes):
        has, lacks = ("a", "none") if as_text else ("no", "one")
        raise BadRecordError(
            f"this READ has {has} FORMAT, but the record on {name} was made with {lacks}"
        )
    return record


class DirectFile:
    """DEFINE FILE's: numbered records of one greatest size."""

    def __init__(
        self, name: str, quota: _TapeQuota, count: int, size: int, point: Callable[[int], None]
    ) -> None:
        """Take `point`, which is told the number of the next record."""
        self.name, self._quota, self._point = name, quota, point
        self._count, self._size = count, size
        self._records: dict[int, str | bytes] = {}
        self._next = 1

    def seek(self, number: int) -> None:
        self._next = number
        self._point(number)

    def read(self, as_text: bool) -> Card | str | bytes:
        record = self._records.get(self._advance(), "" if as_text else b"")
        _of_kind(record, as_text, self.name)
        return (
            record.ljust(min(self._size, 1 << 16), b"\0") if isinstance(record, bytes) else record
        )

    def write(self, record: str | bytes) -> None:
        if len(record) > self._size:
            raise RunError(f"a record of {len(record)} bytes is too long for {self.name}")
        number = self._advance()
        self._quota.exchange([self._records[number]] if number in self._records else [], record)
        self._records[number] = record

    def _advance(self) -> int:
        if not 1 <= self._next <= self._count:
            raise BadRecordError(f"{self.name} has records 1 to {self._count}, and no {self._next}")
        self.seek(self._next + 1)
        return self._next - 1


class Units:
    def __init__(self, devices: Devices, printer: Printer) -> None:
        self.printer, self._quota = printer, _TapeQuota()
        self.reader = self._input("the card reader", devices.cards)
        self.direct: dict[int, DirectFile] = {}
        self._given = devices.units
        self._open: dict[int, Tape | Printer] = {}
        self._tapes: dict[object, Tape] = {}  # several units may share one
        self._numbers: dict[Tape, int] = {}

    def __getitem__(self, number: int) -> Tape | Printer:
        if number not in self._open:
            self._open[number] = self._opened(number)
        return self._open[number]

    def tape(self, number: int) -> Tape:
        found = self[number]
        if isinstance(found, Printer):
            raise RunError(f"unit {number} is the printer, and cannot be read")
        return found

    def define(self, number: int, count: int, size: int, point: Callable[[int], None]) -> None:
        self.direct.setdefault(
            number, DirectFile(f"unit {number}", self._quota, count, size, point)
        )

    def direct_file(self, number: int, record: int) -> DirectFile:
        if number not in self.direct:
            raise RunError(f"unit {number} has had no DEFINE FILE, so its records have no numbers")
        self.direct[number].seek(record)
        return self.direct[number]

    def advice_if_empty(self, tape: Tape) -> str:
        if tape.records or tape not in self._numbers or tape.file:
            return ""
        option = f"--unit {self._numbers[tape]}=reader"
        return f"nothing was written there; if it is the card reader, add {option}"

    def files_to_save(self) -> dict[Path, bytes]:
        tapes = self._tapes.values()
        return {tape.file.path: tape.as_file() for tape in tapes if tape.file and tape.written}

    def report_leftovers(self, messages: Messages, has_finished: bool) -> None:
        """Report output that nobody saw, and cards that nothing read."""
        for tape, number in self._numbers.items():
            if tape.written and not (tape.was_read or tape.file):
                messages.note(
                    f"{counted(tape.written, 'record')} went to {tape.name}, never read back; "
                    f"--unit {number}=printer prints them, and --unit {number}=FILE keeps them"
                )
        if has_finished:
            self._warn_of_unread_input(messages)

    def _warn_of_unread_input(self, messages: Messages) -> None:
        for tape in (self.reader, *self._tapes.values()):
            if tape.has_untested_end:
                message = f"a READ met the end of {tape.name} and read nothing, unnoticed"
                messages.warn(message, message)
            unread = [each for each in tape.records[tape.furthest :] if isinstance(each, Card)]
            if unread := [card for card in unread if card.text]:
                message = f"{counted(len(unread), 'card')} left unread from here on"
                messages.warn(("unread", tape.name), message, unread[0].underlined)

    def _input(self, name: str, records: Sequence[Record]) -> Tape:
        tape = Tape(name, self._quota, records)
        tape.is_reader = True
        return tape

    def _opened(self, number: int) -> Tape | Printer:
        if number == DEVICE_UNITS["punch"]:
            return self[PUNCH_UNIT]
        device = next((name for name, each in DEVICE_UNITS.items() if each == number), None)
        if not (device or 0 <= number <= limits.HIGHEST_UNIT):
            raise RunError(f"the unit is {number}, and units are from 0 to {limits.HIGHEST_UNIT}")
        given, name = device or self._given.get(number, f"TAPE{number}"), f"unit {number}"
        if given in ("reader", "printer"):
            return self.reader if given == "reader" else self.printer
        if isinstance(given, NamedFile):
            tape = self._tapes.setdefault(
                given.path, Tape(str(given.path), self._quota, file=given)
            )
        elif isinstance(given, str):
            tape = self._tapes.setdefault(given, Tape(name, self._quota))
        else:
            tape = self._tapes.setdefault(number, self._input(name, given))
        self._numbers.setdefault(tape, number)
        return tape
