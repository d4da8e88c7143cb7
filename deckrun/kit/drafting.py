"""What a printout says of one case's cards, before a run has tested it."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

from deckrun.diagnostics import UsageError
from deckrun.fortran_io.layout import Field
from deckrun.kit.punching import flag_of
from deckrun.proofreading.read.tokens import LOOKALIKES, Numeral, number

MOST_NAMED = 8
_AS_DIGITS = str.maketrans("LIO", "110")


class Printed(NamedTuple):
    number: int
    text: str  # in capitals but for l, which may be a 1; with single blanks


class Given(NamedTuple):
    """What the user has supplied, which outranks the printout."""

    fields: Mapping[str, Any] = {}
    values: Mapping[int, Decimal] = {}  # by subscript
    data_format: str | None = None


@dataclass
class Draft:
    program: str
    cards: Callable[[Mapping[str, Any]], list[str]]  # from one of each of the choices
    # By a field's key or a datum's name, every reading that has support, the likeliest first.
    choices: dict[str, list[Any]] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    unchecked: list[int] = field(default_factory=list)  # the data that only one figure shows
    case_number: int = 1

    def offer(self, own: Field, given: Given, *readings: object) -> Any:
        """Return the likeliest, or None if there is none."""
        if own.key in given.fields:
            readings = (given.fields[own.key],)
        self.choices[own.key] = list(dict.fromkeys(each for each in readings if each is not None))
        self.names[own.key] = own.name
        return next(iter(self.choices[own.key]), None)

    def require(self, fields: Sequence[Field], also: Sequence[str] = ()) -> None:
        lacking = [
            f"{flag_of(each)} ({each.name})" for each in fields if not self.choices.get(each.key)
        ]
        if lacking := [*lacking, *also]:
            raise UsageError(
                f"this {self.program.upper()} printout does not give all that the deck needs; "
                f"add {', '.join(lacking)}"
            )


class Recoverer(Protocol):
    """What a program knows of its own printout."""

    def case_starts(self, lines: Sequence[Printed]) -> list[int]: ...
    def has_the_look(self, lines: Sequence[Printed]) -> bool: ...
    def draft_of(self, lines: Sequence[Printed], given: Given) -> Draft: ...


def require_data(draft: Draft, count: int) -> None:
    lacking = [f"--value {k}=X" for k in range(1, count + 1) if not draft.choices.get(f"X({k})")]
    if len(lacking) > MOST_NAMED:
        lacking[MOST_NAMED:] = [f"and {len(lacking) - MOST_NAMED} more"]
    draft.require((), lacking)


def printed(line_number: int, text: str) -> Printed:
    capitals = (
        "".join(char if char == "l" else char.upper() for char in text)
        if "l" in text
        else text.upper()
    )
    return Printed(line_number, " ".join(capitals.split()))


def has(line: Printed, *phrases: str) -> bool:
    """Look for words, whatever has become of the blanks and of letters that look like digits."""
    letters = _folded(line.text)
    return any(_folded(phrase) in letters for phrase in phrases)


@lru_cache(maxsize=4096)
def _folded(text: str) -> str:
    return re.sub("[^A-Z0-9]", "", text.upper().translate(_AS_DIGITS))


def whole_number(text: str | None) -> int | None:
    digits = (text or "").replace(" ", "").translate(LOOKALIKES)
    return int(digits) if re.fullmatch("-?[0-9]{1,6}", digits) else None


def after(label: str, line: Printed | None) -> int | None:
    """Return the whole number that follows a label, which is a pattern."""
    pattern = rf"(?:{label})[ .:=]*(-? ?[0-9lIO]+)(?![0-9A-Z])"
    match = re.search(pattern, line.text.replace("l", "L") if line else "")
    return whole_number(match[1]) if match else None


def reading_of(text: str) -> Numeral | None:
    return number(text.replace(" ", "").replace(",", ".").translate(LOOKALIKES))


def exactly(value: float) -> Decimal:
    return Decimal(repr(value))
