"""deckrun example [NAME]"""

import sys

from deckrun.cli import arguments
from deckrun.cli.console import DONE, write
from deckrun.jobs import examples


def main(argv: list[str]) -> int:
    parser = arguments.parser_for("example", "List the bundled decks, or print one.")
    parser.add_argument("name", nargs="?", metavar="NAME")
    name = parser.parse_args(argv).name
    if name:
        sys.stdout.buffer.write(examples.deck_named(name))
    else:
        descriptions = examples.descriptions()
        width = max(map(len, descriptions))
        write("".join(f"{each:<{width}}  {text}\n" for each, text in descriptions.items()))
    return DONE
