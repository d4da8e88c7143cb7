"""The command language of the user guide."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from deckrun.cards.card import Card
from deckrun.diagnostics import DeckError
from deckrun.fortran_io.layout import Field

_FMT = Field("format", "FMT", "FORMAT of a line of data")
_NUMVAR = Field("per_line", "NUMVAR", "values on each line")
KEYWORDS = {
    "DECOMPOSITION": (Field("cutoff", "CUTOFF", "standard deviations that make a value extreme"),),
    "MTS": (),
    "PLOT": (),
    "READ": (_FMT, Field("periods", "NUMDAT", "number of values"), _NUMVAR),
    "RTRDAY": (_FMT, _NUMVAR),
    "STOP": (),
    "TREND": (),
    "WINTERS": (
        Field("initial_cycles", "FPART", "cycles used for initialisation"),
        Field("season", "LCYCLE", "periods in a cycle"),
        Field("alpha", "ALPHA", "weight for the smoothed value"),
        Field("beta", "BETA", "weight for the seasonal factors"),
        Field("gamma", "GAMMA", "weight for the trend"),
    ),
}
PROMPT = "&"
WEIGHTS = ("alpha", "beta", "gamma")
_TAKES_A_FILE = ("READ", "RTRDAY")
_TOKEN = re.compile(r"(?P<keyword>\w+) *= *(?P<value>'(?:[^']|'')*'|[^ ]*)|[^ ,]+")
_REAL = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[Ee][+-]?[0-9]+)?")


class Keyword(NamedTuple):
    field: Field
    text: str
    card: Card
    start: int  # of the text, from 0

    def error(self, problem: str) -> DeckError:
        first, last = self.start + 1, self.start + max(len(self.text), 1)
        return DeckError(
            f"{self.field.name} ({self.field.meaning}), columns {first}-{last}, "
            f"is {self.text or 'empty'}; {problem}",
            self.card.place(first, last),
        )

    def whole_number(self) -> int:
        if not re.fullmatch("[0-9]{1,6}", self.text) or not int(self.text):
            raise self.error("it must be a whole number from 1 to 999999")
        return int(self.text)

    def real(self, least: float, most: float = math.inf) -> float:
        if not _REAL.fullmatch(self.text) or math.isinf(value := float(self.text)):
            raise self.error("it must be a number")
        if not least <= value <= most:
            raise self.error(f"it must be from {least:g} to {most:g}")
        return value


class Command(NamedTuple):
    name: str  # in full; MTS also stands for `$cmd`
    card: Card
    file: Keyword | None
    arguments: dict[str, Keyword]


def expand(word: str, names: Iterable[str]) -> list[str]:
    """Return the names that `word` could be short for."""
    return [name for name in names if name.startswith(word.upper())]


def file_named(card: Card) -> str | None:
    """Return the file on a READ or RTRDAY card, however bad the rest of the card is."""
    words = card.text.replace(",", " ").split(maxsplit=2)
    return words[1] if len(words) > 1 and expand(words[0], _TAKES_A_FILE) else None


def parse(card: Card) -> Command:
    if card.text.lstrip().startswith("$"):
        return Command("MTS", card, None, {})
    tokens = list(_TOKEN.finditer(card.text))
    if not tokens:
        raise DeckError("this card holds no command", card.underlined)
    name = _one_of(tokens[0][0], KEYWORDS, "command", card, tokens.pop(0).start())
    if name == "MTS":
        return Command(name, card, None, {})
    file = None
    if name in _TAKES_A_FILE:
        if not tokens or tokens[0]["keyword"]:
            raise DeckError(
                f"{name} must be followed by a file's name, or by *SOURCE* for the next cards",
                card.underlined,
            )
        token = tokens.pop(0)
        file = Keyword(Field("file", "FDname", "the data file"), token[0], card, token.start())
    fields = {field.name: field for field in KEYWORDS[name]}
    arguments: dict[str, Keyword] = {}
    for token in tokens:
        place = card.place(token.start() + 1, token.end())
        if not token["keyword"] or not fields:
            wanted = f"only KEYWORD=value for {', '.join(fields)}" if fields else "no parameters"
            raise DeckError(f"{name} takes {wanted}", place)
        field = fields[_one_of(token["keyword"], fields, f"keyword of {name}", card, token.start())]
        if field.key in arguments:
            raise DeckError(f"{field.name} is given twice", place)
        value = token["value"].removesuffix(",")
        arguments[field.key] = Keyword(field, value, card, token.start("value"))
    return Command(name, card, file, arguments)


def _one_of(word: str, names: Iterable[str], kind: str, card: Card, start: int) -> str:
    matches = expand(word, names)
    if len(matches) == 1:
        return matches[0]
    if matches:
        problem = f"could be {' or '.join(matches)}; give more letters"
    else:
        problem = f"is no {kind}; choose from {', '.join(names)}"
    raise DeckError(f"{word[:40]!r} {problem}", card.place(start + 1, start + len(word)))
