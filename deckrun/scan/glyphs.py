"""A page as single characters on a grid, each with a cost for every character that it may be.

This is for print that has no columns of figures to go by, such as a source listing. The costs start
as the recogniser's. A caller that knows the language can then say what some glyphs are, and the
page's own `typeface` is learnt from that.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from deckrun.scan.recogniser import ALPHABET, Chances, by_column, by_peak
from deckrun.scan.sighting import Sighting
from deckrun.scan.typeface import Pictures, likeness_of

CHARACTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789=+-*/(),.$'&:"

# What the recogniser calls a character when it is wrong. Each lends it some of its chance.
_MISTAKEN_FOR = {
    **{
        "0": "O@8DQ6B9A",
        "O": "0DQUC",
        "1": "Il|!i",
        "I": "1l|!T",
        "8": "BA6R",
        "B": "8",
        "5": "S",
        "S": "5$",
    },
    **{
        ".": ",",
        ",": ".;",
        "=": "-*#B8E~:",
        "-": "=~_",
        "*": "+#AX",
        "+": "*4",
        "(": "[{C<",
        ")": "]}>J",
    },
    **{
        "M": "HN",
        "N": "HM",
        "W": "HMN",
        "H": "MN",
        "D": "O0",
        "Q": "O0",
        "Z": "27",
        "2": "Z",
        "T": "I7",
        "$": "S38",
    },
}
_LENT, _ERROR_FLOOR = 0.05, 1e-4
_FIRST_CHARACTER = 2  # in ALPHABET
_LEAST_SEEN, _LEAST_CONTRAST = 0.05, 0.85  # a chance, and a share of the usual contrast
_UNLIKE_PATTERN = 8.0  # a cost, beside which the recogniser's greatest is 9
_FOLDING = np.array(
    [
        [
            1.0 if seen.upper() == char else _LENT if seen in _MISTAKEN_FOR.get(char, "") else 0.0
            for char in CHARACTERS
        ]
        for seen in ALPHABET
    ]
)


class Glyphs:
    """Each array has an entry for each glyph, in reading order."""

    def __init__(self, sightings: Sequence[Sighting]) -> None:
        lengths = [each.run.length for each in sightings]
        self.rows = np.repeat([each.row for each in sightings], lengths)
        # In columns, from the page's edge. A listing's own columns are a fraction of one away.
        self.places = np.concatenate(
            [each.run.left / each.run.pitch + np.arange(each.run.length) for each in sightings]
        )
        self._pictures = np.concatenate([each.pictures for each in sightings])
        chances = np.concatenate([_chances_of(each) for each in sightings])
        is_print = _is_print(self._pictures, chances)
        self.rows, self.places = self.rows[is_print], self.places[is_print]
        self._pictures, chances = self._pictures[is_print], chances[is_print]
        self._first_costs = -np.log(np.minimum(chances @ _FOLDING, 1) + _ERROR_FLOOR)
        self.costs = self._first_costs

    def likeliest(self, glyph: int) -> str:
        return CHARACTERS[self.costs[glyph].argmin()]

    def learn(self, known: Mapping[int, str]) -> None:
        """Learn the typeface from glyphs that are known, and measure all against it."""
        weights = np.zeros(self.costs.shape)
        for glyph, character in known.items():
            weights[glyph, CHARACTERS.index(character)] = 1
        if likeness := likeness_of(self._pictures, weights):
            self.costs = self._first_costs + _UNLIKE_PATTERN * np.log(likeness.distances + 0.1)


def _is_print(pictures: Pictures, chances: Chances) -> NDArray[np.bool_]:
    """Mark what is a character, and not the shading or dirt that has joined two words."""
    contrast = np.ptp(pictures[:, 5:-2, 4:-4], axis=(1, 2))
    is_seen = chances[:, _FIRST_CHARACTER:].max(axis=1) > _LEAST_SEEN
    return np.asarray(is_seen | (contrast > _LEAST_CONTRAST * np.median(contrast)))


def _chances_of(sighting: Sighting) -> Chances:
    """Go by the recogniser's own count of characters if it fits, since its frames may lag."""
    peaks = by_peak(sighting.frames)
    return peaks if len(peaks) == sighting.run.length else by_column(sighting.frames)
