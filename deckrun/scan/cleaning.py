"""Make a page white, level and of one scale, whatever the scanner said of it."""

import math
from typing import NamedTuple, TypeAlias

import cv2
import numpy as np
from numpy.typing import NDArray

Grey: TypeAlias = NDArray[np.uint8]
Floats: TypeAlias = NDArray[np.float64]

HEIGHT = 30  # of a digit, in pixels, once the page is clean

_LONGEST_SIDE = 5_000  # for finding the print; the page itself is scaled only once
_MOST_PIXELS = 60_000_000
_PALEST_INK = 190
_MOST_SKEW = 8.0  # degrees
_SAMPLE = 1500


class Marks(NamedTuple):
    """The separate patches of ink on a page."""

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

    def only(self, chosen: NDArray[np.bool_] | NDArray[np.intp]) -> "Marks":
        return Marks(*(each[chosen] for each in self))


def marks_on(page: Grey) -> Marks:
    # Halfway between paper and ink would break faint strokes.
    level = cv2.threshold(page, 0, 255, cv2.THRESH_BINARY + cv2.THRESH_OTSU)[0]
    ink = (page <= min(level + (255 - level) / 8, _PALEST_INK)).astype(np.uint8)
    statistics = cv2.connectedComponentsWithStats(ink, connectivity=8)[2]
    return Marks(*statistics[1:].T.astype(np.float64))


def straightened(page: Grey) -> Grey | None:
    """Its lines run across, though perhaps upside down. None if it holds no print."""
    if (shrink := _LONGEST_SIDE / max(page.shape)) < 1:
        page = _scaled(page, shrink)
    page = _whitened(page)
    marks = marks_on(page)
    sizes = np.maximum(marks.width, marks.height)
    plausible = (sizes >= 7) & (sizes <= max(page.shape) / 8) & (marks.area >= 0.12 * sizes**2)
    if plausible.sum() < 3 or not (characters := _in_words(marks.only(plausible))):
        return None
    if _runs_down(characters):
        page = np.ascontiguousarray(page.T[::-1])
        left, top, width, height, area = characters
        characters = Marks(top, page.shape[0] - left - width, height, width, area)
    scale = HEIGHT / float(np.percentile(characters.height, 60))
    scale = min(scale, math.sqrt(_MOST_PIXELS / page.size))
    return _turned(_scaled(page, scale), _skew(characters))


def _scaled(page: Grey, scale: float) -> Grey:
    size = [max(round(side * scale), 1) for side in page.shape[::-1]]
    method = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
    return np.asarray(cv2.resize(page, size, interpolation=method), np.uint8)


def _whitened(page: Grey) -> Grey:
    """Divide by the paper's own shade, which takes out bars, shadows and black borders."""
    if np.median(page[::8, ::8]) < 100 and np.percentile(page[::4, ::4], 99.8) > 150:
        page = 255 - page  # a negative, from microfilm
    reach = max(max(page.shape) // 50, 25)  # wider than a sprocket hole, which must stay whole
    smooth = cv2.blur(page, (3, 3))
    paper = cv2.morphologyEx(smooth, cv2.MORPH_CLOSE, np.ones((reach, reach), np.uint8))
    white = np.asarray(cv2.divide(page, paper, scale=255), np.uint8)
    white[paper < 40] = 255
    return white


def _neighbours(marks: Marks) -> tuple[NDArray[np.intp], Floats, Floats]:
    """A sample of the marks, and the step from each to the nearest other."""
    sample = np.arange(len(marks.x))[:: len(marks.x) // _SAMPLE + 1]
    x, y = marks.x, marks.y
    nearest = np.empty(len(sample), np.intp)
    for k, index in enumerate(sample):
        distances = (x - x[index]) ** 2 + (y - y[index]) ** 2
        distances[index] = np.inf
        nearest[k] = distances.argmin()
    return sample, x[nearest] - x[sample], y[nearest] - y[sample]


def _in_words(marks: Marks) -> Marks | None:
    """Characters have others close by, as sprocket holes do not, and most are of one size."""
    sample, across, down = _neighbours(marks)
    sizes = np.maximum(marks.width, marks.height)
    close = sample[np.hypot(across, down) < 1.6 * sizes[sample]]
    if len(close) < 3:
        return None
    # Weighed by ink, so that a swarm of specks does not set the size.
    order = close[np.argsort(sizes[close])]
    weights = np.cumsum(np.sqrt(marks.area[order]))
    usual = sizes[order[weights.searchsorted(weights[-1] / 2)]]
    return marks.only((sizes > 0.7 * usual) & (sizes < 1.35 * usual))


def _runs_down(characters: Marks) -> bool:
    """Characters are taller than they are wide."""
    return bool(np.median(characters.width / characters.height) > 1)


def _skew(characters: Marks) -> float:
    """The angle, in degrees, at which the characters fall into the fewest rows."""
    x, y = characters.x, characters.y
    step = float(np.median(characters.height)) / 4

    def sharpness(angle: float) -> float:
        rows = (y - x * math.tan(math.radians(angle))) / step
        counts = np.convolve(np.bincount((rows - rows.min()).astype(np.intp)), [1, 2, 1])
        return float((counts**2).sum()) * (1 - abs(angle) / 1000)

    rough = max(np.arange(-_MOST_SKEW, _MOST_SKEW + 0.01, 0.1).tolist(), key=sharpness)
    return float(max((rough + np.arange(-0.1, 0.11, 0.02)).tolist(), key=sharpness))


def _turned(page: Grey, angle: float) -> Grey:
    """With a margin, since real print runs to the edge."""
    height, width = page.shape
    sine = abs(math.sin(math.radians(angle)))
    margins = [round(side * sine / 2) + 2 * HEIGHT for side in (height, width)]
    matrix = cv2.getRotationMatrix2D((width / 2, height / 2), angle, 1.0)
    matrix[:, 2] += margins
    size = (width + 2 * margins[0], height + 2 * margins[1])
    return np.asarray(cv2.warpAffine(page, matrix, size, borderValue=(255,)), np.uint8)
