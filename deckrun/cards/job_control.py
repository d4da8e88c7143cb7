"""Job control: find the source and the data among the control cards of whole jobs.

No control card is obeyed. They are read only to tell where each job and each record ends, and
which unit a record is for. A restored program reads its cards from the hopper as they come. For
a job's own program they are gathered, and it runs when the job ends.
"""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple, Protocol

from deckrun.cards import fortran_source, jcl
from deckrun.cards import system_cards as system
from deckrun.cards.card import Card
from deckrun.cards.hopper import Hopper, HopperEntry
from deckrun.cards.own_job import OwnJob
from deckrun.cards.system_cards import Kind
from deckrun.cards.whole_job import CDC, IBM, IBSYS, MTS, UNKNOWN, WATFIV, WholeJob
from deckrun.diagnostics import Messages, Place, counted

_LOOK_AHEAD = 2000  # cards; some programs open with many hundreds of comments
_ENDS = (Kind.END_OF_RECORD, Kind.END_OF_INFORMATION, Kind.END_OF_FILE, Kind.END_OF_JOB)
_MTS_FILE = re.compile(r"[*-].|.+:.")  # a public or temporary file, or another user's


class Programs(Protocol):
    """What job control asks about the programs, of which it knows nothing."""

    def is_named(self, word: str) -> bool: ...
    def is_nearly_named(self, word: str) -> bool: ...
    def recognise(self, cards: Sequence[Card]) -> bool: ...
    def continue_job(self, cards: Sequence[Card], is_whole: bool) -> bool: ...
    def stand_in(self, source: Sequence[Card], data: Sequence[Card] | None) -> bool: ...


class Step(NamedTuple):
    """The hopper is now at the first of some cards that a restored program should read."""

    job_card: Card | None  # the `$RUN` card that names the program
    whole: WholeJob | None  # None for bare data


class Choice(NamedTuple):
    """What the user has said of the program."""

    restored: bool = False  # so any data are its
    own: bool = False
    source_apart: bool = False  # so the deck may be only data


