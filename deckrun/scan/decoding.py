"""From the recogniser's chances to text."""

import math
import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.scan.recogniser import ALPHABET

Chances = NDArray[np.float32]

_DIGITS = "0123456789"
_LOOKS_LIKE = {
    "0": "OoQDU",
    "1": "lIi|",
    ".": ",",
    "E": "eF",
    "5": "S",
    "8": "B",
    "6": "b",
    "\0": " ",
}
# The spelling of a number, as states: what may come next, and the state that it leads to.
_GRAMMAR = {
    "start": {"+-": "signed", _DIGITS: "whole", ".": "point"},
    "signed": {_DIGITS: "whole", ".": "point"},
    "whole": {_DIGITS: "whole", ".": "fraction"},
    "point": {_DIGITS: "fraction"},
    "fraction": {_DIGITS: "fraction", "E": "marked"},
    "marked": {"+-": "exponent"},
    "exponent": {_DIGITS: "tens"},
    "tens": {_DIGITS: "units"},
    "units": {},
}
_COMPLETE = ("whole", "fraction", "units")
_NUMBER = r"(?:[0-9]+|[0-9]*\.[0-9]*(?:E[-+][0-9]{2})?)"
_WELL_SPELLED = re.compile(rf"[-+]?{_NUMBER}[-+,]?|(?:[-+]?[0-9]*\.[0-9]+E[-+][0-9]{{2}})+")
_RUN = re.compile(r"[^*()=%/:]+")
_ZERO_IN_A_WORD = re.compile(r"(?<![0-9.])0(?=[A-Z]{2})|(?<=[A-Z]{2})0(?=[A-Z])")
_MOST_DOUBT = math.log(3000)  # how much less likely a number may be than the free reading
_STARRED_EXPONENT = re.compile(r"(?<=[0-9]E)\*(?=[0-9]{2})")
_SURE, _NEVER = 0.9, 1e-12


class Reading(NamedTuple):
    text: str
    confidence: float  # in its characters, on average
    is_sure: bool


def decode(chances: Chances) -> Reading:
    """A run that looks like a misspelled number is decoded again. What touches it is kept."""
    likeliest = chances.argmax(axis=1)
    frames = np.flatnonzero((likeliest != 0) & (np.diff(likeliest, prepend=-1) != 0)).tolist()
    text = "".join(ALPHABET[each] for each in likeliest[frames])
    free = text
    text = _STARRED_EXPONENT.sub("+", text)
    for run in reversed(list(_RUN.finditer(text))):
        if _looks_numeric(run[0].strip()) and not _WELL_SPELLED.fullmatch(run[0].strip()):
            first = frames[run.start() - 1] + 1 if run.start() else 0
            while first and likeliest[first] == likeliest[first - 1] != 0:
                first += 1
            last = frames[run.end()] if run.end() < len(frames) else len(chances)
            text = (
                text[: run.start()]
                + (_as_number(chances[first:last]) or run[0])
                + text[run.end() :]
            )
    text = text.replace("E-00", "E+00")  # the same value, and the only way that it is printed
    own = chances[frames].max(axis=1) if frames else np.zeros(1)
    is_sure = text == free and bool(own.min() > _SURE)
    return Reading(_ZERO_IN_A_WORD.sub("O", text.strip()), float(own.mean()), is_sure)


def lone_character(chances: Chances, is_low: bool) -> str:
    """The one character that several looks at it agree on, or nothing if they do not."""
    totals = dict(zip(ALPHABET[2:], chances.sum(axis=0)[2:].tolist(), strict=True))
    for digit, letters in {"0": "Oo", "1": "li|"}.items():
        totals[digit] += sum(totals.pop(each) for each in letters)
    if is_low:
        return max("=*-+", key=totals.__getitem__)
    best = max(totals, key=totals.__getitem__)
    return best if totals[best] > sum(totals.values()) / 2 else ""


def _looks_numeric(text: str) -> bool:
    if re.fullmatch(r"[Oo][.,]?|l", text):
        return True
    digits = sum(map(str.isdigit, text))
    return (
        digits > 1
        and 3 * digits >= 2 * sum(map(str.isalnum, text))
        and not re.search("[FG][0-9]", text)
    )


def _chance_of(char: str, row: list[float]) -> float:
    alike = sum(row[ALPHABET.index(each)] for each in _LOOKS_LIKE.get(char, ""))
    return row[ALPHABET.index(char)] + alike / 2


def _as_number(chances: Chances) -> str | None:
    """The likeliest well-spelled number, by Viterbi's method, unless it is far-fetched."""
    # By state and by the last slice's character, since a repeat is no new character.
    paths = {("start", "\0"): (0.0, "")}
    for row in chances.tolist():
        cost = {char: -math.log(_NEVER + _chance_of(char, row)) for char in f"\0{_DIGITS}+-.E"}
        after: dict[tuple[str, str], tuple[float, str]] = {}
        for (state, last), (total, text) in paths.items():
            moves = [(state, "\0", ""), (state, last, "")]
            moves += [
                (to, c, c) for chars, to in _GRAMMAR[state].items() for c in chars if c != last
            ]
            for to, char, added in moves:
                offer = (total + cost[char], text + added)
                after[to, char] = min(offer, after.get((to, char), offer))
        paths = after
    total, text = min(
        (path for (state, _), path in paths.items() if state in _COMPLETE), default=(math.inf, "")
    )
    free = -float(np.log(chances.max(axis=1) + _NEVER).sum())
    return text if total - free < _MOST_DOUBT else None
