"""Source cards into code that can be run, or into the list of what is wrong with them."""

from collections.abc import Sequence

from deckrun.cards.card import Card
from deckrun.compiler import machines
from deckrun.compiler.codegen.program import generate
from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.limits import SOURCE_CARDS
from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.protocol import Executable
from deckrun.compiler.syntax.routines import parse
from deckrun.diagnostics import Messages


def translate(cards: Sequence[Card], machine: Machine, messages: Messages) -> Executable | None:
    """Compile the source. Return None if it cannot be run, with an error among the messages."""
    if len(cards) > SOURCE_CARDS:
        message = f"the source is over the limit of {SOURCE_CARDS:,} cards"
        messages.error(message, cards[SOURCE_CARDS].underlined)
        return None
    executable, diagnostics = _attempt(cards, machine)
    diagnostics.report_to(messages)
    if diagnostics.failed:
        for name in machines.NAMES:
            if name != machine.name and not _attempt(cards, machines.load(name))[1].failed:
                messages.error(
                    f"the source would compile on the machine {name}: try --machine {name}"
                )
    elif not executable:
        messages.error("the source compiles, but it has no main program, so nothing runs")
    return executable


def translate_optimised(cards: Sequence[Card], machine: Machine, plain: Executable) -> Executable:
    """Compile again, for a job that runs long. The code is larger, and may pass a limit."""
    return _attempt(cards, machine, optimise=True)[0] or plain


def _attempt(
    cards: Sequence[Card], machine: Machine, optimise: bool = False
) -> tuple[Executable | None, Diagnostics]:
    diagnostics = Diagnostics()
    routines = parse(cards, machine, diagnostics)
    return generate(routines, machine, diagnostics, optimise), diagnostics
