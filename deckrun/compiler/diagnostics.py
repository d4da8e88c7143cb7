"""Collect what is wrong with the source. Every stage adds to one list, so all is told at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from deckrun.diagnostics import DeckError, Messages, Place, Severity


class _Entry(NamedTuple):
    severity: Severity
    message: str
    place: Place | None


class Diagnostics:
    def __init__(self) -> None:
        self._found: dict[_Entry, None] = {}  # in order, and each once
        self.failed = False

    def error(self, message: str, place: Place | None) -> None:
        self.failed = True
        self._found[_Entry("error", message, place)] = None

    def warn(self, message: str, place: Place | None) -> None:
        self._found[_Entry("warning", message, place)] = None

    def note(self, message: str, place: Place | None) -> None:
        self._found[_Entry("note", message, place)] = None

    @contextmanager
    def error_recovery(self) -> Iterator[None]:
        """Record an error that ends the block, and go on after it."""
        try:
            yield
        except DeckError as error:
            self.error(str(error), error.place)

    def report_to(self, messages: Messages, folds_repeats: bool = True) -> None:
        """Pass on the diagnostics in the order of the cards, whichever stage found them."""

        def position(entry: _Entry) -> tuple[str, int]:
            return entry.place[:2] if entry.place else ("", 0)

        for severity, message, place in sorted(self._found, key=position):
            if severity == "error":
                messages.error(message, place)
            elif severity == "warning":
                messages.warn(message if folds_repeats else (message, place), message, place)
            else:
                messages.note(message, place=place)
