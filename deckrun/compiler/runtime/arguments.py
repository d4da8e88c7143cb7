"""The arguments of a library routine that is written in Python."""

from fractions import Fraction

from deckrun.compiler.runtime.faults import RunError
from deckrun.compiler.runtime.memory import Memory, address_of
from deckrun.compiler.types import INTEGER, REAL, Type


class Argument:
    """A variable, or an array from some element on. Elements are counted from 0."""

    def __init__(self, memory: Memory, word: int) -> None:
        self._memory, self._machine, self.address = memory, memory.machine, address_of(word)

    @property
    def is_given(self) -> bool:
        return bool(self.address)

    def integer(self, element: int = 0) -> int:
        return int(self.exact(INTEGER, element))

    def real(self, element: int = 0) -> float:
        number = self.exact(REAL, element)
        if not -1e300 < number < 1e300:
            raise RunError("an argument is too large for this routine")
        return float(number)

    def exact(self, type: Type, element: int = 0) -> Fraction | float:
        machine, size = self._machine, self._machine.size_of(type)
        return machine.decode(type, machine.to_bits(self.read(size, element * size)))

    def text(self, length: int) -> str:
        characters = self._machine.characters
        return characters.decode(self.read(characters.size(length)))[:length]

    def set(self, type: Type, number: Fraction | float, element: int = 0) -> None:
        try:
            data = self._machine.stored(type, Fraction(number))
        except OverflowError:
            raise RunError("overflow: a result is too large for the machine") from None
        self.write(data, element * len(data))

    def read(self, size: int, offset: int = 0) -> bytes:
        self._memory.check(self.address, 0)
        return self._memory.read(self.address + offset, size)

    def write(self, data: bytes, offset: int = 0) -> None:
        self._memory.check(self.address, 0)
        self._memory.write(self.address + offset, data)
