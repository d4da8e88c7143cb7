"""deckrun transcribe SCAN... [--pages FIRST-LAST] [-o FILE]"""

from deckrun.cli import arguments
from deckrun.cli.console import DONE, FAULT, ProgressBar, deliver, report, say
from deckrun.diagnostics import counted
from deckrun.jobs.inputs import refuse_to_overwrite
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
    arguments.add_pages(parser)
    arguments.add_output(parser)
    arguments.add_quiet(parser)
    options = parser.parse_intermixed_args(argv)
    scans = arguments.sources(options.scans)
    refuse_to_overwrite([options.output], scans)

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
