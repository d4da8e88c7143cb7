"""Read a page's image."""

from typing import NamedTuple

import numpy as np

from deckrun.diagnostics import UsageError
from deckrun.scan.cleaning import Grey, straightened
from deckrun.scan.decoding import decode, lone_character
from deckrun.scan.layout import MAX_CELLS, Cell, Layout, layout_of
from deckrun.scan.page import Line, Word, set_out
from deckrun.scan.recogniser import recogniser

_CELLS_TRIED, _LONGEST_TRIED = 6, 16
_MARGINS = (0.4, 0.28, 0.52)


class Upright(NamedTuple):
    page: Grey
    layout: Layout


def upright(image: Grey) -> Upright | None:
    """The clean page, whichever way up it reads better."""
    page = straightened(image)
    if page is None:
        return None
    ways = (page, np.ascontiguousarray(page[::-1, ::-1]))
    return max((Upright(each, layout_of(each)) for each in ways), key=_legibility)


def read_page(image: Grey) -> list[Line]:
    if not (found := upright(image)):
        return []
    page, (rows, pitch) = found
    if sum(map(len, rows)) > MAX_CELLS:
        raise UsageError(f"a page has over {MAX_CELLS:,} separate marks, so it is no printout")
    words = [[Word(_read(page, cell, pitch), cell.box) for cell in row] for row in rows]
    return set_out([[word for word in row if word.text] for row in words], pitch)


def _read(page: Grey, cell: Cell, pitch: float) -> str:
    """A doubtful figure is read at three sizes, and the readings vote."""
    box = cell.box
    if box.right - box.left < 1.2 * pitch:
        looks = [
            recogniser().chances(page, box, pitch, margin, copies=3) for margin in _MARGINS[:2]
        ]
        if char := lone_character(np.concatenate(looks), cell.is_low):
            return char
    readings = []
    for margin in _MARGINS:
        readings.append(reading := decode(recogniser().chances(page, box, pitch, margin)))
        is_a_word = reading.text and not any(map(str.isdigit, reading.text))
        if len(readings) == 1 and (reading.is_sure or is_a_word):
            break
    scores: dict[str, float] = {}
    for each in readings:
        scores[each.text] = scores.get(each.text, 0.0) + each.confidence
    return max(scores, key=scores.__getitem__)


def _legibility(way: Upright) -> float:
    page, (rows, pitch) = way
    boxes = [cell.box for row in rows for cell in row]
    boxes = [
        box for box in boxes if 4 * pitch < box.right - box.left < _LONGEST_TRIED * pitch
    ] or boxes
    tried = boxes[:: len(boxes) // _CELLS_TRIED + 1]
    readings = [decode(recogniser().chances(page, box, pitch, _MARGINS[0])) for box in tried]
    return float(np.mean([each.confidence for each in readings])) if readings else 0.0
