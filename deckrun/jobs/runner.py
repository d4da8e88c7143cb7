"""Take a deck through its jobs."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from deckrun.cards.card import Card
from deckrun.cards.deck import Deck
from deckrun.cards.hopper import Hopper
from deckrun.cards.source import Source
from deckrun.cards.textfile import open_text
from deckrun.diagnostics import DeckError, Messages, counted
from deckrun.fortran.read import Ledger, Observer, Reader
from deckrun.fortran.spool import Spool
from deckrun.jobs import registry
from deckrun.kit.contract import Job, Progress
from deckrun.kit.faults import Faults
from deckrun.results.model import Chart, Findings, Result, finite

Collect = Callable[[Result, Sequence[Chart]], None]


class Settings(NamedTuple):
    program: str | None = None  # for a job that has no $RUN card
    corrected: bool = False
    blanks: str = "zero"
    encoding: str | None = None

    def provenance(self) -> dict[str, object]:
        return {"mode": "corrected" if self.corrected else "faithful", "blanks": self.blanks}


@contextmanager
def open_deck(source: Source, settings: Settings) -> Iterator[Deck]:
    with open_text(source, settings.encoding) as file:
        yield Deck(file, source.folder)


def ignore(*_: object) -> None:
    """Stands in for an output that nobody wants."""


def run_deck(
    deck: Deck,
    settings: Settings,
    messages: Messages,
    *,
    emit: Callable[[str], None] = ignore,
    collect: Collect | None = None,
    progress: Progress = ignore,
    ledger: Ledger | None = None,
) -> None:
    """Run every job. `emit` is given the records, `collect` each case's result."""
    reader = _reader(deck, settings, messages)
    reader.ledger = ledger
    spool = Spool(emit, messages)
    job = Job(reader, spool, messages, Faults(settings.corrected), progress, deck.folder)

    def run_job(number: int, name: str) -> None:
        program = registry.load(name)
        spool.subject = ""
        for case, describe in enumerate(program.run(program.read(job), job), 1):
            if collect:
                findings = describe()
                collect(_result(name, number, case, findings), findings.charts)

    _for_each_job(reader, settings, run_job)
    spool.flush()
    if felt := sorted(job.faults.felt):
        listed = "; ".join(f"{fault.tag}, {fault.summary}" for fault in felt)
        messages.note(
            f"faults kept from the original change these figures ({listed}); --corrected mends them"
        )


def read_deck(
    deck: Deck,
    settings: Settings,
    messages: Messages,
    *,
    observer: Observer | None = None,
) -> None:
    """Read every job as a run would, and compute nothing."""
    reader = _reader(deck, settings, messages, observer)
    job = Job(reader, Spool(ignore, messages), messages, Faults(False), ignore, deck.folder)

    def read_job(_number: int, name: str) -> None:
        for _case in registry.load(name).read(job):
            pass

    _for_each_job(reader, settings, read_job)


def _reader(
    deck: Deck, settings: Settings, messages: Messages, observer: Observer | None = None
) -> Reader:
    hopper = Hopper(deck.cards())
    return Reader(hopper, messages, settings.blanks == "zero", observer)


def _for_each_job(reader: Reader, settings: Settings, action: Callable[[int, str], None]) -> None:
    """A fault on a card ends its job, since what follows cannot be trusted, but not the deck."""
    hopper, messages = reader.hopper, reader.messages
    number = 0
    while (job_card := hopper.take_job_card()) or hopper.has_more():
        number += 1
        try:
            if job_card:
                reader.show(job_card, "job card")
                name = registry.named_on(job_card)
                if not hopper.has_more():
                    raise reader.ended_early("no card follows the $RUN card")
            else:
                name = settings.program or registry.identify(hopper.peek(2))
            if registry.load(name).takes_system_commands:
                hopper.starts_job = lambda card: bool(registry.canonical(card.program_named or ""))
            action(number, name)
            _warn_of_unread_cards(reader)
        except DeckError as error:
            messages.error(str(error), error.place)
            for _card in _unread(reader):
                pass
    if not number:
        messages.error("the deck holds nothing but end-of-record cards")


def _unread(reader: Reader) -> Iterator[Card]:
    for card in reader.hopper.rest_of_job():
        reader.show(card, "not read")
        if card.text:
            yield card


def _warn_of_unread_cards(reader: Reader) -> None:
    last = reader.hopper.last
    unread = _unread(reader)
    if last and (first := next(unread, None)):
        count = counted(1 + sum(1 for _card in unread), "card")
        why = "" if last.text else ", which is blank and so reads as N = 0"
        message = f"{count} left unread from here on: the job ended at card {last.number}{why}"
        reader.messages.warn("unread", message, first.underlined)


def _result(program: str, job: int, case: int, findings: Findings) -> Result:
    return Result(
        program=program,
        job=job,
        case=case,
        inputs=dict(findings.inputs),
        values={name: finite(value) for name, value in findings.values.items()},
        tables=dict(findings.tables),
    )
