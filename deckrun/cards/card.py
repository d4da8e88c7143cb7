"""A card, and the kinds of card that belong to the system rather than to a program."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from deckrun.diagnostics import Place, printable

MAX_COLUMN = 10_000
TAB_STOP = 8

# Columns 73 to 80 are left out of both tests, since they may hold a sequence number.
_STATEMENT_COLUMNS = 72
_END_OF_RECORD = {"~EOR", "~EOF", "~EOI", "/*", "$ENDFILE"}
_JOB_CARD = re.compile(r" *\$RUN(?: +(\S+).*)? *", re.IGNORECASE)


class Card(NamedTuple):
    file: str
    number: int  # the line in its file
    text: str  # printable, without trailing blanks, and not yet cut at column 80
    first_tab: int = 0  # the column, or 0

    @property
    def statement(self) -> str:
        return self.text[:_STATEMENT_COLUMNS].rstrip()

    @property
    def ends_record(self) -> bool:
        return self.statement.lstrip().upper() in _END_OF_RECORD

    @property
    def program_named(self) -> str | None:
        """The word after `$RUN`, or None if this is no job card."""
        match = _JOB_CARD.fullmatch(self.statement)
        return (match[1] or "") if match else None

    @property
    def underlined(self) -> Place:
        """The place of all its text."""
        return self.place(1, len(self.text))

    def place(self, first: int = 0, last: int = 0) -> Place:
        columns = (first, max(first, last)) if first else None
        return Place(self.file, self.number, self.text, columns)


def to_cards(lines: Iterable[str], file: str) -> Iterator[Card]:
    for number, line in enumerate(lines, 1):
        text = line[:MAX_COLUMN].rstrip()
        first_tab = text.find("\t") + 1
        yield Card(file, number, printable(text.expandtabs(TAB_STOP)), first_tab)
