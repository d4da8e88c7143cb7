"""READ with no FORMAT to give the columns: list-directed, and NAMELIST."""

import math
import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from deckrun.cards.card import Card
from deckrun.compiler.dialect import Extension
from deckrun.compiler.protocol import Member, Transfer
from deckrun.compiler.runtime.faults import BadRecordError
from deckrun.compiler.runtime.fields import exact
from deckrun.compiler.runtime.state import State
from deckrun.compiler.types import Type
from deckrun.fortran_io.fields import FieldError, clean
from deckrun.fortran_io.syntax import Edit

_REPEAT = re.compile(r"([0-9]{1,9})\*")
_QUOTED = re.compile(r"'((?:[^']|'')*+)'|\"([^\"]*)\"")
_HOLLERITH = re.compile(r"([0-9]{1,4})H")
_PART = re.compile(r"[^ ,()]+")  # of a complex number
_WORD = re.compile(r"[^ ,/$&]*")
_NAME = re.compile(r"([A-Z][A-Z0-9]*) *(?:\(([-+0-9, ]{1,80})\) *)?=", re.IGNORECASE)
_TRUTH = re.compile(r"\.?([TF]).*", re.IGNORECASE)
_OCTAL = re.compile(r"([0-7]{1,20})B")
_LONGEST_NUMBER = 255


class _Datum(NamedTuple):
    words: tuple[str, ...]  # a number or a truth, the halves of a complex number, or text
    is_text: bool
    span: tuple[int, int]


class _FreeValues:
    """Values with blanks or commas between. Two commas together leave an item as it is."""

    def __init__(self, state: State, next_record: Callable[[], Card | str | bytes]) -> None:
        self._state, self._next_record = state, next_record
        self.advance()

    def advance(self) -> None:
        record = self._next_record()
        self.card = record if isinstance(record, Card) else None
        self.text = record.text if isinstance(record, Card) else str(record)
        self.position = 0

    def error(self, message: str, span: tuple[int, int] | None = None) -> BadRecordError:
        start, end = span or (self.position, self.position + 1)
        return BadRecordError(message, self.card.place(start + 1, end) if self.card else None)

    def peek(self) -> str:
        """Return the next character that is not blank, on whichever card."""
        while not (rest := self.text[self.position :].lstrip(" ")):
            self.advance()
        self.position = len(self.text) - len(rest)
        return rest[0]

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self.text, self.position):
            self.position = match.end()
        return match

    def data(self, is_at_end: Callable[[], bool]) -> Iterator[_Datum | None]:
        follows_value = False
        while not is_at_end():
            if self.peek() == ",":
                self.position += 1
                if not follows_value:
                    yield None
                follows_value = False
                continue
            repeat = self.take(_REPEAT)
            datum, follows_value = self._datum(), True
            if not (datum or repeat):
                raise self.error(f"expected a value and found {self.peek()!r}")
            for _ in range(int(repeat[1]) if repeat else 1):
                yield datum

    def _datum(self) -> _Datum | None:
        start = self.position
        if match := self.take(_QUOTED):
            return _Datum((match[2] or (match[1] or "").replace("''", "'"),), True, match.span())
        if match := self.take(_HOLLERITH):
            self.position += int(match[1])
            return _Datum((self.text[match.end() : self.position],), True, (start, self.position))
        if self.text.startswith("(", start):
            return self._complex_datum()
        match = self.take(_WORD)
        return _Datum((match[0],), False, match.span()) if match and match[0] else None

    def _complex_datum(self) -> _Datum:
        """Take a pair in brackets. Either part may be on a later card."""
        start, card, parts = self.position, self.card, []
        self.position += 1
        for closer in ",)":
            self.peek()
            part = self.take(_PART)
            if not part or self.peek() != closer:
                raise self.error("a complex number is two numbers in brackets, as in (1.,2.)")
            parts.append(part[0])
            self.position += 1
        return _Datum(tuple(parts), False, (start if card is self.card else 0, self.position))

    def stored(self, datum: _Datum, type: Type, name: str, room: int = 1) -> bytes:
        """Convert a datum to bytes. Text may run on through `room` elements."""
        machine, first = self._state.machine, datum.words[0]
        size = machine.size_of(type)
        if datum.is_text:
            elements = max(math.ceil(machine.characters.size(len(first)) / size), 1)
            return machine.characters.encode(first, size * min(elements, room))
        if Extension.OCTAL in machine.extensions and (octal := _OCTAL.fullmatch(first)):
            bits = machine.integers.from_pattern(int(octal[1], 8), size)
            return bits.to_bytes(size, machine.byte_order)
        try:
            if len(datum.words) > 1 and type.kind != "complex":
                raise FieldError(f"is a complex number, but {name} is {type}")
            data = machine.stored(type, *(self._number(each, type) for each in datum.words))
        except FieldError as error:
            raise self.error(f"the value for {name} {error}", datum.span) from None
        except OverflowError:
            raise self.error(f"the value for {name} is too large for {type}", datum.span) from None
        if self.card:
            self._state.note_input(type, data)
        return data

    def _number(self, word: str, type: Type) -> Fraction | int:
        if type.kind == "logical":
            if not (match := _TRUTH.fullmatch(word)):
                raise FieldError(f"is {word!r}, which starts with neither T nor F")
            return match[1] in "Tt"
        if len(word) > _LONGEST_NUMBER or not re.search("[0-9]", word):
            raise FieldError(f"is {word[:20]!r}, which is no number")
        takes_reals = Extension.REAL_DATUM_FOR_INTEGER in self._state.machine.extensions
        letter = "I" if type.kind == "integer" and not takes_reals else "F"
        return exact(clean(word, Edit(letter, 1)))


