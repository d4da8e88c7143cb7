"""Run a deck and hold it to a printout."""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from deckrun.archive.printout import Printout
from deckrun.cards.deck import open_deck
from deckrun.cards.source import Source
from deckrun.diagnostics import Diagnostic, Messages, counted
from deckrun.jobs import registry
from deckrun.jobs.runner import Ran, ignore, run_deck
from deckrun.jobs.settings import ARITHMETICS, Settings
from deckrun.kit.contract import Progress
from deckrun.proof.judge.verdict import Trial
from deckrun.proof.read import errata
from deckrun.proof.read.inputs import Inputs
from deckrun.proof.read.listing import Listing
from deckrun.proof.read.transcript import Transcript

_MOST_DIFFERING = 3  # to each figure matched, for the arithmetic to be worth a second run


class Request(NamedTuple):
    deck: Source
    pages: Sequence[Source]
    settings: Settings = Settings()
    errata: Source | None = None
    slack: int = 0
    lines: range | None = None
    scan_pages: range | None = None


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
    with open_deck(source, request.settings.reading) as deck:  # before a scan takes its minutes
        digest = deck.sha256()
    keeps_cells |= printout is not None
    printout = printout or printout_of(request, progress)
    transcript = Transcript(printout.blocks(), [each.lines for each in known.set_aside])
    known = known.within(request.lines, printout.line_count)
    settings, slack = request.settings, request.slack
    trial, said, ran = try_deck(source, settings, transcript, known, slack, keeps_cells)
    differing = {
        (each.line, each.printed) for each in trial.proof.unexplained if each.kind == "figure"
    }
    has_choice = any(registry.load(name).period_arithmetic for name in ran.programs)
    if has_choice and 0 < len(differing) < _MOST_DIFFERING * trial.proof.matched:
        (other,) = set(ARITHMETICS) - {settings.arithmetic}
        rival = try_deck(source, settings._replace(arithmetic=other), transcript, known, slack)[
            0
        ].proof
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
) -> tuple[Trial, tuple[Diagnostic, ...], Ran]:
    """Also what the run said, and which programs ran."""
    records: list[str] = []
    values = array("d")
    messages = Messages(source.name)
    with open_deck(source, settings.reading) as deck:
        ran = run_deck(
            deck, settings.changing_nothing(), messages, emit=records.append, ledger=values.extend
        )
    trial = Trial(Listing(_drained(records)), Inputs(values), transcript, known, slack, keeps_cells)
    return trial, messages.diagnostics(), ran


def _drained(records: list[str]) -> Iterator[str]:
    """So that the listing is not held twice."""
    records.reverse()
    while records:
        yield records.pop()
