"""Hold a printout to the run of a deck, or to a listing from anywhere."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import NamedTuple

from deckrun.cards.deck import open_deck
from deckrun.cards.source import Source
from deckrun.diagnostics import Diagnostic, StageWatcher, UsageError, counted
from deckrun.jobs import registry
from deckrun.jobs.runner import RunSummary, ignore
from deckrun.jobs.settings import ARITHMETICS, FortranOptions, Settings, Variation
from deckrun.kit.contract import Progress
from deckrun.proofreading.judge.outcome import Finding, Proof
from deckrun.proofreading.judge.verdict import Comparison
from deckrun.proofreading.read import errata
from deckrun.proofreading.read.inputs import Inputs
from deckrun.proofreading.read.listing import Listing
from deckrun.proofreading.read.system import blank_system_lines
from deckrun.proofreading.read.transcript import Transcript
from deckrun.verification.own_program import OwnProgram
from deckrun.verification.phrases import phrases_of
from deckrun.verification.printout import Printout
from deckrun.verification.runs import KeptRun, drained, run_and_keep, wide_records

# Differences to each figure matched, for a second run in the other arithmetic to be worth its time.
# With fewer they are a few misprints in a very long listing, and with more it is another job.
_FEWEST_DIFFERING, _MOST_DIFFERING = 1e-4, 3
_NEEDS_SOURCE = "--within-rounding runs a job's own FORTRAN again"


class ProofRequest(NamedTuple):
    deck: Source  # or the listing
    pages: Sequence[Source]
    settings: Settings = Settings()
    errata: Source | None = None
    slack: int = 0
    lines: range | None = None
    scan_pages: range | None = None
    is_listing: bool = False
    within_rounding: bool = False


class ProofRecord(NamedTuple):
    """A trial, and where all that went into it came from."""

    request: ProofRequest
    comparison: Comparison
    printout: Printout
    deck_sha256: str
    diagnostics: tuple[Diagnostic, ...]
    run_summary: RunSummary

    @property
    def has_run_failed(self) -> bool:
        return any(each.severity == "error" for each in self.diagnostics)


def printout_of(request: ProofRequest, progress: Progress) -> Printout:
    return Printout(request.pages, request.lines, request.scan_pages, progress)


def prove(
    request: ProofRequest,
    progress: Progress = ignore,
    printout: Printout | None = None,
    keeps_cells: bool = False,
    rerun_progress: Progress = ignore,
    on_stage: StageWatcher = ignore,
) -> ProofRecord:
    """Prove a printout against a deck or a listing. Give `printout` if it has been read already."""
    known = errata.load(request.errata) if request.errata else errata.Errata()
    keeps_cells |= printout is not None
    printout = printout or printout_of(request, progress)
    if request.is_listing:
        record = _prove_listing(request, printout, known, keeps_cells)
    else:
        record = _prove_deck(request, printout, known, keeps_cells, rerun_progress, on_stage)
    if (proof := record.comparison.proof).ok and record.has_run_failed:
        summary = f"{proof.summary}; but the run had an error, so see whether the original had too"
        record.comparison.proof = replace(proof, summary=summary)
    if printout.is_draft:
        _mark_doubts(record.comparison, printout)
    return record._replace(diagnostics=(*record.diagnostics, *printout.poor_pages()))


def _prove_deck(
    request: ProofRequest,
    printout: Printout,
    known: errata.Errata,
    keeps_cells: bool,
    progress: Progress,
    on_stage: StageWatcher,
) -> ProofRecord:
    source, settings = request.deck.buffered(), request.settings.varied(Variation(programs={}))
    with open_deck(source, settings.reading) as deck:
        digest = deck.sha256()
    started = time.monotonic()
    run = run_and_keep(source, settings, on_stage)  # before a scan takes its minutes
    seconds = time.monotonic() - started
    if request.within_rounding and not run.summary.compiled:
        raise UsageError(
            f"{_NEEDS_SOURCE}, and this deck runs none; for a restored program, see --arithmetic"
        )
    printout.paper.wide_records = partial(wide_records, run.records)
    transcript, known = _read_transcript(request, printout, known)
    keeps_minus = printout.paper.shows_column_one
    compare = _comparer(run, known, request.slack, keeps_cells, keeps_minus)
    comparison = compare(transcript)
    if run.summary.compiled:
        program = OwnProgram(source, settings, run, seconds, keeps_minus, compare)
        comparison = program.excuse(comparison, request.within_rounding, progress)
    if _may_be_arithmetic(comparison.proof, run.summary):
        (other,) = set(ARITHMETICS) - {settings.arithmetic}
        rival = compare_with_run(
            source,
            settings._replace(arithmetic=other),
            transcript,
            known,
            request.slack,
            keeps_minus=keeps_minus,
        )
        comparison.proof = _with_hint(comparison.proof, rival.proof, other)
    return ProofRecord(
        request, comparison, printout, digest, run.messages.diagnostics(), run.summary
    )


def _prove_listing(
    request: ProofRequest, printout: Printout, known: errata.Errata, keeps_cells: bool
) -> ProofRecord:
    _refuse_run_options(request.settings)
    if request.within_rounding:
        raise UsageError(f"{_NEEDS_SOURCE}, and a listing is not run")
    records, digest = _read_listing(request.deck.buffered())  # before a scan takes its minutes
    printout.paper.wide_records = partial(wide_records, records)
    transcript, known = _read_transcript(request, printout, known)
    listing = Listing(drained(records))
    comparison = Comparison(listing, Inputs(()), transcript, known, request.slack, keeps_cells)
    return ProofRecord(request, comparison, printout, digest, (), RunSummary(set(), []))


def _read_transcript(
    request: ProofRequest, printout: Printout, known: errata.Errata
) -> tuple[Transcript, errata.Errata]:
    """Return the lines that are to be proved, and the errata that apply to them."""
    transcript = Transcript(printout.blocks(), [each.lines for each in known.set_aside])
    return transcript, known.within(request.lines, printout.line_count)


def _differing(findings: Iterable[Finding]) -> set[tuple[int, str]]:
    return {(each.line, each.printed) for each in findings if each.kind == "figure"}


def _may_be_arithmetic(proof: Proof, summary: RunSummary) -> bool:
    has_choice = any(registry.load(name).period_arithmetic for name in summary.programs)
    share = len(_differing(proof.unexplained)) / (proof.matched or inf)
    return has_choice and _FEWEST_DIFFERING < share < _MOST_DIFFERING


def _with_hint(proof: Proof, rival: Proof, arithmetic: str) -> Proof:
    left = {(each.line, each.printed) for each in (*rival.explained, *rival.unexplained)}
    removed = _differing(proof.unexplained) - left
    if not removed or rival.matched <= proof.matched:
        return proof
    hint = f"; --arithmetic {arithmetic} would remove {counted(len(removed), 'difference')}"
    return replace(proof, summary=proof.summary + hint)


def _mark_doubts(comparison: Comparison, printout: Printout) -> None:
    """Mark the differences in print that the reader doubted, as likely misreadings."""
    marked: dict[int, Finding] = {}
    for found in comparison.findings.values():
        for index, (finding, cell) in enumerate(found):
            stretch = (cell.start, cell.end) if cell else ()
            if finding.reason is None and printout.is_doubtful(finding.line, *stretch):
                message = f"{finding.message}; likely a misreading"
                marked[id(finding)] = replace(finding, message=message, is_doubtful=True)
                found[index] = marked[id(finding)], cell
    if marked:
        unexplained = tuple(marked.get(id(each), each) for each in comparison.proof.unexplained)
        summary = (
            f"{comparison.proof.summary}; {counted(len(marked), 'likely misreading')} among them"
        )
        comparison.proof = replace(comparison.proof, unexplained=unexplained, summary=summary)


def compare_with_run(
    source: Source,
    settings: Settings,
    transcript: Transcript,
    known: errata.Errata,
    slack: int,
    keeps_cells: bool = False,
    keeps_minus: bool = False,
) -> Comparison:
    run = run_and_keep(source, settings)
    return _comparer(run, known, slack, keeps_cells, keeps_minus)(transcript)


def _comparer(
    run: KeptRun, known: errata.Errata, slack: int, keeps_cells: bool, keeps_minus: bool
) -> Callable[..., Comparison]:
    """Return what compares a transcript with a run's listing."""
    phrases = None if run.summary.compiled else partial(phrases_of, run.summary.programs)
    listing = run.take_listing(keeps_minus)
    return partial(
        Comparison,
        listing,
        run.inputs,
        errata=known,
        slack=slack,
        keeps_cells=keeps_cells,
        phrases=phrases,
    )


def _refuse_run_options(settings: Settings) -> None:
    fortran = settings.fortran
    has_fortran_options = (
        fortran.sources or fortran.machine or fortran.units or fortran.ignored_routines
    )
    if has_fortran_options or settings._replace(fortran=FortranOptions()) != Settings():
        raise UsageError("a listing is not run, so it takes none of a deck's options")


def _read_listing(source: Source) -> tuple[list[str], str]:
    """Return a listing's records, less the lines of the system that it ran on, and its digest."""
    file, records = Printout([source], kinds_taken="text"), []
    for _, lines in file.blocks():
        blank_system_lines(lines)
        records.append(" " + "\n ".join(lines).replace("\f", "\n1") + "\n")
    return records, file.files[0].sha256
