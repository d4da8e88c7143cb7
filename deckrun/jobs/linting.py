"""Lint source files together, as the routines of one job."""

from collections.abc import Sequence

from deckrun.cards.deck import Reading, open_deck
from deckrun.cards.source import Source
from deckrun.cards.source_file import source_in
from deckrun.compiler import machines
from deckrun.compiler.lint import lint
from deckrun.compiler.translate import Compilation
from deckrun.diagnostics import Messages
from deckrun.jobs.fortran_program import machine_for


def lint_files(
    files: Sequence[Source], reading: Reading, machine: str | None, messages: Messages
) -> None:
    jobs = []
    for file in files:
        with open_deck(file, reading) as opened:
            unheard = Messages(file.name)  # data after the source are no fault here
            jobs.append(source_in(opened.cards(), unheard))
    cards = [card for job in jobs for card in job.source]
    name, reason = machine_for(cards, jobs[0].system, machine)
    messages.note(f"the source is compiled for the machine {name}, {reason}")
    lint(Compilation(cards, machines.load(name)), messages)
