"""Hold a printout to the run of a deck, or to a listing from anywhere."""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import NamedTuple

from deckrun.archive.phrases import phrases_of
from deckrun.archive.printout import Printout
from deckrun.cards.deck import open_deck
from deckrun.cards.source import Source
from deckrun.diagnostics import Diagnostic, Messages, UsageError, counted
from deckrun.jobs import registry
from deckrun.jobs.runner import Ran, ignore, run_deck
from deckrun.jobs.settings import ARITHMETICS, Own, Settings
from deckrun.kit.contract import Progress
from deckrun.proof.judge.verdict import Trial
from deckrun.proof.read import errata
from deckrun.proof.read.inputs import Inputs
from deckrun.proof.read.listing import Listing
from deckrun.proof.read.system import system_lines
from deckrun.proof.read.transcript import Transcript

# Differences to each figure matched, for a second run in the other arithmetic to be worth its time.
# With fewer they are a few misprints in a very long listing, and with more it is another job.
_FEWEST_DIFFERING, _MOST_DIFFERING = 1e-4, 3


class Request(NamedTuple):
    deck: Source  # or the listing
    pages: Sequence[Source]
    settings: Settings = Settings()
    errata: Source | None = None
    slack: int = 0
    lines: range | None = None
    scan_pages: range | None = None
    is_listing: bool = False


class Record(NamedTuple):
    """A trial, and where all that went into it came from."""

    request: Request
    trial: Trial
    printout: Printout
    deck_sha256: str
    diagnostics: tuple[Diagnostic, ...]
    ran: Ran


def printout_of(request: Request, progress: Progress) -> Printout:
    return Printout(request.pages, request.lines, request.scan_pages, progress)


def prove(
    request: Request,
    progress: Progress = ignore,
    printout: Printout | None = None,
    keeps_cells: bool = False,
) -> Record:
    """`printout` is for one that has been read already."""
    known = errata.load(request.errata) if request.errata else errata.Errata()
    source = request.deck.held()
    # Before a scan takes its minutes.
    if request.is_listing:
        if request.settings._replace(own=Own()) != Settings() or any(request.settings.own[:3]):
            raise UsageError("a listing is not run, so it takes none of a deck's options")
        records, digest = _listing_in(source)
    else:
        with open_deck(source, request.settings.reading) as deck:
            digest = deck.sha256()
    keeps_cells |= printout is not None
    printout = printout or printout_of(request, progress)
    transcript = Transcript(printout.blocks(), [each.lines for each in known.set_aside])
    known = known.within(request.lines, printout.line_count)
    settings, slack = request.settings, request.slack
    if request.is_listing:
        trial = Trial(Listing(_drained(records)), Inputs(()), transcript, known, slack, keeps_cells)
        return Record(request, trial, printout, digest, (), Ran(set(), []))
    attempt = partial(try_deck, keeps_minus=printout.paper.shows_column_one)
    trial, said, ran = attempt(source, settings, transcript, known, slack, keeps_cells)
    differing = {
        (each.line, each.printed) for each in trial.proof.unexplained if each.kind == "figure"
    }
    has_choice = any(registry.load(name).period_arithmetic for name in ran.programs)
    if (
        has_choice
        and _FEWEST_DIFFERING < len(differing) / (trial.proof.matched or inf) < _MOST_DIFFERING
    ):
        (other,) = set(ARITHMETICS) - {settings.arithmetic}
        otherwise = settings._replace(arithmetic=other)
        rival = attempt(source, otherwise, transcript, known, slack)[0].proof
        removed = differing - {
            (each.line, each.printed) for each in (*rival.explained, *rival.unexplained)
        }
        if removed and rival.matched > trial.proof.matched:
            hint = f"; --arithmetic {other} would remove {counted(len(removed), 'difference')}"
            trial.proof = replace(trial.proof, summary=trial.proof.summary + hint)
    return Record(request, trial, printout, digest, said, ran)


def try_deck(
    source: Source,
    settings: Settings,
    transcript: Transcript,
    known: errata.Errata,
    slack: int,
    keeps_cells: bool = False,
    keeps_minus: bool = False,
) -> tuple[Trial, tuple[Diagnostic, ...], Ran]:
    """Also what the run said, and which programs ran."""
    records: list[str] = []
    values = array("d")
    messages = Messages(source.name)
    with open_deck(source, settings.reading) as deck:
        ran = run_deck(
            deck, settings.changing_nothing(), messages, emit=records.append, ledger=values.extend
        )
    listing = Listing(_drained(records), keeps_minus)
    phrases = None if ran.compiled else partial(phrases_of, ran.programs)
    trial = Trial(listing, Inputs(values), transcript, known, slack, keeps_cells, phrases)
    return trial, messages.diagnostics(), ran


def _listing_in(source: Source) -> tuple[list[str], str]:
    """Its records, less the lines of the system that it ran on; and its digest."""
    file, records = Printout([source]), []
    for _, lines in file.blocks():
        for index, _ in list(system_lines(lines)):
            lines[index] = ""
        records.append(" " + "\n ".join(lines).replace("\f", "\n1") + "\n")
    if file.is_draft:
        raise UsageError(
            "a listing must be text, not a scan; give the scan as the printout", source.name
        )
    return records, file.files[0].sha256


def _drained(records: list[str]) -> Iterator[str]:
    """So that the listing is not held twice."""
    records.reverse()
    while records:
        yield records.pop()
