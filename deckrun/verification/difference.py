"""Say where two listings first differ, so that the difference can be seen."""

import codecs
import io
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import zip_longest
from typing import IO

from deckrun.diagnostics import counted

Lines = Callable[[], Iterator[str]]  # reads a file again from its start

_VISIBLE = {" ": "·", "\f": "\\f", "\r": "\\r", "\n": "\\n", "\t": "\\t", "\\": "\\\\"}
_CHUNK = 1 << 16
_MARKS = {
    codecs.BOM_UTF16_LE: ("utf-16", "UTF-16, as Windows PowerShell's > writes it"),
    codecs.BOM_UTF16_BE: ("utf-16", "UTF-16"),
    codecs.BOM_UTF8: ("utf-8-sig", "UTF-8 with a byte-order mark"),
}


def are_equal(golden: IO[bytes], actual: IO[bytes]) -> bool:
    actual.seek(0)
    while (chunk := golden.read(_CHUNK)) == actual.read(_CHUNK):
        if not chunk:
            return True
    return False


def describe(golden: IO[bytes], actual: IO[bytes], page_mark: str = "\f") -> list[str]:
    """Describe the first difference. A line that starts a page begins with `page_mark`."""
    golden.seek(0)
    head = golden.read(3)
    for mark, (encoding, name) in _MARKS.items():
        if head.startswith(mark):
            # Whatever added the mark has rewritten the line ends too.
            expected, got = (
                partial(_lines, *each, any_end=True)
                for each in ((golden, encoding), (actual, "utf-8"))
            )
            if _alike(expected, got, str):
                advice = "--update or `deckrun DECK -o FILE` writes the right bytes"
                return [f"the golden is {name}; its text is otherwise the same", advice]
            return [
                f"the golden is {name}, and its text differs too",
                *_where(expected, got, page_mark),
            ]
    return _where(partial(_lines, golden, "utf-8"), partial(_lines, actual, "utf-8"), page_mark)


def _lines(stream: IO[bytes], encoding: str, any_end: bool = False) -> Iterator[str]:
    stream.seek(0)
    errors = "surrogateescape" if encoding == "utf-8" else "replace"
    text = io.TextIOWrapper(stream, encoding, errors, None if any_end else "\n")
    try:
        for line in text:  # noqa: UP028 (`yield from` would close the stream)
            yield line
    finally:
        text.detach()


def _where(golden: Lines, actual: Lines, page_mark: str) -> list[str]:
    report: list[str] = []
    page = line = differing = 0
    for number, (expected, got) in enumerate(zip_longest(golden(), actual(), fillvalue=""), 1):
        starts_page = number == 1 or (got or expected).startswith(page_mark)
        page, line = (page + 1, 1) if starts_page else (page, line + 1)
        differing += expected != got
        if differing and not report:
            pairs = enumerate(zip_longest(expected, got))
            column = next(k for k, (left, right) in pairs if left != right)
            shown_column = max(column + 1 - got.startswith("\f"), 1)
            report = [
                f"page {page}, line {line}, column {shown_column} (line {number} of the file)",
                f"golden: {_visible(expected) or '(the file has ended)'}",
                f"run:    {_visible(got) or '(the listing has ended)'}",
                f"        {' ' * len(_visible(expected[:column]))}^",
            ]
    report[0] += f"; {counted(differing, 'line')} in all"
    for cause, tidy in _HARMLESS.items():
        if _alike(golden, actual, tidy):
            return [*report, f"only {cause} differ"]
    return report


def _alike(golden: Lines, actual: Lines, tidy: Callable[[str], str]) -> bool:
    def tidied(lines: Lines) -> Iterator[str]:
        return (part for line in lines() for part in tidy(line).removesuffix("\n").split("\n"))

    return all(left == right for left, right in zip_longest(tidied(golden), tidied(actual)))


def _plain_ends(line: str) -> str:
    return re.sub(r"\r\n?", "\n", line)


def _trimmed(line: str) -> str:
    return re.sub(r"(?<![ \t])[ \t]+$", "", line, flags=re.MULTILINE)


_HARMLESS: dict[str, Callable[[str], str]] = {
    "line ends": _plain_ends,
    "trailing blanks": _trimmed,
    "line ends and trailing blanks": lambda line: _trimmed(_plain_ends(line)),
}


def _visible(text: str) -> str:
    return "".join(
        _VISIBLE.get(char) or (char if " " < char < "\x7f" else ascii(char)[1:-1]) for char in text
    )
