"""Each system's control cards: how to tell one, and what it says of the job.

No control card is obeyed. They are read only to tell where each job and each record ends, and
which unit a record is for.
"""

import re
from collections.abc import Callable, Sequence
from itertools import islice
from typing import Protocol

from deckrun.cards import fortran_source, jcl
from deckrun.cards import system_cards as system
from deckrun.cards.card import Card
from deckrun.cards.current_job import CurrentJob
from deckrun.cards.hopper import Hopper, HopperEntry
from deckrun.cards.system_cards import Kind
from deckrun.cards.whole_job import CDC, IBM, IBSYS, MTS, WATFIV
from deckrun.diagnostics import Messages, Place

LOOK_AHEAD = 2000  # cards; some programs open with many hundreds of comments
_ENDS = (Kind.END_OF_RECORD, Kind.END_OF_INFORMATION, Kind.END_OF_FILE, Kind.END_OF_JOB)
_MTS_FILE = re.compile(r"[*-].|.+:.")  # a public or temporary file, or another user's


class Programs(Protocol):
    """What job control asks about the programs, of which it knows nothing."""

    def is_named(self, word: str) -> bool: ...
    def is_nearly_named(self, word: str) -> bool: ...
    def recognise(self, cards: Sequence[Card]) -> bool: ...
    def continue_job(self, cards: Sequence[Card], is_whole: bool) -> bool: ...
    def stand_in(self, source: Sequence[Card], data: Sequence[Card] | None) -> bool: ...


