"""Run decks into files, side by side if asked. One bad deck does not stop the rest."""

import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from deckrun.atomic import replacing
from deckrun.cards.textfile import display_name
from deckrun.diagnostics import Diagnostic, Messages, UsageError
from deckrun.jobs.render import Output, render
from deckrun.jobs.runner import Settings, ignore
from deckrun.kit.contract import Progress


class Task(NamedTuple):
    deck: str
    target: Path | None  # None for standard output
    settings: Settings
    output: Output


class Outcome(NamedTuple):
    diagnostics: tuple[Diagnostic, ...]
    refusal: UsageError | None = None  # why a file could not be read or written


class _NothingPrintedError(Exception):
    """Leaves an earlier listing in place, rather than an empty file."""


def perform(task: Task, progress: Progress = ignore) -> Outcome:
    messages = Messages(display_name(task.deck))
    try:
        if task.target is None:
            render(task.deck, task.settings, task.output, sys.stdout.buffer, messages, progress)
            sys.stdout.buffer.flush()
        else:
            _render_to_file(task, task.target, messages, progress)
    except UsageError as error:
        return Outcome(messages.diagnostics(), error)
    return Outcome(messages.diagnostics())


def perform_all(tasks: Sequence[Task], workers: int) -> Iterator[Outcome]:
    """The outcomes, in the order of the tasks."""
    if workers == 1:
        yield from map(perform, tasks)
        return
    import multiprocessing

    with multiprocessing.Pool(min(workers, len(tasks)), _prepare_worker) as pool:
        yield from pool.imap(perform, tasks)


def _render_to_file(task: Task, target: Path, messages: Messages, progress: Progress) -> None:
    try:
        with suppress(_NothingPrintedError), replacing(target) as stream:
            render(task.deck, task.settings, task.output, stream, messages, progress)
            if messages.failed and stream.seekable() and not stream.tell():
                raise _NothingPrintedError
    except BrokenPipeError:
        raise
    except OSError as error:
        raise UsageError(f"cannot write {target}: {error.strerror}") from None


def _prepare_worker() -> None:
    # Ctrl-C is for the parent, which then terminates us; exiting by exception removes the draft.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
