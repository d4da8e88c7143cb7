"""What is read from a page, and where on it."""

from collections.abc import Sequence
from typing import NamedTuple


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class Word(NamedTuple):
    text: str
    box: Box  # on the upright, straightened page


class Line(NamedTuple):
    text: str
    boxes: Sequence[tuple[int, int, Box]] = ()  # each word's start and end in the text, and its box

    def box_of(self, start: int, end: int) -> Box | None:
        """Round the words that a stretch of the text touches."""
        boxes = [box for first, last, box in self.boxes if first < end and start < last]
        if not boxes:
            return None
        lefts, tops, rights, bottoms = zip(*boxes, strict=True)
        return Box(min(lefts), min(tops), max(rights), max(bottoms))


def set_out(rows: Sequence[Sequence[Word]], pitch: float) -> list[Line]:
    """Put each word in about its own column, so that a draft is easy to compare with the paper."""
    margin = min((row[0].box.left for row in rows if row), default=0.0)
    lines = []
    for row in filter(None, rows):
        text, boxes = "", []
        for word in row:
            column = min(round((word.box.left - margin) / pitch), 1000)
            text = text.ljust(max(column, len(text) + bool(text)))
            boxes.append((len(text), len(text) + len(word.text), word.box))
            text += word.text
        lines.append(Line(text, boxes))
    return lines
