"""The pages of a PDF or an image file, one at a time."""

import math
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import count, takewhile
from typing import IO, Any, Protocol

import cv2
import numpy as np
import pypdfium2 as pdfium
from PIL import ExifTags, Image, ImageOps

from deckrun.diagnostics import UsageError
from deckrun.scan.marks import Grey
from deckrun.scan.pdf_text import lines_of

MAX_PIXELS = 80_000_000  # a sheet of printer paper at 600 dpi has 59 million
MAX_PAGES = 2_000

_SUBFILE_TYPE, _NO_PAGE = 254, 0b101  # a TIFF's tag, and its bits for a thumbnail and a mask
_LEAST_SCAN = 100_000  # pixels; an image with fewer is a logo or an ornament
_RENDER_DPI, _MOST_RENDERED = 300, 24_000_000

Bounds = tuple[float, float, float, float]  # left, bottom, right and top


class Document(Protocol):
    def __len__(self) -> int: ...
    def text(self, index: int) -> list[str] | None: ...
    def image(self, index: int) -> Grey: ...
    def close(self) -> None: ...


@contextmanager
def open_document(stream: IO[bytes], kind: str, name: str) -> Iterator[Document]:
    """Open a scan. Whatever goes wrong with it, while it is open, becomes a UsageError."""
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
    """Take the green channel, in which green bars all but vanish."""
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


def _resolution(image: Image.Image) -> tuple[float, float]:
    """Return the dots across and down. Only their ratio matters, so they have no unit."""
    stated = (image.info.get(key) for key in ("dpi", "resolution", "jfif_density", "aspect"))
    return next(filter(None, stated), (1, 1))


def _with_square_pixels(page: Grey, across: float, down: float) -> Grey:
    """Stretch a page such as a fax, which has twice as many dots across as down."""
    if not (across > 0 < down and 1.1 < max(across / down, down / across) <= 4):
        return page
    wider, taller = max(down / across, 1), max(across / down, 1)
    if page.size * wider * taller > MAX_PIXELS:
        raise _too_large()
    return np.asarray(cv2.resize(page, None, None, wider, taller, cv2.INTER_CUBIC), np.uint8)


class _Images:
    def __init__(self, stream: IO[bytes], kind: str) -> None:
        self._kind = kind
        self._frames: list[int] = []
        with _decoding(kind):
            self._image = Image.open(stream, formats=[kind])
            # A JPEG's further frames are previews, or the other eye's view.
            for frame in takewhile(self._seek, range(1) if kind == "JPEG" else count()):
                _check_count(frame + 1)
                if math.prod(self._image.size) > MAX_PIXELS:
                    raise _too_large()
                if not getattr(self._image, "tag_v2", {}).get(_SUBFILE_TYPE, 0) & _NO_PAGE:
                    self._frames.append(frame)
            self._frames = self._frames or [0]

    def _seek(self, index: int) -> bool:
        try:
            self._image.seek(index)
        except EOFError:
            return False
        return True

    def __len__(self) -> int:
        return len(self._frames)

    def text(self, index: int) -> None:
        return None

    def image(self, index: int) -> Grey:
        with _decoding(self._kind):
            self._image.seek(self._frames[index])
            across, down = map(float, _resolution(self._image))
            is_turned = self._image.getexif().get(ExifTags.Base.Orientation, 1) > 4
            page = _green(ImageOps.exif_transpose(self._image))
            return _with_square_pixels(page, *((down, across) if is_turned else (across, down)))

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
        """Return a page's text, or None if it is a scan, even one with a stamp or a text layer."""
        with _decoding("PDF"), closing(self._pdf[index]) as page:
            images = _scans_on(page)
            with closing(page.get_textpage()) as characters:
                boxes = map(characters.get_rect, range(characters.count_rects()))
                is_mostly_image = sum(map(_area, map(_bounds, images))) > sum(map(_area, boxes))
                return None if is_mostly_image else lines_of(characters) or None

    def image(self, index: int) -> Grey:
        with _decoding("PDF"), closing(self._pdf[index]) as page:
            width, height = page.get_size()
            pixels = [math.prod(image.get_px_size()) for image in _images_on(page)]
            if max(pixels, default=0) > MAX_PIXELS:
                raise _too_large()
            # A page's stated size may be wrong, so keep all the detail that its images have.
            scans = _scans_on(page)
            densities = [math.prod(each.get_px_size()) / _area(_bounds(each)) for each in scans]
            wanted = max([(_RENDER_DPI / 72) ** 2, *densities])
            crop = _around(list(map(_bounds, scans)), page)
            area = (width - crop[0] - crop[2]) * (height - crop[1] - crop[3])
            scale = math.sqrt(min(wanted, _MOST_RENDERED / area))
            with closing(page.render(scale=scale, crop=crop, draw_annots=False)) as bitmap:
                return np.array(bitmap.to_numpy()[:, :, 1])

    def close(self) -> None:
        self._pdf.close()


def _images_on(page: Any) -> list[Any]:
    return list(page.get_objects(filter=[pdfium.raw.FPDF_PAGEOBJ_IMAGE]))


def _scans_on(page: Any) -> list[Any]:
    """Return the images that make up a page's scan, which may come in many strips."""
    images = [each for each in _images_on(page) if _area(_bounds(each)) > 0]
    return images if sum(math.prod(each.get_px_size()) for each in images) > _LEAST_SCAN else []


def _bounds(image: Any) -> Bounds:
    """Return an image's bounds on the page. Inside a form, PDFium gives the form's own."""
    bounds, form = image.get_bounds(), image.container
    while form is not None:
        bounds, form = form.get_matrix().on_rect(*bounds), form.container
    left, bottom, right, top = bounds
    return left, bottom, right, top


def _around(images: list[Bounds], page: Any) -> Bounds:
    """Return what to cut from each side of the page, so that a stamp beside a scan is not read."""
    left, bottom, right, top = page.get_bbox()
    if not images:
        return 0, 0, 0, 0
    lefts, bottoms, rights, tops = zip(*images, strict=True)
    cuts = [min(lefts) - left, min(bottoms) - bottom, right - max(rights), top - max(tops)]
    if max(cuts[::2]) >= right - left - 1 or max(cuts[1::2]) >= top - bottom - 1:
        return 0, 0, 0, 0
    turns = page.get_rotation() // 90
    first, second, third, fourth = (max(cuts[(side + turns) % 4], 0) for side in range(4))
    return first, second, third, fourth


def _area(bounds: Bounds) -> float:
    left, bottom, right, top = bounds
    return (right - left) * (top - bottom)
