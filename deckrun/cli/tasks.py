"""From the options of `deckrun DECK...` to a task for each deck. A refusal comes before any run."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from deckrun.cards.source import Source
from deckrun.cli import arguments
from deckrun.diagnostics import UsageError
from deckrun.jobs.batch import Task
from deckrun.jobs.inputs import refuse_to_overwrite
from deckrun.jobs.render import PAPERS, PLOT_KINDS, SUFFIXES, Output, format_of
from deckrun.jobs.settings import Settings


def tasks_from(options: argparse.Namespace) -> list[Task]:
    decks, settings = arguments.sources(options.decks), arguments.settings_from(options)
    file, folder = _destination(options.output, len(decks))
    output = _output(options, file)
    if output.plot:
        _check_plot(output.plot, len(decks))
    if not (file or folder):
        _check_standard_output(output.format, len(decks))
    output.require_extras()

    targets = [_target_in(folder, deck, output) if folder else file for deck in decks]
    decks = list(map(_buffered, decks))
    _check_targets(decks, settings, [*targets, *filter(None, [output.plot])])
    if folder:
        _make(folder)
    return [Task(*pair, settings, output) for pair in zip(decks, targets, strict=True)]


def _destination(name: str | None, decks: int) -> tuple[Path | None, Path | None]:
    """Return the file or the folder that `-o` names. Neither means standard output."""
    if name is None or name == "-":
        return None, None
    path = Path(name)
    is_folder = decks > 1 or path.is_dir() or name.endswith(("/", "\\"))
    return (None, path) if is_folder else (path, None)


def _output(options: argparse.Namespace, file: Path | None) -> Output:
    format = options.format or (format_of(file) if file else "text")
    if options.paper and format != "pdf":
        raise UsageError("--paper applies only to --format pdf")
    return Output(format, options.paper or PAPERS[0], options.plot)


def _check_plot(plot: Path, decks: int) -> None:
    if plot.suffix[1:].lower() not in PLOT_KINDS:
        raise UsageError(f"--plot takes a file that ends in .png or .svg, not {plot}")
    arguments.require_folder_of(plot)
    if decks > 1:
        raise UsageError("--plot takes one deck at a time")


def _check_standard_output(format: str, decks: int) -> None:
    if decks > 1 and format not in ("text", "asa"):
        raise UsageError(f"several decks as {format} need a folder: add -o DIR")
    if format == "pdf" and sys.stdout.isatty():
        raise UsageError("a PDF cannot be shown on a terminal: add -o listing.pdf")


def _target_in(folder: Path, deck: Source, output: Output) -> Path:
    return folder / ((deck.path.stem if deck.path else "stdin") + SUFFIXES[output.format])


def _buffered(deck: Source) -> Source:
    try:
        return deck.buffered()
    except UsageError:
        if deck.path is None:
            raise
        return deck  # it is refused in its turn, and the other decks run


def _check_targets(
    decks: Sequence[Source], settings: Settings, targets: Sequence[Path | None]
) -> None:
    refuse_to_overwrite(targets, decks=decks, settings=settings)
    seen: set[Path] = set()
    for target in filter(None, targets):
        if (real := Path(os.path.realpath(target))) in seen:
            raise UsageError(f"two outputs would both be written to {target}")
        seen.add(real)


def _make(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise UsageError(f"-o must name a folder here, and {folder} is a file")
    folder.mkdir(parents=True, exist_ok=True)
