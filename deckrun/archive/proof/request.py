"""Run a deck and hold it to a printout."""

from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from deckrun.archive.printout import Printout
from deckrun.archive.proof import errata
from deckrun.archive.proof.evidence import Inputs
from deckrun.archive.proof.listing import Listing
from deckrun.archive.proof.transcript import Transcript
from deckrun.archive.proof.verdict import Trial
from deckrun.cards.source import Source
from deckrun.diagnostics import Diagnostic, Messages
from deckrun.jobs.runner import Settings, ignore, open_deck, run_deck
from deckrun.kit.contract import Progress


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
    with open_deck(source, request.settings) as deck:  # before a scan takes its minutes
        digest = deck.sha256()
    keeps_cells |= printout is not None
    printout = printout or printout_of(request, progress)
    transcript = Transcript(printout.blocks(), [each.lines for each in known.set_aside])
    known = known.within(request.lines, printout.line_count)
    trial, said = try_deck(source, request.settings, transcript, known, request.slack, keeps_cells)
    return Record(request, trial, printout, digest, said)


def try_deck(
    source: Source,
    settings: Settings,
    transcript: Transcript,
    known: errata.Errata,
    slack: int,
    keeps_cells: bool = False,
) -> tuple[Trial, tuple[Diagnostic, ...]]:
    records: list[str] = []
    values = array("d")
    messages = Messages(source.name)
    with open_deck(source, settings) as deck:
        run_deck(deck, settings, messages, emit=records.append, ledger=values.extend)
    listing = Listing(_drained(records))
    return Trial(
        listing, Inputs(values), transcript, known, slack, keeps_cells
    ), messages.diagnostics()


def _drained(records: list[str]) -> Iterator[str]:
    """So that the listing is not held twice."""
    records.reverse()
    while records:
        yield records.pop()
