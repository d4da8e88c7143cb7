"""The words and figures of a line, whether a printer wrote it or a scanner read it."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

MOST_PIECES = 4  # that one figure may have been split into

# An exponent of three digits has no room for its E.
_EXPONENT = (
    r"(?:\s{0,3}[EeD]\s{0,3}[+-]\s{0,3}(?:[0-9lIOo]{2}(?![^\W_])|[0-9]{1,3})"
    r"|[Ee] ?[0-9]{2}|D [0-9]{2}(?![0-9.])"
    r"|(?<=[0-9]{3})[+-][1-3][0-9]{2}(?![0-9.]))"
)
_DESCRIPTOR = r"[FEDGfedg][0-9]+ ?[.,] ?[0-9]+"  # of an echoed FORMAT, and no figure
_WORD = rf"(?P<word>{_DESCRIPTOR}|[^\W\d_][^\W_]*(?:(?<=[0-9])\.[0-9]+)?)"
_PRINTED = re.compile(
    rf"-?(?:[0-9]*\.[0-9]+{_EXPONENT}?|[0-9]+\.?(?:[ED][+-][0-9]+|(?<=\.)[ED] [0-9]{{2}})?)|{_WORD}"
)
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
_ZEROS_APART = re.compile(r"0\s+[0-9]|0\.\s+0\.?(?:\s|$)")  # a 0 of its own, and no split figure
_FOLDED = str.maketrans("LIO,", "110.", " ")
_DIGITS_ALIKE = str.maketrans("0123456789", "1" * 10)

LOOKALIKES = str.maketrans("lIOo", "1100")
# What is left of a figure that cannot be read.
BLOT = re.compile(
    r"\*{3,}%?|-?(?=\S*[^\W_]|\S*[?#�])(?=\S*[.0-9?#�])[0-9OQDolISBZ.,?#�]{2,}(?:[Ee][+-]\S{2})?%?"
)

Misprints = Collection[tuple[str, str]]  # what errata say is printed, and computed, without blanks


class Numeral(NamedTuple):
    value: float
    unit: float  # of its last place
    digits: int

    def tolerance(self, slack: int) -> float:
        """Return how far a computed figure may lie, and round to within `slack` units of this."""
        return (slack + 0.5) * self.unit + 4e-16 * abs(self.value)

    def agrees(self, computed: float, slack: int) -> bool:
        return abs(computed - self.value) <= self.tolerance(slack)


class Word(NamedTuple):
    start: int
    end: int
    text: str
    spelling: str  # in capitals, with L, I and O as the digits that a scan confuses them with

    @property
    def digits(self) -> int:
        return sum(map(str.isdigit, self.text))


class Figure(NamedTuple):
    """A figure of the listing."""

    start: int
    end: int
    text: str
    value: float
    in_word: bool  # such as the 1 of YR1, which a scan may or may not set apart


class ListingLine(NamedTuple):
    text: str
    words: tuple[Word, ...]
    spellings: frozenset[str]
    figures: tuple[Figure, ...]
    size: int  # how many of them stand on their own


class Piece(NamedTuple):
    """A figure of the transcript, or part of one."""

    start: int
    end: int
    word: str = ""  # set if it begins with a letter, and so may be no figure at all


def number(text: str) -> Numeral | None:
    match = _NUMBER.fullmatch(text) if len(text) < 300 else None
    if not match or not (match[2] or match[3]):
        return None
    sign, whole, fraction, lettered, signed = match.groups("")
    place = int(lettered or signed or 0) - len(fraction)
    digits = whole + fraction
    significant = len(digits.lstrip("0"))
    if not significant and place > 0:
        return None  # no printer writes .00000000E+99, and it would agree with anything
    return Numeral(float(f"{sign}{digits}e{place}"), float(f"1e{place}"), significant)


def squeezed(text: str) -> str:
    return "".join(text.split())


def outline(spelling: str) -> str:
    """Return what the words that differ only in their digits have in common."""
    return spelling.translate(_DIGITS_ALIKE)


def _word(match: re.Match[str]) -> Word:
    return Word(*match.span(), match[0], match[0].upper().translate(_FOLDED))


def listing_line(text: str) -> ListingLine:
    words, figures = [], []
    for match in _PRINTED.finditer(text):
        start, end = match.span()
        if match["word"]:
            words.append(_word(match))
            if numbered := _NUMBERED_WORD.fullmatch(match[0]):
                digits = numbered[1]
                figures.append(Figure(end - len(digits), end, digits, float(digits), True))
        elif reading := number(squeezed(match[0])):
            # In an equation, such as T = 100 - .3*I, the sign may stand apart.
            if "=" in text and text.endswith(" - ", 0, start):
                figures.append(Figure(start - 2, end, text[start - 2 : end], -reading.value, False))
            else:
                figures.append(Figure(start, end, match[0], reading.value, False))
    size = sum(not figure.in_word for figure in figures)
    spellings = frozenset(word.spelling for word in words)
    return ListingLine(text, tuple(words), spellings, tuple(figures), size)


class TranscriptLine:
    def __init__(self, line_number: int, text: str) -> None:
        self.number = line_number
        self.text = text
        self.words: list[Word] = []
        self.pieces: list[Piece] = []
        self._read: dict[tuple[int, int], list[Numeral]] = {}
        for match in _SCANNED.finditer(text):
            if match["word"]:
                self.words.append(word := _word(match))
                if word.digits >= 3:
                    self.pieces.append(Piece(*match.span(), word.spelling))
            else:
                self.pieces += self._parted_at_commas(Piece(*match.span()))
        self.spellings = [word.spelling for word in self.words]
        self.readings = [self.read(piece, piece) for piece in self.pieces]

    def printed(self, first: Piece, last: Piece) -> str:
        return self.text[first.start : last.end]

    def read(self, first: Piece, last: Piece) -> list[Numeral]:
        """Return what a run of pieces could mean as one figure, likeliest first."""
        if (first.start, last.end) not in self._read:
            self._read[first.start, last.end] = self._readings(first, last)
        return self._read[first.start, last.end]

    def _readings(self, first: Piece, last: Piece) -> list[Numeral]:
        if _ZEROS_APART.match(self.printed(first, last)):
            return []
        text = "".join(self.printed(first, last).split()).translate(LOOKALIKES)
        spellings = [text.replace(",", ".")]
        if "," in text and _GROUPED.fullmatch(text):
            spellings.append(text.replace(",", ""))
        readings = [reading for reading in map(number, spellings) if reading]
        # A dash that stands apart, or follows a letter, may or may not be a sign.
        before = self.text[max(first.start - 4, 0) : first.start]
        if before[-1:].isalpha() if text[0] == "-" else before.rstrip().endswith("-"):
            readings += [reading._replace(value=-reading.value) for reading in readings]
        return readings

    def joined_readings(self) -> Iterator[tuple[range, Numeral]]:
        """Yield the readings of runs of pieces, with the indices of the pieces."""
        for first, piece in enumerate(self.pieces):
            for last in range(first + 1, min(first + MOST_PIECES, len(self.pieces))):
                readings = self.read(piece, self.pieces[last])
                if not readings:
                    break
                yield from ((range(first, last + 1), reading) for reading in readings)

    def _parted_at_commas(self, piece: Piece) -> Iterator[Piece]:
        """Split a list of figures at commas that can be neither points nor separators."""
        text = self.printed(piece, piece)
        if "," not in text or self.read(piece, piece):
            yield piece
            return
        for part in re.finditer("[^,]+", text):
            yield Piece(piece.start + part.start(), piece.start + part.end())
