"""Read the sequence numbers in columns 73 to 80, and find the gaps in them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from deckrun.scan.glyphs import CHARACTERS
from deckrun.transcription.card_columns import LAST, WIDTH, PrintedCard

_COLUMNS = range(LAST + 1, WIDTH + 1)


def sequence_fields(cards: Sequence[PrintedCard]) -> list[str]:
    """Read each card's field. A column in which most cards have a digit is read as digits."""
    numeric = set()
    for column in _COLUMNS:
        seen = [card.page.likeliest(card.glyphs[column]) for card in cards if column in card.glyphs]
        if 2 * sum(map(str.isdigit, seen)) > len(seen):
            numeric.add(column)

    def character(card: PrintedCard, column: int) -> str:
        if column not in card.glyphs:
            return " "
        costs = card.page.costs[card.glyphs[column]]
        allowed = "0123456789" if column in numeric else CHARACTERS
        return min(allowed, key=lambda each: costs[CHARACTERS.index(each)])

    return ["".join(character(card, column) for column in _COLUMNS).rstrip() for card in cards]


def gaps(fields: Sequence[str]) -> Iterator[tuple[int, int, int]]:
    """Yield a card's index, the number before and its own. One misread number is no gap."""
    numbers = [int(match[0]) if (match := re.search("[0-9]+$", each)) else -1 for each in fields]
    steps = [then - one if min(one, then) >= 0 else 0 for one, then in pairwise(numbers)]
    usual, count = max(Counter(steps).items(), key=lambda pair: pair[1], default=(0, 0))
    if usual <= 0 or 2 * count < len(steps):
        return
    for index, step in enumerate(steps):
        around = steps[max(index - 1, 0) : index] + steps[index + 1 : index + 2]
        if step > usual and all(each == usual for each in around):
            yield index + 1, numbers[index], numbers[index + 1]
