"""Cut a clean page into rows, and its rows into cells."""

from typing import NamedTuple

import cv2
import numpy as np

from deckrun.scan.marks import HEIGHT, Grey, Marks, marks_on
from deckrun.scan.page import Box

MAX_CELLS = 4_000  # a full page of 132 columns holds about 1,200

_LONGEST_LINE, _LEAST_GUTTER = 138, 4  # columns; no line printer has more than 136
_USUAL_PITCH = 1.05 * HEIGHT
_LEAST_AREA = 0.016 * HEIGHT**2  # a point has more, and a speck less


class InkCell(NamedTuple):
    box: Box  # as high as a digit, and as wide as its ink
    height: float  # of its ink, a digit's being 1
    is_suspect: bool  # it may be of another row, or have lost an end


class PageLayout(NamedTuple):
    rows: list[list[InkCell]]
    pitch: float


def layout_of(page: Grey) -> PageLayout:
    marks = marks_on(page)
    # Sprocket holes, rules and borders are taller than any character.
    is_other = (marks.height >= 1.45 * HEIGHT) | _is_hole(marks)
    is_other |= (marks.width > 1.5 * HEIGHT) & (marks.height < 0.3 * HEIGHT)  # part of a rule
    marks = marks.only(~_is_speck(marks) & ~is_other)
    is_character = (marks.height > 0.7 * HEIGHT) & (marks.height < 1.4 * HEIGHT)
    is_character &= marks.width > 0.12 * HEIGHT
    middles = _row_middles(marks.only(is_character), len(page))
    if not len(middles):
        return PageLayout([], _USUAL_PITCH)
    nearest = np.searchsorted((middles[1:] + middles[:-1]) / 2, marks.y)
    is_near = np.abs(marks.y - middles[nearest]) < 0.75 * HEIGHT
    rows = [marks.only(is_near & (nearest == row)) for row in range(len(middles))]
    rows = [row.only(np.argsort(row.left)) for row in rows]
    pitch = _pitch(rows)
    cells = [_cells(row, float(middle), pitch) for row, middle in zip(rows, middles, strict=True)]
    return PageLayout([row for row in cells if row], pitch)


def gutter_of(layout: PageLayout, width: int) -> int | None:
    """Find where to cut a sheet that holds two pages side by side."""
    boxes = np.array([cell.box for row in layout.rows for cell in row]).reshape(-1, 4)
    boxes = boxes[boxes[:, 2] - boxes[:, 0] > 3 * layout.pitch]  # a fold leaves specks
    boxes = boxes[np.argsort(boxes[:, 0])]
    starts, ends = np.maximum.accumulate(boxes[:-1, 2]), boxes[1:, 0]
    is_central = (starts < 0.56 * width) & (ends > 0.44 * width)
    gaps = (ends - starts) * is_central / layout.pitch
    if gaps.max(initial=0) < _LEAST_GUTTER:
        return None
    cut = round((starts[gaps.argmax()] + ends[gaps.argmax()]) / 2)
    sides = [{cell.box.left < cut for cell in row} for row in layout.rows]
    # The gap between a table's columns is no gutter: its rows run on, and fit on one line.
    is_too_long = np.ptp(boxes[:, ::2]) > _LONGEST_LINE * layout.pitch
    rows = min(sum(side in each for each in sides) for side in (True, False))
    is_apart = sum(len(each) == 2 for each in sides) < 0.7 * rows and rows > 3
    return cut if is_too_long or (is_apart and width > _LONGEST_LINE * layout.pitch) else None


def _is_speck(marks: Marks) -> np.ndarray:
    """Mark what is too small for a point, even with the crumbs of a broken sign beside it."""
    is_small = marks.area < _LEAST_AREA
    step = HEIGHT // 3
    places = (marks.y // step).astype(np.intp), (marks.x // step).astype(np.intp)
    crumbs = np.zeros([each.max(initial=0) + 1 for each in places], np.float32)
    np.add.at(crumbs, places, marks.area * is_small)
    around = cv2.boxFilter(crumbs, -1, (3, 3), normalize=False, borderType=cv2.BORDER_CONSTANT)
    return np.asarray(is_small & (around[places] < 1.5 * _LEAST_AREA))


def _is_hole(marks: Marks) -> np.ndarray:
    """Mark each round blot, or what the edge of the scan has left of one in a line of them."""
    is_round = np.abs(marks.width - marks.height) < 0.15 * HEIGHT
    is_hole = is_round & (marks.height > 1.2 * HEIGHT) & (marks.area > 0.7 * marks.height**2)
    holes = np.sort(marks.x[is_hole])
    in_line = holes.searchsorted(marks.x + HEIGHT) - holes.searchsorted(marks.x - HEIGHT)
    return np.asarray(is_hole | (in_line >= 2))


def _row_middles(characters: Marks, page_height: int) -> np.ndarray:
    """Find the rows from characters only, so that specks and rules make and join none."""
    counts = np.bincount(characters.y.astype(np.intp), minlength=page_height)
    window = np.bartlett(HEIGHT)
    density = np.convolve(counts, window)[HEIGHT // 2 :][:page_height]
    middles = []
    reach = int(0.9 * HEIGHT)
    while density.any():
        middles.append(peak := int(density.argmax()))
        density[max(peak - reach, 0) : peak + reach + 1] = 0
    return np.sort(np.array(middles, np.float64))


def _pitch(rows: list[Marks]) -> float:
    steps = np.concatenate([np.diff(row.x[row.height > 0.7 * HEIGHT]) for row in rows])
    steps = steps[(steps > 0.5 * HEIGHT) & (steps < 1.5 * HEIGHT)]
    return float(np.median(steps)) if len(steps) else _USUAL_PITCH


def _cells(row: Marks, middle: float, pitch: float) -> list[InkCell]:
    """Group a row's marks. A narrow one, such as a point, stands in the middle of its column."""
    if not len(row.left):
        return []
    half = np.maximum(row.width, 0.8 * pitch) / 2
    reached = np.maximum.accumulate(row.x + half)
    breaks = np.flatnonzero((row.x - half)[1:] - reached[:-1] > 0.7 * pitch) + 1
    cells = []
    for indices in np.split(np.arange(len(row.left)), breaks):
        marks = row.only(indices)
        tall = marks.only((marks.height > 0.7 * HEIGHT) & (marks.height < 1.4 * HEIGHT))
        top, bottom = marks.top.min(), (marks.top + marks.height).max()
        ink = marks.area.sum() / HEIGHT**2
        is_low = bottom - top < 0.75 * HEIGHT
        is_print = marks.width.max() > 0.4 * pitch and ink > 0.04 if is_low else ink > 0.08
        if len(tall.y) or is_print:
            y = float(np.median(tall.y)) if len(tall.y) else middle
            right = float((marks.left + marks.width).max())
            box = Box(float(marks.left[0]), y - HEIGHT / 2, right, y + HEIGHT / 2)
            cells.append(InkCell(box, (bottom - top) / HEIGHT, abs(y - middle) > 0.4 * HEIGHT))
    return cells
