"""Cut each cell into the printer's columns, and take a small picture of each."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from deckrun.scan.layout import InkCell
from deckrun.scan.marks import HEIGHT, Floats, Grey
from deckrun.scan.page import Box

PICTURE = (28, 20)  # rows and columns of pixels
PAPER = (0.25, 0.125)  # taken in around a character, in its own heights and columns
_ABOVE = 5  # the picture's rows of paper
_SHORTEST_SIGN = 5  # of the picture's pixels; anything shorter is a speck
_FAINT = 0.12  # of black
_CLEAR = 3  # times as dark as the paper around it; grain alone reaches 2.5


class ColumnRun(NamedTuple):
    """Columns side by side."""

    left: float
    middle: float  # of their height
    length: int
    pitch: float

    @property
    def box(self) -> Box:
        right = self.left + self.length * self.pitch
        return Box(self.left, self.middle - HEIGHT / 2, right, self.middle + HEIGHT / 2)


def runs_of(page: Grey, boxes: Sequence[Box], pitch: float) -> list[ColumnRun]:
    """Find each cell's columns from the phase of its ink, which rises and falls once in each."""
    profiles = [_profile(page, box) for box in boxes]
    long = [each for each in profiles if len(each) > 4 * pitch][:300]
    trials = pitch * np.linspace(0.94, 1.06, 49)
    strengths = sum((np.abs(_waves(each, trials)) for each in long), np.zeros(len(trials)))
    pitch = float(trials[strengths.argmax()]) if long else pitch
    runs = []
    for box, profile in zip(boxes, profiles, strict=True):
        wave = _waves(profile - profile.mean() * (len(profile) > 2 * pitch), np.array([pitch]))[0]
        edge = int(box.left) + 0.5 + (np.angle(wave) / (2 * np.pi) - 0.5) * pitch
        first = np.floor((box.left + 0.22 * pitch - edge) / pitch)
        last = max(np.floor((box.right - 0.22 * pitch - edge) / pitch), first)
        middle = (box.top + box.bottom) / 2
        run = ColumnRun(float(edge + first * pitch), middle, int(last - first) + 1, pitch)
        runs.append(_with_faint_sign(page, run))
    return runs


def pictures_of(page: Grey, run: ColumnRun) -> NDArray[np.float32]:
    """Cut out each column, with ink as 1 and paper as 0."""
    rows, columns = PICTURE
    inner = round(columns / (1 + 2 * PAPER[1]))
    beside = (columns - inner) // 2
    across, down = run.pitch / inner, HEIGHT * (1 + 2 * PAPER[0]) / rows
    size = (run.length * inner + 2 * beside, rows)
    corner = (run.left - (beside - 0.5) * across - 0.5, run.middle - (rows - 1) / 2 * down - 0.5)
    matrix = np.array([[across, 0, corner[0]], [0, down, corner[1]]])
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    strip = 1 - cv2.warpAffine(page, matrix, size, flags=flags, borderValue=(255,)) / np.float32(
        255
    )
    return np.array([strip[:, k * inner :][:, :columns] for k in range(run.length)], np.float32)


def heights_of(pictures: NDArray[np.float32]) -> list[str]:
    """Say where the ink of each lies: tall, low or middle; or else none, or odd."""
    inner = pictures[:, _ABOVE - 1 : -_ABOVE + 3, 3:-3].sum(axis=2)
    totals = inner.sum(axis=1)
    top, middle, bottom = (
        each.sum(axis=1) / (totals + 1e-6) for each in np.split(inner, [6, 15], 1)
    )
    conditions = {
        "none": (totals < 0.7)
        | ((bottom < 0.5) & (np.max(_extents(pictures), 0) < _SHORTEST_SIGN)),
        "low": (top < 0.04) & (bottom > 0.5),
        "middle": middle > 0.85,
        "tall": (top > 0.12) & (bottom > 0.08),
    }
    return list(map(str, np.select(list(conditions.values()), list(conditions), "odd")))


