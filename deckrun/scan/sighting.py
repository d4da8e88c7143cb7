"""One cell of a page, as the recogniser saw it and as it has been read so far."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from deckrun.scan.columns import ColumnRun
from deckrun.scan.layout import InkCell
from deckrun.scan.recogniser import ALPHABET, Chances
from deckrun.scan.typeface import Pictures

LIKELY = 0.6  # a character with a smaller chance than this is in doubt
_LOWEST_DIGIT = 0.75  # of a character's usual height
_FIRST_CHARACTER = 2  # in ALPHABET, after "no character" and the blank


@dataclass(eq=False)
class Sighting:
    row: int
    place: InkCell
    run: ColumnRun
    frames: Chances
    pictures: Pictures
    chances: Chances = field(init=False)  # for each character
    text: list[str] = field(init=False)
    figures: list[range] = field(default_factory=list)  # the parts of the text that are numbers
    doubts: NDArray[np.bool_] = field(init=False)

    def read_as(self, chances: Chances) -> None:
        """Take the likeliest character from each row of the chances."""
        self.chances = chances
        likeliest = chances[:, _FIRST_CHARACTER:].argmax(axis=1) + _FIRST_CHARACTER
        self.text = [ALPHABET[index] for index in likeliest]
        self.doubts = self.best_chances < LIKELY

    @property
    def best_chances(self) -> Chances:
        return np.asarray(self.chances[:, _FIRST_CHARACTER:].max(axis=1, initial=0))

    @property
    def is_in_columns(self) -> bool:
        """Tell whether it has been read as one character to each print column."""
        return len(self.text) == self.run.length

    @property
    def is_sure(self) -> bool:
        return not self.doubts.any()

    @property
    def is_too_low_for_a_digit(self) -> bool:
        return self.place.height < _LOWEST_DIGIT
