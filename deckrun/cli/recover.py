"""deckrun recover TRANSCRIPT|SCAN... [--lines FIRST-LAST] [-o FILE]"""

import argparse
from decimal import Decimal

from deckrun.cards.source import Source
from deckrun.cli import arguments, card_options
from deckrun.cli.console import DONE, FAULT, ProgressBar, deliver, report, say
from deckrun.cli.proof import add_proof_options, request_from
from deckrun.diagnostics import printable
from deckrun.jobs import registry
from deckrun.jobs.inputs import refuse_to_overwrite
from deckrun.kit.drafting import Given
from deckrun.verification import proof_report as reports
from deckrun.verification.recovery import READERS, recover


def main(argv: list[str]) -> int:
    parser = arguments.parser_for(
        "recover",
        "Make the deck that printed a TREND or WINTERS printout, then run it and prove it.",
        "exit status: 0 the deck explains the printout, 1 it does not, 2 something must be given",
    )
    parser.usage = "deckrun recover TRANSCRIPT|SCAN... [options]"
    add = parser.add_argument
    add_proof_options(parser)
    arguments.add_output(parser)
    add("--program", type=arguments.program_name, metavar="NAME", help="if no title says")
    arguments.add_computing_options(parser)
    group = parser.add_argument_group("for what the printout lacks, or has wrong")
    group.add_argument("--data-format", metavar="FORMAT", help="TREND's, such as '(10F7.0)'")
    group.add_argument(
        "--value", type=_datum, action="append", default=[], metavar="I=X", help="the Ith datum"
    )
    punches = filter(None, (registry.load(name).punch for name in READERS))
    fields = {each.field.key: each for punch in punches for each in punch.options}.values()
    card_options.add_fields(group, fields, with_defaults=False)
    options = parser.parse_intermixed_args(argv)
    request = request_from(options, Source(""))
    refuse_to_overwrite([options.output], [*request.pages, *filter(None, [request.errata])])

    given = Given(card_options.given(options, fields), dict(options.value), options.data_format)
    with ProgressBar("pages") as bar:
        deck, notes, record, objection = recover(request, given, bar)
    deliver(deck, options.output)
    if not options.quiet:
        for note in notes:
            say(printable(f"{request.pages[0].name}: note: {note}"))
    report([*record.diagnostics, *record.printout.doubtful_figures()], quiet=True)
    for line in reports.as_text(record):
        say(printable(line.expandtabs(1)))
    if objection:
        say(f"The deck does NOT explain the printout: {objection}.")
    elif record.comparison.proof.ok:
        say("The deck explains the printout.")
    else:
        say("The deck explains the printout, apart from the scattered damage listed above.")
    return FAULT if objection else DONE


def _datum(text: str) -> tuple[int, Decimal]:
    subscript, _, value = text.partition("=")
    if not value:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form 11=5764")
    return arguments.at_least(1)(subscript), card_options.number(value)
