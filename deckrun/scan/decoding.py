"""From the recogniser's chances to a page's words, each with whether it is in doubt.

A word of letters is taken as the recogniser reads it. A figure is read column by column, from four
kinds of evidence, whose costs are added: the recogniser; the height of the ink, which tells a point
or a sign from a digit; the place of the point in the figures above and below; and the page's own
`typeface`. That is learnt from a first reading, made without it. No value is ever guessed from
another value.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from deckrun.scan.columns import ColumnRun, heights_of
from deckrun.scan.layout import InkCell
from deckrun.scan.marks import Floats
from deckrun.scan.page import ScannedWord
from deckrun.scan.recogniser import ALPHABET, Chances, by_column, by_peak
from deckrun.scan.spelling import CHARACTERS, DIGITS, cheapest_number, folded
from deckrun.scan.typeface import Likeness, Pictures, likeness_of

_PART = re.compile(r"[^*()=%/:]+")
_ZERO_IN_A_WORD = re.compile(r"(?<![0-9.])0(?=[A-Z]{2})|(?<=[A-Z]{2})0(?=[A-Z])")
_POINT, _BLANK = CHARACTERS.index("."), CHARACTERS.index(" ")
_NEVER = 1e-4  # the recogniser is wrong at least this often, however sure it is
_SURE, _LIKELY = 0.9, 0.6
# Costs, beside which the recogniser's greatest is 9. The last two were set on real pages.
_WRONG_HEIGHT, _OUT_OF_COLUMN, _UNLIKE, _CLOSE_CALL = 6.0, 6.0, 40.0, 12.0
_LOWEST_DIGIT = 0.75  # of its usual height
_ROWS_AROUND = 3
_HEIGHTS = {"tall": DIGITS + "E+", "low": ".", "middle": "-+", "none": " ", "odd": CHARACTERS[:-1]}


@dataclass
class Sighting:
    """A cell, as the recogniser saw it."""

    row: int
    place: InkCell
    run: ColumnRun
    frames: Chances
    pictures: Pictures
    chances: Chances = field(init=False)  # for each character
    text: list[str] = field(init=False)
    parts: list[range] = field(default_factory=list)  # those that are figures
    doubts: NDArray[np.bool_] = field(init=False)

    def take(self, chances: Chances) -> None:
        self.chances = chances
        self.text = [ALPHABET[k + 2] for k in chances[:, 2:].argmax(axis=1)]
        self.doubts = chances[:, 2:].max(axis=1, initial=0) < _LIKELY

    @property
    def is_in_columns(self) -> bool:
        return len(self.text) == self.run.length


def confidence_of(frames: Chances) -> float:
    peaks = by_peak(frames)
    return float(peaks.max(axis=1).mean()) if len(peaks) else 0.0


def words_of(cells: Sequence[Sighting]) -> list[ScannedWord]:
    for cell in cells:
        cell.take(by_peak(cell.frames))
    sure = [cell for cell in cells if len(cell.text) > 3 and not cell.doubts.any()]
    is_fixed = 3 * sum(cell.is_in_columns for cell in sure) >= 2 * len(sure)
    for cell in cells:
        is_worded = cell.text and 2 * sum(map(str.isalpha, cell.text)) > len(cell.text)
        if cell.run.length == 1 or (is_fixed and not (is_worded and not cell.doubts.any())):
            cell.take(by_column(cell.frames))
        if cell.run.length == 1 and cell.place.height < _LOWEST_DIGIT:
            _as_a_sign(cell)
        cell.parts = list(_figures_in("".join(cell.text)))
    points = _points_by_column(cells) if is_fixed else {}
    figures = [cell for cell in cells if cell.parts]
    costs = [_costs(cell, points.get(id(cell)), is_fixed) for cell in figures]
    likenesses: Sequence[Likeness | None] = [None] * len(figures)
    for _ in range(2 * is_fixed):
        likenesses = _learnt(figures, costs, likenesses)
    for cell, own, likeness in zip(figures, costs, likenesses, strict=True):
        _settle(cell, own, likeness, points.get(id(cell)))
    boxes = [cell.run.box for cell in cells if cell.run.length > 2 and not cell.doubts.all()]
    left, right = min((b.left for b in boxes), default=0), max((b.right for b in boxes), default=0)
    return [_word(cell, is_in_margin=not left <= cell.run.box.right <= right) for cell in cells]


def _as_a_sign(cell: Sighting) -> None:
    """Heavy ink fills an equals sign, but does not make it as flat as a minus."""
    odds = {"-": cell.place.height < 0.45, "=": 5 * (cell.place.height > 0.2), "*": 1, "+": 1}
    cell.text = [max(odds, key=lambda char: odds[char] * cell.chances[0, ALPHABET.index(char)])]
    cell.doubts[:] = heights_of(cell.pictures)[0] in ("low", "none")


def _figures_in(text: str) -> Iterator[range]:
    for part in _PART.finditer(text):
        digits = sum(map(str.isdigit, part[0]))
        is_mostly = digits and 3 * digits >= 2 * sum(map(str.isalnum, part[0]))
        is_format = re.search("[FGI][0-9]+[.,]|^[A-Z][0-9]+$", part[0]) and len(part[0]) < len(text)
        if (is_mostly and not is_format) or re.fullmatch(r"[Oo][.,]?|[li|]", text):
            # An = before it may be a minus, and a * inside it a plus.
            yield range(part.start() - (text[: part.start()] == "="), part.end())


def _points_by_column(cells: Sequence[Sighting]) -> dict[int, int]:
    """For each cell in a column of figures, how far their point is from their end; 0 for none."""
    by_end: dict[tuple[int, int], Sighting] = {}
    for cell in (each for each in cells if [range(len(each.text))] == each.parts):
        by_end[cell.row, int(cell.run.box.right // cell.run.pitch)] = cell
    points = {}
    for cell in (c for c in cells if c.is_in_columns and c.place.height >= _LOWEST_DIGIT):
        right, pitch = cell.run.box.right, cell.run.pitch
        rows = range(cell.row - _ROWS_AROUND, cell.row + _ROWS_AROUND + 1)
        found = (by_end.get((row, int(right // pitch) + k)) for row in rows for k in (-1, 0, 1))
        near = [
            c for c in found if c and c is not cell and abs(c.run.box.right - right) < pitch / 2
        ]
        places = Counter("".join(each.text[::-1]).replace(",", ".").find(".") + 1 for each in near)
        place, count = places.most_common(1)[0] if near else (0, 0)
        is_heading = not cell.parts and not cell.doubts.any() and "." not in cell.text
        if count >= max(2, 0.7 * len(near)) and place <= len(cell.text) and not is_heading:
            points[id(cell)] = place
    for cell in (each for each in cells if id(each) in points):
        place, heights = points[id(cell)], heights_of(cell.pictures)
        if heights[-place] in (("low", "odd") if place else ("tall",)):
            cell.parts = [range(len(cell.text))] if place or not cell.parts else cell.parts
    return points


def _costs(cell: Sighting, point: int | None, is_fixed: bool) -> Floats:
    costs = -np.log(folded(cell.chances) + _NEVER)
    if is_fixed and cell.is_in_columns:
        for row, height in zip(costs, heights_of(cell.pictures), strict=True):
            row += [_WRONG_HEIGHT * (each not in _HEIGHTS[height]) for each in CHARACTERS]
            # A speck has no pattern to be like, and more ink than that is seldom nothing.
            row[_BLANK] += _UNLIKE * {"none": -1, "low": 0}.get(height, 0.5)
    if point:
        costs[:, _POINT] += _OUT_OF_COLUMN
        costs[-point, _POINT] -= 2 * _OUT_OF_COLUMN
    return costs


def _with_likeness(costs: Floats, likeness: Likeness | None) -> Floats:
    return costs + _UNLIKE * np.log1p(likeness.distances) if likeness else costs


def _learnt(
    cells: Sequence[Sighting], costs: Sequence[Floats], before: Sequence[Likeness | None]
) -> list[Likeness | None]:
    weights = []
    for cell, own, likeness in zip(cells, costs, before, strict=True):
        total, sure = _with_likeness(own, likeness), np.zeros((cell.run.length, len(CHARACTERS)))
        chances = np.exp(total.min(axis=1, keepdims=True) - total)
        foreign = _foreign(cell, likeness)
        for part in cell.parts if cell.is_in_columns else ():
            for k, char in zip(part, cheapest_number(total[part]), strict=True):
                if char != " " and not foreign[k]:
                    index = CHARACTERS.index(char)
                    sure[k, index] = (chances[k, index] / chances[k].sum()) ** 4
        weights.append(sure)
    if not cells:
        return []
    whole = likeness_of(np.concatenate([c.pictures for c in cells]), np.concatenate(weights))
    ends = np.cumsum([cell.run.length for cell in cells])
    return [
        whole._replace(distances=whole.distances[end - cell.run.length : end])
        if whole and cell.is_in_columns
        else None
        for cell, end in zip(cells, ends, strict=True)
    ]


def _foreign(cell: Sighting, likeness: Likeness | None) -> NDArray[np.bool_]:
    """The columns that hold no part of a number, such as the F of 10F7.0."""
    chance = cell.chances[:, 2:].max(axis=1)
    is_other = np.array([char not in CHARACTERS + "?" for char in cell.text]) & (chance > _LIKELY)
    if likeness:
        return np.asarray(is_other & (likeness.distances.min(axis=1) >= likeness.strange))
    return np.asarray(is_other & (folded(cell.chances).max(axis=1) < chance / 4))


def _settle(cell: Sighting, costs: Floats, likeness: Likeness | None, point: int | None) -> None:
    total, chances = _with_likeness(costs, likeness), folded(cell.chances)
    foreign = _foreign(cell, likeness)
    for part in cell.parts:
        for k, char in zip(part, cheapest_number(total[part]), strict=True):
            index = CHARACTERS.index(char)
            is_inside = point and k >= len(cell.text) - point
            if foreign[k] and not is_inside and not (char == "E" and cell.text[k] != "D"):
                cell.doubts[k] |= point is not None or "." in cell.text[:k]
                continue
            lead = np.delete(total[k], index).min() - total[k, index]
            is_sure = chances[k, index] > _SURE
            if likeness:
                distance = likeness.distances[k, index] / likeness.strange
                furthest = 1.2 if is_sure and part[1:] else 0.7
                cell.doubts[k] = lead < _CLOSE_CALL or distance > furthest
            else:
                cell.doubts[k] = not is_sure
            cell.text[k] = cell.text[k] if char == "E" and cell.text[k] in "eD" else char


def _word(cell: Sighting, is_in_margin: bool) -> ScannedWord:
    """A short cell is dirt, and has no text, on any two of three counts."""
    counts = (is_in_margin, bool(cell.doubts.all()), cell.place.height < _LOWEST_DIGIT)
    is_dirt = cell.run.length < 3 and sum(counts) > 1
    text = "" if is_dirt else "".join(cell.text).strip()
    text = re.sub(r"(?<=[0-9]E)\*(?=[0-9]{2})", "+", _ZERO_IN_A_WORD.sub("O", text))
    text = text.replace("E-00", "E+00")  # the same value, and the only way that it is printed
    return ScannedWord(text, cell.run.box, bool(cell.doubts.any()) or cell.place.is_suspect)
