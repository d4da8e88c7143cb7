"""Find the length of the cards in a file that has no line ends."""

import re
from itertools import pairwise

from deckrun.cards.card import CARD_COLUMNS

LENGTHS = (CARD_COLUMNS, 72, 81, 84)
SAMPLE = 8400

_AFTER_A_GAP = re.compile(r"(?<= {24})\S+")
_FIELD_END = re.compile(r"\S(?!\S)")


def record_length(sample: str, total: int) -> int:
    """Return 80, unless another length divides the file and makes better cards of it."""
    lengths = [each for each in LENGTHS if each == CARD_COLUMNS or total % each == 0]
    return max(lengths, key=lambda length: (_tidiness(sample, length), total % length == 0))


def _tidiness(sample: str, length: int) -> int:
    """Score fields that end one above another and FORMATs that start a card, less strays."""
    cards = [sample[start : start + length] for start in range(0, len(sample), length)]
    ends = [{match.end() for match in _FIELD_END.finditer(card)} for card in cards]
    aligned = sum(len(above & below) for above, below in pairwise(ends))
    formats = sum(card.startswith("(") for card in cards)
    strays = sum(
        match.end() != CARD_COLUMNS for card in cards for match in _AFTER_A_GAP.finditer(card)
    )
    return aligned + 4 * (formats - strays)