class ControlCards:
    def __init__(
        self,
        hopper: Hopper,
        job: CurrentJob,
        programs: Programs,
        messages: Messages,
        show: Callable[[Card, str], None],
    ) -> None:
        self._hopper, self._job, self._programs = hopper, job, programs
        self._messages, self._show = messages, show

    def pass_over(self, entry: HopperEntry) -> None:
        card, kind = entry
        if kind is Kind.MARGIN:
            if self._job.fortran.is_open:
                self._job.fortran.add(card)
            return
        if kind is not Kind.CONCATENATION and self._job.is_delimiter(card):
            kind, self._job.delimiter = Kind.END_OF_RECORD, ""
        self._control(card, kind.value)
        if kind is Kind.INCLUDE or system.mts_names_a_file(card.statement):
            self._not_followed(card.underlined)
        elif kind is Kind.CONCATENATION:
            joined = jcl.Directive.parsed([card])
            if self._job.data_set and self._job.data_set.is_for_program and "DSN" in card.text:
                self._not_followed(card.place(1, len(card.statement)))
            elif joined.has_cards and not self._job.fortran.is_open:
                self._job.fortran.open(self._job.data_set.data_unit if self._job.data_set else None)
        elif kind is Kind.END_OF_JOB or (kind is Kind.END_OF_INFORMATION and self._job.whole):
            self._job.end()
        elif kind in _ENDS and not self._job.is_in(IBM, WATFIV, MTS):
            self._job.fortran.open()
        elif kind is not Kind.COMMENT:
            self._job.fortran.close()

    def run_card(self, card: Card) -> bool:
        """Take a $RUN card, and tell whether it is meant for a restored program and not for MTS."""
        word = system.program_named(card)
        for unit in system.unit_assignments(card):
            self._not_followed(card.place(unit.start() + 1, unit.end()))
        self._job.follows_step = False
        if self._job.whole and not self._job.is_in(MTS) and not self._programs.is_named(word):
            self._job.end()
        may_be_a_file = self._job.is_in(MTS) or _MTS_FILE.match(word)
        if may_be_a_file and word and not self._programs.is_nearly_named(word):
            if not self._job.whole:
                self._job.begin(MTS, card)
            self._control(card, Kind.COMMAND.value)
            self._job.fortran.units |= system.mts_streams(card)
            self._job.fortran.open()
            return False
        self._control(card, Kind.RUN.value)
        self._hopper.last = card
        return True

    def signs_on(self) -> bool:
        """Tell whether a $SIGNON starts an MTS job, and is no command for a restored program."""
        ahead = list(islice(self._hopper.entries_ahead(), 2))
        if self._job.whole or len(ahead) < 2 or ahead[1][1] is not Kind.DATA:
            return True
        return not self._programs.recognise([card for card, _ in ahead])

    def sign_on(self, card: Card) -> None:
        self._job.begin(MTS, card)
        self._control(card, Kind.SIGN_ON.value)
        if len(self._hopper.peek(2)) == 1:
            self._control(self._hopper.pop(), "password")

    def is_for_monitor(self, card: Card) -> bool:
        if self._job.is_in(WATFIV, IBSYS):
            return card.text[0] == "$"
        if self._job.is_in(MTS) or not system.MONITOR_START.match(card.text):
            return False
        if system.IBSYS_ONLY.match(card.text) and self._job.fortran.source:
            return True
        following = [each for each in self._hopper.peek(LOOK_AHEAD) if each.text[:1] != "$"]
        return fortran_source.starts_source(following)

    def monitor_card(self, card: Card) -> None:
        """Take a monitor's card. WATFIV ran many jobs, each from its $JOB card."""
        starts_another = self._job.fortran.source and re.match(r"\$JOB\b", card.text, re.IGNORECASE)
        whole = (
            self._job.whole
            if self._job.whole and not starts_another
            else self._job.begin(WATFIV, card)
        )
        is_ibsys = whole.system == IBSYS or system.IBSYS_ONLY.match(card.text)
        whole.system = IBSYS if is_ibsys else WATFIV
        self._control(card, "monitor's command")
        self._job.fortran.close()
        if system.MONITOR_DATA.match(card.text):
            self._job.fortran.open()
            self._job.has_data_card = True
        elif re.match(system.IBSYS_OTHER_LANGUAGE, card.text):
            message = "this deck is not FORTRAN, and is passed over, so its routines are missing"
            self._messages.warn("other language", message, card.underlined)
            self._pass_over_record("deck in another language")

    def starts_stray_cards(self) -> bool:
        """Tell whether the next cards lie between the decks of an IBSYS job's program."""
        if not self._job.is_in(IBSYS) or self._job.has_data_card:
            return False
        ahead = islice(self._hopper.entries_ahead(), LOOK_AHEAD)
        following = next((card for card, kind in ahead if kind is not Kind.DATA), None)
        return bool(following and re.match(system.IBSYS_DECKS, following.text))

    def stray_cards(self) -> None:
        first = self._hopper.peek(1)[0]
        if not fortran_source.are_only_comments(self._hopper.peek(LOOK_AHEAD)):
            message = (
                "this lies between two decks, and is neither source nor data, so it is not read"
            )
            self._messages.warn("stray", message, first.underlined)
        self._pass_over_record("not read")

    def _pass_over_record(self, role: str) -> None:
        while card := self._hopper.take():
            self._control(card, role)

    def jcl_statement(self) -> None:
        cards = [self._hopper.pop()]
        if jcl.JOB.match(cards[0].text) and self._job.delimiter and not self._job.fortran.source:
            # The job so far only carries this one, as its data.
            self._job.outer_delimiter, self._job.whole = self._job.delimiter, None
        if jcl.JOB.match(cards[0].text) or not self._job.is_in(IBM, WATFIV):
            self._job.begin(IBM, cards[0])
        if cards[0].text.lstrip().startswith("//*"):
            self._control(cards[0], "JCL comment")
            return
        self._control(cards[0], Kind.JCL.value)
        while self._is_continued(cards[-1]):
            cards.append(self._hopper.pop())
            self._control(cards[-1], "JCL continuation")
        statement = jcl.Directive.parsed(cards)
        if statement.operation == "INCLUDE" or (
            statement.is_for_program and statement.names_old_data
        ):
            self._not_followed(cards[0].place(1, len(cards[0].statement)))
        self._job.data_set, self._job.delimiter = statement, statement.delimiter
        self._job.fortran.close()
        if statement.has_cards or statement.operation == "EXEC":  # under DOS, data follow that
            self._job.fortran.open(statement.data_unit)
        elif statement.unit is not None:
            self._job.fortran.units[statement.unit] = statement.device

    def starts_cdc_job(self) -> bool:
        """Tell whether a record of statements such as `FTN.` comes next, with more after it."""
        hopper = self._hopper
        if not system.CDC_STATEMENT.match(hopper.peek(1)[0].statement):
            return False
        record = hopper.peek(LOOK_AHEAD)
        after = next(islice(hopper.entries_ahead(), len(record), None), None)
        statements = [card.statement for card in record if card.statement[:1] not in "*"]
        has_form = sum(bool(system.CDC_STATEMENT.match(each)) for each in statements)
        # A title among the data may have the form of a control statement.
        is_data = self._job.fortran.is_chosen and self._job.fortran.is_open and has_form < 3
        return bool(after and after[1] in _ENDS) and 2 * has_form > len(statements) and not is_data

    def control_record(self) -> None:
        self._job.begin(CDC, self._hopper.peek(1)[0])
        while card := self._hopper.take():
            self._control(card, "control statement")
            if system.cdc_names_a_file(card.statement):
                self._not_followed(card.place(1, len(card.statement)))

    def _is_continued(self, card: Card) -> bool:
        if not jcl.is_unfinished(jcl.text_of(card)):
            return False  # without a look ahead, which would pass over blank cards of data
        entry = self._hopper.next_entry()
        return bool(entry and jcl.is_continued(jcl.text_of(card), entry[0]))

    def _control(self, card: Card, role: str) -> None:
        self._show(card, role)
        if self._job.whole:
            self._job.whole.note_card(card, "control")

    def _not_followed(self, place: Place) -> None:
        first, last = place.columns or (1, len(place.text))
        message = (
            f"{place.text[first - 1 : last].strip()[:60]} is not followed: no control card opens a "
            "file, so the data are read from this deck alone"
        )
        self._messages.warn(("not followed", place.text), message, place)
