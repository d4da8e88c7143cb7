"""What a line holds besides legible figures: blots, and garbled row numbers."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise

from deckrun.proof.compare.figures import PairedCell, Status
from deckrun.proof.read.tokens import BLOT, LOOKALIKES, ListingLine, TranscriptLine, number

_TOKEN = re.compile(r"\*{3,}%?|(?:(?!\*{3})\S)+")  # an overflow fills its field, up to the label
_INK = re.compile(r"[^\W_]|[?#�]")
_MORE_DIGITS = re.compile(r"[^\s0-9]{1,3}[0-9]\S*")
_PLAIN_NUMBER = re.compile(r"[-+0-9.,]+")


def with_blots(
    line: TranscriptLine,
    other: ListingLine,
    cells: list[PairedCell],
    is_expected: Callable[[int], bool],
    slack: int,
) -> list[PairedCell]:
    """Add a cell for each mark that stands where a figure is missing."""
    cells = [_partly_read(line, cell, cells) for cell in cells]
    paired = [cell for cell in cells if cell.figure is not None]
    if len(paired) == len(other.figures) and not line.words and "?" not in line.text:
        return cells
    edges = [PairedCell(0, 0, -1, "matched"), *paired]
    edges.append(PairedCell(len(line.text), 0, len(other.figures), "matched"))
    found = list(cells)
    for left, right in pairwise(edges):
        assert left.figure is not None and right.figure is not None
        missing = [
            at for at in range(left.figure + 1, right.figure) if not other.figures[at].in_word
        ]
        for mark in _marks(line, other, cells, left.end, right.start) if missing else ():
            agreeing = [at for at in missing if _agrees(mark[0], other.figures[at].value, slack)]
            expected = [at for at in missing if is_expected(at)]
            if BLOT.fullmatch(mark[0]):
                expected = expected or missing
            elif left.status != "matched" or right.status != "matched" or _lacks_word(line, other):
                expected = []  # it may be the rest of what is already seen to be damaged
            if choices := agreeing or expected:
                at = choices[0]
                status: Status = "matched" if agreeing else "unreadable"
                found.append(PairedCell(*mark.span(), at, status, other.figures[at].text))
                missing = missing[missing.index(at) + 1 :]
    return sorted(found + _other_blots(line, other, found, slack), key=lambda cell: cell.start)


def _other_blots(
    line: TranscriptLine, other: ListingLine, cells: list[PairedCell], slack: int
) -> list[PairedCell]:
    """Beside equal figures, a blot may lie outside the gap that the pairing left for it."""
    paired = {cell.figure for cell in cells}
    free = (at for at, each in enumerate(other.figures) if at not in paired and not each.in_word)
    found = []
    for mark in _marks(line, other, cells, 0, len(line.text)):
        if not BLOT.fullmatch(mark[0]):
            continue
        if (at := next(free, None)) is not None:
            figure = other.figures[at]
            status: Status = "matched" if _agrees(mark[0], figure.value, slack) else "unreadable"
            found.append(PairedCell(*mark.span(), at, status, figure.text))
        elif "*" not in mark[0] and not _lacks_word(line, other):
            found.append(PairedCell(*mark.span(), None, "unreadable"))
    return found


def _agrees(mark: str, value: float, slack: int) -> bool:
    reading = number(mark.translate(LOOKALIKES))
    return bool(reading and reading.agrees(value, slack))


def with_garbled_label(
    line: TranscriptLine, other: ListingLine, cells: list[PairedCell]
) -> list[PairedCell]:
    """A row's year or number with letters in it is damage, and no difference."""
    token = _TOKEN.search(line.text)
    if not token or other.size < 2 or not other.text.split()[0].isdigit():
        return cells
    inside = [cell for cell in cells if cell.end <= token.end()]
    rest = cells[len(inside) :]
    if not inside or _PLAIN_NUMBER.fullmatch(token[0]) or any(cell.figure == 0 for cell in rest):
        return cells
    if any(cell.status == "matched" or cell.figure for cell in inside):
        return cells
    return [PairedCell(*token.span(), 0, "garbled", other.figures[0].text), *rest]


def _partly_read(line: TranscriptLine, cell: PairedCell, cells: list[PairedCell]) -> PairedCell:
    """In 5046.8S92, the part before the S agrees, but the figure was not read."""
    tail = _MORE_DIGITS.match(line.text, cell.end) if cell.status == "matched" else None
    if not tail or any(cell.end <= each.start < tail.end() for each in cells):
        return cell
    printed = line.text[cell.start : cell.end]
    is_short = sum(map(str.isdigit, printed)) < sum(map(str.isdigit, cell.computed.lstrip("0")))
    return cell._replace(end=tail.end(), status="unreadable") if is_short else cell


def _marks(
    line: TranscriptLine, other: ListingLine, cells: list[PairedCell], start: int, end: int
) -> Iterator[re.Match[str]]:
    own = [word for word in line.words if word.spelling in other.spellings]
    taken = [(each.start, each.end) for each in own] + [(each.start, each.end) for each in cells]
    for token in _TOKEN.finditer(line.text):
        is_free = all(token.end() <= first or last <= token.start() for first, last in taken)
        is_mark = _INK.search(token[0]) or BLOT.fullmatch(token[0])
        if (
            start <= token.start() < end
            and is_free
            and is_mark
            and token[0] not in _TOKEN.findall(other.text)
        ):
            yield token


def _lacks_word(line: TranscriptLine, other: ListingLine) -> bool:
    return not other.spellings <= set(line.spellings)
