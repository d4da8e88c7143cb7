"""What a statement of IBM's job control language says about a job's data."""

import re
from typing import NamedTuple

from deckrun.cards.card import Card
from deckrun.cards.fortran_job import PRINTER, READER

JOB = re.compile(r"//\S* +JOB\b", re.IGNORECASE)
CONCATENATION = re.compile(r"// +DD\b", re.IGNORECASE)  # a DD with no name adds to the one before

_STATEMENT = re.compile(r"//(\S*) +([A-Z]+) *(\S*)")
_CONTINUATION = re.compile(r"// +(?!(?:EXEC|DD|INCLUDE) )\S")
_UNIT = re.compile(r"FT([0-9]{2})F[0-9]{3}")
_DELIMITER = re.compile(r"\bDLM='?(..)")
_READER_UNIT = 5  # the catalogued procedures tie it to SYSIN


def text_of(card: Card) -> str:
    """Return the statement without column 72, which only marks a continuation."""
    return card.statement[:71].rstrip()


def is_unfinished(text: str) -> bool:
    """Tell whether a comma ends its operands, though a comment may follow."""
    return bool(re.search(r",(?: |$)", text))


def is_continued(text: str, following: Card) -> bool:
    return is_unfinished(text) and bool(_CONTINUATION.match(following.text))


class Directive(NamedTuple):
    step: str
    name: str
    operation: str
    operands: str

    @classmethod
    def parsed(cls, cards: list[Card]) -> "Directive":
        text = text_of(cards[0]).lstrip()
        for card in cards[1:]:
            text = re.sub(", .*", ",", text) + text_of(card)[2:].strip()
        match = _STATEMENT.match(text.upper())
        name, operation, operands = match.groups() if match else ("", "", "")
        step, _, name = name.rpartition(".")
        return cls(step, name, operation, operands)

    @property
    def unit(self) -> int | None:
        match = _UNIT.fullmatch(self.name)
        return int(match[1]) if match and self.operation == "DD" else None

    @property
    def data_unit(self) -> int | None:
        """Give the unit whose cards follow, unless it is the reader."""
        return None if self.unit == _READER_UNIT else self.unit

    @property
    def is_for_program(self) -> bool:
        return self.operation == "DD" and (self.name == "SYSIN" or self.unit is not None)

    @property
    def is_for_run(self) -> bool:
        """Tell whether it belongs to the job's run, and not to the compiler."""
        return self.unit is not None or self.step == "GO"

    @property
    def has_cards(self) -> bool:
        return self.operation == "DD" and bool(re.match(r"\*(?!\.)|DATA\b", self.operands))

    @property
    def delimiter(self) -> str:
        """Give the mark that alone ends its cards, if they may hold JCL."""
        if match := _DELIMITER.search(self.operands):
            return match[1]
        return "/*" if self.has_cards and self.operands.startswith("DATA") else ""

    @property
    def names_old_data(self) -> bool:
        """Tell whether it names a data set that the job does not make for itself."""
        is_named = re.search(r"\bDSN(?:AME)?=(?!&)", self.operands)
        return bool(is_named) and not re.search(r"DISP=\(?(?:NEW|,)", self.operands)

    @property
    def device(self) -> str:
        """Give the device of a unit with no cards of its own. Class B was the card punch."""
        if re.search(r"\bSYSOUT=\(?(?!B)", self.operands):
            return PRINTER
        return READER if "DDNAME=SYSIN" in self.operands else self.name[:4]
