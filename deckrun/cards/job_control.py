"""Job control: find the data among the control cards and source of whole jobs.

No control card is obeyed. They are read only to tell where each job and each record ends.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple, Protocol

from deckrun.cards import system_cards as system
from deckrun.cards.card import Card
from deckrun.cards.hopper import Entry, Hopper
from deckrun.cards.system_cards import Kind
from deckrun.cards.whole_job import CDC, IBM, MTS, UNKNOWN, WholeJob
from deckrun.diagnostics import Messages, Place, counted

_LOOK_AHEAD = 400
_ENDS = (Kind.END_OF_RECORD, Kind.END_OF_INFORMATION, Kind.END_OF_FILE, Kind.END_OF_JOB)
_MTS_FILE = re.compile(r"[*-].|.+:.")  # a public or temporary file, or another user's
_DELIMITER = re.compile(r"\bDLM='?(..)", re.IGNORECASE)


class Programs(Protocol):
    """What job control asks about the programs, of which it knows nothing."""

    def is_named(self, word: str) -> bool: ...
    def is_nearly_named(self, word: str) -> bool: ...
    def recognise(self, cards: Sequence[Card]) -> bool: ...
    def continue_job(self, cards: Sequence[Card], is_whole: bool) -> bool: ...


class Step(NamedTuple):
    """The hopper is now at the first of some cards that a program should read."""

    job_card: Card | None  # the `$RUN` card that names the program
    whole: WholeJob | None  # None for bare data


class JobControl:
    def __init__(
        self,
        cards: Iterable[Card],
        programs: Programs,
        messages: Messages,
        show: Callable[[Card, str], None],
        takes_any_data: bool = False,
    ) -> None:
        """`takes_any_data` is for when the user has named the program."""
        self.hopper = Hopper(cards, self)
        self._programs, self._messages, self._show = programs, messages, show
        self._takes_any_data = takes_any_data
        self._whole: WholeJob | None = None
        self._delimiter = ""  # what a DD card has put in the place of `/*`
        self._is_left_over = False  # whether what follows may be only the rest of the last job
        self._has_failed = False

    def steps(self) -> Iterator[Step]:
        """Call `finish_step` after each."""
        hopper = self.hopper
        while entry := hopper.next_entry():
            hopper.is_open = True
            card, kind = entry
            if kind is Kind.RUN:
                yield from self._run_card(hopper.pop())
            elif kind is Kind.SIGN_ON and self._signs_on():
                self._sign_on(hopper.pop())
            elif kind is Kind.JCL:
                self._jcl()
            elif not self.is_data(entry):
                self.pass_over((hopper.pop(), kind))
            elif self._starts_cdc_job():
                self._control_record()
            elif self._starts_source():
                self._source()
            elif self._is_wanted():
                yield Step(None, self._whole)
            else:
                self._unread(card)
        self._end_job()

    def finish_step(self, has_failed: bool) -> None:
        """After a fault, the cards up to the next system card cannot be trusted."""
        self._is_left_over, self._has_failed = True, has_failed
        if self.hopper.is_open and (cards := self.hopper.peek(1)):
            self._unread(cards[0])

    # What the hopper asks.

    def is_data(self, entry: Entry) -> bool:
        card, kind = entry
        if self._delimiter and card.text.startswith(self._delimiter):
            return False
        if kind is Kind.SIGN_ON:
            return not self._signs_on()
        return kind is Kind.DATA or (kind is Kind.COMMAND and not self._is_in(MTS))

    def is_command(self, entry: Entry) -> bool:
        card, kind = entry
        if kind is Kind.RUN:
            return not self._programs.is_named(system.program_named(card))
        is_bare = self._whole is None and card.text.lstrip().startswith("$")
        return kind is Kind.COMMAND or (kind is Kind.END_OF_JOB and is_bare)

    def parts_cases(self, kind: Kind) -> bool:
        if kind is Kind.END_OF_RECORD:
            return True
        # Emulators differ: `~` is the end of a record to a CDC's, and of a file to the others.
        return kind is (Kind.END_OF_FILE if self._whole else Kind.END_OF_INFORMATION)

    def goes_on(self) -> bool:
        if self._starts_cdc_job() or self._starts_source():
            return False
        return self._programs.continue_job(self.hopper.peek(2), self._whole is not None)

    def pass_over(self, entry: Entry) -> None:
        card, kind = entry
        if kind is Kind.DATA:
            kind, self._delimiter = Kind.END_OF_RECORD, ""
        self._control(card, kind.value)
        if kind is Kind.INCLUDE or system.mts_names_a_file(card.statement):
            self._not_followed(card.underlined)
        elif kind is Kind.END_OF_JOB or (kind is Kind.END_OF_INFORMATION and self._whole):
            self._end_job()

    # The parts of a job.

    def _is_in(self, name: str) -> bool:
        return self._whole is not None and self._whole.system == name

    def _signs_on(self) -> bool:
        """Unless it is only the first command of a program that takes the system's commands."""
        ahead = list(islice(self.hopper.entries_ahead(), 2))
        if self._whole or len(ahead) < 2 or ahead[1][1] is not Kind.DATA:
            return True
        return not self._programs.recognise([card for card, _ in ahead])

    def _begin_job(self, name: str, card: Card) -> WholeJob:
        self._end_job()
        self._whole = WholeJob(name, card)
        return self._whole

    def _end_job(self) -> None:
        if self._whole:
            self._whole.report(self._messages)
        self._whole, self._delimiter, self._is_left_over = None, "", False

    def _control(self, card: Card, role: str) -> None:
        self._show(card, role)
        if self._whole:
            self._whole.passed(card, "control")

    def _not_followed(self, place: Place) -> None:
        first, last = place.columns or (1, len(place.text))
        message = (
            f"{place.text[first - 1 : last].strip()[:60]} is not followed: no control card opens a "
            "file, so the data are read from this deck alone"
        )
        self._messages.warn(("not followed", place.text), message, place)

    def _run_card(self, card: Card) -> Iterator[Step]:
        word = system.program_named(card)
        for unit in system.unit_assignments(card):
            self._not_followed(card.place(unit.start() + 1, unit.end()))
        self._is_left_over = False
        if self._whole and not self._is_in(MTS) and not self._programs.is_named(word):
            self._end_job()
        may_be_a_file = self._is_in(MTS) or _MTS_FILE.match(word)
        if may_be_a_file and word and not self._programs.is_nearly_named(word):
            if not self._whole:
                self._begin_job(MTS, card)
            self._control(card, Kind.COMMAND.value)
        else:
            self._control(card, Kind.RUN.value)
            self.hopper.last = card
            yield Step(card, self._whole)

    def _sign_on(self, card: Card) -> None:
        self._begin_job(MTS, card)
        self._control(card, Kind.SIGN_ON.value)
        if len(self.hopper.peek(2)) == 1:
            self._control(self.hopper.pop(), "password")

    def _jcl(self) -> None:
        card = self.hopper.pop()
        if system.JCL_JOB.match(card.text) or not self._is_in(IBM):
            self._begin_job(IBM, card)
        is_comment = card.text.lstrip().startswith("//*")
        self._control(card, "JCL comment" if is_comment else Kind.JCL.value)
        statement = card.statement[:71].rstrip()
        while not is_comment and re.search(r",(?: |$)", statement) and self._is_continuation():
            following = self.hopper.pop()
            self._control(following, "JCL continuation")
            statement = statement.replace(", ", ",") + following.statement[2:71].strip()
        if not is_comment and system.jcl_names_a_file(statement):
            self._not_followed(card.place(1, len(card.statement)))
        if not is_comment and (delimiter := _DELIMITER.search(statement)):
            self._delimiter = delimiter[1]

    def _is_continuation(self) -> bool:
        entry = self.hopper.next_entry()
        return bool(entry and re.match(r"// +(?!(?:EXEC|DD|INCLUDE) )\S", entry[0].text))

    def _starts_cdc_job(self) -> bool:
        """A record of statements such as `FTN.`, with more records after it."""
        hopper = self.hopper
        if not system.CDC_STATEMENT.match(hopper.peek(1)[0].statement):
            return False
        record = hopper.peek(_LOOK_AHEAD)
        after = next(islice(hopper.entries_ahead(), len(record), None), None)
        statements = [card.statement for card in record if card.statement[:1] not in "*"]
        has_form = sum(bool(system.CDC_STATEMENT.match(each)) for each in statements)
        return bool(after and after[1] in _ENDS) and 2 * has_form > len(statements)

    def _control_record(self) -> None:
        self._begin_job(CDC, self.hopper.peek(1)[0])
        while card := self.hopper.take():
            self._control(card, "control statement")
            if system.cdc_names_a_file(card.statement):
                self._not_followed(card.place(1, len(card.statement)))

    def _starts_source(self) -> bool:
        first = self.hopper.peek(1)[0]
        if not (self._whole or system.could_be_fortran(first)):
            return False
        if not self._whole and self._programs.recognise(self.hopper.peek(2)):
            return False
        return system.is_fortran(self.hopper.peek(_LOOK_AHEAD))

    def _source(self) -> None:
        whole = self._whole or self._begin_job(UNKNOWN, self.hopper.peek(1)[0])
        while card := self.hopper.take():
            self._show(card, "Fortran source, not compiled")
            whole.passed(card, "source")

    def _is_wanted(self) -> bool:
        if not (self._whole or self._is_left_over):
            return True
        is_first = self._whole is not None and not self._whole.ran
        return (is_first and self._takes_any_data) or self._programs.recognise(self.hopper.peek(2))

    def _unread(self, first: Card) -> None:
        last, count = self.hopper.last, 0
        while card := self.hopper.take():
            self._show(card, "not read")
            if card.text and not count:
                first = card
            count += bool(card.text)
        self.hopper.last = last
        if self._whole and not self._is_left_over:
            self._whole.unrecognised(first, count)
        elif count and last and not self._has_failed:
            why = "" if last.text else ", which is blank and so reads as N = 0"
            message = (
                f"{counted(count, 'card')} left unread from here on: "
                f"the job ended at card {last.number}{why}"
            )
            self._messages.warn("unread", message, first.underlined)
