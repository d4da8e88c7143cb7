"""What the user sees: text on standard output, messages and progress on standard error."""

import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Self

from deckrun.atomic import replacing
from deckrun.diagnostics import Diagnostic, Stage, UsageError, printable

DONE, FAULT, BAD_USAGE, INTERRUPTED, PIPE_CLOSED = 0, 1, 2, 130, 141


def write(text: str) -> None:
    """Write UTF-8 and LF, whatever the platform."""
    sys.stdout.buffer.write(text.encode(errors="replace"))


def write_lines(lines: Iterable[str]) -> None:
    """Write a report, making safe what it quotes from users' files."""
    write("".join(printable(line.expandtabs(1)) + "\n" for line in lines))
    sys.stdout.flush()


def deliver(text: str, path: Path | None) -> None:
    """Write to a file, or to standard output."""
    if path is None:
        write(text)
        sys.stdout.flush()
        return
    with replacing(path) as stream:
        stream.write(text.encode(errors="replace"))


def say(text: str) -> None:
    if sys.stderr:  # `print` would fall back to standard output, into the listing
        print(text, file=sys.stderr)


def report(diagnostics: Iterable[Diagnostic], quiet: bool = False) -> int:
    """Show the diagnostics, and return the exit status that they call for."""
    sys.stdout.flush()
    status = DONE
    for each in diagnostics:
        if each.severity == "error":
            status = FAULT
        if not (quiet and each.severity == "note"):
            say(str(each))
    return status


def refuse(error: UsageError) -> int:
    say(printable(f"{error.file or 'deckrun'}: error: {error.message}"))
    return BAD_USAGE


class _PassingLine:
    """A line that is drawn only on a terminal, and is erased at the end."""

    def __init__(self, enabled: bool = True) -> None:
        self._enabled = enabled and sys.stderr is not None and sys.stderr.isatty()
        self._drawn = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.erase()

    def erase(self) -> None:
        if self._drawn:
            self._put(f"\r{'':{self._drawn}}\r")
            self._drawn = 0

    def _draw(self, text: str) -> None:
        self._put(f"\r{text}")
        self._drawn = len(text)

    def _put(self, text: str) -> None:
        sys.stderr.write(text)
        sys.stderr.flush()


class StageLine(_PassingLine):
    """Says what a compiled job is doing, until output comes to the same terminal."""

    def __init__(self, is_output_on_screen: bool = False) -> None:
        super().__init__()
        self._is_output_on_screen = is_output_on_screen

    def __call__(self, stage: Stage) -> None:
        if stage is Stage.WRITING:
            if not self._is_output_on_screen:
                return
            self._enabled = False
        self.erase()
        if self._enabled and stage is not Stage.ENDED:
            self._draw(f"{stage.value}...")


class ProgressBar(_PassingLine):
    _WIDTH = 30
    _SECONDS_BETWEEN_DRAWS = 0.1

    def __init__(self, unit: str, enabled: bool = True) -> None:
        super().__init__(enabled)
        self._unit = unit
        self._next_draw = 0.0

    def __call__(self, done: int, total: int) -> None:
        if not self._enabled or done >= total:
            self.erase()
        elif not self._drawn or time.monotonic() >= self._next_draw:
            filled = "#" * (self._WIDTH * done // total)
            text = f"[{filled:.<{self._WIDTH}}] {100 * done // total:3}% of {total:,} {self._unit}"
            self._draw(text)
            self._next_draw = time.monotonic() + self._SECONDS_BETWEEN_DRAWS
