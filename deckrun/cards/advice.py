"""What to try when a card cannot be read, where the card itself suggests something."""

import re

from deckrun.cards.card import STATEMENT_COLUMNS
from deckrun.cards.deck import Reading
from deckrun.diagnostics import Place

_FROM_AN_026 = re.compile(r"&[ .0-9]|%[0-9A-Z%]|[0-9X]<")
_SEQUENCE_NUMBER = re.compile(r"[A-Za-z]\S* *[0-9]*$|00[0-9]+$")


def advice(place: Place | None, reading: Reading) -> str:
    """Return a clause to end an error's message with, or nothing."""
    if place is None:
        return ""
    first, last = place.columns or (1, len(place.text))
    if reading.keypunch != "026" and _FROM_AN_026.search(place.text[max(first - 2, 0) :]):
        return "; & % < are what an 026 keypunch's + ( ) became, so try --keypunch 026"
    tail = place.text[STATEMENT_COLUMNS:]
    if (
        last > STATEMENT_COLUMNS < reading.columns
        and len(tail) <= 8
        and _SEQUENCE_NUMBER.search(tail)
    ):
        return f"; if {tail.strip()} in columns 73-80 is a sequence number, --columns 72 ignores it"
    return ""
