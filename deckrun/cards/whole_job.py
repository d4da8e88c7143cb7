"""What was seen of a job with control cards, and what its owner is told."""

from collections import Counter
from typing import Literal

from deckrun.cards.card import Card
from deckrun.diagnostics import DeckError, Messages, counted

CDC, IBM, MTS, UNKNOWN = "a NOS job", "an IBM JCL job", "an MTS job", "a job"
WATFIV, IBSYS = "a WATFIV job", "an IBSYS job"

_MOST_SPANS_SHOWN = 6


class WholeJob:
    def __init__(self, system: str, first: Card) -> None:
        self.system = system
        self.ran: list[str] = []  # the programs
        self._first = first
        self._counts: Counter[str] = Counter()
        self._spans: list[list[int]] = []
        self._foreign: list[tuple[Card, int]] = []
        self._first_misfit: tuple[str, DeckError] | None = None

    def note_card(self, card: Card, what: Literal["control", "source"]) -> None:
        self._counts[what] += 1
        if self._spans and self._spans[-1][1] == card.number - 1:
            self._spans[-1][1] = card.number
        else:
            self._spans.append([card.number, card.number])

    def unrecognised(self, first: Card, count: int) -> None:
        self._foreign.append((first, count))

    def note_misfit(self, program: str, error: DeckError) -> None:
        """Note data that had the look of a program's, but whose first cards it could not read."""
        self._first_misfit = self._first_misfit or (program, error)

    @property
    def is_taken(self) -> bool:
        """Tell whether its data went to a restored program."""
        return bool(self.ran or self._first_misfit)

    def report(self, messages: Messages) -> None:
        source = self._counts["source"]
        job = self.system + (f" with {counted(source, 'card')} of Fortran source" if source else "")
        foreign = f"this is {job}, whose data are not those of any program here"
        if self._first_misfit:
            program, error = self._first_misfit
            messages.error(f"{foreign}; if they are meant for {program}: {error}", error.place)
        elif not self.ran and self._foreign:
            messages.error(foreign, self._foreign[0][0].underlined)
        elif not self.ran:
            joint = ", and" if source else " with"
            messages.error(f"this is {job}{joint} no data", self._first.underlined)
        if not self.ran:
            return
        for first, count in self._foreign:
            message = f"a record of {counted(count, 'card')} is no program's data, and is not read"
            messages.warn("foreign record", message, first.underlined)
        spans = [str(first) if first == last else f"{first}-{last}" for first, last in self._spans]
        if len(spans) > _MOST_SPANS_SHOWN:
            spans[_MOST_SPANS_SHOWN:] = ["..."]
        noun = "cards" if self._counts.total() > 1 else "card"
        seen = f"passed over {noun} {', '.join(spans)} of {job}"
        programs = " and ".join(dict.fromkeys(self.ran))
        fate = "the source was not compiled" if source else "no program of the job's own was loaded"
        other = "; --program fortran runs the source instead" if source else ""
        messages.note(f"{seen}: {fate}, and deckrun's restored {programs} ran in its place{other}")
