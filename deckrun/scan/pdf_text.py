"""The lines of a PDF page that was made from text."""

from itertools import pairwise
from statistics import median
from typing import Any

from deckrun.scan.page import Box, ScannedWord, set_out

_MOST_CHARACTERS = 100_000


def lines_of(page: Any) -> list[str]:
    """Order a page's text by where it stands, since the file may go column by column."""
    count = min(page.count_chars(), _MOST_CHARACTERS)
    placed = [
        (char, page.get_charbox(index, loose=True))
        for index in range(count)
        if (char := _character(page, index)).strip()
    ]
    if not placed:
        return []
    # Across and down, whichever way the text runs on the sheet.
    steps = [(b[0] - a[0], b[1] - a[1]) for (_, a), (_, b) in pairwise(placed)]
    across, up = (median(step[axis] for step in steps) if steps else 1 - axis for axis in (0, 1))
    boxes = [(char, _upright(box, across, up)) for char, box in placed]
    pitch = median(box.right - box.left for _, box in boxes) or 1.0
    height = median(box.bottom - box.top for _, box in boxes) or 1.0

    rows: list[list[ScannedWord]] = []
    for char, box in sorted(boxes, key=lambda pair: pair[1].bottom):
        if not rows or box.bottom - rows[-1][0].box.bottom > height / 2:
            rows.append([])
        rows[-1].append(ScannedWord(char, box))
    return [line.text for line in set_out([_words(row, pitch) for row in rows], pitch)]


def _character(page: Any, index: int) -> str:
    from pypdfium2.raw import FPDFText_GetUnicode

    code = FPDFText_GetUnicode(page, index)
    if code in (2, 0xFFFE):
        return "-"  # what PDFium makes of a hyphen that ends a line
    return chr(code) if code < 0x110000 and chr(code).isprintable() else ""


def _upright(box: tuple[float, float, float, float], across: float, up: float) -> Box:
    left, bottom, right, top = box
    if abs(across) >= abs(up):
        return Box(left, -top, right, -bottom) if across >= 0 else Box(-right, bottom, -left, top)
    return Box(bottom, left, top, right) if up > 0 else Box(-top, -right, -bottom, -left)


def _words(characters: list[ScannedWord], pitch: float) -> list[ScannedWord]:
    words: list[ScannedWord] = []
    for char, box, _ in sorted(characters, key=lambda each: each.box.left):
        if words and box.left - words[-1].box.right < 0.3 * pitch:
            words[-1] = ScannedWord(words[-1].text + char, words[-1].box._replace(right=box.right))
        else:
            words.append(ScannedWord(char, box))
    return words
