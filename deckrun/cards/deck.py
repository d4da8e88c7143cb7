"""A deck's file, opened."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from deckrun.cards.card import Card, to_cards
from deckrun.cards.textfile import TextFile


class Deck(NamedTuple):
    file: TextFile
    folder: Path | None  # where its data files may be; None if it may read none

    def cards(self) -> Iterator[Card]:
        return to_cards(self.file.card_images(), self.file.name)
