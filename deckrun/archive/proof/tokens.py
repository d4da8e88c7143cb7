"""The words and figures of a line, whether a printer wrote it or a scanner read it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

MOST_PIECES = 4  # that one figure may have been split into

# An exponent of three digits has no room for its E.
_EXPONENT = (
    r"(?:\s{0,3}[EeD]\s{0,3}[+-]\s{0,3}[0-9]{1,3}|[Ee] ?[0-9]{2}"
    r"|(?<=[0-9]{3})[+-][1-3][0-9]{2}(?![0-9.]))"
)
_DESCRIPTOR = r"[FEDGfedg][0-9]+ ?[.,] ?[0-9]+"  # of an echoed FORMAT, and no figure
_WORD = rf"(?P<word>{_DESCRIPTOR}|[^\W\d_][^\W_]*(?:(?<=[0-9])\.[0-9]+)?)"
_PRINTED = re.compile(rf"-?(?:[0-9]*\.[0-9]+{_EXPONENT}?|[0-9]+\.?(?:[ED][+-][0-9]+)?)|{_WORD}")
# A scanner's l, I and O count as digits only in a run that begins with a true digit,
# has two of them, or is followed by the rest of a split figure.
_MISREAD = (
    r"(?<![^\W_])(?=[0-9.]{0,20}[lIOo])"
    r"(?=[0-9]|(?:[lIOo.]{0,4}[0-9]){2}|[lIOo]{0,4}[0-9][lIOo]{0,4} [.,][0-9])"
    rf"(?=\.?\w)[0-9lIOo]*+\.?+[0-9lIOo]*+{_EXPONENT}?(?![^\W_]|[.,][0-9])"
)
_LEGIBLE = rf"(?:[0-9]+|(?:\.|(?<!\w),)[0-9]+)(?:[.,][0-9]+)*(?:\.(?![0-9]))?{_EXPONENT}?"
_SCANNED = re.compile(rf"-?(?:{_MISREAD}|{_LEGIBLE})|{_WORD}")
_NUMBER = re.compile(r"(-?)([0-9]*)(?:\.([0-9]*))?(?:[EeD]([+-]?[0-9]{1,3})|([+-][0-9]{3}))?")
_GROUPED = re.compile(r"-?[0-9]{1,3}(?:,[0-9]{3})+(?:\.[0-9]*)?")
_NUMBERED_WORD = re.compile(r"[^\W\d_]+([0-9]+)")
_LOOKALIKES = str.maketrans("lIOo", "1100")


class Reading(NamedTuple):
    value: float
    unit: float  # of its last place
    digits: int

    def reach(self, slack: int) -> float:
        """How far a computed figure may lie and still round to within `slack` units of this."""
        return (slack + 0.5) * self.unit + 4e-16 * abs(self.value)

    def agrees(self, computed: float, slack: int) -> bool:
        return abs(computed - self.value) <= self.reach(slack)


class Figure(NamedTuple):
    """A figure of the listing."""

    text: str
    value: float
    in_word: bool  # such as the 1 of YR1, which a scan may or may not set apart


class ListingLine(NamedTuple):
    text: str
    words: frozenset[str]
    figures: tuple[Figure, ...]
    size: int  # how many of them stand on their own


class Piece(NamedTuple):
    """A figure of the transcript, or part of one."""

    start: int
    end: int
    word: str = ""  # set if it begins with a letter, and so may be no figure at all


def number(text: str) -> Reading | None:
    match = _NUMBER.fullmatch(text) if len(text) < 300 else None
    if not match or not (match[2] or match[3]):
        return None
    sign, whole, fraction, lettered, signed = match.groups("")
    place = int(lettered or signed or 0) - len(fraction)
    digits = whole + fraction
    return Reading(float(f"{sign}{digits}e{place}"), float(f"1e{place}"), len(digits.lstrip("0")))


def _spelling(word: str) -> str:
    return word.upper().replace(" ", "").replace(",", ".")


def listing_line(text: str) -> ListingLine:
    words, figures = [], []
    for match in _PRINTED.finditer(text):
        if match["word"]:
            words.append(_spelling(match[0]))
            if numbered := _NUMBERED_WORD.fullmatch(match[0]):
                figures.append(Figure(numbered[1], float(numbered[1]), True))
        elif reading := number(match[0]):
            figures.append(Figure(match[0], reading.value, False))
    size = sum(not figure.in_word for figure in figures)
    return ListingLine(text, frozenset(words), tuple(figures), size)


class TranscriptLine:
    def __init__(self, line_number: int, text: str) -> None:
        self.number = line_number
        self.text = text
        self.words: list[str] = []
        self.pieces: list[Piece] = []
        for match in _SCANNED.finditer(text):
            if word := _spelling(match["word"] or ""):
                self.words.append(word)
                if sum(map(str.isdigit, word)) >= 3:
                    self.pieces.append(Piece(*match.span(), word))
            else:
                self.pieces += self._parted_at_commas(Piece(*match.span()))
        self.readings = [self.read(piece, piece) for piece in self.pieces]

    def printed(self, first: Piece, last: Piece) -> str:
        return self.text[first.start : last.end]

    def read(self, first: Piece, last: Piece) -> list[Reading]:
        """What the pieces from `first` to `last` could mean as one figure, likeliest first."""
        text = "".join(self.printed(first, last).split()).translate(_LOOKALIKES)
        spellings = [text.replace(",", ".")]
        if "," in text and _GROUPED.fullmatch(text):
            spellings.append(text.replace(",", ""))
        readings = [reading for reading in map(number, spellings) if reading]
        # A dash that stands apart, or follows a digit or letter, may or may not be a sign.
        before = self.text[max(first.start - 4, 0) : first.start]
        if before[-1:].isalnum() if text[0] == "-" else before.rstrip().endswith("-"):
            readings += [reading._replace(value=-reading.value) for reading in readings]
        return readings

    def joined_readings(self) -> Iterator[tuple[range, Reading]]:
        """Readings of runs of pieces, with the indices of the pieces."""
        for first, piece in enumerate(self.pieces):
            for last in range(first + 1, min(first + MOST_PIECES, len(self.pieces))):
                readings = self.read(piece, self.pieces[last])
                if not readings:
                    break
                yield from ((range(first, last + 1), reading) for reading in readings)

    def _parted_at_commas(self, piece: Piece) -> Iterator[Piece]:
        """Commas that can be neither points nor thousands separators part a list of figures."""
        text = self.printed(piece, piece)
        if "," not in text or self.read(piece, piece):
            yield piece
            return
        for part in re.finditer("[^,]+", text):
            yield Piece(piece.start + part.start(), piece.start + part.end())
