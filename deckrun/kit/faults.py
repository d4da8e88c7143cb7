"""The faults of the originals: kept by default, mended by `--corrected`."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

T = TypeVar("T")


class Fault(NamedTuple):
    tag: str  # its row in the program's page under docs/reference/
    summary: str


class Faults:
    """Makes each choice between original and mended, and remembers which changed a figure."""

    def __init__(self, corrected: bool) -> None:
        self.corrected = corrected
        self.felt: set[Fault] = set()

    def choose(self, fault: Fault, original: T, mended: T) -> T:
        if self.corrected:
            return mended
        if original != mended:
            self.felt.add(fault)
        return original

    def compute(self, fault: Fault, original: T, mended: Callable[[], T]) -> T:
        """Do as `choose` does, but work out the mended figure only when it can matter."""
        if not self.corrected and fault in self.felt:
            return original
        return self.choose(fault, original, mended())

    def cosmetic(self, fault: Fault, original: T, mended: T) -> T:
        """Choose a spelling or a padding, which changes no figure."""
        return mended if self.corrected else original
