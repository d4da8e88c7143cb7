"""The CDC's clock. It stands still, so that a listing repeats.

A proof runs the job again with the other clock, which differs in every digit, to learn what figures
come from it.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from deckrun.compiler.runtime.arguments import Argument
from deckrun.compiler.runtime.state import State
from deckrun.compiler.types import REAL

_DATES, _TIMES = (" 70/01/01.", " 89/12/28."), (" 00.00.00.", " 13.47.58.")
_FIRST_READING = 1.2345678  # of the other clock, in seconds


class Clock:
    def __init__(self, state: State) -> None:
        self._state, self._readings = state, 0

    def seconds(self, *results: Argument) -> None:
        """Give the running time. The other clock slows, so that it fits a narrow field."""
        self._readings += 1
        time = _FIRST_READING * math.sqrt(self._readings) if self._state.has_other_clock else 0
        self._give(self._state.machine.stored(REAL, Fraction(time)), results)

    def date(self, *results: Argument) -> None:
        self._give(self._state.machine.text_words(_DATES[self._state.has_other_clock]), results)

    def time(self, *results: Argument) -> None:
        self._give(self._state.machine.text_words(_TIMES[self._state.has_other_clock]), results)

    def _give(self, word: bytes, results: Sequence[Argument]) -> None:
        self._state.has_read_clock = True
        for each in results:
            if each.is_given:
                each.write(word)
