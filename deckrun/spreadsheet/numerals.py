"""Numbers as spreadsheets spell them: decimal commas, thousands separators, currency signs."""

import math
import re
from decimal import Decimal
from functools import lru_cache

_DECORATION = re.compile(r"^[$€£¥₩฿] ?| ?[$€£¥₩฿%]$|(?<=^-)[$€£¥₩฿]")
_MISSING = re.compile(r"[-–—.…:?]{,3}|\*+|#?n[./]?a\.?|nan|null|none|nil|missing")


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<gap>[{other} '\u2019])(?:[0-9]{{2,3}}(?P=gap))*[0-9]{{3}}"
    return re.compile(
        rf"(?P<sign>[+-]?)(?P<whole>{grouped}|[0-9]*)(?:[{mark}](?P<fraction>[0-9]*))?"
        r"(?P<exponent>[eE][+-]?[0-9]{1,3})?"
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def parse(cell: str, mark: str) -> Decimal | None:
    """The value if `mark` is the decimal mark, or None if the cell is then no number."""
    text = _DECORATION.sub("", cell)
    if text[:1] + text[-1:] == "()":  # an accountant's minus
        text = "-" + _DECORATION.sub("", text[1:-1])
    match = _PATTERNS[mark].fullmatch(text) if len(text) < 400 else None
    if not match or not (match["whole"] or match["fraction"]):
        return None
    whole = re.sub("[^0-9]", "", match["whole"]) or "0"
    value = Decimal(f"{match['sign']}{whole}.{match['fraction'] or ''}{match['exponent'] or ''}")
    return None if math.isinf(value) else value if value else Decimal(0)


@lru_cache(maxsize=1 << 16)
def is_number(cell: str) -> bool:
    return parse(cell, ".") is not None or parse(cell, ",") is not None


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell.lower()))


def is_failure(cell: str) -> bool:
    """A spreadsheet's error, such as #REF! or #DIV/0!."""
    return bool(re.fullmatch(r"#[^\Wa-z]+(/0)?[!?]|#N/A|#{3,}|Err:[0-9]+", cell))


def is_spoilt(cell: str) -> bool:
    """It stands for a value but is none: 105p, 1O5, <5, "105 (est.)", n/a or #REF!."""
    digits, letters = sum(map(str.isdigit, cell)), sum(map(str.isalpha, cell))
    is_garbled = digits > letters or re.match(r"\W?[0-9][0-9.,]* ", cell)
    is_heading = re.search(r"(?<![0-9.,])(19|20)[0-9]{2}(?![0-9.,])|000s|[(']000", cell)
    is_marked = bool(cell) and (is_missing(cell) or is_failure(cell))
    return is_marked or bool(is_garbled and not is_heading and not is_number(cell))


def proven_mark(cell: str) -> str | None:
    """The decimal mark, if the cell is a number under only one of the two."""
    marks = [mark for mark in _PATTERNS if parse(cell, mark) is not None]
    return marks[0] if len(marks) == 1 else None
