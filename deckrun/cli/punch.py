"""deckrun punch PROGRAM TABLE [options]"""

import argparse

from deckrun.cli import arguments, card_options
from deckrun.cli.console import deliver, report
from deckrun.diagnostics import Messages, UsageError
from deckrun.jobs import registry
from deckrun.jobs.inputs import refuse_to_overwrite
from deckrun.jobs.punch import punch_deck
from deckrun.kit.punching import Punch
from deckrun.spreadsheet.sheet import Choices

_MARKS = {"point": ".", "comma": ","}


def main(argv: list[str]) -> int:
    front = arguments.parser_for(
        "punch",
        "Make a deck from a table or a workbook.",
        "`deckrun punch PROGRAM --help` lists an option for each field of that program's cards.",
    )
    front.usage = "deckrun punch PROGRAM TABLE [options]"
    front.add_argument("program", type=arguments.program_name, metavar="PROGRAM")
    name = front.parse_args(argv[:1]).program
    punch = registry.load(name).punch
    if punch is None:
        raise UsageError(f"{name} reads its data as they are, so there is no deck to punch")

    options = _parser(name, punch).parse_args(argv[1:])
    given = card_options.given(options, punch.options)
    refuse_to_overwrite([options.output], [options.table])
    choices = Choices(
        column=options.column,
        row=options.row,
        sheet=options.sheet,
        decimal_mark=_MARKS.get(options.decimal),
        encoding=options.encoding,
        header_row=options.header_row,
        time_columns=options.time_column,
        where=options.where,
        missing=options.missing,
    )
    messages = Messages(options.table.name)
    deck = punch_deck(name, options.table, choices, options.round, given, messages)
    if deck:
        deliver(deck, options.output)
    return report(messages.diagnostics())


def _condition(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name and equals):
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form region=North")
    return name, value


def _parser(name: str, punch: Punch) -> argparse.ArgumentParser:
    parser = arguments.parser_for(f"punch {name}", f"Make a {name.upper()} deck from a table.")
    parser.usage = f"deckrun punch {name} TABLE [options]"
    add = parser.add_argument
    add(
        "table",
        type=arguments.one_source,
        metavar="TABLE",
        help="a CSV or similar file, a workbook, or - for standard input",
    )
    add("--column", metavar="NAME", help="the column of values, by heading or by number from 1")
    add("--row", metavar="NAME", help="the row of values, where the time runs across the top")
    add("--sheet", metavar="NAME", help="a workbook's sheet, by name or by number from 1")
    add(
        "--header-row",
        type=arguments.at_least(0),
        metavar="N",
        help="the row that names the columns, counted from 1; 0 if there is none",
    )
    for flag, kind, metavar, text in (
        ("--time-column", str, "NAME", "the column of times, or none; repeat for year, month, day"),
        ("--where", _condition, "NAME=VALUE", "keep only the rows with VALUE in column NAME"),
        ("--missing", str, "CODE", "a cell, such as -999, that marks a missing value"),
    ):
        add(flag, type=kind, action="append", default=[], metavar=metavar, help=text)
    add(
        "--round",
        type=int,
        choices=range(-20, 21),
        metavar="DECIMALS",
        help="round the values; -3 rounds to thousands (default: keep every digit)",
    )
    add("--decimal", choices=_MARKS, help="the table's decimal mark (default: detected)")
    arguments.add_encoding(parser)
    arguments.add_output(parser)
    group = parser.add_argument_group("card fields, by meaning or by the card's name for them")
    card_options.add_fields(group, punch.options)
    return parser
