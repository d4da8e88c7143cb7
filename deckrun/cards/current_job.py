"""What is known of the job that is being read, and where it begins and ends."""

from collections import deque
from typing import NamedTuple

from deckrun.cards import jcl
from deckrun.cards.card import Card
from deckrun.cards.fortran_job import FortranJob
from deckrun.cards.whole_job import UNKNOWN, WholeJob
from deckrun.diagnostics import Messages


class ProgramChoice(NamedTuple):
    """What the user has said of the program."""

    restored: bool = False  # so any data are its
    fortran: bool = False
    source_apart: bool = False  # so the deck may be only data


class CurrentJob:
    def __init__(self, choice: ProgramChoice, messages: Messages) -> None:
        self._choice, self._messages = choice, messages
        self.whole: WholeJob | None = None
        self.fortran = self._new_fortran_job()
        self.ready: deque[FortranJob] = deque()  # ended, and ready to run
        self.data_set: jcl.Directive | None = None  # the last DD card with a name
        self.delimiter = ""  # what a DD card has put in the place of `/*`
        self.outer_delimiter = ""  # the same, of a job that only carries other jobs
        self.has_data_card = False  # a monitor's $DATA or $ENTRY
        self.follows_step = False  # whether what follows may be only the rest of the last job

    def is_in(self, *names: str) -> bool:
        return self.whole is not None and self.whole.system in names

    def is_delimiter(self, card: Card) -> bool:
        return any(
            each and card.text.startswith(each) for each in (self.delimiter, self.outer_delimiter)
        )

    def begin(self, name: str, card: Card) -> WholeJob:
        self.end()
        self.whole = WholeJob(name, card)
        self.fortran.close()
        return self.whole

    def end(self) -> None:
        whole, fortran = self.whole, self.fortran
        if self.may_run_fortran() and (whole or fortran.has_data):
            fortran.system = whole.system if whole else UNKNOWN
            self.ready.append(fortran)
        elif whole:
            whole.report(self._messages)
        self.whole, self.fortran, self.data_set = None, self._new_fortran_job(), None
        self.delimiter, self.follows_step, self.has_data_card = "", False, False

    def may_run_fortran(self) -> bool:
        is_taken = self._choice.restored or (self.whole and self.whole.is_taken)
        return bool(self.fortran.source or self._choice.fortran) and not is_taken

    def _new_fortran_job(self) -> FortranJob:
        fortran = FortranJob()
        fortran.is_chosen = self._choice.source_apart
        fortran.open()
        return fortran
