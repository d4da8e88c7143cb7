"""A printout as archives keep it, read into numbered lines."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from deckrun.cards.source import Source
from deckrun.cards.textfile import TextFile
from deckrun.diagnostics import UsageError

MAX_BYTES = 512 << 20

_RECORD_LENGTHS = (133, 132, 121, 120)
_LINES_AT_ONCE = 20_000
_SCANS = (b"%PDF-", b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"GIF8")
_CONTROL_BEFORE_TEXT = re.compile(r"[01](?: *[A-Za-z*&]| *$)")
_WIDE = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: 0x20}
_FOREIGN_DIGIT = re.compile(r"(?![0-9])\d")


class File(NamedTuple):
    name: str
    sha256: str
    first_line: int  # lines are counted on through the files


class Printout:
    """Several files are pages in order. A form feed in a line marks the top of a page."""

    def __init__(self, sources: Sequence[Source], lines: range | None = None) -> None:
        self._sources = sources
        self.wanted = lines
        self.files: list[File] = []
        self.line_count = 0

    def blocks(self) -> Iterator[tuple[int, list[str]]]:
        """Runs of lines, each with the number of its first."""
        self.files, self.line_count = [], 0
        for source in self._sources:
            for block in self._blocks_of(source):
                first = self.line_count + 1
                self.line_count += len(block)
                if first == self.files[-1].first_line:
                    block[0] = "\f" + block[0]
                if self.wanted:
                    start = max(self.wanted.start, first)
                    block, first = block[start - first : max(self.wanted.stop - first, 0)], start
                if block:
                    yield first, block
        if self.wanted and self.wanted.start > self.line_count:
            raise UsageError(
                f"--lines starts at {self.wanted.start}, but the last line is {self.line_count}"
            )

    def where(self, line: int) -> str:
        """As in "line 70 (line 4 of page-2.txt)"."""
        if len(self.files) == 1:
            return f"line {line}"
        file = [self.files[0], *(each for each in self.files if each.first_line <= line)][-1]
        return f"line {line} (line {line - file.first_line + 1} of {file.name})"

    def _blocks_of(self, source: Source) -> Iterator[list[str]]:
        with source.open(MAX_BYTES) as stream:
            start = stream.tell()
            if stream.read(8).startswith(_SCANS):
                raise UsageError("this is a PDF or an image, and no transcript", source.name)
            stream.seek(start)
            file = TextFile(stream, source.name, is_listing=True)
            self.files.append(File(source.name, file.sha256(), self.line_count + 1))
            yield from _as_printed(_records(file))


def _records(file: TextFile) -> Iterable[str]:
    if file.has_line_ends or file.length <= max(_RECORD_LENGTHS):
        return file.lines()

    def lines_cut(length: int) -> int:
        """A wrong length cuts through the print."""
        sample = islice(file.records(length), 500)
        return sum(each[:1] not in " 01+-" or each[length - 1 :] not in " " for each in sample)

    whole = [length for length in _RECORD_LENGTHS if file.length % length == 0]
    return file.records(min(whole, key=lines_cut)) if whole else file.lines()


def _as_printed(records: Iterable[str]) -> Iterator[list[str]]:
    records = iter(records)
    head = list(islice(records, _LINES_AT_ONCE))
    has_control = _has_carriage_control(head[:2000])
    for block in chain([head], iter(lambda: list(islice(records, _LINES_AT_ONCE)), [])):
        if has_control:
            block = ["\f" + line[1:] if line[:1] == "1" else line[1:] for line in block]
        yield [line if line.isascii() else _narrowed(line) for line in block]


def _has_carriage_control(lines: list[str]) -> bool:
    """Row numbers also put 0 and 1 in column 1, but not before headings and empty lines."""
    lines = [line for line in lines if line]
    controls = [line[0] for line in lines]
    if sum(each not in " 01+-" for each in controls) > len(lines) // 50 or " " not in controls:
        return False
    marked = [bool(_CONTROL_BEFORE_TEXT.match(line)) for line in lines if line[0] in "01"]
    return 2 * sum(marked) > len(marked)


def _narrowed(line: str) -> str:
    """Full-width forms and other scripts' digits, a character for a character."""
    return _FOREIGN_DIGIT.sub(lambda digit: str(unicodedata.digit(digit[0])), line.translate(_WIDE))
