"""Read a sheet's image: clean it, find its pages and their cells, and have each cell recognised."""

import os
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import cv2
import numpy as np

from deckrun.diagnostics import UsageError
from deckrun.scan.cleaning import cleaned, unsmudged
from deckrun.scan.columns import (
    ColumnRun,
    fades_away,
    is_part_of_a_line,
    joined_at_faint_points,
    pictures_of,
    runs_of,
)
from deckrun.scan.decoding import confidence_of, words_of
from deckrun.scan.geometry import straightened
from deckrun.scan.layout import MAX_CELLS, PageLayout, gutter_of, layout_of
from deckrun.scan.marks import Grey
from deckrun.scan.page import ScannedLine, ScannedWord, set_out
from deckrun.scan.recogniser import Chances, recogniser
from deckrun.scan.sighting import Sighting

_CELLS_TRIED, _LENGTHS_TRIED = 8, range(4, 16)  # to tell which way up a page is
_MOST_THREADS = 4


class Upright(NamedTuple):
    page: Grey
    layout: PageLayout


def pages_on(sheet: Grey) -> list[Upright]:
    """Return a sheet's pages: none if it is blank, and two if they stand side by side."""
    page = straightened(cleaned(sheet))
    if page is None:
        return []
    page = unsmudged(page)
    ways = (page, np.ascontiguousarray(page[::-1, ::-1]))
    page, layout = max((Upright(each, layout_of(each)) for each in ways), key=_legibility)
    if not (gutter := gutter_of(layout, page.shape[1])):
        return [Upright(page, layout)]
    halves = (straightened(np.ascontiguousarray(half)) for half in np.hsplit(page, [gutter]))
    return [Upright(half, layout_of(half)) for half in halves if half is not None]


def read_page(page: Grey, layout: PageLayout) -> list[ScannedLine]:
    sightings = sightings_on(page, layout)
    rows: list[list[ScannedWord]] = [[] for _ in layout.rows]
    for sighting, word in zip(sightings, words_of(sightings), strict=True):
        if word.text:
            rows[sighting.row].append(word)
    return set_out(rows, sightings[0].run.pitch if sightings else layout.pitch)


def sightings_on(page: Grey, layout: PageLayout) -> list[Sighting]:
    """Cut each cell of the page into print columns, and have the recogniser look at it."""
    if sum(map(len, layout.rows)) > MAX_CELLS:
        raise UsageError(f"a page has over {MAX_CELLS:,} separate marks, so it is no printout")
    cells = []
    for number, row in enumerate(layout.rows):
        printed = [cell for cell in row if not is_part_of_a_line(page, cell.box)]
        cells += [(number, cell) for cell in joined_at_faint_points(page, printed, layout.pitch)]
    runs = runs_of(page, [cell.box for _, cell in cells], layout.pitch)
    smooth = np.asarray(cv2.GaussianBlur(page, (0, 0), 0.8), np.uint8)
    sightings = []
    for (number, cell), run, frames in zip(cells, runs, _recognised(page, runs), strict=True):
        cell = cell._replace(is_suspect=cell.is_suspect or fades_away(smooth, run))
        sightings.append(Sighting(number, cell, run, frames, pictures_of(smooth, run)))
    return sightings


def _recognised(page: Grey, runs: list[ColumnRun]) -> list[Chances]:
    """Read each run once and alone, so that time is linear and threads change nothing."""
    model = recogniser()
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as pool:
        return list(pool.map(lambda run: model.chances(page, run), runs))


def _legibility(way: Upright) -> float:
    page, (rows, pitch) = way
    boxes = [cell.box for row in rows for cell in row]
    boxes = [box for box in boxes if (box.right - box.left) // pitch in _LENGTHS_TRIED] or boxes
    runs = runs_of(page, boxes[:: len(boxes) // _CELLS_TRIED + 1], pitch)
    return float(np.mean(list(map(confidence_of, _recognised(page, runs))))) if runs else 0.0
