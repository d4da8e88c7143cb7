"""deckrun proof DECK TRANSCRIPT... [--errata FILE] [--slack UNITS]"""

from deckrun.archive.proof import report as reports
from deckrun.archive.proof.request import Request, prove
from deckrun.cli import arguments
from deckrun.cli.console import DONE, FAULT, report, write, write_lines
from deckrun.jobs.inputs import refuse_to_overwrite


def main(argv: list[str]) -> int:
    parser = arguments.parser_for(
        "proof",
        "Compare a run, figure by figure, with a scanned or typed copy of a printout.",
        "exit status: 0 PASSED, 1 FAILED or INCONCLUSIVE, 2 bad usage or a bad file",
    )
    add = parser.add_argument
    add("deck", type=arguments.one_source, metavar="DECK")
    add("pages", nargs="+", metavar="TRANSCRIPT", help="text; several files are pages in order")
    add("--errata", type=arguments.one_source, metavar="FILE", help="known misprints, in TOML")
    add(
        "--slack",
        type=arguments.at_least(0),
        default=0,
        metavar="UNITS",
        help="units in a figure's last place to allow (default: 0)",
    )
    arguments.add_lines(parser)
    add("--format", choices=("text", "json"), default="text", help="of the report")
    arguments.add_deck_options(parser)
    arguments.add_quiet(parser)
    options = parser.parse_intermixed_args(argv)
    settings = arguments.settings_from(options)
    deck, pages = options.deck.held(), arguments.sources(options.pages)
    refuse_to_overwrite([None], [*pages, *filter(None, [options.errata])], [deck], settings)

    record = prove(Request(deck, pages, settings, options.errata, options.slack, options.lines))
    report(record.diagnostics, options.quiet)
    if options.format == "json":
        write(reports.as_json(record))
    else:
        write_lines(reports.as_text(record))
    return DONE if record.trial.proof.ok else FAULT
