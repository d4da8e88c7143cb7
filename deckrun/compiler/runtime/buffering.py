"""CDC's BUFFER IN and BUFFER OUT. Each moves one record, and here it is done at once."""

from deckrun.cards.card import Card
from deckrun.compiler.runtime.arguments import Argument
from deckrun.compiler.runtime.faults import EndOfFileError, RunError
from deckrun.compiler.runtime.state import State
from deckrun.compiler.types import INTEGER, REAL

_CODED = 0  # the mode for text; any other is binary
_READY, _END_OF_FILE = -1, 0  # the values of UNIT
_CARD_COLUMNS = 80


class Buffering:
    def __init__(self, state: State) -> None:
        self._state, self._word = state, state.machine.integers.size
        self._characters = state.machine.characters
        self._statuses: dict[int, int] = {}
        self._lengths: dict[int, int] = {}

    def write(self, unit: Argument, mode: Argument, first: Argument, last: Argument) -> None:
        data = first.read(self._size(first, last))
        record = self._characters.decode(data).rstrip() if mode.integer() == _CODED else data
        self._state.units[unit.integer()].write(record)
        self._finish(unit, _READY, len(data))

    def read(self, unit: Argument, mode: Argument, first: Argument, last: Argument) -> None:
        state, room = self._state, self._size(first, last)
        tape = state.units.tape_to_read(unit.integer())
        try:
            record = tape.read(as_text=mode.integer() == _CODED)
        except EndOfFileError:
            if advice := state.units.advice_if_empty(tape):
                state.warn(f"BUFFER IN meets the end of {tape.name} at once: {advice}")
            self._finish(unit, _END_OF_FILE, 0)
            return
        if isinstance(record, Card):
            record = record.text.ljust(_CARD_COLUMNS)
        data = state.machine.text_words(record) if isinstance(record, str) else record
        first.write(data[:room])
        self._finish(unit, _READY, min(len(data), room))

    def status(self, result: Argument, unit: Argument) -> None:
        result.set(REAL, self._statuses.get(unit.integer(), _READY))

    def length(self, result: Argument, unit: Argument) -> None:
        result.set(INTEGER, self._lengths.get(unit.integer(), 0))

    def _size(self, first: Argument, last: Argument) -> int:
        if last.address < first.address:
            raise RunError("the last word of the buffer comes before its first")
        return last.address - first.address + self._word

    def _finish(self, unit: Argument, status: int, size: int) -> None:
        self._statuses[unit.integer()], self._lengths[unit.integer()] = status, size // self._word
