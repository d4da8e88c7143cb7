"""A file of source that is kept apart from its data. It may still have control cards around it."""

from collections.abc import Iterable, Sequence

from deckrun.cards import fortran_source
from deckrun.cards.card import Card
from deckrun.cards.current_job import ProgramChoice
from deckrun.cards.fortran_job import FortranJob
from deckrun.cards.job_control import JobControl
from deckrun.diagnostics import Messages


class _NoPrograms:
    def is_named(self, word: str) -> bool:
        return False

    is_nearly_named = is_named

    def recognise(self, cards: Sequence[Card]) -> bool:
        return False

    def continue_job(self, cards: Sequence[Card], is_whole: bool) -> bool:
        return False

    def stand_in(self, source: Sequence[Card], data: Sequence[Card] | None) -> bool:
        return False


def source_in(cards: Iterable[Card], messages: Messages) -> FortranJob:
    """Find a file's source. If none is seen, take all, so that the compiler says what is wrong."""
    cards, whole = list(cards), FortranJob()
    control = JobControl(
        cards, _NoPrograms(), messages, lambda *_: None, ProgramChoice(fortran=True)
    )
    jobs = [step for step in control.steps() if isinstance(step, FortranJob)]
    whole.source = [card for job in jobs for card in job.source]
    if not whole.source:
        whole.source = cards
        return whole
    whole.system = jobs[0].system
    data = [card for job in jobs for card in job.data if card]
    if not fortran_source.are_only_comments(data):
        first = next(card for card in data if card.text)
        message = (
            "from here on this file holds no FORTRAN, and is not read: the data are the deck's"
        )
        messages.warn(("not source", first.file), message, first.underlined)
    return whole
