"""Run a deck for a proof, keeping all that it printed."""

from array import array
from collections.abc import Iterator
from typing import NamedTuple

from deckrun.cards.deck import open_deck
from deckrun.cards.source import Source
from deckrun.diagnostics import Messages, StageWatcher
from deckrun.jobs.runner import RunSummary, ignore, run_deck
from deckrun.jobs.settings import Settings
from deckrun.proofreading.read.inputs import Inputs
from deckrun.proofreading.read.listing import Listing

_CARD = 80


class KeptRun(NamedTuple):
    records: list[str]
    inputs: Inputs
    messages: Messages
    summary: RunSummary

    def take_listing(self, keeps_minus: bool) -> Listing:
        return Listing(drained(self.records), keeps_minus)


def run_and_keep(source: Source, settings: Settings, on_stage: StageWatcher = ignore) -> KeptRun:
    records: list[str] = []
    values, messages = array("d"), Messages(source.name, on_stage)
    with open_deck(source, settings.reading) as deck:
        summary = run_deck(
            deck, settings.read_only(), messages, emit=records.append, record_inputs=values.extend
        )
    return KeptRun(records, Inputs(values), messages, summary)


def drained(records: list[str]) -> Iterator[str]:
    """Yield the records and let go of them, so that the listing is not held twice."""
    records.reverse()
    while records:
        yield records.pop()


def wide_records(records: list[str]) -> Iterator[str]:
    """Yield the records that a card might not hold."""
    for run in records:
        yield from (record for record in run.split("\n") if len(record) >= _CARD)
