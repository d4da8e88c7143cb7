"""The lines of a scan's pages, and cut-outs of them. This is what the rest of deckrun uses."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from PIL import Image

from deckrun.diagnostics import UsageError
from deckrun.scan.cleaning import HEIGHT
from deckrun.scan.document import Document, open_document
from deckrun.scan.page import Box, Line
from deckrun.scan.reader import read_page, upright


class Scan:
    def __init__(self, document: Document, name: str) -> None:
        self._document, self._name = document, name
        self.was_recognised = False  # whether any page's text was read from an image

    def __len__(self) -> int:
        return len(self._document)

    def lines(self, index: int) -> list[Line]:
        if text := self._document.text(index):
            return list(map(Line, text))
        self.was_recognised = True
        try:
            return read_page(self._document.image(index))
        except UsageError as error:
            raise UsageError(f"page {index + 1}: {error.message}", self._name) from None

    def cut_outs(self, index: int, boxes: list[Box]) -> list[bytes]:
        """As PNG, from the same straightened page that `lines` read."""
        found = upright(self._document.image(index))
        assert found
        page, pictures = Image.fromarray(found.page), []
        for left, top, right, bottom in boxes:
            corners = (left - HEIGHT, top - HEIGHT / 2, right + HEIGHT, bottom + HEIGHT / 2)
            stream = io.BytesIO()
            page.crop(corners).point(lambda level: level | 15).save(stream, "PNG")
            pictures.append(stream.getvalue())
        return pictures


@contextmanager
def open_scan(stream: IO[bytes], kind: str, name: str) -> Iterator[Scan]:
    with open_document(stream, kind, name) as document:
        yield Scan(document, name)
