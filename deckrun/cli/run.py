"""deckrun DECK..."""

import argparse
import sys
from contextlib import closing
from functools import partial
from pathlib import Path

from deckrun.cards.source import STANDARD_INPUT
from deckrun.cli import arguments
from deckrun.cli.console import DONE, ProgressBar, StageLine, refuse, report, write
from deckrun.cli.tasks import tasks_from
from deckrun.jobs import registry
from deckrun.jobs.batch import Outcome, perform, perform_all
from deckrun.jobs.render import PAPERS, SUFFIXES
from deckrun.version import __version__

_EPILOG = """\
other commands, each with its own --help:
  deckrun example [NAME]           list the bundled decks, or print one
  deckrun punch PROGRAM TABLE      make a deck from a CSV table
  deckrun cards DECK               show what is read from each card
  deckrun check [DECK [GOLDEN]]    compare listings with stored ones, byte for byte
  deckrun proof DECK PRINTOUT      compare a run with a scan or copy of an old printout
  deckrun transcribe SCAN          read a draft of a scan's text
  deckrun lint SOURCE...           compile FORTRAN, and point at likely misreadings
  deckrun recover PRINTOUT         make the deck that printed a TREND or WINTERS printout

to try it:  deckrun example trend-1977 | deckrun -

exit status: 0 done, 1 a fault in a job or a difference found, 2 bad usage or a bad file"""


def main(argv: list[str]) -> int:
    options = _parser().parse_intermixed_args(argv)
    if _is_conversation(options):
        return _converse(options)
    tasks = tasks_from(options)
    if len(tasks) == 1:
        # A bar would be drawn across a listing that goes to the same terminal.
        is_on_screen = not tasks[0].target and sys.stdout.isatty()
        with ProgressBar("points", not is_on_screen) as bar, StageLine(is_on_screen) as stage:
            outcome = perform(tasks[0], bar, stage)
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
    conversation.run(arguments.settings_from(options))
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
    add(
        "--plot",
        type=Path,
        metavar="FILE",
        help="save the results' charts, or the plotter's drawing, as .png or .svg",
    )
    add("--jobs", type=arguments.at_least(1), default=1, metavar="N", help="decks run at once")
    arguments.add_quiet(parser)
    add("--version", action="version", version=f"deckrun {__version__}")
    return parser


def _conclude(outcome: Outcome, quiet: bool) -> int:
    status = report(outcome.diagnostics, quiet)
    return refuse(outcome.refusal) if outcome.refusal else status
