"""What a program is given to run with, and what it must provide."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Generic, NamedTuple, Protocol, TypeVar

from deckrun.cards.card import Card
from deckrun.diagnostics import DeckError, Messages, Place
from deckrun.fortran_io.layout import Entries, Values
from deckrun.fortran_io.read import Reader
from deckrun.fortran_io.spool import Spool
from deckrun.kit.faults import Faults
from deckrun.kit.punching import Punch
from deckrun.results.model import Findings

if TYPE_CHECKING:
    from deckrun.kit.drafting import Recoverer

CORRECTED = "CORRECTED RUN: FAULTS"  # how the mark of such a listing begins

Case = TypeVar("Case")
Describe = Callable[[], Findings]  # called only if an output needs more than the listing
Progress = Callable[[int, int], None]  # done, of how many


class NotComputableError(Exception):
    """One part of a case has no answer. The rest of the job goes on."""


class Terminal(Protocol):
    """A user who types each command, and sees its answer before the next."""

    shows_typing: bool  # so that the listing need not repeat it

    def prompt(self, text: str) -> None: ...
    def complain(self, error: DeckError) -> None: ...


class Job(NamedTuple):
    reader: Reader
    spool: Spool
    messages: Messages
    faults: Faults
    progress: Progress
    folder: Path | None  # where the deck's data files may be; None if it may read none
    number: type[float] = float  # what the program is to compute in
    terminal: Terminal | None = None  # None in batch

    def numbers(self, values: Values | Entries) -> tuple[float, ...]:
        return tuple(map(self.number, values.numbers))

    def numbered(self, cases: Iterable[Case]) -> Iterator[tuple[int, Case]]:
        """Count the cases from 1, and have messages say which one they are about."""
        for number, case in enumerate(cases, 1):
            self.spool.subject = f"case {number}: "
            yield number, case

    def fail(self, part: str, cause: object, place: Place | None = None) -> None:
        """Say, in the listing and as an error, that a part of the case has no answer."""
        self.messages.error(self.print_failure(part, cause), place)

    def print_failure(self, part: str, cause: object) -> str:
        """Print that a part has no answer, and return the words for a message."""
        self.spool.records(f"0{'':10}*** {part.upper()} NOT COMPUTED: {str(cause).upper()}\n")
        return f"{self.spool.subject}{part} not computed: {cause}"

    def mark_if_corrected(self) -> None:
        if self.faults.corrected:
            self.spool.records(f"0{'':10}{CORRECTED} OF THE ORIGINAL ARE MENDED\n")


class Program(NamedTuple, Generic[Case]):
    read: Callable[[Job], Iterator[Case]]
    run: Callable[[Iterator[Case], Job], Iterator[Describe]]
    recognises: Callable[[Sequence[Card]], bool] | None = None  # given the first two cards
    punch: Punch | None = None
    file_named: Callable[[Card], str | None] | None = None  # the data file that a card would read
    period_arithmetic: type[float] | None = None  # its own machine's numbers
    takes_commands: bool = False  # in place of cases, so any card may come next
    title: str = ""  # what its source prints first, by which a job's own source is known for it
    recoverer: "Callable[[], Recoverer] | None" = None  # imports it, which a run never needs
