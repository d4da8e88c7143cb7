"""deckrun proof DECK|--listing FILE TRANSCRIPT|SCAN... [--errata FILE] [--report FILE.html]"""

import argparse
from pathlib import Path

from deckrun.atomic import replacing
from deckrun.cards.source import Source
from deckrun.cli import arguments
from deckrun.cli.console import DONE, FAULT, ProgressBar, StageLine, report, write, write_lines
from deckrun.jobs.inputs import refuse_to_overwrite
from deckrun.verification import proof_report as reports
from deckrun.verification.proving import ProofRequest, prove


def main(argv: list[str]) -> int:
    parser = arguments.parser_for(
        "proof",
        "Compare a run, figure by figure, with a scan or a transcript of a printout.",
        "exit status: 0 PASSED, within rounding or not; 1 FAILED or INCONCLUSIVE;\n"
        "2 bad usage or a bad file",
    )
    add = parser.add_argument
    parser.usage = (
        "deckrun proof DECK TRANSCRIPT|SCAN... [options]\n"
        "       deckrun proof --listing FILE TRANSCRIPT|SCAN... [options]"
    )
    add(
        "--listing",
        type=arguments.one_source,
        metavar="FILE",
        help="in place of a deck: the output of another compiler, an emulator or an earlier run",
    )
    # One list, since argparse cannot tell an optional DECK from the first transcript.
    add_proof_options(parser, "[DECK] TRANSCRIPT|SCAN")
    add(
        "--within-rounding",
        action="store_true",
        help="run a job's own FORTRAN again with its last bits disturbed; allow what that moves",
    )
    add("--report", type=Path, metavar="FILE.html", help="also write the proof as a page to keep")
    add("--format", choices=("text", "json"), default="text", help="of standard output")
    arguments.add_deck_options(parser)
    options = parser.parse_intermixed_args(argv)
    if not options.listing and len(options.files) < 2:
        parser.error("give a DECK or --listing FILE, and then a TRANSCRIPT or a SCAN")
    try:
        source = options.listing or arguments.one_source(options.files.pop(0))
    except argparse.ArgumentTypeError as error:
        parser.error(f"argument DECK: {error}")
    request = request_from(options, source.buffered())._replace(
        is_listing=bool(options.listing), within_rounding=options.within_rounding
    )
    if options.report:
        arguments.require_folder_of(options.report)
    files = [*request.pages, *filter(None, [request.errata])]
    if request.is_listing:
        refuse_to_overwrite([None, options.report], [*files, request.deck])
    else:
        refuse_to_overwrite([None, options.report], files, [request.deck], request.settings)

    with ProgressBar("pages") as bar, ProgressBar("disturbed runs") as runs, StageLine() as stage:
        record = prove(
            request, bar, keeps_cells=bool(options.report), rerun_progress=runs, on_stage=stage
        )
    report(record.diagnostics, options.quiet)
    if options.format == "json":
        write(reports.as_json(record))
    else:
        write_lines(reports.as_text(record))
    if options.report:
        from deckrun.verification.proof_page import as_html

        with replacing(options.report) as stream:
            stream.writelines(part.encode(errors="replace") for part in as_html(record))
    return DONE if record.comparison.proof.ok else FAULT


def add_proof_options(parser: argparse.ArgumentParser, files: str = "TRANSCRIPT|SCAN") -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar=files, help="several transcripts or scans are pages in order")
    add("--errata", type=arguments.one_source, metavar="FILE", help="known misprints, in TOML")
    add(
        "--slack",
        type=arguments.at_least(0),
        default=0,
        metavar="UNITS",
        help="units in a figure's last place to allow (default: 0)",
    )
    add("--lines", type=arguments.span, metavar="FIRST-LAST", help="of a longer text")
    arguments.add_pages(parser)
    arguments.add_quiet(parser)


def request_from(options: argparse.Namespace, deck: Source) -> ProofRequest:
    files = arguments.sources(options.files)
    if getattr(options, "report", None):
        files = [each.buffered() for each in files]  # a scan is read again for its cut-outs
    settings = arguments.settings_from(options)
    errata = options.errata and options.errata.buffered()
    return ProofRequest(deck, files, settings, errata, options.slack, options.lines, options.pages)
