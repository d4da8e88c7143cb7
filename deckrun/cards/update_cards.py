"""Recognise the directives of CDC's UPDATE. A comment also starts with *, so each must be exact."""

import re
from typing import NamedTuple

from deckrun.cards.card import Card

_NAME = r"([A-Z0-9+*/()$=-]{1,9})"
# Each is compiled when first used, since most decks have no such card.
_DECK = rf"\*(DECK|DK|COMDECK|CD)[ ,]+{_NAME}(?:,NOPROP)?(?:  .*)?"
_CALL = rf"\*(?:CALL|CA)[ ,]+{_NAME}(?:  .*)?"
_CORRECTION = (
    rf"\*(?:INSERT|I|DELETE|D|BEFORE|B|RESTORE|R)[ ,]+{_NAME}\.[0-9]+(?:,\S+)?(?:  .*)?"
    rf"|\*(?:YANK|YANKDECK|PURGE|PURDECK)[ ,]+{_NAME}"
)
_CONDITIONAL = r"\*IF[ ,]+-?(?:DEF|DECK|IDENT),.*"


class DeckStart(NamedTuple):
    name: str
    is_common: bool


def deck_started_by(card: Card) -> DeckStart | None:
    match = _directive(_DECK, card)
    return DeckStart(match[2], match[1] in ("COMDECK", "CD")) if match else None


def deck_called_by(card: Card) -> str | None:
    match = _directive(_CALL, card)
    return match[1] if match else None


def is_correction(card: Card) -> bool:
    return bool(_directive(_CORRECTION, card))


def is_conditional(card: Card) -> bool:
    return bool(_directive(_CONDITIONAL, card))


def _directive(pattern: str, card: Card) -> re.Match[str] | None:
    return re.fullmatch(pattern, card.statement.upper()) if card.text.startswith("*") else None