class ListDirected:
    """A slash ends the data, and leaves the rest of the list as it is."""

    def __init__(self, state: State, next_record: Callable[[], Card | str | bytes]) -> None:
        self._state, self._values = state, _FreeValues(state, next_record)
        self._data = self._values.data(lambda: self._values.peek() == "/")

    def items(self, type: Type, address: int, count: int, name: str) -> None:
        size = self._state.machine.size_of(type)
        for index, datum in zip(range(count), self._data, strict=False):
            if datum:
                self._state.memory.write(
                    address + index * size, self._values.stored(datum, type, name)
                )
            self._state.check_interrupt()

    def finish(self) -> None:
        return


def read_namelist(
    state: State, next_record: Callable[[], Card | str | bytes], transfer: Transfer
) -> None:
    members = {member.name: member for member in state.members_of(transfer)}
    values = _FreeValues(state, next_record)
    heading = re.compile(rf".? *[$&]{re.escape(transfer.group)}(?![A-Z0-9])", re.IGNORECASE)
    while not values.take(heading):
        if values.card and values.text:
            message = (
                f"a READ of NAMELIST {transfer.group} passes over this card, seeking its start"
            )
            state.messages.warn("namelist", message, values.card.underlined)
        values.advance()

    def is_at_end() -> bool:
        return values.peek() in "$&/" or bool(_NAME.match(values.text, values.position))

    while values.peek() not in "$&/":
        if values.peek() == ",":
            values.position += 1
            continue
        if not (match := values.take(_NAME)):
            raise values.error(f"expected a name of NAMELIST {transfer.group}, and then =")
        if not (member := members.get(match[1].upper())):
            raise values.error(f"{match[1]} is not in NAMELIST {transfer.group}", match.span(1))
        first = _first_element(member, match[2])
        if first is None:
            raise values.error(f"this is no element of {member.name}", match.span())
        _fill(state, values, member, first, values.data(is_at_end))


def _first_element(member: Member, subscripts: str | None) -> int | None:
    try:
        numbers = [int(each) for each in subscripts.split(",")] if subscripts else []
    except ValueError:
        return None
    index, stride = 0, 1
    for number, extent in zip(numbers, member.shape, strict=False):
        index, stride = index + (number - 1) * stride, stride * extent
    return (
        index
        if len(numbers) <= len(member.shape) and 0 <= index < math.prod(member.shape)
        else None
    )


def _fill(
    state: State, values: _FreeValues, member: Member, index: int, data: Iterator[_Datum | None]
) -> None:
    size, count = state.machine.size_of(member.type), math.prod(member.shape)
    for datum in data:
        if datum and index >= count:
            raise values.error(f"{member.name} has no room for so many values", datum.span)
        stored = values.stored(datum, member.type, member.name, count - index) if datum else b""
        if stored:
            state.memory.write(member.address + index * size, stored)
        index += len(stored) // size or 1
        state.check_interrupt()
