"""Tell a scan from text by its first bytes, without loading any library."""

import re

HEAD = 1024

_KINDS = {
    "PDF": re.compile(rb"(?:\xef\xbb\xbf)?\s*%PDF-|.{1,1000}?%PDF-\d\.\d\s+%", re.DOTALL),
    "PNG": re.compile(rb"\x89PNG"),
    "JPEG": re.compile(rb"\xff\xd8\xff"),
    "TIFF": re.compile(rb"II[*+]\0|MM\0[*+]"),
    "GIF": re.compile(rb"GIF8[79]a"),
    "BMP": re.compile(rb"BM.{4}\0{4}", re.DOTALL),
    "WEBP": re.compile(rb"RIFF.{4}WEBP", re.DOTALL),
    "JPEG2000": re.compile(rb"\0\0\0\x0cjP  "),
}
NAMES = f"{', '.join([*_KINDS][:-1])} or {[*_KINDS][-1]}"


def kind_of(head: bytes) -> str | None:
    """Return PDF, or Pillow's name for an image's format."""
    return next((kind for kind, start in _KINDS.items() if start.match(head)), None)
