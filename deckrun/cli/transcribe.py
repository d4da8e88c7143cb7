"""deckrun transcribe SCAN... [--source] [--pages FIRST-LAST] [-o FILE]"""

import argparse
from collections.abc import Sequence

from deckrun.cards.source import Source
from deckrun.cli import arguments
from deckrun.cli.console import DONE, FAULT, ProgressBar, deliver, report, say
from deckrun.diagnostics import Messages, counted
from deckrun.jobs.inputs import refuse_to_overwrite
from deckrun.transcription.scans import transcribe_source
from deckrun.verification.printout import Printout


def main(argv: list[str]) -> int:
    parser = arguments.parser_for(
        "transcribe",
        "Read a draft of the text from scans, one printed line to a line.",
        "Save the draft, correct it against the paper, and give it to `proof`.",
    )
    parser.add_argument(
        "scans", nargs="+", metavar="SCAN", help="a PDF, or an image such as a JPEG"
    )
    parser.add_argument(
        "--source", action="store_true", help="the scan is a listing of FORTRAN: write its cards"
    )
    arguments.add_pages(parser)
    arguments.add_output(parser)
    arguments.add_quiet(parser)
    options = parser.parse_intermixed_args(argv)
    scans = arguments.sources(options.scans)
    refuse_to_overwrite([options.output], scans)
    return _transcribe_source(scans, options) if options.source else _transcribe(scans, options)


def _transcribe_source(scans: Sequence[Source], options: argparse.Namespace) -> int:
    messages = Messages(scans[0].name)
    with ProgressBar("pages") as bar:
        cards = transcribe_source(
            scans, options.pages, str(options.output or "<draft>"), messages, bar
        )
    if not cards:
        say("deckrun: error: no cards were found on these pages")
        return FAULT
    deliver("".join(f"{card}\n" for card in cards), options.output)
    messages.note(
        f"this is a draft of {counted(len(cards), 'card')}, read by machine; check each doubt "
        "against the paper, and then run `deckrun lint`"
    )
    return report(messages.diagnostics(), options.quiet)


def _transcribe(scans: Sequence[Source], options: argparse.Namespace) -> int:
    with ProgressBar("pages") as bar:
        printout = Printout(scans, pages=options.pages, progress=bar, kinds_taken="scans")
        text = "".join(f"{line}\n" for _, block in printout.blocks() for line in block)
    if not text.strip():
        say("deckrun: error: no print was found on these pages")
        return FAULT
    deliver(text.removeprefix("\f"), options.output)
    report([*printout.poor_pages(), *printout.doubtful_figures()])
    if printout.is_draft and not options.quiet:
        say(
            f"{scans[0].name}: note: this is a draft of {counted(printout.line_count, 'line')}, "
            "read by machine; check any figure that `proof` questions against the paper"
        )
    return DONE
