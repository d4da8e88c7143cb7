"""The characters of a number, and the likeliest way to spell one from costs for each column."""

import math

import numpy as np
from numpy.typing import NDArray

from deckrun.scan.marks import Floats
from deckrun.scan.recogniser import ALPHABET

DIGITS = "0123456789"
CHARACTERS = DIGITS + ".-+E "  # a blank is a speck beside the number

_LOOKS_LIKE = {
    **{"0": "OoQDU@", "1": "lIi|", "5": "S", "6": "b", "8": "B"},
    **{".": ",", "-": "=~", "+": "*", "E": "eFD", " ": "\0"},
}
_FOLDING = np.array(
    [
        [(own == each) + (own in _LOOKS_LIKE.get(each, "")) / 2 for each in CHARACTERS]
        for own in ALPHABET
    ]
)
# As states: what may come next, and the state that it leads to. Fields may touch, so after a number
# a sign may begin another.
_GRAMMAR = {
    "start": {" ": "start", "+-": "signed", DIGITS: "whole", ".": "point"},
    "signed": {DIGITS: "whole", ".": "point"},
    "whole": {DIGITS: "whole", ".": "fraction", "-": "signed", " ": "after"},
    "point": {DIGITS: "fraction"},
    "fraction": {DIGITS: "fraction", "E": "marked", "-": "signed", " ": "after"},
    "marked": {"+-": "exponent"},
    "exponent": {DIGITS: "tens"},
    "tens": {DIGITS: "units"},
    "units": {"+-": "signed", DIGITS: "whole", ".": "point", " ": "after"},
    "after": {" ": "after"},
}
_COMPLETE = ("whole", "fraction", "units", "after")
_ODD = 9.0  # the cost of a character that breaks the grammar, as in a date or in 1.5E 03


def folded(chances: NDArray[np.float32]) -> Floats:
    """Return the chance of each of CHARACTERS, with half that of what looks like it."""
    return np.asarray(chances @ _FOLDING)


def cheapest_number(costs: Floats) -> str:
    """Spell a number by Viterbi's method. A cost is minus the logarithm of a chance."""
    paths = {"start": (0.0, "")}
    for row in costs.tolist():
        cost = dict(zip(CHARACTERS, row, strict=True))
        odd = min(CHARACTERS, key=cost.__getitem__)
        total, text = min(paths.values())
        after = {"whole": (total + cost[odd] + _ODD, text + odd)}
        for state, (total, text) in paths.items():
            for chars, to in _GRAMMAR[state].items():
                char = min(chars, key=cost.__getitem__)
                after[to] = min(after.get(to, (math.inf, "")), (total + cost[char], text + char))
        paths = after
    return min(path for state, path in paths.items() if state in _COMPLETE)[1]
