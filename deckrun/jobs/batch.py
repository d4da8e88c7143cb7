"""Run decks into files, side by side if asked. One bad deck does not stop the rest."""

import sys
from collections.abc import Generator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from deckrun.atomic import is_replaceable, remove_drafts, replacing
from deckrun.cards.source import Source
from deckrun.diagnostics import Diagnostic, Messages, StageWatcher, UsageError
from deckrun.jobs.render import Output, Rendered, plot, render
from deckrun.jobs.runner import ignore
from deckrun.jobs.settings import Settings
from deckrun.kit.contract import Progress

if TYPE_CHECKING:
    from deckrun.jobs.workers import Death


class Task(NamedTuple):
    deck: Source
    target: Path | None  # None for standard output
    settings: Settings
    output: Output


class Outcome(NamedTuple):
    diagnostics: tuple[Diagnostic, ...]
    refusal: UsageError | None = None  # why a file could not be read or written


class _NothingToShowError(Exception):
    """Leaves an earlier output in place, rather than an empty one."""


def perform(task: Task, progress: Progress = ignore, on_stage: StageWatcher = ignore) -> Outcome:
    deck, target, settings, output = task
    messages = Messages(deck.name, on_stage)
    try:
        if target is None:
            rendered = render(deck, settings, output, sys.stdout.buffer, messages, progress)
            sys.stdout.buffer.flush()
        else:
            rendered = _render_to_file(task, target, messages, progress)
    except UsageError as error:
        return Outcome(messages.diagnostics(), error)
    has_picture = rendered.charts or rendered.drawings
    if output.plot and rendered.has_fortran_job and not (has_picture or messages.failed):
        refusal = UsageError(
            "there is nothing to plot: the job's own program drew nothing on the plotter"
        )
        return Outcome(messages.diagnostics(), refusal)
    if output.plot:
        plot(rendered, output.plot, messages)
    return Outcome(messages.diagnostics())


def perform_all(tasks: Sequence[Task], workers: int) -> Generator[Outcome, None, None]:
    """Perform the tasks, and yield their outcomes in order."""
    if workers == 1:
        yield from map(perform, tasks)
    else:
        from deckrun.jobs.workers import in_parallel

        yield from in_parallel(perform, tasks, workers, _lost)


def _lost(task: Task, death: "Death") -> Outcome:
    assert task.target
    remove_drafts(task.target, death.process)
    messages = Messages(task.deck.name)
    messages.error(f"its process {death.cause} before it had finished {task.target}")
    return Outcome(messages.diagnostics())


def _render_to_file(task: Task, target: Path, messages: Messages, progress: Progress) -> Rendered:
    try:
        has_old = is_replaceable(target)
        with replacing(target) as stream:
            rendered = render(task.deck, task.settings, task.output, stream, messages, progress)
            # With no result, JSON still has the diagnostics to give, where that costs no old file.
            if messages.failed and rendered.is_empty and (has_old or task.output.is_listing):
                raise _NothingToShowError
    except _NothingToShowError:
        if has_old:
            messages.warn("kept", f"the deck gave nothing to write, so {target} is left as it was")
    except BrokenPipeError:
        raise
    except OSError as error:
        raise UsageError(f"cannot write {target}: {error.strerror}") from None
    return rendered
