"""The job's storage, as Python sees it."""

from deckrun.cards.card import MAX_COLUMN
from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.protocol import ADDRESS_BITS, Executable
from deckrun.compiler.runtime.faults import RunError
from deckrun.fortran_io.control import Format
from deckrun.fortran_io.syntax import FormatError


def address_of(argument: int) -> int:
    return argument % (1 << ADDRESS_BITS)


class Memory:
    def __init__(self, storage: memoryview, executable: Executable, machine: Machine) -> None:
        self.machine, self._storage, self._executable = machine, storage, executable
        self._formats: dict[int, tuple[bytes, Format]] = {}
        self._loaded_overlay = 0

    def read(self, address: int, size: int) -> bytes:
        self.check(address, size)
        return bytes(self._storage[address : address + size])

    def write(self, address: int, data: bytes) -> None:
        self.check(address, len(data))
        self._storage[address : address + len(data)] = data

    def check(self, address: int, size: int) -> None:
        if not address:
            raise RunError("an argument is used here, but the call gave no data for it")
        if not 0 <= address <= address + size <= len(self._storage):
            raise RunError("this transfer reaches a wild address, outside the job's storage")

    def format_at(self, argument: int) -> Format:
        """Parse a FORMAT that the job has read or built, unless it is unchanged since last time."""
        address, characters = address_of(argument), self.machine.characters
        known = self._formats.get(address)
        if known and self.read(address, len(known[0])) == known[0]:
            return known[1]
        word = self.machine.integers.size
        size = min(characters.size(MAX_COLUMN), (len(self._storage) - address) // word * word)
        text = characters.decode(self.read(address, size))
        try:
            format = Format(text, self.machine.formats)
        except FormatError as error:
            shown = text[: max(error.column, 1) + 20].rstrip()[-60:]
            raise RunError(f"in the FORMAT {shown!r}, held in an array, {error}") from None
        self._formats[address] = self.read(address, characters.size(len(format.text))), format
        return format

    def load_overlay(self, number: int, may_be_kept: int) -> None:
        if may_be_kept and number == self._loaded_overlay:
            return
        self._loaded_overlay = number
        areas, initial = self._executable.overlays.get(number, ((), ()))
        for _, start, size in areas:
            self.write(start, bytes(size))
        for address, data in initial:
            self.write(address, data)
