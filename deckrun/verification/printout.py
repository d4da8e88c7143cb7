"""A printout as archives keep it, read into numbered lines."""

import hashlib
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from itertools import islice
from typing import IO, TYPE_CHECKING, Literal, NamedTuple

from deckrun import extras
from deckrun.cards.source import Source
from deckrun.cards.textfile import TextFile
from deckrun.diagnostics import Diagnostic, UsageError
from deckrun.proofreading.read.paper import Paper, narrowed
from deckrun.scan import kinds
from deckrun.scan.page import CutOut, Page, ScannedLine

if TYPE_CHECKING:
    from deckrun.scan.pages import Scan

Block = tuple[int, list[str]]  # a run of lines, with the number of its first

MAX_BYTES = 512 << 20

_POOR = 0.4  # of a page in doubt; real pages that are read well have under half as much
_MOST_DOUBTS_SHOWN = 40  # lines
_RECORD_LENGTHS = (133, 132, 121, 120)


class File(NamedTuple):
    name: str
    sha256: str
    first_line: int  # lines are counted on through the files


class Origin(NamedTuple):
    """Where a line of a scan was read from."""

    source: Source
    page: int  # in its file, from 0
    side: int  # 1 for the right of two printed pages that share it
    line: ScannedLine


class Printout:
    """Several files are pages in order. A form feed in a line marks the top of a page."""

    def __init__(
        self,
        sources: Sequence[Source],
        lines: range | None = None,
        pages: range | None = None,
        progress: Callable[[int, int], None] = lambda done, total: None,
        kinds_taken: Literal["any", "scans", "text"] = "any",
    ) -> None:
        self._sources, self._wanted_lines, self._wanted_pages = sources, lines, pages
        self._progress, self._kinds_taken = progress, kinds_taken
        self.files: list[File] = []
        self.paper = Paper()
        self.line_count = self._page_count = 0
        self.is_draft = False  # whether any of it was read from an image
        self._origins: dict[int, Origin] = {}
        self._poor_pages: dict[tuple[Source, int], float] = {}
        self._kept: list[Block] | None = None

    def blocks(self) -> Iterator[Block]:
        """Yield the lines. The files are read once, so call this once, or `kept_blocks` first."""
        return iter(self._kept) if self._kept is not None else self._read()

    def kept_blocks(self, most_lines: int) -> list[Block]:
        self._kept = []
        for block in self._read():
            self._kept.append(block)
            if sum(len(lines) for _, lines in self._kept) > most_lines:
                raise UsageError(f"the printout is over the limit of {most_lines:,} lines")
        return self._kept

    def where(self, line: int) -> str:
        """Name a line, as in "line 70 (line 4 of page-2.txt)"."""
        file = [self.files[0], *(each for each in self.files if each.first_line <= line)][-1]
        of_file = f" of {file.name}" if len(self.files) > 1 else ""
        if line in self._origins:
            return f"line {line} (page {self._origins[line].page + 1}{of_file})"
        return (
            f"line {line} (line {line - file.first_line + 1}{of_file})"
            if of_file
            else f"line {line}"
        )

    def is_doubtful(self, line: int, start: int = 0, end: int = sys.maxsize) -> bool:
        """Tell whether that stretch came from an image, and the reader is not sure of it."""
        origin = self._origins.get(line)
        is_on_a_poor_page = origin and (origin.source, origin.page) in self._poor_pages
        return bool(origin and (is_on_a_poor_page or origin.line.is_doubtful(start, end)))

    def poor_pages(self) -> Iterator[Diagnostic]:
        for (source, page), share in self._poor_pages.items():
            message = (
                f"page {page + 1} is read poorly: {share:.0%} of its print is doubtful, so trust "
                "none of it; scan it again, flat, sharp and at 300 dpi or more"
            )
            yield Diagnostic(severity="warning", message=message, file=source.name)

    def doubtful_figures(self) -> Iterator[Diagnostic]:
        """Yield a warning for each line with doubts, unless its whole page is poor."""
        found = [
            (number, origin, figures)
            for number, origin in self._origins.items()
            if (origin.source, origin.page) not in self._poor_pages
            and (figures := origin.line.doubtful_figures())
        ]
        for rank, (number, origin, figures) in enumerate(found[:_MOST_DOUBTS_SHOWN], 1):
            yield Diagnostic(
                severity="warning",
                message=f"{self.where(number)}: doubtful: {' '.join(figures)}",
                file=origin.source.name,
                count=len(found) - rank + 1 if rank == _MOST_DOUBTS_SHOWN else 1,
            )

    def cut_outs(self, stretches: Sequence[tuple[int, int, int]]) -> dict[int, bytes]:
        """Cut out the rows of the stretches (line, start, end) that came from images, by index."""
        wanted: dict[Source, dict[int, dict[int, CutOut]]] = defaultdict(lambda: defaultdict(dict))
        for index, (line, start, end) in enumerate(stretches):
            if (origin := self._origins.get(line)) and (box := origin.line.box_of(start, end)):
                row = origin.line.box_of(0, len(origin.line.text)) or box
                wanted[origin.source][origin.page][index] = CutOut(origin.side, row, box)
        pictures: dict[int, bytes] = {}
        for source, pages in wanted.items():
            with source.open(MAX_BYTES) as stream, _opened(stream, source) as scan:
                for page, cuts in pages.items():
                    pictures.update(zip(cuts, scan.pictures(page, [*cuts.values()]), strict=True))
        return pictures

    def _read(self) -> Iterator[Block]:
        for source in self._sources:
            for block in self._blocks_of(source):
                first = self.line_count + 1
                self.line_count += len(block)
                if first == self.files[-1].first_line and not block[0].startswith("\f"):
                    block[0] = "\f" + block[0]
                if wanted := self._wanted_lines:
                    start = max(wanted.start, first)
                    block, first = block[start - first : max(wanted.stop - first, 0)], start
                if block:
                    yield first, block
        limits = {
            "page": (self._wanted_pages, self._page_count),
            "line": (self._wanted_lines, self.line_count),
        }
        for unit, (wanted, last) in limits.items():
            if wanted and wanted.start > last:
                has = f"the last {unit} is {last}" if last or unit == "line" else "there is no scan"
                raise UsageError(f"--{unit}s starts at {wanted.start}, but {has}")

    def _blocks_of(self, source: Source) -> Iterator[list[str]]:
        with source.open(MAX_BYTES) as stream:
            start = stream.tell()
            digest = hashlib.sha256()
            while chunk := stream.read(1 << 20):
                digest.update(chunk)
            stream.seek(start)
            self.files.append(File(source.name, digest.hexdigest(), self.line_count + 1))
            if _kind(stream):
                yield from self._pages_of(stream, source)
            elif self._kinds_taken == "scans":
                raise UsageError(f"this is no {kinds.NAMES} file", source.name)
            else:
                yield from self.paper.as_printed(
                    _records(TextFile(stream, source.name, is_listing=True))
                )

    def _pages_of(self, stream: IO[bytes], source: Source) -> Iterator[list[str]]:
        with _opened(stream, source) as scan:
            before, wanted = self._page_count, self._wanted_pages
            self._page_count += len(scan)
            pages = [k for k in range(len(scan)) if wanted is None or before + k + 1 in wanted]
            later_files = len(self._sources) - len(self.files)
            done_before = min(before, len(self.files) - 1)
            for done, page in enumerate(pages):
                self._progress(done_before + done, done_before + len(pages) + later_files)
                if self._kinds_taken == "text" and scan.is_image(page):
                    problem = "a listing must be text, not a scan; give the scan as the printout"
                    raise UsageError(problem, source.name)
                for side, read in enumerate(scan.pages(page)):
                    self._note(source, page, side, read)
                    if texts := [narrowed(line.text) for line in read.lines]:
                        yield ["\f" + texts[0], *texts[1:]]

    def _note(self, source: Source, page: int, side: int, read: Page) -> None:
        self.is_draft |= read.is_recognised
        for number, line in enumerate(read.lines, self.line_count + 1):
            self._origins[number] = Origin(source, page, side, line)
        if read.doubtful_share > _POOR:
            self._poor_pages[source, page] = read.doubtful_share


def _kind(stream: IO[bytes]) -> str | None:
    start = stream.tell()
    head = stream.read(kinds.HEAD)
    stream.seek(start)
    return kinds.kind_of(head)


def _opened(stream: IO[bytes], source: Source) -> "AbstractContextManager[Scan]":
    extras.require("scan", f"reading {source.name}")
    from deckrun.scan.pages import open_scan

    return open_scan(stream, _kind(stream) or "", source.name)


def _records(file: TextFile) -> Iterable[str]:
    if file.has_line_ends or file.length <= max(_RECORD_LENGTHS):
        return file.lines()

    def lines_cut(length: int) -> int:
        """Count the records whose print a length cuts through, as a wrong one does."""
        sample = islice(file.records(length), 500)
        return sum(each[:1] not in " 01+-" or each[length - 1 :] not in " " for each in sample)

    whole = [length for length in _RECORD_LENGTHS if file.length % length == 0]
    return file.records(min(whole, key=lines_cut)) if whole else file.lines()
