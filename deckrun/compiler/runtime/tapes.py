"""Tapes and disk files, held in memory.

A tape is a list of records with a position. The reader is a tape that cannot be written, and a
file that the user names is a tape that starts with the file's lines.
"""

import struct
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from deckrun.cards.card import Card
from deckrun.compiler import limits
from deckrun.compiler.runtime.faults import BadRecordError, EndOfFileError, RunError

Record = Card | str | bytes | None  # None is a mark that ends a file

_RECORD_OVERHEAD = 64  # bytes that Python spends on each, so that empty ones count too
_LENGTH = struct.Struct("<i")  # before and after an unformatted record in a file, as in gfortran


class NamedFile(NamedTuple):
    path: Path
    read: Callable[[bool], Sequence[Record]]  # given whether it is to be read as text


class Quota:
    """What all the tapes have left."""

    def __init__(self) -> None:
        self._left = limits.TAPE_BYTES

    def release(self, records: Sequence[Record]) -> None:
        self._left += sum(map(_size, records))

    def exchange(self, old: Sequence[Record], new: Record) -> None:
        self.release(old)
        self._left -= _size(new)
        if self._left < 0:
            raise RunError(f"the tapes hold more than the limit of {limits.TAPE_BYTES >> 20} MiB")


def _size(record: Record) -> int:
    return _RECORD_OVERHEAD + (len(record) if isinstance(record, str | bytes) else 0)


class Tape:
    def __init__(
        self,
        name: str,
        quota: Quota,
        records: Sequence[Record] = (),
        file: NamedFile | None = None,
    ) -> None:
        self.name, self.records, self.file = name, list(records), file
        self.position = self.furthest = self.written = 0
        self.is_reader = self.was_read = False
        self.has_untested_end = False
        self.is_opened = False  # by an OPEN, which may have expected a file to be there
        self._quota, self._is_loaded = quota, file is None

    @property
    def is_blank(self) -> bool:
        """Tell whether nothing was ever put on it, by the job or by the user."""
        return not (self.records or self.file or self.is_reader)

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

    def erase(self) -> None:
        if not self.is_reader:
            self._quota.release(self.records)
            self.records, self.written = [], 0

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
        self, name: str, quota: Quota, count: int, size: int, point: Callable[[int], None]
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
