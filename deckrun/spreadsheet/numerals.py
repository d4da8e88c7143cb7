"""Numbers as spreadsheets spell them: decimal commas, thousands separators, currency signs."""

import math
import re
from decimal import Decimal

_DECORATION = re.compile(r"^[$€£¥₩฿] ?| ?[$€£¥₩฿%]$|(?<=^-)[$€£¥₩฿]")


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


def is_number(cell: str) -> bool:
    return parse(cell, ".") is not None or parse(cell, ",") is not None


def proven_mark(cell: str) -> str | None:
    """The decimal mark, if the cell is a number under only one of the two."""
    marks = [mark for mark in _PATTERNS if parse(cell, mark) is not None]
    return marks[0] if len(marks) == 1 else None
