"""Errors, warnings and notes, and the places on cards that they point to."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from enum import Enum
from typing import Literal, NamedTuple

Severity = Literal["error", "warning", "note"]

_WIDEST_QUOTE = 160
_CONTROL_PICTURES = 0x2400


def printable(text: str) -> str:
    """Give each character that could steer a terminal a visible stand-in, one column wide."""
    if text.isprintable():
        return text
    return "".join(
        char if char.isprintable() else chr(_CONTROL_PICTURES + ord(char)) if char < " " else "�"
        for char in text
    )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


class Place(NamedTuple):
    """A card, and optionally the first and last of some columns on it, counted from 1."""

    file: str
    card: int
    text: str
    columns: tuple[int, int] | None = None


@dataclass(frozen=True, kw_only=True)
class Diagnostic:
    """One message about a run. `str()` gives it as the command line shows it."""

    severity: Severity
    message: str
    file: str
    card: int | None = None
    columns: tuple[int, int] | None = None
    card_text: str | None = None
    count: int = 1

    def __str__(self) -> str:
        first, last = self.columns or (0, 0)
        where = ":".join([self.file, *(str(part) for part in (self.card, first) if part)])
        repeats = f" (and {self.count - 1:,} more like it)" if self.count > 1 else ""
        lines = [f"{where}: {self.severity}: {self.message}{repeats}"]
        if self.card_text:
            lines.append(self.card_text[:_WIDEST_QUOTE])
            if 0 < first <= _WIDEST_QUOTE:
                lines.append(" " * (first - 1) + "^" * (min(last, _WIDEST_QUOTE) - first + 1))
        return "\n".join(map(printable, lines))


class DeckError(Exception):
    """A fault that ends the job it is found in."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message)
        self.place = place


class UsageError(Exception):
    """The request cannot be carried out at all: a bad option, an unreadable file."""

    def __init__(self, message: str, file: str | None = None) -> None:
        super().__init__(message, file)
        self.message = message
        self.file = file

    def __str__(self) -> str:
        return f"{self.file}: {self.message}" if self.file else self.message


class Stage(Enum):
    """What a job is doing, for a user who waits."""

    COMPILING = "compiling"
    RUNNING = "running"
    WRITING = "writing"  # of any job: output is about to be written
    ENDED = "ended"


StageWatcher = Callable[[Stage], None]


class Messages:
    """The diagnostics of one file, in order, with repeated warnings folded into a count."""

    def __init__(self, file: str, on_stage: StageWatcher = lambda stage: None) -> None:
        self.file, self.on_stage = file, on_stage
        self.failed = False
        self._firsts: dict[Hashable, Diagnostic] = {}
        self._counts: dict[Hashable, int] = {}

    def error(self, message: str, place: Place | None = None) -> None:
        self.failed = True
        self._add(object(), "error", message, place)

    def warn(self, kind: Hashable, message: str, place: Place | None = None) -> None:
        """Add a warning. Those of the same `kind` are counted as repeats of the first."""
        self._add(kind, "warning", message, place)

    def note(self, message: str, kind: Hashable = None, place: Place | None = None) -> None:
        self._add(kind or message, "note", message, place)

    def has(self, kind: Hashable) -> bool:
        return kind in self._firsts

    def absorb(self, other: "Messages") -> None:
        """Take on its diagnostics, which are no repeats of those here."""
        self.failed |= other.failed
        for each in other.diagnostics():
            key = object()
            self._firsts[key], self._counts[key] = each, each.count

    def diagnostics(self) -> tuple[Diagnostic, ...]:
        return tuple(replace(each, count=self._counts[key]) for key, each in self._firsts.items())

    def take(self) -> tuple[Diagnostic, ...]:
        """Return the diagnostics so far, and forget them."""
        taken = self.diagnostics()
        self._firsts, self._counts = {}, {}
        return taken

    def _add(self, kind: Hashable, severity: Severity, message: str, place: Place | None) -> None:
        self._counts[kind] = self._counts.get(kind, 0) + 1
        if kind not in self._firsts:
            self._firsts[kind] = Diagnostic(
                severity=severity,
                message=message,
                file=place.file if place else self.file,
                card=place.card if place else None,
                columns=place.columns if place else None,
                card_text=place.text if place else None,
            )
