"""Take a deck through its jobs."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from deckrun.cards.deck import Deck
from deckrun.cards.fortran_job import FortranJob
from deckrun.diagnostics import Messages, Stage
from deckrun.fortran_io.read import InputRecorder, Observer, Reader
from deckrun.fortran_io.spool import Spool
from deckrun.jobs import registry
from deckrun.jobs.dispatch import Dispatcher
from deckrun.jobs.settings import Settings
from deckrun.kit.contract import Job, Progress
from deckrun.kit.faults import Faults
from deckrun.results.drawing import Drawing
from deckrun.results.model import Chart, Findings, Result, finite

if TYPE_CHECKING:
    from deckrun.jobs.fortran_program import CompiledJob

Collect = Callable[[Result, Sequence[Chart]], None]


class RunSummary(NamedTuple):
    programs: set[str]  # the restored ones
    compiled: "list[CompiledJob]"

    @property
    def drawings(self) -> list[Drawing]:
        return [drawing for job in self.compiled for drawing in job.drawings]

    def provenance(self) -> dict[str, object]:
        """Give each compiled job's provenance, and the first's again at the top level."""
        each = [job.provenance for job in self.compiled]
        return {**each[0], "compiled_jobs": each} if each else {}


def ignore(*_: object) -> None:
    """Stand in for an output that nobody wants."""


def run_deck(
    deck: Deck,
    settings: Settings,
    messages: Messages,
    *,
    emit: Callable[[str], None] = ignore,
    collect: Collect | None = None,
    progress: Progress = ignore,
    record_inputs: InputRecorder | None = None,
) -> RunSummary:
    """Run every job. `emit` is given records, and `collect` each result."""
    summary = RunSummary(set(), [])
    spool, faults = Spool(emit, messages), Faults(settings.corrected)

    def run_job(number: int, name: str, reader: Reader) -> None:
        program = registry.load(name)
        summary.programs.add(name)
        kind = program.period_arithmetic if settings.arithmetic == "period" else float
        if kind is None:
            messages.note(f"--arithmetic period changes nothing in {registry.title(name)}")
        job = Job(reader, spool, messages, faults, progress, deck.folder, kind or float)
        spool.subject = ""
        for case, describe in enumerate(program.run(program.read(job), job), 1):
            if collect:
                findings = describe()
                collect(_result(name, number, case, findings), findings.charts)

    def run_fortran_job(job: FortranJob) -> None:
        # Imported late, so that the restored programs do not wait for the compiler to load.
        from deckrun.jobs.fortran_program import run_fortran

        spool.flush()
        if compiled := run_fortran(job, deck, settings, messages, emit, record_inputs):
            summary.compiled.append(compiled)
        messages.on_stage(Stage.ENDED)

    if settings.fortran.sources and settings.program not in (None, registry.FORTRAN):
        messages.warn("fortran", f"--program {settings.program} runs, so --fortran is not used")
    Dispatcher(deck, settings, messages, record_inputs=record_inputs).each_job(
        run_job, run_fortran_job
    )
    spool.flush()
    if felt := sorted(faults.felt):
        listed = "; ".join(f"{fault.tag}, {fault.summary}" for fault in felt)
        messages.note(
            f"faults kept from the original change these figures ({listed}); --corrected mends them"
        )
    return summary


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

    Dispatcher(deck, settings, messages, observer).each_job(read_job, ignore)


def _result(program: str, job: int, case: int, findings: Findings) -> Result:
    return Result(
        program=program,
        job=job,
        case=case,
        inputs=dict(findings.inputs),
        values={name: finite(value) for name, value in findings.values.items()},
        tables=dict(findings.tables),
    )
