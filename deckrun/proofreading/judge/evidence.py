"""Weigh what a transcript has shown: the digits of figures that the program had to compute."""

import math
import re

from deckrun.proofreading.read.inputs import Inputs
from deckrun.proofreading.read.tokens import LOOKALIKES, Figure, number

LEAST_DIGITS, LEAST_FIGURES = 12, 3
LEAST_STEADY_SHARE = 1 / 3  # with less, a pass would say more of the rounding than of the job

_EXPONENT = re.compile(r"[EeD].*|(?<=[0-9])[+-].*")


class Evidence:
    def __init__(self, inputs: Inputs, slack: int) -> None:
        self._inputs = inputs
        self._slack_cost = math.log10(2 * slack + 1)
        self._digits: dict[float, float] = {}  # by value, so that a repeat adds nothing

    @property
    def digits(self) -> int:
        return math.floor(sum(self._digits.values()))

    @property
    def figures(self) -> int:
        return len(self._digits)

    @property
    def is_enough(self) -> bool:
        return self.figures >= LEAST_FIGURES and self.digits >= LEAST_DIGITS

    def is_computed(self, figure: Figure) -> bool:
        # Years, row numbers and counts are printed without a point.
        return "." in figure.text and figure not in self._inputs

    def add(self, figure: Figure, printed: str, steady_digits: float = math.inf) -> None:
        if not self.is_computed(figure):
            return
        shown = min(len(_significant(printed)), steady_digits)
        digits = min(shown - self._slack_cost, len(_significant(figure.text).rstrip("0")))
        if digits > self._digits.get(figure.value, 0):
            self._digits[figure.value] = digits

    def add_misprint(self, figure: Figure, printed: str) -> None:
        """Count a misprint as evidence only if it has lost no more than a point or a sign."""
        if has_lost_only_marks(printed, figure.text):
            self.add(figure, printed)


def has_lost_only_marks(printed: str, computed: str) -> bool:
    """Tell whether every digit is right, whatever became of the point or the sign."""
    digits, reading = _significant(printed), number(computed.replace(" ", ""))
    if not (digits and reading and reading.value) or len(digits) > 17:
        return False
    return _significant(f"{abs(reading.value):.{len(digits) - 1}e}") == digits


def _significant(text: str) -> str:
    return re.sub("[^0-9]", "", _EXPONENT.sub("", text).translate(LOOKALIKES)).lstrip("0")
