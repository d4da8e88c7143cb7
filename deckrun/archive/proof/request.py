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
from deckrun.jobs.runner import Settings, open_deck, run_deck


class Request(NamedTuple):
    deck: Source
    pages: Sequence[Source]
    settings: Settings = Settings()
    errata: Source | None = None
    slack: int = 0
    lines: range | None = None


class Record(NamedTuple):
    """A trial, and where all that went into it came from."""

    request: Request
    trial: Trial
    printout: Printout
    deck_sha256: str
    diagnostics: tuple[Diagnostic, ...]


def prove(request: Request) -> Record:
    known = errata.load(request.errata) if request.errata else errata.Errata()
    printout = Printout(request.pages, request.lines)
    transcript = Transcript(printout.blocks(), [each.lines for each in known.set_aside])
    known = known.within(request.lines, printout.line_count)
    records: list[str] = []
    values = array("d")
    messages = Messages(request.deck.name)
    with open_deck(request.deck, request.settings) as deck:
        run_deck(deck, request.settings, messages, emit=records.append, ledger=values.extend)
        digest = deck.sha256()
    trial = Trial(Listing(_drained(records)), Inputs(values), transcript, known, request.slack)
    return Record(request, trial, printout, digest, messages.diagnostics())


def _drained(records: list[str]) -> Iterator[str]:
    """So that the listing is not held twice."""
    records.reverse()
    while records:
        yield records.pop()
