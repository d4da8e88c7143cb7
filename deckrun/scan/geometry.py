"""Make a page level, square and of one scale, by the print alone.

A line printer sets its characters on a grid. So the step from a character to the next is the same
everywhere, and the step to the one below it goes straight down. In a photograph they are not, and
a least-squares fit finds the perspective that makes them so. It needs no edge of the paper.
A second fit of the same steps takes out any curl.
"""

import math

import cv2
import numpy as np
from numpy.polynomial import legendre

from deckrun.scan.cleaning import scaled
from deckrun.scan.marks import HEIGHT, Floats, Grey, Marks, characters_on, neighbours

_MOST_PIXELS = 60_000_000
_MOST_SKEW = 30.0  # degrees
_FEWEST_STEPS = 150  # with fewer, the fit follows the shapes of the characters
_LEAST_TAPER = 0.02  # change of scale across the print; a flatbed scanner makes less
_CURL, _STIFFNESS = (6, 1), 0.003  # a row may wave twice, and change evenly down the page
_MARGIN = 2 * HEIGHT


def straightened(page: Grey) -> Grey | None:
    """Turn a page so that its lines run across, either way up. None if it has no print."""
    if not (characters := characters_on(page)):
        return None
    if _runs_down(characters):
        page = np.ascontiguousarray(page.T[::-1])
        left, top, width, height, area = characters
        characters = Marks(top, page.shape[0] - left - width, height, width, area)
    size = float(np.percentile(characters.height, 60))
    scale = min(HEIGHT / size, math.sqrt(_MOST_PIXELS / page.size))
    page, points = scaled(page, scale), np.c_[characters.x, characters.y] * scale
    # About the middle of the print, where the scale is kept.
    matrix = _shift(-np.median(points, axis=0))
    matrix = _levelling(_moved(points, matrix), _MOST_SKEW) @ matrix
    if (perspective := _perspective(_moved(points, matrix))) is not None:
        matrix = perspective @ matrix
        matrix = _levelling(_moved(points, matrix), 1.0, may_fan=True) @ matrix
    height, width = page.shape
    corners = _moved(np.array([(0, 0), (width, 0), (0, height), (width, height)], float), matrix)
    print_ = _moved(points, matrix)
    # The far corners of a photograph may go anywhere.
    low = np.maximum(corners.min(axis=0), print_.min(axis=0) - max(page.shape) / 2) - _MARGIN
    high = np.minimum(corners.max(axis=0), print_.max(axis=0) + max(page.shape) / 2) + _MARGIN
    low, high = np.minimum(low, print_.min(axis=0)), np.maximum(high, print_.max(axis=0))
    extent = np.ceil(high - low).astype(int).tolist()
    warped = cv2.warpPerspective(page, _shift(-low) @ matrix, extent, borderValue=(255,))
    return _uncurled(np.asarray(warped, np.uint8), print_ - low)


def _uncurled(page: Grey, points: Floats) -> Grey:
    """Flatten rows that curled paper has bent. Their slope in each place gives the curve."""
    own, right = _side_by_side(points)
    if len(own) < _FEWEST_STEPS:
        return page
    low, high = points.min(axis=0), points.max(axis=0) + 1

    def inside(places: Floats, axis: int) -> Floats:
        return np.asarray((2 * (places - low[axis]) / (high - low)[axis] - 1).clip(-1.03, 1.03))

    x, y = points.T
    terms = legendre.legvander2d(inside(x, 0), inside(y, 1), _CURL)
    # Both ends at one height, or squeezing all the rows into one would fit best.
    further = legendre.legvander2d(inside(x[right], 0), inside(y[own], 1), _CURL)
    curve = _robust_fit(further - terms[own], y[right] - y[own], 1.0, _STIFFNESS)
    if _sharpness(y - terms @ curve) < 1.1 * _sharpness(y):
        return page
    across, down = (np.arange(side, dtype=float) for side in page.shape[::-1])
    sag = legendre.leggrid2d(inside(down, 1), inside(across, 0), curve.reshape(-1, 2).T)
    xs, ys = np.tile(across, (len(down), 1)), sag + down[:, None]
    flat = cv2.remap(page, xs.astype("f4"), ys.astype("f4"), cv2.INTER_LINEAR, borderValue=(255,))
    return np.asarray(flat, np.uint8)


def _sharpness(heights: Floats) -> float:
    """Score heights: the fewer rows they fall into, the higher."""
    rows = ((heights - heights.min()) / (HEIGHT / 4)).astype(np.intp)
    return float((np.convolve(np.bincount(rows), [1, 2, 1]) ** 2).sum())


