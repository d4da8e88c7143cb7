"""FORECAST.A (Mueller and others, 1980; MTS), rebuilt from its paper and run in batch.

`commands` parses what the user typed, and `deck` adds the data. Start at `session`, which carries
each command out: with `extrapolation`, `decomposition` and its `filters`, `smoothing` or
`printer_plot`. `report` prints, and `findings` names the results.
"""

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