class JobControl:
    def __init__(
        self,
        cards: Iterable[Card],
        programs: Programs,
        messages: Messages,
        show: Callable[[Card, str], None],
        choice: Choice,
    ) -> None:
        self.hopper = Hopper(cards, self)
        self._programs, self._messages, self._show, self._choice = programs, messages, show, choice
        self._whole: WholeJob | None = None
        self._own = self._new_own_job()
        self._due: deque[OwnJob] = deque()
        self._data_set: jcl.Directive | None = None  # the last DD card with a name
        self._delimiter = ""  # what a DD card has put in the place of `/*`
        self._outer_delimiter = ""  # the same, of a job that only carries other jobs
        self._is_left_over = False  # whether what follows may be only the rest of the last job
        self._has_failed = False

    def steps(self) -> Iterator[Step | OwnJob]:
        """Call `finish_step` after each Step."""
        has_begun = False
        while entry := self.hopper.next_entry():
            self.hopper.is_open = has_begun = True
            step = self._next(entry)
            while self._due:
                yield self._due.popleft()
            if step:
                yield step
        if not has_begun and self._choice.source_apart:
            self._due.append(self._own)  # the deck is empty, or blank
        self._end_job()
        yield from self._due

    def _next(self, entry: HopperEntry) -> Step | None:
        card, kind = entry
        if self._own.is_chosen and kind is not Kind.DATA and self._is_own_data(entry):
            self._gather()
        elif kind is Kind.RUN:
            return self._run_card(self.hopper.pop())
        elif kind is Kind.SIGN_ON and self._signs_on():
            self._sign_on(self.hopper.pop())
        elif kind is Kind.JCL:
            self._jcl()
        elif kind is Kind.COMMAND and self._is_for_monitor(card):
            self._monitor_card(self.hopper.pop())
        elif not self.is_data(entry):
            self.pass_over((self.hopper.pop(), kind))
        elif self._starts_cdc_job():
            self._control_record()
        elif self._starts_source():
            self._source()
        elif self._is_wanted():
            return Step(None, self._whole)
        elif self._may_run_own():
            self._gather()
        else:
            self._unread(card)
        return None

    def finish_step(self, has_failed: bool) -> None:
        """After a fault, the cards up to the next system card cannot be trusted."""
        self._is_left_over, self._has_failed = True, has_failed
        if self.hopper.is_open and (cards := self.hopper.peek(1)):
            self._unread(cards[0])

    # What the hopper asks.

    def is_data(self, entry: HopperEntry) -> bool:
        card, kind = entry
        if self._is_delimiter(card):
            return False
        if kind is Kind.SIGN_ON:
            return not self._signs_on()
        if kind is Kind.COMMAND:
            return not (self._is_in(MTS) or (self._is_in(WATFIV, IBSYS) and card.text[0] == "$"))
        return kind is Kind.DATA

    def is_command(self, entry: HopperEntry) -> bool:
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

    def pass_over(self, entry: HopperEntry) -> None:
        card, kind = entry
        if kind is Kind.MARGIN:
            if self._own.is_open:
                self._own.add(card)
            return
        if kind is not Kind.CONCATENATION and self._is_delimiter(card):
            kind, self._delimiter = Kind.END_OF_RECORD, ""
        self._control(card, kind.value)
        if kind is Kind.INCLUDE or system.mts_names_a_file(card.statement):
            self._not_followed(card.underlined)
        elif kind is Kind.CONCATENATION:
            joined = jcl.Directive.parsed([card])
            if self._data_set and self._data_set.is_for_program and "DSN" in card.text:
                self._not_followed(card.place(1, len(card.statement)))
            elif joined.has_cards and not self._own.is_open:
                self._own.open(self._data_set.own_unit if self._data_set else None)
        elif kind is Kind.END_OF_JOB or (kind is Kind.END_OF_INFORMATION and self._whole):
            self._end_job()
        elif kind in _ENDS and not self._is_in(IBM, WATFIV, MTS):
            self._own.open()
        elif kind is not Kind.COMMENT:
            self._own.close()

    # Jobs, and their control cards.

    def _is_in(self, *names: str) -> bool:
        return self._whole is not None and self._whole.system in names

    def _is_delimiter(self, card: Card) -> bool:
        return any(
            each and card.text.startswith(each) for each in (self._delimiter, self._outer_delimiter)
        )

    def _signs_on(self) -> bool:
        """Unless it is only the first command of a program that takes the system's commands."""
        ahead = list(islice(self.hopper.entries_ahead(), 2))
        if self._whole or len(ahead) < 2 or ahead[1][1] is not Kind.DATA:
            return True
        return not self._programs.recognise([card for card, _ in ahead])

    def _begin_job(self, name: str, card: Card) -> WholeJob:
        self._end_job()
        self._whole = WholeJob(name, card)
        self._own.close()
        return self._whole

    def _end_job(self) -> None:
        whole, own = self._whole, self._own
        if self._may_run_own() and (whole or own.has_data):
            own.system = whole.system if whole else UNKNOWN
            self._due.append(own)
        elif whole:
            whole.report(self._messages)
        self._whole, self._own, self._data_set = None, self._new_own_job(), None
        self._delimiter, self._is_left_over = "", False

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

    def _run_card(self, card: Card) -> Step | None:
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
            self._own.units |= system.mts_streams(card)
            self._own.open()
            return None
        self._control(card, Kind.RUN.value)
        self.hopper.last = card
        return Step(card, self._whole)

    def _sign_on(self, card: Card) -> None:
        self._begin_job(MTS, card)
        self._control(card, Kind.SIGN_ON.value)
        if len(self.hopper.peek(2)) == 1:
            self._control(self.hopper.pop(), "password")

    def _is_for_monitor(self, card: Card) -> bool:
        if self._is_in(WATFIV, IBSYS):
            return card.text[0] == "$"
        if self._is_in(MTS) or not system.MONITOR_START.match(card.text):
            return False
        following = [each for each in self.hopper.peek(_LOOK_AHEAD) if each.text[:1] != "$"]
        return fortran_source.starts_source(following)

    def _monitor_card(self, card: Card) -> None:
        """WATFIV ran a batch of small jobs, each from its $JOB card, in one step of a JCL job."""
        starts_another = self._own.source and re.match(r"\$JOB\b", card.text, re.IGNORECASE)
        whole = self._whole if self._whole and not starts_another else self._begin_job(WATFIV, card)
        is_ibsys = whole.system == IBSYS or system.IBSYS_ONLY.match(card.text)
        whole.system = IBSYS if is_ibsys else WATFIV
        self._control(card, "monitor's command")
        self._own.close()
        if system.MONITOR_DATA.match(card.text):
            self._own.open()

    def _jcl(self) -> None:
        cards = [self.hopper.pop()]
        if jcl.JOB.match(cards[0].text) and self._delimiter and not self._own.source:
            # The job so far only carries this one, as its data.
            self._outer_delimiter, self._whole = self._delimiter, None
        if jcl.JOB.match(cards[0].text) or not self._is_in(IBM, WATFIV):
            self._begin_job(IBM, cards[0])
        if cards[0].text.lstrip().startswith("//*"):
            self._control(cards[0], "JCL comment")
            return
        self._control(cards[0], Kind.JCL.value)
        while self._is_continued(cards[-1]):
            cards.append(self.hopper.pop())
            self._control(cards[-1], "JCL continuation")
        statement = jcl.Directive.parsed(cards)
        if statement.operation == "INCLUDE" or (
            statement.is_for_program and statement.names_old_data
        ):
            self._not_followed(cards[0].place(1, len(cards[0].statement)))
        self._data_set, self._delimiter = statement, statement.delimiter
        self._own.close()
        if statement.has_cards or statement.operation == "EXEC":  # under DOS, data follow that
            self._own.open(statement.own_unit)
        elif statement.unit is not None:
            self._own.units[statement.unit] = statement.device

    def _is_continued(self, card: Card) -> bool:
        if not re.search(r",(?: |$)", jcl.text_of(card)):
            return False  # without a look ahead, which would pass over blank cards of data
        entry = self.hopper.next_entry()
        return bool(entry and jcl.is_continued(jcl.text_of(card), entry[0]))

    def _starts_cdc_job(self) -> bool:
        """A record of statements such as `FTN.`, with more records after it."""
        hopper = self.hopper
        if not system.CDC_STATEMENT.match(hopper.peek(1)[0].statement):
            return False
        record = hopper.peek(_LOOK_AHEAD)
        after = next(islice(hopper.entries_ahead(), len(record), None), None)
        statements = [card.statement for card in record if card.statement[:1] not in "*"]
        has_form = sum(bool(system.CDC_STATEMENT.match(each)) for each in statements)
        is_data = self._own.is_chosen and self._own.is_open and has_form < 3  # a title, say
        return bool(after and after[1] in _ENDS) and 2 * has_form > len(statements) and not is_data

    def _control_record(self) -> None:
        self._begin_job(CDC, self.hopper.peek(1)[0])
        while card := self.hopper.take():
            self._control(card, "control statement")
            if system.cdc_names_a_file(card.statement):
                self._not_followed(card.place(1, len(card.statement)))

    # Source, and data.

    def _new_own_job(self) -> OwnJob:
        own = OwnJob()
        own.is_chosen = self._choice.source_apart
        own.open()
        return own

    def _may_run_own(self) -> bool:
        is_taken = self._choice.restored or (self._whole and self._whole.is_taken)
        return bool(self._own.source or self._choice.own) and not is_taken

    def _starts_source(self) -> bool:
        """Where data are expected, it takes an END card to show that these are none."""
        is_for_run = self._data_set and self._data_set.is_for_run and not self._is_in(WATFIV)
        if is_for_run and self._own.source:
            return False
        first = self.hopper.peek(2)
        is_known = not self._whole and self._programs.recognise(first)
        if is_known and not re.search("[A-Za-z]", first[0].statement):
            return False
        needs_end = is_known or self._choice.source_apart or bool(self._own.source)
        return fortran_source.starts_source(self.hopper.peek(_LOOK_AHEAD), needs_end)

    def _source(self) -> None:
        """Source after data is another program's, in a further step of the same job."""
        first = self.hopper.peek(1)[0]
        if not self._whole or (self._own.has_data and self._own.source):
            self._begin_job(self._whole.system if self._whole else UNKNOWN, first)
        assert self._whole
        entries = self.hopper.take_as_punched(self._is_source)
        cards = [card for card, _ in entries]
        length = fortran_source.source_length(cards)
        if fortran_source.are_only_comments(cards[length:]) and any(self.hopper.entries_ahead()):
            length = len(cards)
        self.hopper.put_back(entries[length:])
        for card in cards[:length]:
            self._show(card, "Fortran source")
            self._whole.passed(card, "source")
        own = self._own
        own.source += cards[:length]
        own.is_chosen = self._choice.own or not self._programs.stand_in(own.source, None)
        own.data.clear()  # the blank cards before it
        own.open()

    def _is_source(self, entry: HopperEntry) -> bool:
        """Any mark may stand in column 6."""
        return entry[1] is Kind.MARGIN or entry[0].text.startswith("     ") or self.is_data(entry)

    def _is_own_data(self, entry: HopperEntry) -> bool:
        """A system card starts in column 1, and a NAMELIST's ` $RUN` does not."""
        card, kind = entry
        if self._delimiter:
            return not self._is_delimiter(card)
        if kind is Kind.JCL and not self._is_in(IBM, WATFIV):
            return not jcl.JOB.match(card.text) and self._own.has_data
        if kind is Kind.COMMAND and system.MONITOR_START.match(card.text):
            return False if not self._own.has_data else self.is_data(entry)
        return card.text[:1] in " " or self.is_data(entry)

    def _gather(self) -> None:
        for card, _ in self.hopper.take_as_punched(self._is_own_data):
            self._show(card, "data for the job's own program")
            self._own.add(card)

    def _is_wanted(self) -> bool:
        """By a restored program."""
        if self._own.is_chosen and self._may_run_own():
            return False
        if self._choice.own:
            return False
        if not (self._whole or self._is_left_over):
            return True
        if self._whole is not None and not self._whole.ran and self._choice.restored:
            return True
        cards = self.hopper.peek(2)
        if self._may_run_own():
            return self._programs.stand_in(self._own.source, cards)
        return self._programs.recognise(cards)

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