def _robust_fit(
    effects: Floats, wanted: Floats, usual_error: float, stiffness: float = 0
) -> Floats:
    """Fit by least squares, in which odd steps count for less each time."""
    weights, damping = np.ones(len(wanted)), (stiffness + 1e-9) * np.eye(effects.shape[1])
    for _ in range(4):
        weighed = effects.T * weights
        change = np.linalg.solve(weighed @ effects + damping, weighed @ wanted)
        weights = 1 / (1 + ((wanted - effects @ change) / usual_error) ** 2)
    return np.asarray(change)


def _runs_down(characters: Marks) -> bool:
    """Tell whether the lines run down the page, since characters are taller than wide."""
    return bool(np.median(characters.width / characters.height) > 1)


def _shift(by: Floats) -> Floats:
    return np.array([[1, 0, by[0]], [0, 1, by[1]], [0, 0, 1]], float)


def _moved(points: Floats, matrix: Floats) -> Floats:
    return np.asarray(cv2.perspectiveTransform(points[None], matrix)[0], float)


def _levelling(points: Floats, most: float, may_fan: bool = False) -> Floats:
    """Find the turn, and the fanning out, at which characters fall into the fewest rows."""
    x, y = points.T

    def sharpness(trial: tuple[float, float]) -> float:
        angle, fan = trial
        heights = y * math.cos(math.radians(angle)) - x * math.sin(math.radians(angle))
        return _sharpness(heights / (1 + fan * x)) * (1 - abs(angle) / 1000)

    fans = (np.linspace(-0.03, 0.03, 31) / np.abs(x).max()).tolist() if may_fan else [0.0]
    angles = np.arange(-most, most + 0.01, 0.1).tolist()
    rough, fan = max(((angle, fan) for angle in angles for fan in fans), key=sharpness)
    angle, _ = max(((rough + each / 50, fan) for each in range(-5, 6)), key=sharpness)
    sine, cosine = math.sin(math.radians(angle)), math.cos(math.radians(angle))
    return np.array([[cosine, sine, 0], [-sine, cosine, 0], [fan, 0, 1]])


def _perspective(points: Floats) -> Floats | None:
    """Estimate the perspective. Return None if the page is flat, or shows too little."""
    own, right = _side_by_side(points)
    if len(own) < _FEWEST_STEPS:
        return None
    reach, matrix = float(np.abs(points).max()), np.eye(3)
    for _ in range(4):
        moved = _moved(points, matrix)
        pitch = float(np.median(moved[right, 0] - moved[own, 0]))
        own, right = _steps(moved, (pitch, 0), 0.3 * pitch)
        upper, lower = _steps(moved, (0, 1.6 * pitch), 0.55 * pitch)
        if len(own) < _FEWEST_STEPS:
            return None
        # How each of five small changes would move a point: stretch, slant, turn and two tapers.
        x, y, zero = *(moved / reach).T, np.zeros(len(moved))
        across, down = np.c_[x, y, zero, x * x, x * y], np.c_[zero, zero, x, x * y, y * y]
        step = moved[right] - moved[own]
        effects = np.r_[
            across[right] - across[own], down[right] - down[own], across[lower] - across[upper]
        ]
        wanted = np.r_[pitch - step[:, 0], -step[:, 1], moved[upper, 0] - moved[lower, 0]]
        _, slant, turn, *tapers = _robust_fit(effects, wanted, 0.05 * pitch) / reach
        matrix = np.array([[1, slant, 0], [turn, 1, 0], [*(-np.array(tapers) / reach), 1]]) @ matrix
    scales = points @ matrix[2, :2] + 1
    is_slanted = abs(matrix[0, 1] + matrix[1, 0]) > 2 * _LEAST_TAPER
    is_sound = scales.min() > 0.6 and scales.max() < 1.6
    return matrix if is_sound and (np.ptp(scales) > _LEAST_TAPER or is_slanted) else None


def _side_by_side(points: Floats) -> tuple[np.ndarray, ...]:
    """Pair the characters in adjacent columns, while the pitch is not yet known."""
    return _steps(points, (0.8 * HEIGHT, 0), 0.45 * HEIGHT)


def _steps(points: Floats, step: tuple[float, float], within: float) -> tuple[np.ndarray, ...]:
    """Pair the points that lie about that step apart."""
    own, other = neighbours(points, points + step)
    is_near = np.hypot(*(points[other] - points[own] - step).T) < within
    return own[is_near], other[is_near]
