"""Run a program that takes commands as its first users did: a command at a time."""

from collections.abc import Callable, Iterator
from pathlib import Path

from deckrun.cards.card import to_cards
from deckrun.cards.hopper import Hopper, HopperEntry, NoSystem
from deckrun.diagnostics import DeckError, Diagnostic, Messages
from deckrun.fortran_io.read import Reader
from deckrun.fortran_io.spool import Spool
from deckrun.jobs import registry
from deckrun.jobs.runner import ignore
from deckrun.jobs.settings import Settings
from deckrun.kit.contract import Job
from deckrun.kit.faults import Faults
from deckrun.printer.text import to_text

_NAME = "<terminal>"


class _AllInput(NoSystem):
    def is_data(self, entry: HopperEntry) -> bool:
        return True


class Conversation:
    def __init__(
        self,
        read_line: Callable[[str], str],
        write: Callable[[str], None],
        report: Callable[[tuple[Diagnostic, ...]], object],
        shows_typing: bool,
    ) -> None:
        """Take `read_line`, which is given a prompt and returns nothing at the end."""
        self._read_line, self._report = read_line, report
        self.shows_typing = shows_typing
        self._messages = Messages(_NAME)
        self._spool = Spool(lambda records: write(self._as_text(records)), self._messages)
        self._prompt = ""

    def run(self, settings: Settings) -> None:
        assert settings.program
        program = registry.load(settings.program)
        hopper = Hopper(to_cards(self._lines(), _NAME), _AllInput())
        reader = Reader(hopper, self._messages, settings.blanks == "zero")
        faults = Faults(settings.corrected)
        job = Job(reader, self._spool, self._messages, faults, ignore, Path(), terminal=self)
        for _result in program.run(program.read(job), job):
            pass
        self._catch_up()

    def prompt(self, text: str) -> None:
        self._prompt = text

    def complain(self, error: DeckError) -> None:
        self._messages.error(str(error), error.place)

    def _lines(self) -> Iterator[str]:
        while True:
            self._catch_up()
            if not (line := self._read_line(self._prompt)):
                return
            if line.strip():
                self._prompt = ""
            yield line

    def _catch_up(self) -> None:
        self._spool.flush()
        self._report(self._messages.take())

    def _as_text(self, records: str) -> str:
        text = to_text(records)
        return text.replace("\f", "") if self.shows_typing else text