def share_below_the_line(picture: NDArray[np.float32]) -> float:
    ink = picture[_ABOVE:, 3:-3]
    return float(ink[-4:].sum() / (ink.sum() + 1e-6))


def _extents(pictures: NDArray[np.float32]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Count the rows and columns that hold ink, however pale it is."""
    inner = pictures[:, _ABOVE - 1 : -_ABOVE + 3, 3:-3]
    is_ink = inner > inner.max(axis=(1, 2), keepdims=True) / 2
    return is_ink.any(axis=2).sum(axis=1), is_ink.any(axis=1).sum(axis=1)


def _with_faint_sign(page: Grey, run: ColumnRun) -> ColumnRun:
    """Take in a minus too pale to count as ink: one short bar, where a rule goes on."""
    pictures = pictures_of(page, run._replace(left=run.left - 2 * run.pitch, length=2))
    depths = pictures[:, _ABOVE + 5 : -_ABOVE - 3, 4:-4].max(axis=(1, 2))
    rows, columns = _extents(pictures)
    above, below = pictures[:, _ABOVE : _ABOVE + 4, 4:-4], pictures[:, -_ABOVE - 3 : -4, 4:-4]
    grain = np.maximum(above, below).max(axis=(1, 2))
    is_clear = depths > np.maximum(_FAINT, _CLEAR * grain)
    is_bar = is_clear & (columns >= np.maximum(_SHORTEST_SIGN, 1.5 * rows))
    if is_bar.tolist() == [False, True]:
        return run._replace(left=run.left - run.pitch, length=run.length + 1)
    return run


def is_part_of_a_line(page: Grey, box: Box) -> bool:
    """Tell a piece of a rule or of the paper's edge from a 1, which has paper above."""
    if box.right - box.left > HEIGHT / 3:
        return False
    rows = slice(max(round(box.top) - HEIGHT, 0), round(box.bottom) + HEIGHT)
    strip = page[rows, max(int(box.left) - 1, 0) : int(box.right) + 2]
    return bool(strip.min(axis=1).max() < 255 * (1 - _FAINT))


def fades_away(page: Grey, run: ColumnRun) -> bool:
    """Tell whether the column before or after it holds a character too pale to be read."""
    wider = run._replace(left=run.left - run.pitch, length=run.length + 2)
    ends = pictures_of(page, wider)[[0, -1], _ABOVE:-_ABOVE, 6:-6]
    return bool(((ends.max(axis=2) > _FAINT / 2).mean(axis=1) > 0.7).any())


def joined_at_faint_points(page: Grey, row: Sequence[InkCell], pitch: float) -> list[InkCell]:
    """Join the figures that a point too pale to count as ink has cut in two."""
    cells = list(row[:1])
    for cell in row[1:]:
        last, box = cells[-1].box, cell.box
        gap = ColumnRun((last.right + box.left - pitch) / 2, (box.top + box.bottom) / 2, 1, pitch)
        above, below = np.split(pictures_of(page, gap)[0, _ABOVE:-4, 6:-6], [11])
        if box.left - last.right < 2 * pitch and below.max() > 2 * max(_FAINT, above.max()):
            height = max(cell.height, cells.pop().height)
            cell = cell._replace(box=box._replace(left=last.left), height=height)
        cells.append(cell)
    return cells


def _profile(page: Grey, box: Box) -> Floats:
    top, bottom = max(round(box.top) - 2, 0), round(box.bottom) + 4
    return np.asarray((255.0 - page[top:bottom, int(box.left) : int(box.right) + 1]).sum(axis=0))


def _waves(profile: Floats, pitches: Floats) -> NDArray[np.complex128]:
    turns = np.arange(len(profile)) / pitches[:, None]
    return np.asarray(np.exp(2j * np.pi * turns) @ profile, np.complex128)
