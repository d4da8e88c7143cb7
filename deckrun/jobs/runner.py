"""Take a deck through its jobs."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from deckrun.cards.deck import Deck, Reading
from deckrun.cards.source import Source
from deckrun.diagnostics import Messages, UsageError
from deckrun.fortran_io.read import Ledger, Observer, Reader
from deckrun.fortran_io.spool import Spool
from deckrun.jobs import registry
from deckrun.jobs.dispatch import Dispatcher
from deckrun.kit.contract import Job, Progress
from deckrun.kit.faults import Faults
from deckrun.results.model import Chart, Findings, Result, finite

ARITHMETICS = ("binary64", "period")

Collect = Callable[[Result, Sequence[Chart]], None]


class Settings(NamedTuple):
    program: str | None = None  # for a job that has no $RUN card
    corrected: bool = False
    blanks: str = "zero"
    reading: Reading = Reading()
    arithmetic: str = "binary64"

    def provenance(self) -> dict[str, object]:
        return {
            "mode": "corrected" if self.corrected else "faithful",
            "arithmetic": self.arithmetic,
            "blanks": self.blanks,
            "columns": self.reading.columns,
            "keypunch": self.reading.keypunch,
        }


@contextmanager
def open_deck(source: Source, settings: Settings) -> Iterator[Deck]:
    with source.open() as stream:
        try:
            deck = Deck(stream, source.name, source.folder, settings.reading)
        except OSError as error:
            raise UsageError(f"cannot read it: {error.strerror}", source.name) from None
        yield deck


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
) -> set[str]:
    """Run every job, and name their programs. `emit` is given records, `collect` each result."""
    programs: set[str] = set()
    spool, faults = Spool(emit, messages), Faults(settings.corrected)

    def run_job(number: int, name: str, reader: Reader) -> None:
        program = registry.load(name)
        programs.add(name)
        kind = program.period_arithmetic if settings.arithmetic == "period" else float
        if kind is None:
            messages.note(f"--arithmetic period changes nothing in {registry.title(name)}")
        job = Job(reader, spool, messages, faults, progress, deck.folder, kind or float)
        spool.subject = ""
        for case, describe in enumerate(program.run(program.read(job), job), 1):
            if collect:
                findings = describe()
                collect(_result(name, number, case, findings), findings.charts)

    Dispatcher(deck, settings.program, settings.blanks, messages, ledger=ledger).each_job(run_job)
    spool.flush()
    if felt := sorted(faults.felt):
        listed = "; ".join(f"{fault.tag}, {fault.summary}" for fault in felt)
        messages.note(
            f"faults kept from the original change these figures ({listed}); --corrected mends them"
        )
    return programs


def read_deck(
    deck: Deck,
    settings: Settings,
    messages: Messages,
    *,
    observer: Observer | None = None,
) -> None:
    """Read every job as a run would, and compute nothing."""

    def read_job(_number: int, name: str, reader: Reader) -> None:
        job = Job(reader, Spool(ignore, messages), messages, Faults(False), ignore, deck.folder)
        for _case in registry.load(name).read(job):
            pass

    Dispatcher(deck, settings.program, settings.blanks, messages, observer).each_job(read_job)


def _result(program: str, job: int, case: int, findings: Findings) -> Result:
    return Result(
        program=program,
        job=job,
        case=case,
        inputs=dict(findings.inputs),
        values={name: finite(value) for name, value in findings.values.items()},
        tables=dict(findings.tables),
    )
