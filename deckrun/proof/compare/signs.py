"""A mark beside a figure that says it has the other sign. The digits have matched already."""

import re

from deckrun.proof.compare.figures import PairedCell
from deckrun.proof.read.tokens import ListingLine, TranscriptLine

# By each operator, those that it cannot be a misreading of. Scans do write + for *.
_CONTRADICTED = {
    "-": {"+", "*", "/"},
    "—": {"+", "*", "/"},
    "+": {"-", "/"},
    "*": {"-", "/"},
    "/": {"+", "-", "*"},
}
_DASH_BEFORE = re.compile(r"(?<![-—])(?:- |— ?)$")  # a plain minus has been read with its figure
_DASH_AFTER = re.compile(r"[-—](?![^\s%])")
_EQUALS_BEFORE = re.compile(r"[0-9.]\s+=$")  # among figures, a scanner's reading of a minus


def with_signs(
    line: TranscriptLine, other: ListingLine, cells: list[PairedCell], has_blanks: bool
) -> list[PairedCell]:
    """`has_blanks` says that the row has empty cells, for which a typist may have put dashes."""
    taken = {cell.figure for cell in cells}
    return [
        _signed(line.text, other, cell, has_blanks or bool(at and at - 1 not in taken))
        if (at := cell.figure) is not None and cell.status == "matched"
        else cell
        for cell in cells
    ]


def _signed(text: str, other: ListingLine, cell: PairedCell, may_be_a_blank: bool) -> PairedCell:
    assert cell.figure is not None
    figure = other.figures[cell.figure]
    before = text[: cell.start]
    ours, theirs = before.rstrip()[-1:], other.text[: figure.start].rstrip()[-1:]
    has_own_sign = figure.value >= 0 or text[cell.start] == "-"
    is_in_an_equation = "=" in other.text or "*" not in theirs  # asterisks also frame a title
    if has_own_sign and is_in_an_equation and theirs in _CONTRADICTED.get(ours, ()):
        return cell._replace(start=len(before.rstrip()) - 1, status="figure")
    if figure.value <= 0 or figure.in_word or text[cell.start] == "-":
        return cell
    if dash := _DASH_BEFORE.search(before, max(len(before) - 2, 0)):
        for_equals = theirs in ("=", ":") and before[: dash.start()].rstrip()[-1:] not in ("=", ":")
        if not (for_equals or theirs == "-" or (may_be_a_blank and dash[0].endswith(" "))):
            return cell._replace(start=dash.start(), status="figure")
    may_be_the_next_ones = other.text[figure.end :].lstrip().startswith(("-", "+", "="))
    if _DASH_AFTER.match(text, cell.end) and not may_be_the_next_ones:
        return cell._replace(end=cell.end + 1, status="figure")
    if _EQUALS_BEFORE.search(before) and theirs not in ("=", ":"):
        return cell._replace(start=cell.start - 1, status="unreadable")
    return cell
