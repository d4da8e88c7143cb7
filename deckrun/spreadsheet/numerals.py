"""Numbers as spreadsheets spell them: decimal commas, thousands separators, currency signs."""

import math
import re
from decimal import Decimal
from functools import lru_cache

_DECORATION = re.compile(r"^[$€£¥₩฿] ?| ?[$€£¥₩฿%]$|(?<=^-)[$€£¥₩฿]")
_MISSING = re.compile(r"[-–—.…:?]{,3}|\*+|#?n[./]?a\.?|nan|null|none|nil|missing")
_TOO_LONG = 400  # characters; no float needs so many


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<gap>[{other} '\u2019])(?:[0-9]{{2,3}}(?P=gap))*[0-9]{{3}}"
    return re.compile(
        rf"(?P<sign>[+-]?)(?P<whole>{grouped}|[0-9]*)(?:[{mark}](?P<fraction>[0-9]*))?"
        r"(?P<exponent>[eE][+-]?[0-9]{1,3})?"
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def parse(cell: str, mark: str) -> Decimal | None:
    """Parse a cell with `mark` as its decimal mark. Return None if it is then no number."""
    text = _DECORATION.sub("", cell)
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = "-" + _DECORATION.sub("", text[1:-1])
    match = _PATTERNS[mark].fullmatch(text) if len(text) < _TOO_LONG else None
    if not match or not (match["whole"] or match["fraction"]):
        return None
    whole = re.sub("[^0-9]", "", match["whole"]) or "0"
    value = Decimal(f"{match['sign']}{whole}.{match['fraction'] or ''}{match['exponent'] or ''}")
    if math.isinf(value):
        return None
    return value or Decimal(0)  # with no sign, and no places


@lru_cache(maxsize=1 << 16)
def is_number(cell: str) -> bool:
    return parse(cell, ".") is not None or parse(cell, ",") is not None


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell.lower()))


def is_error_cell(cell: str) -> bool:
    """Tell whether a cell holds a spreadsheet's error, such as #REF! or #DIV/0!."""
    return bool(re.fullmatch(r"#[^\Wa-z]+(/0)?[!?]|#N/A|#{3,}|Err:[0-9]+", cell))


def is_malformed_value(cell: str) -> bool:
    """Tell whether a cell stands for a value but is none: 105p, 1O5, <5, n/a or #REF!."""
    digits, letters = sum(map(str.isdigit, cell)), sum(map(str.isalpha, cell))
    is_garbled = digits > letters or re.match(r"\W?[0-9][0-9.,]* ", cell)
    is_heading = re.search(r"(?<![0-9.,])(19|20)[0-9]{2}(?![0-9.,])|000s|[(']000", cell)
    is_marked = bool(cell) and (is_missing(cell) or is_error_cell(cell))
    return is_marked or bool(is_garbled and not is_heading and not is_number(cell))


def proven_mark(cell: str) -> str | None:
    """Return the decimal mark, if the cell is a number under only one of the two."""
    marks = [mark for mark in _PATTERNS if parse(cell, mark) is not None]
    return marks[0] if len(marks) == 1 else None
