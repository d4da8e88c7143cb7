"""deckrun punch PROGRAM TABLE [options]"""

import argparse
import re
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path

from deckrun.atomic import replacing
from deckrun.cli import arguments
from deckrun.cli.console import report, write
from deckrun.diagnostics import Messages, UsageError
from deckrun.jobs import registry
from deckrun.jobs.inputs import refuse_to_overwrite
from deckrun.jobs.punch import Table, punch_deck
from deckrun.kit.punching import Punch, flag_of
from deckrun.spreadsheet import numerals

_MARKS = {"point": ".", "comma": ","}


def main(argv: list[str]) -> int:
    front = arguments.parser_for(
        "punch",
        "Make a deck from a column of a table.",
        "`deckrun punch PROGRAM --help` lists an option for each field of that program's cards.",
    )
    front.usage = "deckrun punch PROGRAM TABLE [options]"
    front.add_argument("program", type=arguments.program_name, metavar="PROGRAM")
    name = front.parse_args(argv[:1]).program
    punch = registry.load(name).punch
    if punch is None:
        raise UsageError(f"{name} reads its data as they are, so there is no deck to punch")

    options = _parser(name, punch).parse_args(argv[1:])
    fields = {each.field.key: getattr(options, each.field.key) for each in punch.options}
    given = {key: value for key, value in fields.items() if value is not None}
    refuse_to_overwrite([options.output], [options.table])
    table = Table(options.table, options.column, _MARKS.get(options.decimal), options.encoding)
    messages = Messages(options.table.name)
    deck = punch_deck(name, table, given, messages)
    if deck and options.output:
        with replacing(options.output) as stream:
            stream.write(deck.encode())
    elif deck:
        write(deck)
    return report(messages.diagnostics())


def _parser(name: str, punch: Punch) -> argparse.ArgumentParser:
    parser = arguments.parser_for(f"punch {name}", f"Make a {name.upper()} deck from a table.")
    parser.usage = f"deckrun punch {name} TABLE [options]"
    add = parser.add_argument
    add(
        "table",
        type=arguments.one_source,
        metavar="TABLE",
        help="a CSV or similar file, or - for standard input",
    )
    add("--column", metavar="NAME", help="the column of values, by heading or by number from 1")
    add("--decimal", choices=_MARKS, help="the table's decimal mark (default: detected)")
    arguments.add_encoding(parser)
    add("-o", "--output", type=Path, metavar="FILE", help="default: standard output")
    group = parser.add_argument_group("card fields, by meaning or by the card's name for them")
    for field, default, kind in punch.options:
        card_name = "--" + re.sub(r"\W", "", field.name).lower()
        convert, metavar = _KINDS[kind]
        group.add_argument(
            *dict.fromkeys([flag_of(field), card_name]),
            type=convert,
            metavar=metavar,
            help=f"{field.meaning} (default: {default})",
        )
    return parser


def _number(text: str) -> Decimal:
    value = None if "," in text else numerals.parse(text.strip(), ".")
    if value is None:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 0.25")
    return value


def _numbers(text: str) -> list[Decimal]:
    return [_number(part) for part in text.split(",")]


_KINDS: dict[str, tuple[Callable[[str], object], str]] = {
    "integer": (int, "N"),
    "number": (_number, "X"),
    "numbers": (_numbers, "X,X,..."),
}
