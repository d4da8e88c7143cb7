"""The lines of a scan's pages, and cut-outs of them. This is what the rest of deckrun uses."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO

from PIL import Image, ImageDraw

from deckrun.diagnostics import UsageError
from deckrun.scan.document import Document, open_document
from deckrun.scan.glyphs import Glyphs
from deckrun.scan.marks import HEIGHT
from deckrun.scan.page import Box, CutOut, Page, ScannedLine
from deckrun.scan.reader import pages_on, read_page, sightings_on

_MARK = (200, 0, 0)
_SHRINK = 2  # a digit of 15 pixels is legible, and a whole row is then a small picture


class Scan:
    """Its sheets are what the file calls pages. One may hold two of the printout's."""

    def __init__(self, document: Document, name: str) -> None:
        self._document, self._name = document, name

    def __len__(self) -> int:
        return len(self._document)

    def is_image(self, sheet: int) -> bool:
        return not self._document.text(sheet)

    def pages(self, sheet: int) -> list[Page]:
        if text := self._document.text(sheet):
            return [Page(list(map(ScannedLine, text)), is_recognised=False)]
        try:
            found = pages_on(self._document.image(sheet))
            return [Page(read_page(*each)) for each in found] or [Page([])]
        except UsageError as error:
            raise UsageError(f"page {sheet + 1}: {error.message}", self._name) from None

    def glyphs(self, sheet: int) -> list[Glyphs]:
        """Return the characters of each page of a sheet that has print."""
        try:
            found = (sightings_on(*each) for each in pages_on(self._document.image(sheet)))
            pages = [Glyphs(sightings) for sightings in found if sightings]
            return [page for page in pages if len(page.rows)]
        except UsageError as error:
            raise UsageError(f"page {sheet + 1}: {error.message}", self._name) from None

    def pictures(self, sheet: int, cut_outs: Sequence[CutOut]) -> list[bytes]:
        """Cut pictures, as PNG, from the same straightened pages that were read."""
        pages = [Image.fromarray(each.page) for each in pages_on(self._document.image(sheet))]
        return [_picture(pages[page], row, marked) for page, row, marked in cut_outs]


def _picture(page: Image.Image, row: Box, marked: Box) -> bytes:
    left, top = round(row.left - HEIGHT), round(row.top - HEIGHT * 0.7)
    picture = page.crop((left, top, row.right + HEIGHT, row.bottom + HEIGHT * 0.7))
    picture = picture.reduce(_SHRINK).point(lambda level: level | 15).convert("RGB")
    corners = (marked.left - 6, marked.top - 10, marked.right + 6, marked.bottom + 10)
    frame = [(at - origin) / _SHRINK for at, origin in zip(corners, (left, top) * 2, strict=True)]
    ImageDraw.Draw(picture).rectangle(frame, outline=_MARK, width=2)
    stream = io.BytesIO()
    picture.quantize(17).save(stream, "PNG")
    return stream.getvalue()


@contextmanager
def open_scan(stream: IO[bytes], kind: str, name: str) -> Iterator[Scan]:
    with open_document(stream, kind, name) as document:
        yield Scan(document, name)
