"""Turn words of storage into the items of a list-directed or NAMELIST WRITE, for the style."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.protocol import Member
from deckrun.compiler.runtime.memory import Memory
from deckrun.compiler.types import DOUBLE, SHORT, Type
from deckrun.fortran_io.styles.style import Item

_LENGTHS: dict[Type, Literal["half", "double"]] = {SHORT: "half", DOUBLE: "double"}


def list_directed(machine: Machine, words: Iterable[str | tuple[Type, int]]) -> Iterator[str]:
    """Yield the records for some text and typed words. A complex number is two such words."""
    return machine.style.list_directed(_items(machine, iter(words)))


def namelist(memory: Memory, group: str, members: Sequence[Member]) -> Iterator[str]:
    named = [(member.name, _elements(memory, member)) for member in members]
    return memory.machine.style.namelist(group, named)


def _items(machine: Machine, words: Iterator[str | tuple[Type, int]]) -> Iterator[str | Item]:
    for word in words:
        if isinstance(word, str):
            yield word
        else:
            type, bits = word
            parts = [bits, int(next(words)[1])] if type.kind == "complex" else [bits]
            yield _item(machine, type, parts)


def _elements(memory: Memory, member: Member) -> Iterator[Item]:
    machine, type = memory.machine, member.type
    size, part_size = machine.size_of(type), machine.size_of(type.part)
    for index in range(math.prod(member.shape)):
        data = memory.read(member.address + index * size, size)
        parts = [machine.to_bits(data[at : at + part_size]) for at in range(0, size, part_size)]
        yield _item(machine, type, parts)


def _item(machine: Machine, type: Type, parts: Sequence[int]) -> Item:
    values = tuple(machine.decode(type, bits) for bits in parts)
    return Item(type.kind, _LENGTHS.get(type.part, "single"), values)
