"""Give each job that job control finds to its program."""

from collections.abc import Callable, Sequence

from deckrun.cards import fortran_source
from deckrun.cards.advice import advice
from deckrun.cards.card import Card
from deckrun.cards.current_job import ProgramChoice
from deckrun.cards.deck import Deck
from deckrun.cards.fortran_job import FortranJob
from deckrun.cards.job_control import JobControl, Step
from deckrun.cards.system_cards import program_named
from deckrun.diagnostics import DeckError, Messages
from deckrun.fortran_io.read import InputRecorder, Observer, Reader
from deckrun.jobs import registry
from deckrun.jobs.settings import Settings

Action = Callable[[int, str, Reader], None]  # given the job's number, its program and its reader


class Dispatcher:
    def __init__(
        self,
        deck: Deck,
        settings: Settings,
        messages: Messages,
        observer: Observer | None = None,
        record_inputs: InputRecorder | None = None,
    ) -> None:
        self._deck, self._messages = deck, messages
        self._default = None if settings.program == registry.FORTRAN else settings.program
        is_apart = bool(settings.fortran.sources) and not self._default
        choice = ProgramChoice(
            bool(self._default), is_apart or settings.program == registry.FORTRAN, is_apart
        )
        self._observer = observer
        self._control = JobControl(deck.cards(), self, messages, self._show, choice)
        self._blanks_are_zeros, self._ledger = settings.blanks == "zero", record_inputs
        self._current: str | None = None
        self._is_misnamed = False  # so the records after that `$RUN` card are nobody's

    def each_job(self, action: Action, on_fortran_job: Callable[[FortranJob], None]) -> None:
        """Run each job. A fault on a card ends its job, but not the deck."""
        self._deck.say_how_it_is_read(self._messages)
        number = 0
        for number, step in enumerate(self._control.steps(), 1):
            if isinstance(step, FortranJob):
                on_fortran_job(step)
            else:
                self._control.finish_step(has_failed=not self._run(number, step, action))
        if not number and not self._messages.failed:
            self._messages.error("the deck holds nothing but end cards and comments")

    # What job control asks.

    def is_named(self, word: str) -> bool:
        return registry.canonical(word) is not None

    def is_nearly_named(self, word: str) -> bool:
        """Tell a mistyped program's name from an MTS file's, or SMOOTH could run as TREND."""
        from difflib import get_close_matches

        close = get_close_matches(word.lower().replace(".", "-"), registry.NAMES, cutoff=0.8)
        return self.is_named(word) or (word.isalpha() and bool(close))

    def recognise(self, cards: Sequence[Card]) -> bool:
        return not self._is_misnamed and registry.guess(cards) is not None

    def continue_job(self, cards: Sequence[Card], is_whole: bool) -> bool:
        assert self._current
        if guessed := registry.guess(cards):
            return guessed == self._look_of(self._current)
        return not is_whole or registry.load(self._current).takes_commands

    def stand_in(self, source: Sequence[Card], data: Sequence[Card] | None) -> bool:
        """Tell whether a restored program takes this source's place, for these data or for some."""
        if data is not None and not self.recognise(data):
            return False
        names = registry.NAMES if data is None else filter(None, [registry.guess(data)])
        titles = filter(None, (registry.load(name).title for name in names))
        return not fortran_source.prints(source) or fortran_source.carries_any(source, titles)

    def _show(self, card: Card, role: str) -> None:
        if self._observer:
            self._observer(card, role, ())

    def _look_of(self, name: str) -> str:
        return name if registry.load(name).recognises else registry.HOUSE_STYLE

    def _new_reader(self) -> Reader:
        return Reader(
            self._control.hopper,
            self._messages,
            self._blanks_are_zeros,
            self._observer,
            self._deck.reading.columns,
            self._ledger,
            lambda: self._deck.stops_at_column_72,
        )

    def _run(self, number: int, step: Step, action: Action) -> bool:
        reader, name = self._new_reader(), None
        first_cards = [card.number for card in reader.hopper.peek(2)]
        try:
            self._current = name = self._program_for(step, reader)
            if step.job_card and not self._has_cards(reader):
                raise reader.ended_early("no card follows the $RUN card")
            action(number, name, reader)
        except DeckError as error:
            error = DeckError(f"{error}{advice(error.place, self._deck.reading)}", error.place)
            is_guess = not (step.job_card or self._default)
            if step.whole and name and is_guess and error.place and error.place.card in first_cards:
                step.whole.note_misfit(registry.title(name), error)
            else:
                self._messages.error(str(error), error.place)
                if step.whole:
                    step.whole.ran.append(registry.title(name) if name else "program")
            return False
        finally:
            reader.finish()
        if step.whole:
            step.whole.ran.append(registry.title(name))
        return True

    def _has_cards(self, reader: Reader) -> bool:
        entry = reader.hopper.next_entry()
        takes_commands = registry.load(self._current or "").takes_commands
        return reader.hopper.has_more() or bool(
            entry and takes_commands and self._control.is_command(entry)
        )

    def _program_for(self, step: Step, reader: Reader) -> str:
        self._is_misnamed = bool(step.job_card and not self.is_named(program_named(step.job_card)))
        if step.job_card:
            return registry.named_on(step.job_card)
        if self._default:
            return self._default
        cards = reader.hopper.peek(2)
        guessed, before = registry.identify(cards), self._current
        if before and guessed != before and guessed == self._look_of(before):
            message = (
                f"this job has no $RUN card, so it is run as {registry.title(guessed)}, and not as "
                f"{registry.title(before)} like the one before it"
            )
            self._messages.warn("unnamed", message, cards[0].underlined)
        return guessed
