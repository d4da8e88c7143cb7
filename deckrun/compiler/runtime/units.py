"""What each unit number stands for: the card reader, the printer, or a tape.

Only the user can tie a unit to a file of the host. A file that an OPEN names is one more tape in
memory, which is empty unless the user has given that unit a file.
"""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from deckrun.cards.card import Card
from deckrun.cards.fortran_job import PRINTER, READER
from deckrun.compiler import limits
from deckrun.compiler.protocol import DEVICE_UNITS, Connection
from deckrun.compiler.runtime.faults import RunError
from deckrun.compiler.runtime.tapes import DirectFile, NamedFile, Quota, Record, Tape
from deckrun.diagnostics import Messages, counted
from deckrun.fortran_io.spool import Spool

READER_UNIT, PUNCH_UNIT = 5, 7  # as IBM had them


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


class Units:
    def __init__(self, devices: Devices, printer: Printer, messages: Messages) -> None:
        self.printer, self.quota, self._messages = printer, Quota(), messages
        self.reader = self._input("the card reader", devices.cards)
        self.direct: dict[int, DirectFile] = {}
        self._given = devices.units
        self._connected: dict[int, Tape | Printer] = {}
        self._tapes: dict[object, Tape] = {}  # several units may share one
        self._numbers: dict[Tape, int] = {}
        self._files: dict[str, Tape] = {}  # by the names that OPEN gave them
        self._scratch: set[Tape] = set()

    def __getitem__(self, number: int) -> Tape | Printer:
        if number not in self._connected:
            self._connected[number] = self._preconnected(number)
        return self._connected[number]

    def tape_to_read(self, number: int) -> Tape:
        tape = self.tape(number)
        if not tape.is_blank:
            return tape
        if tape.is_opened:
            raise RunError(self.not_supplied(number))
        if number == READER_UNIT and self.reader.records and not self.reader.was_read:
            # The control card that loaded the program could put INPUT in the place of any file.
            self._messages.note(
                f"the job reads unit {number}, which is not tied to the card reader and holds "
                "nothing, so it is given the deck's data"
            )
            self._connected[number] = self.reader
        return self.tape(number)

    def not_supplied(self, number: int) -> str:
        name = self.tape(number).name
        problem = f"{name} was not supplied, and OPEN never reads this computer's files"
        if isinstance(self._given.get(number), NamedFile):
            return f"{problem}; --unit gives only the first file that is opened on unit {number}"
        return f"{problem}; give it with --unit {number}=FILE"

    def open(self, number: int, connection: Connection) -> bool:
        """Connect a unit to a file, and tell whether that holds anything."""
        before = self[number]
        if isinstance(before, Printer) or before is self.reader:
            return True
        tape = self._file(connection.file, number) if connection.file else before
        if tape is not before or not tape.is_opened:
            tape.rewind()
        if connection.status == "SCRATCH":
            self._scratch.add(tape)
        self._connected[number], tape.is_opened = tape, True
        return not tape.is_blank

    def close(self, number: int, connection: Connection) -> None:
        tape = self[number]
        if isinstance(tape, Printer) or tape is self.reader:
            return
        if connection.status == "DELETE" or tape in self._scratch:
            tape.erase()
        self._scratch.discard(tape)
        tape.rewind()
        tape.is_opened = False
        del self._connected[number]

    def _file(self, name: str, number: int) -> Tape:
        """Find a file by its name. The first that a unit opens is what the user gave that unit."""
        if name not in self._files:
            own = self._preconnected(number)
            if isinstance(own, Tape) and not own.is_blank and own not in self._files.values():
                self._files[name] = own
            else:
                tape = Tape(f"the file {name}", self.quota)
                self._files[name] = self._tapes["OPEN", name] = tape
                self._numbers[tape] = number
        return self._files[name]

    def tape(self, number: int) -> Tape:
        found = self[number]
        if isinstance(found, Printer):
            raise RunError(f"unit {number} is the printer, and cannot be read")
        return found

    def define(self, number: int, count: int, size: int, point: Callable[[int], None]) -> None:
        self.direct.setdefault(number, DirectFile(f"unit {number}", self.quota, count, size, point))

    def direct_file(self, number: int, record: int) -> DirectFile:
        if number not in self.direct:
            raise RunError(f"unit {number} has had no DEFINE FILE, so its records have no numbers")
        self.direct[number].seek(record)
        return self.direct[number]

    def advice_if_empty(self, tape: Tape) -> str:
        if tape.records or tape not in self._numbers or tape.file:
            return ""
        option = f"--unit {self._numbers[tape]}"
        return (
            f"nothing was written there; if it is the card reader, add {option}=reader, "
            f"and if it is a file, {option}=FILE"
        )

    def files_to_save(self) -> dict[Path, bytes]:
        tapes = self._tapes.values()
        return {tape.file.path: tape.as_file() for tape in tapes if tape.file and tape.written}

    def report_leftovers(self, has_finished: bool) -> None:
        """Report output that nobody saw, and cards that nothing read."""
        for tape, number in self._numbers.items():
            if tape.written and not (tape.was_read or tape.file):
                self._messages.note(
                    f"{counted(tape.written, 'record')} went to {tape.name}, never read back; "
                    f"--unit {number}=printer prints them, and --unit {number}=FILE keeps them"
                )
        if has_finished:
            self._warn_of_unread_input()

    def _warn_of_unread_input(self) -> None:
        for tape in (self.reader, *self._tapes.values()):
            if tape.has_untested_end:
                message = f"a READ met the end of {tape.name} and read nothing, unnoticed"
                self._messages.warn(message, message)
            unread = [each for each in tape.records[tape.furthest :] if isinstance(each, Card)]
            if unread := [card for card in unread if card.text]:
                message = f"{counted(len(unread), 'card')} left unread from here on"
                self._messages.warn(("unread", tape.name), message, unread[0].underlined)

    def _input(self, name: str, records: Sequence[Record]) -> Tape:
        tape = Tape(name, self.quota, records)
        tape.is_reader = True
        return tape

    def _preconnected(self, number: int) -> Tape | Printer:
        if number == DEVICE_UNITS["punch"]:
            return self[PUNCH_UNIT]
        device = next((name for name, each in DEVICE_UNITS.items() if each == number), None)
        if not (device or 0 <= number <= limits.HIGHEST_UNIT):
            raise RunError(f"the unit is {number}, and units are from 0 to {limits.HIGHEST_UNIT}")
        given, name = device or self._given.get(number, f"TAPE{number}"), f"unit {number}"
        if given in (READER, PRINTER):
            return self.reader if given == READER else self.printer
        if isinstance(given, NamedFile):
            tape = self._tapes.setdefault(given.path, Tape(str(given.path), self.quota, file=given))
        elif isinstance(given, str):
            tape = self._tapes.setdefault(given, Tape(name, self.quota))
        else:
            tape = self._tapes.setdefault(number, self._input(name, given))
        self._numbers.setdefault(tape, number)
        return tape
