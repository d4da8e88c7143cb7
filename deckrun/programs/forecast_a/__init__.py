"""FORECAST.A (Mueller and others, 1980; MTS), rebuilt from its paper and run in batch."""

from deckrun.kit.contract import Program
from deckrun.programs.forecast_a import commands, deck, report
from deckrun.programs.forecast_a.session import run

PROGRAM = Program(
    deck.read,
    run,
    deck.recognises,
    file_named=commands.file_named,
    takes_commands=True,
    title=report.NAME,
)
