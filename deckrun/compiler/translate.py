"""Compile source cards into code that can be run, or list what is wrong with them."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from deckrun.cards.card import Card
from deckrun.compiler import machines
from deckrun.compiler.codegen.program import Analysis, analyse, executable_of
from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.limits import SOURCE_CARDS
from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.protocol import Executable
from deckrun.compiler.syntax.routines import parse
from deckrun.compiler.syntax.update import expand_update
from deckrun.diagnostics import Messages


class Compilation(NamedTuple):
    cards: Sequence[Card]
    machine: Machine
    ignored_routines: Collection[str] = ()
    is_disturbed: bool = False


def translate(compilation: Compilation, messages: Messages) -> Executable | None:
    """Compile the source. Return None if it cannot be run, with an error among the messages."""
    diagnostics = Diagnostics()
    analysis = analysed(compilation, diagnostics)
    executable = analysis and executable_of(analysis)
    diagnostics.report_to(messages)
    if diagnostics.failed:
        suggest_machines(compilation, messages)
    elif not executable:
        messages.error("the source compiles, but it has no main program, so nothing runs")
    return executable


def suggest_machines(compilation: Compilation, messages: Messages) -> None:
    for name in machines.NAMES:
        if name != compilation.machine.name:
            diagnostics = Diagnostics()
            analysed(compilation._replace(machine=machines.load(name)), diagnostics)
            if not diagnostics.failed:
                advice = f"try --machine {name}"
                messages.error(f"the source would compile on the machine {name}: {advice}")


def analysed(compilation: Compilation, diagnostics: Diagnostics) -> Analysis | None:
    cards, machine, ignored, is_disturbed = compilation
    if len(cards) > SOURCE_CARDS:
        message = f"the source is over the limit of {SOURCE_CARDS:,} cards"
        diagnostics.error(message, cards[SOURCE_CARDS].underlined)
        return None
    routines = parse(expand_update(cards, diagnostics), machine, diagnostics)
    return analyse(routines, machine, diagnostics, ignored, is_disturbed)
