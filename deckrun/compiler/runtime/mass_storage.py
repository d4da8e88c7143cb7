"""CDC's mass storage routines: records that are found by a number or a name.

The index is an array of the job's own, which holds where each record lies. A job may save it as a
record and work under another, a sub-index. So the address is kept in that array, as the real
library kept it. Its first word is unused. A number index then has a word for each record, and a
name index has two: the name, and the address.
"""

from typing import NamedTuple

from deckrun.compiler.runtime.arguments import Argument
from deckrun.compiler.runtime.faults import RunError
from deckrun.compiler.runtime.state import State
from deckrun.compiler.types import INTEGER


class _Index(NamedTuple):
    array: Argument
    length: int
    has_names: bool


class _File:
    def __init__(self) -> None:
        self.records: list[bytes] = []  # a record's address is its place here, counted from 1
        self.index: _Index | None = None  # None while the file is closed
        self.saved_index = b""
        self.has_sub_indexes = False


class MassStorage:
    def __init__(self, state: State) -> None:
        self._state, self._word = state, state.machine.integers.size
        self._files: dict[int, _File] = {}

    def open(self, unit: Argument, array: Argument, length: Argument, kind: Argument) -> None:
        file = self._files.setdefault(unit.integer(), _File())
        file.index = self._index(array, length, kind)
        size = file.index.length * self._word
        array.write(file.saved_index[:size].ljust(size, b"\0"))

    def set_index(self, unit: Argument, array: Argument, length: Argument, kind: Argument) -> None:
        file, index = self._opened(unit)
        file.index, file.has_sub_indexes = self._index(array, length, kind), True
        if not kind.is_given:
            file.index = file.index._replace(has_names=index.has_names)

    def close(self, unit: Argument) -> None:
        if (file := self._files.get(unit.integer())) and (index := file.index):
            file.saved_index, file.index = index.array.read(index.length * self._word), None

    def write(
        self, unit: Argument, words: Argument, count: Argument, key: Argument, in_place: Argument
    ) -> None:
        file, index = self._opened(unit)
        data, entry = words.read(self._size(count)), self._entry(index, key, may_add=True)
        address = index.array.integer(entry)
        # With one index, nothing else can lead to the old record, so its space is used again.
        may_replace = not file.has_sub_indexes or (in_place.is_given and in_place.integer())
        if may_replace and 1 <= address <= len(file.records):
            self._state.units.quota.exchange([file.records[address - 1]], data)
            file.records[address - 1] = data
        else:
            self._state.units.quota.exchange([], data)
            file.records.append(data)
            index.array.set(INTEGER, len(file.records), entry)

    def read(self, unit: Argument, words: Argument, count: Argument, key: Argument) -> None:
        file, index = self._opened(unit)
        address = index.array.integer(self._entry(index, key, may_add=False))
        if not 1 <= address <= len(file.records):
            raise RunError(
                f"READMS asks for record {self._shown(index, key)}, which was never written"
            )
        words.write(file.records[address - 1][: self._size(count)])

    def _opened(self, unit: Argument) -> tuple[_File, _Index]:
        file = self._files.get(unit.integer())
        if not (file and file.index):
            raise RunError(f"unit {unit.integer()} is not open for mass storage; OPENMS opens it")
        return file, file.index

    def _index(self, array: Argument, length: Argument, kind: Argument) -> _Index:
        array.read(self._size(length))  # which fails if it is not all in storage
        return _Index(array, length.integer(), kind.is_given and kind.integer() != 0)

    def _size(self, count: Argument) -> int:
        if count.integer() < 1:
            raise RunError(f"a length for mass storage is {count.integer()} words")
        return count.integer() * self._word

    def _entry(self, index: _Index, key: Argument, may_add: bool) -> int:
        """Return the element of the index that holds a record's address."""
        if not index.has_names:
            if not 1 <= key.integer() < index.length:
                raise RunError(
                    f"the index has records 1 to {index.length - 1}, and no {key.integer()}"
                )
            return key.integer()
        name, word = key.read(self._word), self._word
        for element in range(1, index.length - 1, 2):
            held = index.array.read(word, element * word)
            if may_add and not any(held):
                index.array.write(name, element * word)
            if held == name or not any(held):
                return element + 1
        raise RunError(f"the index is full, and has no record {self._shown(index, key)}")

    def _shown(self, index: _Index, key: Argument) -> str:
        if index.has_names:
            return key.text(self._state.machine.characters.count(self._word)).strip()
        return str(key.integer())
