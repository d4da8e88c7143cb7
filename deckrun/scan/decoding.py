"""Decode the recogniser's chances into a page's words, each with whether it is in doubt.

A word of letters is taken as the recogniser reads it. A figure is read column by column, from four
kinds of evidence, whose costs are added: the recogniser; the height of the ink, which tells a point
or a sign from a digit; the place of the point in the figures above and below; and the page's own
`typeface`. That is learnt from a first reading, made without it. No value is ever guessed from
another value.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from deckrun.scan.columns import heights_of, share_below_the_line
from deckrun.scan.marks import Floats
from deckrun.scan.page import ScannedWord
from deckrun.scan.points import point_offsets, take_as_figure
from deckrun.scan.recogniser import ALPHABET, Chances, by_column, by_peak
from deckrun.scan.sighting import LIKELY, Sighting
from deckrun.scan.spelling import CHARACTERS, DIGITS, cheapest_number, folded
from deckrun.scan.typeface import Likeness, likeness_of

_BETWEEN_OPERATORS = re.compile(r"[^*()=%/:]+")
_DESCRIPTOR_OR_LABEL = re.compile("[FGI][0-9]+[.,]|^[A-Z][0-9]+$")
_MISREAD_DIGIT = re.compile(r"[Oo][.,]?|[li|]")
_ZERO_IN_A_WORD = re.compile(r"(?<![0-9.])0(?=[A-Z]{2})|(?<=[A-Z]{2})0(?=[A-Z])")
_STAR_IN_AN_EXPONENT = re.compile(r"(?<=[0-9]E)\*(?=[0-9]{2})")
# Three digits after a comma may be thousands.
_FRACTION_WITH_A_COMMA = re.compile(r"-?[0-9]*,(?![0-9]{3}$)[0-9]+(E[-+ ]?[0-9]+)?")
_POINT, _BLANK = CHARACTERS.index("."), CHARACTERS.index(" ")

_CHARACTERS_OF_HEIGHT = {
    "tall": DIGITS + "E+",
    "low": ".",
    "middle": "-+",
    "none": " ",
    "odd": CHARACTERS.replace(" ", ""),
}

# Chances.
_ERROR_FLOOR = 1e-4  # the recogniser is wrong at least this often, however sure it is
_SURE = 0.9  # with no typeface to go by, a figure's character with less than this is in doubt
_FAR_LIKELIER = 4  # times the chance of any character of a number, for a letter to stand

# Costs, beside which the recogniser's greatest is 9. The last two were set on real pages.
_WRONG_HEIGHT = 6.0
_POINT_OUT_OF_COLUMN = 6.0
_UNLIKE_PATTERN = 40.0
_CLOSE_CALL = 12.0  # a character that wins by less than this is in doubt
# A speck has no pattern to be like, and more ink than that is seldom nothing.
_BLANK_COST_BY_HEIGHT = {"none": -_UNLIKE_PATTERN, "low": 0.0}
_BLANK_COST = _UNLIKE_PATTERN / 2

# The typeface.
_LEARNING_PASSES = 2  # the second learns from the better reading that the first gives
_TEACHING_POWER = 4  # of a character's chance, so that only sure ones shape the patterns
# A character is in doubt beyond this distance from its pattern, as a share of `Likeness.strange`.
_FURTHEST_IF_SURE = 1.2
_FURTHEST_OTHERWISE = 0.7

# A sign that stands alone. Heavy ink fills an equals sign, but does not make it as flat as a minus.
_TALLEST_MINUS = 0.45  # of a character's usual height
_FLATTEST_EQUALS = 0.2
_EQUALS_ODDS = 5  # against the other signs, since the recogniser takes a filled one for a minus

# The share of a comma's ink that is below the line. A worn point may have a quarter of its own
# there, so more is asked in a word that is most likely a decimal fraction.
_LEAST_TAIL, _LEAST_TAIL_IN_A_FRACTION = 0.15, 0.28
_SHORTEST_TELLING_WORD = 4  # characters; a shorter one fits its columns by chance
_SHORTEST_SURE_PRINT = 3  # columns; a shorter cell may be dirt


@dataclass
class _Numeral:
    """A cell that holds a figure, with the evidence for each of its characters."""

    cell: Sighting
    point: int | None  # its offset from the end, if the column has one
    base_costs: Floats  # by column, and by each of CHARACTERS
    likeness: Likeness | None = None

    def costs(self) -> Floats:
        if not self.likeness:
            return self.base_costs
        return self.base_costs + _UNLIKE_PATTERN * np.log1p(self.likeness.distances)

    def cheapest(self, costs: Floats) -> Iterator[tuple[int, str]]:
        """Yield each column of its figures, with the character of the cheapest spelling."""
        for figure in self.cell.figures:
            yield from zip(figure, cheapest_number(costs[figure]), strict=True)


def confidence_of(frames: Chances) -> float:
    peaks = by_peak(frames)
    return float(peaks.max(axis=1).mean()) if len(peaks) else 0.0


def words_of(cells: Sequence[Sighting]) -> list[ScannedWord]:
    for cell in cells:
        cell.read_as(by_peak(cell.frames))
    is_fixed_pitch = _is_fixed_pitch(cells)
    for cell in cells:
        _first_reading(cell, is_fixed_pitch)
    numerals = _numerals(cells, is_fixed_pitch)
    if is_fixed_pitch and numerals:
        for _ in range(_LEARNING_PASSES):
            _learn_typeface(numerals)
    for numeral in numerals:
        _final_reading(numeral)
    left, right = _printed_width(cells)
    return [_word(cell, is_in_margin=not left <= cell.run.box.right <= right) for cell in cells]


# The first reading.


def _is_fixed_pitch(cells: Sequence[Sighting]) -> bool:
    """Tell whether two in three of the sure words have one character to each print column."""
    sure = [cell for cell in cells if cell.is_sure and len(cell.text) >= _SHORTEST_TELLING_WORD]
    return 3 * sum(cell.is_in_columns for cell in sure) >= 2 * len(sure)


def _first_reading(cell: Sighting, is_fixed_pitch: bool) -> None:
    is_single = cell.run.length == 1
    is_sure_word = cell.is_sure and 2 * sum(map(str.isalpha, cell.text)) > len(cell.text)
    if is_single or (is_fixed_pitch and not is_sure_word):
        cell.read_as(by_column(cell.frames))
    if is_single and cell.is_too_low_for_a_digit:
        _read_as_a_sign(cell)
    cell.figures = list(_figures_in("".join(cell.text)))


def _read_as_a_sign(cell: Sighting) -> None:
    height = cell.place.height
    odds = {
        "-": 1 if height < _TALLEST_MINUS else 0,
        "=": _EQUALS_ODDS if height > _FLATTEST_EQUALS else 0,
        "*": 1,
        "+": 1,
    }
    cell.text = [max(odds, key=lambda sign: odds[sign] * cell.chances[0, ALPHABET.index(sign)])]
    cell.doubts[:] = heights_of(cell.pictures)[0] in ("low", "none")


def _figures_in(text: str) -> Iterator[range]:
    for part in _BETWEEN_OPERATORS.finditer(text):
        digits, alphanumerics = sum(map(str.isdigit, part[0])), sum(map(str.isalnum, part[0]))
        is_mostly_digits = digits > 0 and 3 * digits >= 2 * alphanumerics
        is_in_a_format = _DESCRIPTOR_OR_LABEL.search(part[0]) and part[0] != text
        if (is_mostly_digits and not is_in_a_format) or _MISREAD_DIGIT.fullmatch(text):
            may_have_minus = text[: part.start()] == "="  # as the recogniser often reads one
            yield range(0 if may_have_minus else part.start(), part.end())


# The evidence.


def _numerals(cells: Sequence[Sighting], is_fixed_pitch: bool) -> list[_Numeral]:
    points = point_offsets(cells) if is_fixed_pitch else {}
    for cell, offset in points.items():
        take_as_figure(cell, offset)
    return [
        _Numeral(cell, points.get(cell), _base_costs(cell, points.get(cell), is_fixed_pitch))
        for cell in cells
        if cell.figures
    ]


def _base_costs(cell: Sighting, point: int | None, is_fixed_pitch: bool) -> Floats:
    costs = -np.log(folded(cell.chances) + _ERROR_FLOOR)
    if is_fixed_pitch and cell.is_in_columns:
        for column, height in zip(costs, heights_of(cell.pictures), strict=True):
            possible = _CHARACTERS_OF_HEIGHT[height]
            column += [0.0 if each in possible else _WRONG_HEIGHT for each in CHARACTERS]
            column[_BLANK] += _BLANK_COST_BY_HEIGHT.get(height, _BLANK_COST)
    if point:
        costs[:, _POINT] += _POINT_OUT_OF_COLUMN
        costs[-point, _POINT] -= 2 * _POINT_OUT_OF_COLUMN
    return costs


def _learn_typeface(numerals: Sequence[_Numeral]) -> None:
    """Learn a pattern for each character from the present reading, and measure all against it."""
    pictures = np.concatenate([each.cell.pictures for each in numerals])
    whole = likeness_of(pictures, np.concatenate([_teaching_weights(each) for each in numerals]))
    start = 0
    for numeral in numerals:
        stop = start + numeral.cell.run.length
        numeral.likeness = None
        if whole and numeral.cell.is_in_columns:
            numeral.likeness = whole._replace(distances=whole.distances[start:stop])
        start = stop


def _teaching_weights(numeral: _Numeral) -> Floats:
    """Say, for each column, how sure it is that its picture is of each character."""
    weights = np.zeros((numeral.cell.run.length, len(CHARACTERS)))
    if not numeral.cell.is_in_columns:
        return weights
    costs, is_foreign = numeral.costs(), _foreign_columns(numeral)
    odds = np.exp(costs.min(axis=1, keepdims=True) - costs)
    for column, char in numeral.cheapest(costs):
        if char != " " and not is_foreign[column]:
            index = CHARACTERS.index(char)
            weights[column, index] = (odds[column, index] / odds[column].sum()) ** _TEACHING_POWER
    return weights


def _foreign_columns(numeral: _Numeral) -> NDArray[np.bool_]:
    """Mark the columns that hold no part of a number, such as the F of 10F7.0."""
    cell, likeness = numeral.cell, numeral.likeness
    is_other_character = np.array([char not in CHARACTERS + "?" for char in cell.text])
    if likeness:
        is_unlike_digits = likeness.distances.min(axis=1) >= likeness.strange
    else:
        is_unlike_digits = folded(cell.chances).max(axis=1) < cell.best_chances / _FAR_LIKELIER
    return np.asarray(is_other_character & (cell.best_chances > LIKELY) & is_unlike_digits)


# The final reading.


def _final_reading(numeral: _Numeral) -> None:
    cell, costs, is_foreign = numeral.cell, numeral.costs(), _foreign_columns(numeral)
    for column, char in numeral.cheapest(costs):
        if is_foreign[column] and not _must_be_numeric(numeral, column, char):
            cell.doubts[column] |= numeral.point is not None or "." in cell.text[:column]
            continue
        cell.doubts[column] = _is_doubtful(numeral, costs, column, char)
        keeps_own_letter = char == "E" and cell.text[column] in "eD"
        if not (keeps_own_letter or _is_surely_a_comma(numeral, column)):
            cell.text[column] = char


def _is_surely_a_comma(numeral: _Numeral, column: int) -> bool:
    """Tell a comma from a point that is read as one, by its tail below the line of print."""
    cell = numeral.cell
    if numeral.point or not cell.is_in_columns or cell.chances[column, ALPHABET.index(",")] < _SURE:
        return False
    is_like_a_fraction = _FRACTION_WITH_A_COMMA.fullmatch("".join(cell.text))
    least = _LEAST_TAIL_IN_A_FRACTION if is_like_a_fraction else _LEAST_TAIL
    return share_below_the_line(cell.pictures[column]) > least


def _must_be_numeric(numeral: _Numeral, column: int, char: str) -> bool:
    """Tell whether a column that looks like a letter is after the point, or marks an exponent."""
    text = numeral.cell.text
    is_after_point = bool(numeral.point and column >= len(text) - numeral.point)
    return is_after_point or (char == "E" and text[column] != "D")


def _is_doubtful(numeral: _Numeral, costs: Floats, column: int, char: str) -> bool:
    cell, likeness, index = numeral.cell, numeral.likeness, CHARACTERS.index(char)
    is_sure = folded(cell.chances)[column, index] > _SURE
    if not likeness:
        return not is_sure
    lead = np.delete(costs[column], index).min() - costs[column, index]
    stands_alone = range(column, column + 1) in cell.figures
    furthest = _FURTHEST_IF_SURE if is_sure and not stands_alone else _FURTHEST_OTHERWISE
    distance = likeness.distances[column, index] / likeness.strange
    return bool(lead < _CLOSE_CALL or distance > furthest)


def _printed_width(cells: Sequence[Sighting]) -> tuple[float, float]:
    """Return the left and right edges of what is surely print."""
    boxes = [
        cell.run.box
        for cell in cells
        if cell.run.length >= _SHORTEST_SURE_PRINT and not cell.doubts.all()
    ]
    return min((box.left for box in boxes), default=0), max((box.right for box in boxes), default=0)


def _word(cell: Sighting, is_in_margin: bool) -> ScannedWord:
    text = "" if _is_dirt(cell, is_in_margin) else "".join(cell.text).strip()
    text = _ZERO_IN_A_WORD.sub("O", text)
    text = _STAR_IN_AN_EXPONENT.sub("+", text)
    text = text.replace("E-00", "E+00")  # the same value, and the only way that it is printed
    return ScannedWord(text, cell.run.box, not cell.is_sure or cell.place.is_suspect)


def _is_dirt(cell: Sighting, is_in_margin: bool) -> bool:
    """Take a short cell for dirt on any two of three signs."""
    signs = (is_in_margin, bool(cell.doubts.all()), cell.is_too_low_for_a_digit)
    return cell.run.length < _SHORTEST_SURE_PRINT and sum(signs) >= 2
