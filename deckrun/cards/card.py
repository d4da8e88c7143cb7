"""A card."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from deckrun.diagnostics import Place, printable

CARD_COLUMNS = 80
STATEMENT_COLUMNS = 72  # the rest of a card may hold a sequence number
MAX_COLUMN = 10_000
TAB_STOP = 8


class Card(NamedTuple):
    file: str
    number: int  # the line in its file
    text: str  # printable, without trailing blanks, and not yet cut at column 80
    first_tab: int = 0  # the column, or 0
    cut_off: str = ""  # columns 73 to 80, if the user has said that they are not to be read

    @property
    def statement(self) -> str:
        return self.text[:STATEMENT_COLUMNS].rstrip()

    @property
    def tail(self) -> str:
        """Give columns 73 to 80."""
        return self.cut_off or self.text[STATEMENT_COLUMNS:CARD_COLUMNS]

    @property
    def whole_text(self) -> str:
        return self.text.ljust(STATEMENT_COLUMNS) + self.cut_off if self.cut_off else self.text

    @property
    def underlined(self) -> Place:
        """Give the place of all its text."""
        return self.place(1, len(self.text))

    def place(self, first: int = 0, last: int = 0) -> Place:
        columns = (first, max(first, last)) if first else None
        return Place(self.file, self.number, self.whole_text, columns)


def to_cards(lines: Iterable[str], file: str, columns: int = CARD_COLUMNS) -> Iterator[Card]:
    for number, line in enumerate(lines, 1):
        text, first_tab = line[:MAX_COLUMN].rstrip(), 0
        if not text.isprintable():
            text = text.lstrip("\f")  # a page break in a listing of the deck, and no column
            first_tab = text.find("\t") + 1
            text = printable(text.expandtabs(TAB_STOP))
        elif not text and "\f" in line:
            continue
        if columns < CARD_COLUMNS:
            yield Card(file, number, text[:columns].rstrip(), first_tab, text[columns:CARD_COLUMNS])
        else:
            yield Card(file, number, text, first_tab)
