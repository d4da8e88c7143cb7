"""Learn from a page how its own printer drew each character.

The recogniser knows print in general, and takes this printer's slashed zero for an 8 now and then.
But it is right about most zeros. Their average is a better pattern than any it was taught, and each
character is then measured against those patterns. Differences that are common within a character,
such as more ink or less, count for little: this is linear discriminant analysis.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.scan.marks import Floats

Pictures = NDArray[np.float32]

_FEWEST = 40  # characters; fewer teach nothing
_SLIPS = (3, 2)  # pixels that a character may stand off its place, down and across


class Likeness(NamedTuple):
    """Distances from each picture to each pattern. The usual distance to the right one is 1."""

    distances: Floats
    strange: float  # a picture that is further than this from a pattern is not of that character


def likeness_of(pictures: Pictures, weights: Floats) -> Likeness | None:
    """Learn the patterns. `weights` says how sure it is that each picture is of each."""
    is_known = weights.sum(axis=0) >= 0.5
    if weights.sum() < _FEWEST or is_known.sum() < 4:
        return None
    weights = weights[:, is_known].astype(np.float32)
    labels, shares = weights.argmax(axis=1), weights / weights.sum(axis=0)
    placed = _slipped(pictures, 0, 0)
    for _ in range(2):
        placed = _best_placed(pictures, (shares.T @ placed)[labels])
    patterns = shares.T @ placed
    residues = (placed - patterns[labels]) * np.sqrt(weights.max(axis=1, keepdims=True))
    spread = residues.T @ residues / weights.sum()
    # Half is what this page shows, and half is even, since a page shows too few to trust alone.
    spread += np.eye(len(spread)) * (np.trace(spread) / len(spread) + 1e-7)
    whitening = np.linalg.cholesky(np.linalg.inv(spread)).astype(np.float32)
    patterns = patterns @ whitening
    squares = np.full(weights.shape, np.inf)
    for slip in _slips():
        seen = _slipped(pictures, *slip) @ whitening
        found = (seen**2).sum(axis=1)[:, None] - 2 * seen @ patterns.T + (patterns**2).sum(axis=1)
        squares = np.minimum(squares, found.clip(0))
    nearest, second = np.median(np.sort(squares, axis=1)[:, :2], axis=0)
    # Perfect print has no usual distance.
    usual = max(nearest, second / 20, 1e-9)
    strange = max(0.6 * second / usual, 3.0)
    # A character that the page has not shown is never the nearest, so the recogniser decides.
    unseen = np.maximum(squares.min(axis=1, keepdims=True) / usual, strange)
    distances = np.repeat(unseen, len(is_known), axis=1)
    distances[:, is_known] = squares / usual
    return Likeness(distances, float(strange))


def _slips() -> list[tuple[int, int]]:
    down, across = _SLIPS
    return [(y, x) for y in range(-down, down + 1) for x in range(-across, across + 1)]


def _slipped(pictures: Pictures, y: int, x: int) -> Pictures:
    """Flatten shifted pictures, each scaled so that the depth of its ink does not matter."""
    (down, across), (_, rows, columns) = _SLIPS, pictures.shape
    cut = pictures[:, down + y : rows - down + y, across + x : columns - across + x]
    flat = cut.reshape(len(cut), -1)
    flat = flat - flat.mean(axis=1, keepdims=True)
    return np.asarray(flat / (np.linalg.norm(flat, axis=1, keepdims=True) + 1e-6), np.float32)


def _best_placed(pictures: Pictures, patterns: Pictures) -> Pictures:
    best, fits = _slipped(pictures, 0, 0), np.full(len(pictures), -np.inf)
    for slip in _slips():
        moved = _slipped(pictures, *slip)
        fit = (moved * patterns).sum(axis=1)
        best[fit > fits], fits = moved[fit > fits], np.maximum(fit, fits)
    return best
