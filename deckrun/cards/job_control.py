"""Job control: find the source and the data among the control cards of whole jobs.

`_next` looks at the card on top of the hopper. A control card goes to `control_cards`, which keeps
the `current_job` up to date. Any other card begins source or data. A restored program reads its
data from the hopper as they come. For a job's own program they are gathered, and it runs when the
job ends.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from deckrun.cards import fortran_source, jcl
from deckrun.cards import system_cards as system
from deckrun.cards.card import Card
from deckrun.cards.control_cards import LOOK_AHEAD, ControlCards, Programs
from deckrun.cards.current_job import CurrentJob, ProgramChoice
from deckrun.cards.fortran_job import FortranJob
from deckrun.cards.hopper import Hopper, HopperEntry
from deckrun.cards.system_cards import Kind
from deckrun.cards.whole_job import IBM, IBSYS, MTS, UNKNOWN, WATFIV, WholeJob
from deckrun.diagnostics import Messages, counted


class Step(NamedTuple):
    """The hopper is now at the first of some cards that a restored program should read."""

    job_card: Card | None  # the `$RUN` card that names the program
    whole: WholeJob | None  # None for bare data


class JobControl:
    def __init__(
        self,
        cards: Iterable[Card],
        programs: Programs,
        messages: Messages,
        show: Callable[[Card, str], None],
        choice: ProgramChoice,
    ) -> None:
        self.hopper = Hopper(cards, self)
        self._programs, self._messages, self._show, self._choice = programs, messages, show, choice
        self._job = CurrentJob(choice, messages)
        self._controls = ControlCards(self.hopper, self._job, programs, messages, show)
        self._has_failed = False

    def steps(self) -> Iterator[Step | FortranJob]:
        """Call `finish_step` after each Step."""
        has_begun = False
        while entry := self.hopper.next_entry():
            self.hopper.is_open = has_begun = True
            step = self._next(entry)
            while self._job.ready:
                yield self._job.ready.popleft()
            if step:
                yield step
        if not has_begun and self._choice.source_apart:
            self._job.ready.append(self._job.fortran)  # the deck is empty, or blank
        self._job.end()
        yield from self._job.ready

    def _next(self, entry: HopperEntry) -> Step | None:
        card, kind = entry
        if self._job.fortran.is_chosen and kind is not Kind.DATA and self._is_fortran_data(entry):
            self._gather()
        elif kind is Kind.RUN:
            if self._controls.run_card(self.hopper.pop()):
                return Step(card, self._job.whole)
        elif kind is Kind.SIGN_ON and self._controls.signs_on():
            self._controls.sign_on(self.hopper.pop())
        elif kind is Kind.JCL:
            self._controls.jcl_statement()
        elif kind is Kind.COMMAND and self._controls.is_for_monitor(card):
            self._controls.monitor_card(self.hopper.pop())
        elif not self.is_data(entry):
            self.pass_over((self.hopper.pop(), kind))
        elif self._controls.starts_cdc_job():
            self._controls.control_record()
        elif self._starts_source():
            self._source()
        elif self._controls.starts_stray_cards():
            self._controls.stray_cards()
        elif self._is_wanted():
            return Step(None, self._job.whole)
        elif self._job.may_run_fortran():
            self._gather()
        else:
            self._unread(card)
        return None

    def finish_step(self, has_failed: bool) -> None:
        """Pass over the cards up to the next system card, which the program has left unread."""
        self._job.follows_step, self._has_failed = True, has_failed
        if self.hopper.is_open and (cards := self.hopper.peek(1)):
            self._unread(cards[0])

    # What the hopper asks.

    def is_data(self, entry: HopperEntry) -> bool:
        card, kind = entry
        if self._job.is_delimiter(card):
            return False
        if kind is Kind.SIGN_ON:
            return not self._controls.signs_on()
        if kind is Kind.COMMAND:
            return not (
                self._job.is_in(MTS) or (self._job.is_in(WATFIV, IBSYS) and card.text[0] == "$")
            )
        return kind is Kind.DATA

    def is_command(self, entry: HopperEntry) -> bool:
        card, kind = entry
        if kind is Kind.RUN:
            return not self._programs.is_named(system.program_named(card))
        is_bare = self._job.whole is None and card.text.lstrip().startswith("$")
        return kind is Kind.COMMAND or (kind is Kind.END_OF_JOB and is_bare)

    def parts_cases(self, kind: Kind) -> bool:
        if kind is Kind.END_OF_RECORD:
            return True
        # Emulators differ: `~` is the end of a record to a CDC's, and of a file to the others.
        return kind is (Kind.END_OF_FILE if self._job.whole else Kind.END_OF_INFORMATION)

    def goes_on(self) -> bool:
        if self._controls.starts_cdc_job() or self._starts_source():
            return False
        return self._programs.continue_job(self.hopper.peek(2), self._job.whole is not None)

    def pass_over(self, entry: HopperEntry) -> None:
        self._controls.pass_over(entry)

    # Source, and data.

    def _starts_source(self) -> bool:
        """Tell whether source comes next. Where data are expected, that takes an END card."""
        is_for_run = (
            self._job.data_set and self._job.data_set.is_for_run and not self._job.is_in(WATFIV)
        )
        if is_for_run and self._job.fortran.source:
            return False
        first = self.hopper.peek(2)
        is_known = not self._job.whole and self._programs.recognise(first)
        if is_known and not re.search("[A-Za-z]", first[0].statement):
            return False
        needs_end = is_known or self._choice.source_apart or bool(self._job.fortran.source)
        return fortran_source.starts_source(self.hopper.peek(LOOK_AHEAD), needs_end)

    def _source(self) -> None:
        """Take a record's source. Source after data is another program's, in a further step."""
        first = self.hopper.peek(1)[0]
        if not self._job.whole or (self._job.fortran.has_data and self._job.fortran.source):
            self._job.begin(self._job.whole.system if self._job.whole else UNKNOWN, first)
        assert self._job.whole
        entries = self.hopper.take_as_punched(self._is_source)
        cards = [card for card, _ in entries]
        length = fortran_source.source_length(cards)
        if fortran_source.are_only_comments(cards[length:]) and any(self.hopper.entries_ahead()):
            length = len(cards)
        self.hopper.put_back(entries[length:])
        for card in cards[:length]:
            self._show(card, "Fortran source")
            self._job.whole.note_card(card, "source")
        fortran = self._job.fortran
        fortran.source += cards[:length]
        fortran.is_chosen = self._choice.fortran or not self._programs.stand_in(
            fortran.source, None
        )
        fortran.data.clear()  # the blank cards before it
        fortran.open()

    def _is_source(self, entry: HopperEntry) -> bool:
        """Tell whether a card goes on with the source. Any mark may stand in column 6."""
        card, kind = entry
        if kind is Kind.COMMAND and system.IBSYS_ONLY.match(card.text):
            return False
        return kind is Kind.MARGIN or card.text.startswith("     ") or self.is_data(entry)

    def _is_fortran_data(self, entry: HopperEntry) -> bool:
        """Tell data from a system card, which starts in column 1, as ` $RUN` does not."""
        card, kind = entry
        if self._job.delimiter:
            return not self._job.is_delimiter(card)
        if kind is Kind.JCL and not self._job.is_in(IBM, WATFIV):
            return not jcl.JOB.match(card.text) and self._job.fortran.has_data
        if kind is Kind.COMMAND and system.MONITOR_START.match(card.text):
            return False if not self._job.fortran.has_data else self.is_data(entry)
        return card.text[:1] in " " or self.is_data(entry)

    def _gather(self) -> None:
        for card, _ in self.hopper.take_as_punched(self._is_fortran_data):
            self._show(card, "data for the job's own program")
            self._job.fortran.add(card)

    def _is_wanted(self) -> bool:
        """Tell whether a restored program should read the next cards."""
        if self._job.fortran.is_chosen and self._job.may_run_fortran():
            return False
        if self._choice.fortran:
            return False
        if not (self._job.whole or self._job.follows_step):
            return True
        if self._job.whole is not None and not self._job.whole.ran and self._choice.restored:
            return True
        cards = self.hopper.peek(2)
        if self._job.may_run_fortran():
            return self._programs.stand_in(self._job.fortran.source, cards)
        return self._programs.recognise(cards)

    def _unread(self, first: Card) -> None:
        last, count = self.hopper.last, 0
        while card := self.hopper.take():
            self._show(card, "not read")
            if card.text and not count:
                first = card
            count += bool(card.text)
        self.hopper.last = last
        if self._job.whole and not self._job.follows_step:
            self._job.whole.unrecognised(first, count)
        elif count and last and not self._has_failed:
            why = "" if last.text else ", which is blank and so reads as N = 0"
            message = (
                f"{counted(count, 'card')} left unread from here on: "
                f"the job ended at card {last.number}{why}"
            )
            self._messages.warn("unread", message, first.underlined)
