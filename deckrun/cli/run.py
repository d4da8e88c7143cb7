"""deckrun DECK..."""

import argparse
import os
import sys
from contextlib import closing
from functools import partial
from pathlib import Path

from deckrun.cards.source import STANDARD_INPUT, Source
from deckrun.cli import arguments
from deckrun.cli.console import DONE, ProgressBar, refuse, report, write
from deckrun.diagnostics import UsageError
from deckrun.jobs import registry
from deckrun.jobs.batch import Outcome, Task, perform, perform_all
from deckrun.jobs.inputs import refuse_to_overwrite
from deckrun.jobs.render import NO_RESULTS, PAPERS, PLOT_KINDS, SUFFIXES, Output, format_of
from deckrun.jobs.settings import Settings
from deckrun.version import __version__

_EPILOG = """\
other commands, each with its own --help:
  deckrun example [NAME]           list the bundled decks, or print one
  deckrun punch PROGRAM TABLE      make a deck from a CSV table
  deckrun cards DECK               show what is read from each card
  deckrun check [DECK [GOLDEN]]    compare listings with stored ones, byte for byte
  deckrun proof DECK PRINTOUT      compare a run with a scan or copy of an old printout
  deckrun transcribe SCAN          read a draft of a scan's text
  deckrun recover PRINTOUT         make the deck that printed a TREND or WINTERS printout

to try it:  deckrun example trend-1977 | deckrun -

exit status: 0 done, 1 a fault in a job or a difference found, 2 bad usage or a bad file"""


def main(argv: list[str]) -> int:
    options = _parser().parse_intermixed_args(argv)
    if _is_conversation(options):
        return _converse(options)
    tasks = _tasks(options)
    if len(tasks) == 1:
        # A bar would be drawn across a listing that goes to the same terminal.
        with ProgressBar("points", bool(tasks[0].target) or not sys.stdout.isatty()) as bar:
            outcome = perform(tasks[0], bar)
        return _conclude(outcome, options.quiet)
    to_files = tasks[0].target is not None
    outcomes = perform_all(tasks, options.jobs if to_files else 1)
    status = DONE
    with ProgressBar("decks", to_files) as bar, closing(outcomes):
        bar(0, len(tasks))
        for done, outcome in enumerate(outcomes, 1):
            bar.erase()
            status = max(status, _conclude(outcome, options.quiet))
            bar(done, len(tasks))
    return status


def _is_conversation(options: argparse.Namespace) -> bool:
    is_plain = options.format in (None, "text") and not (options.output or options.plot)
    is_typed = options.decks == [STANDARD_INPUT] and sys.stdin is not None and sys.stdin.isatty()
    return bool(
        is_plain
        and is_typed
        and options.program in registry.NAMES
        and registry.load(options.program).takes_commands
    )


def _converse(options: argparse.Namespace) -> int:
    from deckrun.jobs.terminal import Conversation

    on_screen = sys.stdout.isatty()

    def read_line(prompt: str) -> str:
        sys.stdout.flush()
        print(prompt, end="", file=sys.stdout if on_screen else sys.stderr, flush=True)
        return sys.stdin.buffer.readline().decode(errors="replace")

    conversation = Conversation(read_line, write, partial(report, quiet=options.quiet), on_screen)
    conversation.hold(arguments.settings_from(options))
    return DONE


def _parser() -> argparse.ArgumentParser:
    parser = arguments.parser_for(
        "",
        "Run a punched-card deck, or a FORTRAN IV job, and print its line-printer listing.",
        _EPILOG,
    )
    add = parser.add_argument
    add("decks", nargs="+", metavar="DECK", help="a deck's file, or - for standard input")
    arguments.add_deck_options(parser)
    add("--format", choices=SUFFIXES, help="default: by the suffix given to -o, or else text")
    add("-o", "--output", metavar="PATH", help="a file, or a folder for several decks")
    add("--paper", choices=PAPERS, help="for PDF (default: greenbar)")
    add("--plot", type=Path, metavar="FILE", help="also draw the results, as .png or .svg")
    add("--jobs", type=arguments.at_least(1), default=1, metavar="N", help="decks run at once")
    arguments.add_quiet(parser)
    add("--version", action="version", version=f"deckrun {__version__}")
    return parser


def _tasks(options: argparse.Namespace) -> list[Task]:
    decks, plot = arguments.sources(options.decks), options.plot
    path = None if options.output in (None, "-") else Path(options.output)
    is_folder = path is not None and (
        len(decks) > 1 or path.is_dir() or options.output.endswith(("/", "\\"))
    )
    implied = format_of(path) if path and not is_folder else "text"
    output = Output(options.format or implied, options.paper or PAPERS[0], plot)
    settings = arguments.settings_from(options)

    if options.paper and output.format != "pdf":
        raise UsageError("--paper applies only to --format pdf")
    if plot and plot.suffix[1:].lower() not in PLOT_KINDS:
        raise UsageError(f"--plot takes a file that ends in .png or .svg, not {plot}")
    if plot and not plot.parent.is_dir():
        raise UsageError(f"cannot write {plot}: there is no folder {plot.parent}")
    if plot and (settings.own.sources or settings.program == registry.OWN):
        raise UsageError(f"there is nothing to plot: {NO_RESULTS}")
    if plot and len(decks) > 1:
        raise UsageError("--plot takes one deck at a time")
    if not path and len(decks) > 1 and output.format not in ("text", "asa"):
        raise UsageError(f"several decks as {output.format} need a folder: add -o DIR")
    if not path and output.format == "pdf" and sys.stdout.isatty():
        raise UsageError("a PDF cannot be shown on a terminal: add -o listing.pdf")
    output.require_extras()

    targets = [path] * len(decks)
    if path and is_folder:
        stems = [deck.path.stem if deck.path else "stdin" for deck in decks]
        targets = [path / (stem + SUFFIXES[output.format]) for stem in stems]
    decks = list(map(_held, decks))
    _check_targets(decks, settings, [*targets, *filter(None, [plot])])
    if path and is_folder:
        if path.exists() and not path.is_dir():
            raise UsageError(f"-o must name a folder here, and {path} is a file")
        path.mkdir(parents=True, exist_ok=True)
    return [Task(*pair, settings, output) for pair in zip(decks, targets, strict=True)]


def _held(deck: Source) -> Source:
    try:
        return deck.held()
    except UsageError:
        if deck.path is None:
            raise
        return deck  # it is refused in its turn, and the other decks run


def _check_targets(decks: list[Source], settings: Settings, targets: list[Path | None]) -> None:
    refuse_to_overwrite(targets, decks=decks, settings=settings)
    seen: set[Path] = set()
    for target in filter(None, targets):
        if (real := Path(os.path.realpath(target))) in seen:
            raise UsageError(f"two outputs would both be written to {target}")
        seen.add(real)


def _conclude(outcome: Outcome, quiet: bool) -> int:
    status = report(outcome.diagnostics, quiet)
    return refuse(outcome.refusal) if outcome.refusal else status
