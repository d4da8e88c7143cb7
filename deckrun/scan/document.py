"""The pages of a PDF or an image file, one at a time."""

import math
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import IO, Any, Protocol

import numpy as np
import pypdfium2 as pdfium
from PIL import Image

from deckrun.diagnostics import UsageError
from deckrun.scan.cleaning import Grey
from deckrun.scan.pdf_text import lines_of

MAX_PIXELS = 80_000_000  # a sheet of printer paper at 600 dpi has 59 million
MAX_PAGES = 2_000

_RENDER_DPI, _MOST_RENDERED = 300, 24_000_000


class Document(Protocol):
    def __len__(self) -> int: ...
    def text(self, index: int) -> list[str] | None: ...
    def image(self, index: int) -> Grey: ...
    def close(self) -> None: ...


@contextmanager
def open_document(stream: IO[bytes], kind: str, name: str) -> Iterator[Document]:
    """Whatever goes wrong with the file, while it is open, becomes a UsageError."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Pillow's, about sizes and tags, are no use to a user
            opened: Document = _Pdf(stream) if kind == "PDF" else _Images(stream, kind)
            with closing(opened) as document:
                yield document
    except _RefusalError as error:
        raise UsageError(str(error), name) from None


class _RefusalError(Exception):
    pass


@contextmanager
def _decoding(kind: str) -> Iterator[None]:
    try:
        yield
    except Image.DecompressionBombError:
        raise _too_large() from None
    except (_RefusalError, MemoryError):
        raise
    except Exception as error:  # decoders raise almost anything on a damaged file
        if any(word in str(error).lower() for word in ("password", "security")):
            raise _RefusalError("the PDF is encrypted; save a copy without its password") from None
        raise _RefusalError(f"the {kind} file is damaged, and cannot be read") from None


def _too_large() -> _RefusalError:
    limit = MAX_PIXELS // 1_000_000
    return _RefusalError(f"a page is over the limit of {limit} million pixels; 300 dpi is plenty")


def _check_count(pages: int) -> None:
    if pages > MAX_PAGES:
        raise _RefusalError(f"the file is over the limit of {MAX_PAGES:,} pages")


def _green(image: Image.Image) -> Grey:
    """Green bars all but vanish in the green channel."""
    if image.mode.startswith(("I", "F")):
        levels = np.asarray(image, np.float32)
        return (levels * (255 / max(float(levels.max()), 1e-9))).clip(0).astype(np.uint8)
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    if image.mode in ("1", "L"):
        return np.asarray(image.convert("L"))
    return np.asarray(
        (image if image.mode in ("RGB", "RGBA") else image.convert("RGB")).getchannel("G")
    )


class _Images:
    def __init__(self, stream: IO[bytes], kind: str) -> None:
        self._kind = kind
        self._count = 0
        with _decoding(kind):
            self._image = Image.open(stream, formats=[kind])
            while self._count == 0 or (kind == "TIFF" and self._seek(self._count)):
                self._count += 1
                _check_count(self._count)
                if math.prod(self._image.size) > MAX_PIXELS:
                    raise _too_large()

    def _seek(self, index: int) -> bool:
        try:
            self._image.seek(index)
        except EOFError:
            return False
        return True

    def __len__(self) -> int:
        return self._count

    def text(self, index: int) -> None:
        return None

    def image(self, index: int) -> Grey:
        with _decoding(self._kind):
            self._image.seek(index)
            return _green(self._image)

    def close(self) -> None:
        del self._image  # closing it would close the caller's stream


class _Pdf:
    def __init__(self, stream: IO[bytes]) -> None:
        with _decoding("PDF"):
            self._pdf = pdfium.PdfDocument(stream)
            _check_count(len(self._pdf))

    def __len__(self) -> int:
        return len(self._pdf)

    def text(self, index: int) -> list[str] | None:
        """None if the page is a scan, even one that some other program has laid text over."""
        with _decoding("PDF"), closing(self._pdf[index]) as page:
            area = math.prod(page.get_size())
            if sum(_area(image) for image in _images_on(page)) > area / 4:
                return None
            with closing(page.get_textpage()) as characters:
                return lines_of(characters) or None

    def image(self, index: int) -> Grey:
        with _decoding("PDF"), closing(self._pdf[index]) as page:
            width, height = page.get_size()
            pixels = [math.prod(image.get_px_size()) for image in _images_on(page)]
            if max(pixels, default=0) > MAX_PIXELS:
                raise _too_large()
            # A page's stated size may be wrong, so keep all the detail that its image has.
            wanted = max([width * height * (_RENDER_DPI / 72) ** 2, *pixels])
            scale = math.sqrt(min(wanted, _MOST_RENDERED) / (width * height))
            with closing(page.render(scale=scale)) as bitmap:
                return np.array(bitmap.to_numpy()[:, :, 1])

    def close(self) -> None:
        self._pdf.close()


def _images_on(page: Any) -> list[Any]:
    return list(page.get_objects(filter=[pdfium.raw.FPDF_PAGEOBJ_IMAGE]))


def _area(image: Any) -> float:
    left, bottom, right, top = image.get_bounds()
    return float((right - left) * (top - bottom))
