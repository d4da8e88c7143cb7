"""Punches into characters. A column is 12 bits, with row 12 highest and row 9 lowest."""

from collections.abc import Iterable, Sequence
from typing import Literal

Keypunch = Literal["026", "029"]

_ROWS = (12, 11, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9)
UNKNOWN = "�"  # for holes that spell no character

# The same five punches are + ( ) = ' on an 026 for FORTRAN, and & % < # @ on an 029.
# Some tables of code give [ for the <.
AS_026 = str.maketrans("&%<[#@", "+())='")


def _punch(*rows: int) -> int:
    return sum(1 << (11 - _ROWS.index(row)) for row in rows)


def _code(with_eight: dict[int | None, str], twelve: str) -> dict[int, str]:
    """Build a keypunch's code. `with_eight` gives each zone's characters for 2-8 to 7-8."""
    code = {0: " ", _punch(0): "0", _punch(11): "-", _punch(12): twelve}
    code |= {_punch(12, 0): "{", _punch(11, 0): "}"}  # a signed zero
    for zone, letters in {
        None: "123456789",
        12: "ABCDEFGHI",
        11: "JKLMNOPQR",
        0: "/STUVWXYZ",
    }.items():
        zones = () if zone is None else (zone,)
        code |= {_punch(*zones, row): char for row, char in enumerate(letters, 1)}
        code |= {_punch(*zones, row, 8): char for row, char in enumerate(with_eight[zone], 2)}
    return code


_CODES: dict[Keypunch, dict[int, str]] = {
    "029": _code({None: ":#@'=\"", 12: "¢.<(+|", 11: "!$*);¬", 0: "\\,%_>?"}, "&"),
    "026": _code({None: "_=':>\"", 12: "?.)[<|", 11: "!$*];^", 0: "#,(`\\%"}, "+"),
}
_END_CARDS = {
    _punch(7, 8, 9): "7/8/9",
    _punch(6, 7, 9): "6/7/9",
    _punch(6, 7, 8, 9): "6/7/8/9",
}
_ONLY_026 = {_punch(0, 4, 8), _punch(12, 4, 8)}
_ONLY_029 = {_punch(12, 5, 8), _punch(11, 5, 8), _punch(12, 6, 8)}


def text_of(columns: Sequence[int], keypunch: Keypunch) -> str:
    if columns and columns[0] in _END_CARDS:
        return _END_CARDS[columns[0]]
    code = _CODES[keypunch]
    return "".join([code.get(column, UNKNOWN) for column in columns]).rstrip()


def likely_keypunch(cards: Iterable[Sequence[int]]) -> Keypunch:
    """Choose the code whose parentheses and plus sign are on more cards."""
    lead = 0
    for columns in cards:
        lead += (not _ONLY_029.isdisjoint(columns)) - (not _ONLY_026.isdisjoint(columns))
    return "029" if lead > 0 else "026"
