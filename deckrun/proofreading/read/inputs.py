"""Which figures of a listing only echo the deck."""

from collections.abc import Iterable

import numpy as np

from deckrun.proofreading.read.tokens import Figure, number


class Inputs:
    """The values that the deck gave, which a listing can print without computing anything."""

    def __init__(self, values: Iterable[float]) -> None:
        self._values = np.sort(np.fromiter(values, np.float64))

    def __contains__(self, figure: Figure) -> bool:
        reading = number(figure.text.replace(" ", ""))
        tolerance = reading.tolerance(0) if reading else 0.0
        at = self._values.searchsorted(figure.value - tolerance)
        return bool(at < len(self._values) and self._values[at] <= figure.value + tolerance)
