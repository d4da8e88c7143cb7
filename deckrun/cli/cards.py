"""deckrun cards DECK"""

from deckrun.cli import arguments
from deckrun.cli.console import report, write
from deckrun.diagnostics import Messages
from deckrun.jobs.explain import explain


def main(argv: list[str]) -> int:
    parser = arguments.parser_for(
        "cards", "Show each card under a column ruler, with every field and the value read."
    )
    parser.add_argument(
        "deck",
        type=arguments.one_source,
        metavar="DECK",
        help="a deck's file, or - for standard input",
    )
    arguments.add_deck_options(parser, computes=False)
    options = parser.parse_args(argv)
    messages = Messages(options.deck.name)
    explain(options.deck, arguments.settings_from(options), messages, write)
    return report(messages.diagnostics())
