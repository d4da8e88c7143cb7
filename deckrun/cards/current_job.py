"""What is known of the job that is being read, and where it begins and ends."""

from collections import deque
from typing import NamedTuple

from deckrun.cards import jcl
from deckrun.cards.card import Card
from deckrun.cards.own_job import OwnJob
from deckrun.cards.whole_job import UNKNOWN, WholeJob
from deckrun.diagnostics import Messages


class Choice(NamedTuple):
    """What the user has said of the program."""

    restored: bool = False  # so any data are its
    own: bool = False
    source_apart: bool = False  # so the deck may be only data


class CurrentJob:
    def __init__(self, choice: Choice, messages: Messages) -> None:
        self._choice, self._messages = choice, messages
        self.whole: WholeJob | None = None
        self.own = self._new_own_job()
        self.due: deque[OwnJob] = deque()  # ended, and ready to run
        self.data_set: jcl.Directive | None = None  # the last DD card with a name
        self.delimiter = ""  # what a DD card has put in the place of `/*`
        self.outer_delimiter = ""  # the same, of a job that only carries other jobs
        self.is_left_over = False  # whether what follows may be only the rest of the last job

    def is_in(self, *names: str) -> bool:
        return self.whole is not None and self.whole.system in names

    def is_delimiter(self, card: Card) -> bool:
        return any(
            each and card.text.startswith(each) for each in (self.delimiter, self.outer_delimiter)
        )

    def begin(self, name: str, card: Card) -> WholeJob:
        self.end()
        self.whole = WholeJob(name, card)
        self.own.close()
        return self.whole

    def end(self) -> None:
        whole, own = self.whole, self.own
        if self.may_run_own() and (whole or own.has_data):
            own.system = whole.system if whole else UNKNOWN
            self.due.append(own)
        elif whole:
            whole.report(self._messages)
        self.whole, self.own, self.data_set = None, self._new_own_job(), None
        self.delimiter, self.is_left_over = "", False

    def may_run_own(self) -> bool:
        is_taken = self._choice.restored or (self.whole and self.whole.is_taken)
        return bool(self.own.source or self._choice.own) and not is_taken

    def _new_own_job(self) -> OwnJob:
        own = OwnJob()
        own.is_chosen = self._choice.source_apart
        own.open()
        return own
