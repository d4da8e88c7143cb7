"""What is read from a page, and where on it."""

from collections.abc import Sequence
from typing import NamedTuple


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class ScannedWord(NamedTuple):
    text: str
    box: Box  # on the upright, straightened page
    is_doubtful: bool = False


class ScannedLine(NamedTuple):
    text: str
    words: Sequence[tuple[int, ScannedWord]] = ()  # each with its start in the text

    def words_in(self, start: int, end: int) -> list[ScannedWord]:
        return [word for at, word in self.words if at < end and start < at + len(word.text)]

    def is_doubtful(self, start: int, end: int) -> bool:
        return any(word.is_doubtful for word in self.words_in(start, end))

    def doubtful_figures(self) -> list[str]:
        doubtful = (word.text for _, word in self.words if word.is_doubtful)
        return [text for text in doubtful if any(map(str.isdigit, text))]

    def box_of(self, start: int, end: int) -> Box | None:
        """Return the box round the words that a stretch of the text touches."""
        boxes = [word.box for word in self.words_in(start, end)]
        if not boxes:
            return None
        lefts, tops, rights, bottoms = zip(*boxes, strict=True)
        return Box(min(lefts), min(tops), max(rights), max(bottoms))


class CutOut(NamedTuple):
    side: int  # which of the pages on its sheet, from 0
    row: Box
    marked: Box


def set_out(rows: Sequence[Sequence[ScannedWord]], pitch: float) -> list[ScannedLine]:
    """Put each word in about its own column, so that a draft is easy to compare with the paper."""
    margin = min((row[0].box.left for row in rows if row), default=0.0)
    lines = []
    for row in filter(None, rows):
        text, words = "", []
        for word in row:
            column = min(round((word.box.left - margin) / pitch), 1000)
            text = text.ljust(max(column, len(text) + bool(text)))
            words.append((len(text), word))
            text += word.text
        lines.append(ScannedLine(text, words))
    return lines


class Page(NamedTuple):
    lines: list[ScannedLine]
    is_recognised: bool = True  # or else the file gave its text

    @property
    def doubtful_share(self) -> float:
        """Give the share of its characters in doubt, so that a few specks count for little."""
        words = [word for line in self.lines for _, word in line.words]
        doubtful = sum(len(word.text) for word in words if word.is_doubtful)
        return doubtful / max(sum(len(word.text) for word in words), 1)
