"""Compile and run a job's own source: choose its machine, and give it its units."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from deckrun import extras
from deckrun.atomic import replacing
from deckrun.cards import fortran_source, whole_job
from deckrun.cards.card import Card
from deckrun.cards.deck import Deck, open_deck
from deckrun.cards.fortran_job import PRINTER, READER, FortranJob
from deckrun.cards.source import Source
from deckrun.cards.source_file import source_in
from deckrun.compiler import machines
from deckrun.compiler.protocol import Executable
from deckrun.compiler.runtime.faults import RunError
from deckrun.compiler.runtime.tapes import NamedFile, Record, unformatted_records
from deckrun.compiler.runtime.units import Devices
from deckrun.compiler.translate import Compilation, translate
from deckrun.diagnostics import Messages, Stage, UsageError
from deckrun.fortran_io.read import InputRecorder
from deckrun.jobs.settings import Settings
from deckrun.results.drawing import Drawing

if TYPE_CHECKING:
    from deckrun.compiler.runtime.execution import Program

_MACHINE_OF_SYSTEM = {
    whole_job.CDC: "cdc",
    whole_job.IBM: "ibm360",
    whole_job.WATFIV: "ibm360",
    whole_job.MTS: "ibm360",
    whole_job.IBSYS: "ibm7094",
}
_USUAL_UNITS = {5: READER, 6: PRINTER}
_CDC_FILES = {"INPUT": READER, "OUTPUT": PRINTER}


class CompiledJob(NamedTuple):
    provenance: dict[str, object]
    source: Sequence[Card]
    drawings: Sequence[Drawing] = ()
    has_read_clock: bool = False
    is_out_of_time: bool = False


def run_fortran(
    job: FortranJob,
    deck: Deck,
    settings: Settings,
    messages: Messages,
    emit: Callable[[str], None],
    record_inputs: InputRecorder | None,
) -> CompiledJob | None:
    """Compile and run a job. Return None if it has no source."""
    source, system, files = list(job.source), job.system, []
    for each in settings.fortran.sources:
        with open_deck(each, settings.reading._replace(may_be_empty=False)) as opened:
            found = source_in(opened.cards(), messages)
            files.append({"name": each.name, "sha256": opened.sha256()})
        source += found.source
        system = system if system in _MACHINE_OF_SYSTEM else found.system
    if not source:
        messages.error("this job has no FORTRAN source to run; --fortran FILE supplies it")
        return None
    name, reason = machine_for(source, system, settings.fortran.machine)
    messages.note(f"the job's own source is compiled for the machine {name}, {reason}")
    if settings.corrected or settings.arithmetic == "period":
        option = "--corrected" if settings.corrected else "--arithmetic period"
        messages.warn(option, f"{option} changes nothing in a job's own program; see --machine")
    ignored, variation = settings.fortran.ignored_routines, settings.fortran.variation
    digest = hashlib.sha256("".join(card.whole_text + "\n" for card in source).encode()).hexdigest()
    provenance: dict[str, object] = {
        "machine": name,
        "source_sha256": digest,
        "source_files": files,
    }
    if ignored:
        provenance["ignored_routines"] = list(ignored)
    compilation = Compilation(
        source, machines.load(name), ignored, is_disturbed=bool(variation.seed)
    )
    programs = {} if variation.programs is None else variation.programs
    key = f"{name} {digest} {source[0].number}", compilation.is_disturbed
    if not (program := programs.get(key) or _compiled(compilation, messages)):
        return CompiledJob(provenance, source)
    programs[key] = program

    from deckrun.compiler.runtime.execution import RunOptions

    options = RunOptions(
        Devices(job.data, _units(job, program.executable, settings)),
        settings.fortran.seconds,
        settings.blanks == "zero",
        record_inputs,
        variation.seed,
        variation.has_other_clock,
    )
    products = program.run(options, emit, messages)
    if settings.fortran.saves_files:
        _save(
            products.files, [deck.path, *(each.path for each in settings.fortran.sources)], messages
        )
    if products.drawings and not settings.fortran.saves_drawings:
        messages.note("the job drew on the plotter; a run with --plot FILE saves the drawing")
    return CompiledJob(
        provenance, source, products.drawings, products.has_read_clock, products.is_out_of_time
    )


def _compiled(compilation: Compilation, messages: Messages) -> "Program | None":
    messages.on_stage(Stage.COMPILING)
    if not (executable := translate(compilation, messages)):
        return None
    extras.require("fortran", "running a job's own FORTRAN")
    from deckrun.compiler.runtime.execution import Program

    return Program(executable, compilation.machine)


def machine_for(source: Sequence[Card], system: str, chosen: str | None) -> tuple[str, str]:
    if chosen:
        return chosen, "as --machine asks"
    if system in _MACHINE_OF_SYSTEM:
        return _MACHINE_OF_SYSTEM[system], f"because this is {system}; --machine overrides that"
    if fortran_source.names_files(source):
        return "cdc", "because its PROGRAM card names files; --machine overrides that"
    return "ieee", "because it shows no other; --machine chooses one"


def _units(
    job: FortranJob, executable: Executable, settings: Settings
) -> Mapping[int, str | Sequence[Record] | NamedFile]:
    """Assign the units. The user outranks the control cards, which outrank the PROGRAM card."""
    on_program_card = {unit: _CDC_FILES.get(file, file) for unit, file in executable.files.items()}
    from_user = {
        unit: NamedFile(given, _file_reader(given, settings)) if isinstance(given, Path) else given
        for unit, given in settings.fortran.units.items()
    }
    return {**_USUAL_UNITS, **on_program_card, **job.units, **from_user}


def _file_reader(path: Path, settings: Settings) -> Callable[[bool], Sequence[Record]]:
    @cache  # a pipe can be read only once, and a job may be started twice
    def records(as_text: bool) -> Sequence[Record]:
        try:
            if as_text:
                with open_deck(
                    Source.at(path), settings.reading._replace(may_be_empty=True)
                ) as opened:
                    return list(opened.cards())
            with Source.at(path).open() as stream:
                return unformatted_records(stream.read(), str(path))
        except UsageError as error:
            raise RunError(str(error)) from None

    return records


def _save(written: Mapping[Path, bytes], inputs: Sequence[Path | None], messages: Messages) -> None:
    for path, content in written.items():
        try:
            if path.exists() and any(each and path.samefile(each) for each in inputs):
                messages.error(f"refusing to overwrite {path}, which is an input")
                continue
            with replacing(path) as stream:
                stream.write(content)
        except OSError as error:
            messages.error(f"cannot write {path}: {error.strerror}")
