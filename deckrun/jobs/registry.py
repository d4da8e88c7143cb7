"""The list of programs. Each is imported only when it is needed."""

import re
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from deckrun.cards.card import Card
from deckrun.cards.hollerith import UNKNOWN
from deckrun.cards.system_cards import program_named
from deckrun.diagnostics import DeckError
from deckrun.kit.contract import Program

_PACKAGES = {
    "trend": "trend",
    "winters": "winters",
    "seasonal": "seasonal",
    "forecast-a": "forecast_a",
    "smooth": "smooth",
    "boxjen": "boxjen",
}
NAMES = tuple(_PACKAGES)
FORTRAN = "fortran"  # the name that --program takes for a job's own source
CHOICES = ", ".join(NAMES)
HOUSE_STYLE = "trend"  # what the cards of a program with no look of its own are taken for


def canonical(name: str) -> str | None:
    """Return the registered spelling of a name such as FORECAST.A, or None."""
    spelling = name.lower().replace(".", "-").replace("_", "-")
    return spelling if spelling in _PACKAGES else None


def chosen(name: str) -> str | None:
    """Do as `canonical` does, for the value of --program."""
    return FORTRAN if name.lower() == FORTRAN else canonical(name)


def package(name: str) -> str:
    return f"deckrun.programs.{_PACKAGES[name]}"


def load(name: str) -> Program[Any]:
    program: Program[Any] = import_module(package(name)).PROGRAM
    return program


def named_on(card: Card) -> str:
    word = program_named(card)
    if name := canonical(word):
        return name
    problem = f"names {word!r}, which is no program" if word else "names no program"
    start = card.text.rfind(word) if word else len(card.statement)
    raise DeckError(
        f"the $RUN card {problem}; choose from {CHOICES}", card.place(start + 1, start + len(word))
    )


def title(name: str) -> str:
    return name.upper().replace("-", ".")


def guess(cards: Sequence[Card]) -> str | None:
    """Guess the program from a job's first two cards."""
    for name in NAMES:
        recognises = load(name).recognises
        if recognises and recognises(cards):
            return name
    return None


def identify(cards: Sequence[Card]) -> str:
    if name := guess(cards):
        return name
    if any(4 * card.text.count(UNKNOWN) > len(card.text) for card in cards):
        message = (
            "the holes of this card spell no text: it is a binary card, such as an object deck's"
        )
        raise DeckError(message, cards[0].place())
    seen = " and ".join(repr(card.text[:40]) for card in cards)
    message = (
        f"cannot tell the program from a deck that begins {seen}: TREND has a FORMAT as its "
        "second card, and WINTERS has 14 columns of digits as its first. Name the program "
        f"with --program or a first card such as $RUN TREND ({CHOICES})"
    )
    if _is_table(cards):
        message += ". If this is a CSV or another table, `deckrun punch` makes a deck of it"
    raise DeckError(message, cards[0].place())


def _is_table(cards: Sequence[Card]) -> bool:
    """Tell whether the last card is cells parted by a mark, of which one is a number."""
    row = cards[-1]
    cells = row.text.split() if row.first_tab else re.split("[,;]", row.text)
    return len(cells) > 1 and any(re.fullmatch(r'[ "]*-?[0-9][0-9.]*[ "]*', each) for each in cells)
