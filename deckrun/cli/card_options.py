"""An option for each field of a program's cards."""

import argparse
import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

from deckrun.kit.punching import Option, flag_of
from deckrun.spreadsheet import numerals


def add_fields(
    group: "argparse._ArgumentGroup", options: Iterable[Option], with_defaults: bool = True
) -> None:
    for field, default, kind in options:
        card_name = "--" + re.sub(r"\W", "", field.name).lower()
        convert, metavar = _KINDS[kind]
        group.add_argument(
            *dict.fromkeys([flag_of(field), card_name]),
            type=convert,
            metavar=metavar,
            help=field.meaning + (f" (default: {default})" if with_defaults else ""),
        )


def given(arguments: argparse.Namespace, options: Iterable[Option]) -> dict[str, Any]:
    values = {each.field.key: getattr(arguments, each.field.key) for each in options}
    return {key: value for key, value in values.items() if value is not None}


def number(text: str) -> Decimal:
    value = None if "," in text else numerals.parse(text.strip(), ".")
    if value is None:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 0.25")
    return value


def _numbers(text: str) -> list[Decimal]:
    return [number(part) for part in text.split(",")]


_KINDS: dict[str, tuple[Callable[[str], object], str]] = {
    "integer": (int, "N"),
    "number": (number, "X"),
    "numbers": (_numbers, "X,X,..."),
}
