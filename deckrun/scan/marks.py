"""The separate patches of ink on a page, and which of them are characters."""

from typing import NamedTuple, TypeAlias

import cv2
import numpy as np
from numpy.typing import NDArray

Grey: TypeAlias = NDArray[np.uint8]
Floats: TypeAlias = NDArray[np.float64]

HEIGHT = 30  # of a digit, in pixels, once the page is straight

_PALEST_INK = 190
_SMALLEST = 7  # pixels, below which no character can be read
_SAMPLE = 1500  # marks whose neighbours are looked for, so that the work grows as the marks do


class Marks(NamedTuple):
    left: Floats
    top: Floats
    width: Floats
    height: Floats
    area: Floats

    @property
    def x(self) -> Floats:
        return self.left + self.width / 2

    @property
    def y(self) -> Floats:
        return self.top + self.height / 2

    @property
    def size(self) -> Floats:
        return np.maximum(self.width, self.height)

    def only(self, chosen: NDArray[np.bool_] | NDArray[np.intp]) -> "Marks":
        return Marks(*(each[chosen] for each in self))


def ink_on(page: Grey) -> Grey:
    # Halfway between paper and ink would break faint strokes.
    level = cv2.threshold(page, 0, 255, cv2.THRESH_BINARY + cv2.THRESH_OTSU)[0]
    return (page <= min(level + (255 - level) / 8, _PALEST_INK)).astype(np.uint8)


def marks_on(page: Grey) -> Marks:
    statistics = cv2.connectedComponentsWithStats(ink_on(page), connectivity=8)[2]
    return Marks(*statistics[1:].T.astype(np.float64))


def characters_on(page: Grey) -> Marks | None:
    """Pick out the characters: most are of one size, with others close by."""
    marks = marks_on(page)
    is_solid = marks.area >= 0.12 * marks.size**2
    marks = marks.only(is_solid & (marks.size >= _SMALLEST) & (marks.size <= max(page.shape) / 8))
    if len(marks.x) < 3:
        return None
    sizes, points = marks.size, np.c_[marks.x, marks.y]
    own, nearest = neighbours(points, points)
    close = own[np.hypot(*(points[nearest] - points[own]).T) < 1.6 * sizes[own]]
    if len(close) < 3:
        return None
    # Weighed by ink, so that a swarm of specks does not set the size.
    order = close[np.argsort(sizes[close])]
    weights = np.cumsum(np.sqrt(marks.area[order]))
    usual = sizes[order[weights.searchsorted(weights[-1] / 2)]]
    return marks.only((sizes > 0.7 * usual) & (sizes < 1.35 * usual))


def neighbours(points: Floats, aims: Floats) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Sample the points, and find for each the other point that is nearest to its aim."""
    sample = np.arange(len(points))[:: len(points) // _SAMPLE + 1]
    found = cv2.BFMatcher().knnMatch(aims[sample].astype(np.float32), points.astype(np.float32), 2)
    others = [
        next(match.trainIdx for match in pair if match.trainIdx != own)
        for own, pair in zip(sample, found, strict=True)
    ]
    return sample, np.array(others, np.intp)
