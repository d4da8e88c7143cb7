"""Hold a printout to the run of a deck, or to a listing from anywhere."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import NamedTuple

from deckrun.cards.deck import open_deck
from deckrun.cards.source import Source
from deckrun.diagnostics import Diagnostic, Messages, UsageError, counted
from deckrun.jobs import registry
from deckrun.jobs.runner import RunSummary, ignore, run_deck
from deckrun.jobs.settings import ARITHMETICS, FortranOptions, Settings
from deckrun.kit.contract import Progress
from deckrun.proofreading.judge.outcome import Finding, Proof
from deckrun.proofreading.judge.verdict import Comparison
from deckrun.proofreading.read import errata
from deckrun.proofreading.read.inputs import Inputs
from deckrun.proofreading.read.listing import Listing
from deckrun.proofreading.read.system import blank_system_lines
from deckrun.proofreading.read.transcript import Transcript
from deckrun.verification.phrases import phrases_of
from deckrun.verification.printout import Printout

# Differences to each figure matched, for a second run in the other arithmetic to be worth its time.
# With fewer they are a few misprints in a very long listing, and with more it is another job.
_FEWEST_DIFFERING, _MOST_DIFFERING = 1e-4, 3


class ProofRequest(NamedTuple):
    deck: Source  # or the listing
    pages: Sequence[Source]
    settings: Settings = Settings()
    errata: Source | None = None
    slack: int = 0
    lines: range | None = None
    scan_pages: range | None = None
    is_listing: bool = False


class ProofRecord(NamedTuple):
    """A trial, and where all that went into it came from."""

    request: ProofRequest
    comparison: Comparison
    printout: Printout
    deck_sha256: str
    diagnostics: tuple[Diagnostic, ...]
    run_summary: RunSummary


def printout_of(request: ProofRequest, progress: Progress) -> Printout:
    return Printout(request.pages, request.lines, request.scan_pages, progress)


def prove(
    request: ProofRequest,
    progress: Progress = ignore,
    printout: Printout | None = None,
    keeps_cells: bool = False,
) -> ProofRecord:
    """`printout` is for one that has been read already."""
    known = errata.load(request.errata) if request.errata else errata.Errata()
    source = request.deck.buffered()
    # The deck or listing is read before a scan takes its minutes.
    records, digest = _listing_in(source, request) if request.is_listing else _deck(source, request)
    keeps_cells |= printout is not None
    printout = printout or printout_of(request, progress)
    transcript = Transcript(printout.blocks(), [each.lines for each in known.set_aside])
    known, slack = known.within(request.lines, printout.line_count), request.slack
    said: tuple[Diagnostic, ...] = ()
    if records is None:
        attempt = partial(compare_with_run, source, transcript=transcript, known=known, slack=slack)
        attempt = partial(attempt, keeps_minus=printout.paper.shows_column_one)
        comparison, said, summary = attempt(request.settings, keeps_cells=keeps_cells)
        if _may_be_arithmetic(comparison.proof, summary):
            (other,) = set(ARITHMETICS) - {request.settings.arithmetic}
            rival = attempt(request.settings._replace(arithmetic=other))[0].proof
            comparison.proof = _with_hint(comparison.proof, rival, other)
    else:
        listing, summary = Listing(_drained(records)), RunSummary(set(), [])
        comparison = Comparison(listing, Inputs(()), transcript, known, slack, keeps_cells)
    if printout.is_draft:
        _mark_doubts(comparison, printout)
    return ProofRecord(
        request, comparison, printout, digest, (*said, *printout.poor_pages()), summary
    )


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
    """A difference in print that the reader doubted is likelier its own than the printer's."""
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
) -> tuple[Comparison, tuple[Diagnostic, ...], RunSummary]:
    """Also what the run said, and which programs ran."""
    records: list[str] = []
    values = array("d")
    messages = Messages(source.name)
    with open_deck(source, settings.reading) as deck:
        summary = run_deck(
            deck, settings.read_only(), messages, emit=records.append, record_inputs=values.extend
        )
    listing = Listing(_drained(records), keeps_minus)
    phrases = None if summary.compiled else partial(phrases_of, summary.programs)
    comparison = Comparison(listing, Inputs(values), transcript, known, slack, keeps_cells, phrases)
    return comparison, messages.diagnostics(), summary


def _deck(source: Source, request: ProofRequest) -> tuple[None, str]:
    """Its records are still to be made."""
    with open_deck(source, request.settings.reading) as deck:
        return None, deck.sha256()


def _listing_in(source: Source, request: ProofRequest) -> tuple[list[str], str]:
    """Its records, less the lines of the system that it ran on; and its digest."""
    settings, own = request.settings._replace(fortran=FortranOptions()), request.settings.fortran
    if settings != Settings() or own.sources or own.machine or own.units:
        raise UsageError("a listing is not run, so it takes none of a deck's options")
    file, records = Printout([source], kinds_taken="text"), []
    for _, lines in file.blocks():
        blank_system_lines(lines)
        records.append(" " + "\n ".join(lines).replace("\f", "\n1") + "\n")
    return records, file.files[0].sha256


def _drained(records: list[str]) -> Iterator[str]:
    """So that the listing is not held twice."""
    records.reverse()
    while records:
        yield records.pop()
