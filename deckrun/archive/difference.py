"""Say where two listings first differ, so that the difference can be seen."""

import re
from itertools import zip_longest

from deckrun.diagnostics import counted

_VISIBLE = {" ": "·", "\f": "\\f", "\r": "\\r", "\n": "\\n", "\t": "\\t", "\\": "\\\\"}


def describe(golden: bytes, actual: bytes, page_mark: str = "\f") -> list[str]:
    """`page_mark` is what a line that starts a page begins with."""
    expected_lines, actual_lines = _lines(golden), _lines(actual)
    pairs = zip_longest(expected_lines, actual_lines, fillvalue="")
    differing = [number for number, (left, right) in enumerate(pairs) if left != right]
    index = differing[0]
    expected, got = ("".join(lines[index : index + 1]) for lines in (expected_lines, actual_lines))
    column = next(k for k, (left, right) in enumerate(zip_longest(expected, got)) if left != right)

    longer = actual_lines if got else expected_lines
    tops = sorted({0} | {k for k in range(index + 1) if longer[k].startswith(page_mark)})
    shown_column = max(column + 1 - got.startswith("\f"), 1)
    report = [
        f"page {len(tops)}, line {index - tops[-1] + 1}, column {shown_column} "
        f"(line {index + 1} of the file); {counted(len(differing), 'line')} in all",
        f"golden: {_visible(expected) or '(the file has ended)'}",
        f"run:    {_visible(got) or '(the listing has ended)'}",
        f"        {' ' * len(_visible(expected[:column]))}^",
    ]
    if cause := _harmless_cause(golden, actual):
        report.append(f"only {cause} differ")
    return report


def _lines(listing: bytes) -> list[str]:
    return re.findall(r"[^\n]*\n|[^\n]+", listing.decode(errors="surrogateescape"))


def _visible(text: str) -> str:
    return "".join(
        _VISIBLE.get(char) or (char if " " < char < "\x7f" else ascii(char)[1:-1]) for char in text
    )


def _harmless_cause(golden: bytes, actual: bytes) -> str | None:
    def plain_ends(listing: bytes) -> bytes:
        return re.sub(rb"\r\n?", b"\n", listing).removesuffix(b"\n")

    def trimmed(listing: bytes) -> list[bytes]:
        return [line.rstrip(b" \t") for line in listing.split(b"\n")]

    if plain_ends(golden) == plain_ends(actual):
        return "line ends"
    if trimmed(golden) == trimmed(actual):
        return "trailing blanks"
    if trimmed(plain_ends(golden)) == trimmed(plain_ends(actual)):
        return "line ends and trailing blanks"
    return None
