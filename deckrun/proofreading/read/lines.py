"""Very many lines in little memory, each with a key that ignores its spacing and case."""

from collections.abc import Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Integers: TypeAlias = NDArray[np.int64]

_BLANK, _LINE_END = b" \n"
_LOWER = bytes(range(ord("a"), ord("z") + 1))
_PLAIN = bytes.maketrans(b"\t\f" + _LOWER, b"  " + _LOWER.upper())
_CLOSED_UP = [(b" \n", b"\n"), (b" =", b"="), (b"= ", b"=")] + [
    (b"%sE %s " % (before, sign), b"E" + sign) for sign in (b"+", b"-") for before in (b" ", b"")
]


class Lines:
    """Only lines with a digit or a word of three letters are kept. Call `add`, then `close`."""

    def __init__(self) -> None:
        self._text = bytearray()
        self._parts: list[list[Integers]] = [[np.zeros(0, np.int64)] for _ in range(3)]

    def add(self, block: bytes) -> Integers:
        """Take lines that each end with LF, and say which of them were kept."""
        codes = np.frombuffer(block.translate(_PLAIN), np.uint8)
        ends = np.flatnonzero(codes == _LINE_END)
        starts = np.concatenate(([0], ends[:-1] + 1))
        letters = codes - np.uint8(ord("A")) < 26
        content = codes - np.uint8(ord("0")) < 10
        content[2:] |= letters[2:] & letters[1:-1] & letters[:-2]
        kept = np.flatnonzero(np.logical_or.reduceat(content, starts))

        wanted = codes != _BLANK
        wanted[1:] |= wanted[:-1] & (codes[:-1] != _LINE_END)
        squeezed = codes[wanted].tobytes()
        for spaced, closed in _CLOSED_UP:
            squeezed = squeezed.replace(spaced, closed)
        # Two different lines share a key once in 2**64 comparisons.
        keys = np.fromiter(map(hash, squeezed.split(b"\n")), np.int64)
        columns = (starts + len(self._text), ends + len(self._text), keys)
        for parts, column in zip(self._parts, columns, strict=True):
            parts.append(column[kept])
        self._text += block
        return kept

    def close(self) -> None:
        self._starts, self._ends, self.keys = map(np.concatenate, self._parts)
        self._parts = []

    def __len__(self) -> int:
        return len(self.keys)

    def text(self, index: int) -> str:
        return self._text[self._starts[index] : self._ends[index]].decode()

    def cut(self, indices: Integers, start: int, end: int) -> NDArray[np.bytes_]:
        """Cut the same columns out of many lines."""
        offsets = self._starts[indices, None] + np.arange(start, end)
        return np.frombuffer(np.frombuffer(self._text, np.uint8)[offsets], f"S{end - start}")

    def with_key(self, key: int) -> Sequence[int]:
        """Return the lines that have a key, in order."""
        keys, order = self._by_key
        found: Sequence[int] = order[keys.searchsorted(key) : keys.searchsorted(key, "right")].data
        return found

    @cached_property
    def _by_key(self) -> tuple[Integers, Integers]:
        order = np.argsort(self.keys, kind="stable")
        return self.keys[order], order
