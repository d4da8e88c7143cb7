"""The one place where a user's bytes become lines: encodings, line ends and size limits."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from deckrun.cards.source import MAX_BYTES, Source
from deckrun.diagnostics import UsageError

MAX_LINES = 1_000_000

_CHUNK = 1 << 16
_PADDING = "\x1a\x00"  # Ctrl-Z from DOS, and the NULs that fill a tape block
_CONTROLS = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f\x7f-\x84\x86-\x9f]")
_DC3 = re.compile("\x13\n|\n\x13|\x13")
_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f", " ")
    | dict.fromkeys("\u2212\u2010\u2011\u2013", "-")
    | dict.fromkeys("\u0085\u2028\u2029", "\n")
    | {"\ufeff": ""}
)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class TextFile:
    """A checked, seekable text file. It is read in chunks, so memory does not grow with it."""

    def __init__(
        self,
        stream: IO[bytes],
        name: str,
        encoding: str | None = None,
        is_listing: bool = False,
        may_be_empty: bool = False,
    ) -> None:
        """Check a file. A listing may have any number of lines, and may end them with DC3."""
        self.name = name
        self._is_listing, self._may_be_empty = is_listing, may_be_empty
        self._stream = stream
        self._start = stream.tell()
        if encoding:
            check_encoding(encoding)
        candidates = [encoding] if encoding else _likely_encodings(stream.read(4096))
        for candidate in candidates:
            self._encoding = candidate
            try:
                self._survey()
                return
            except UnicodeError:
                continue
        raise UsageError(
            f"the file is not {candidates[-1]} text; name its encoding with --encoding", name
        )

    def sha256(self) -> str:
        import hashlib

        digest = hashlib.sha256()
        for chunk in self._byte_chunks():
            digest.update(chunk)
        return digest.hexdigest()

    def lines(self) -> Iterator[str]:
        unfinished: list[str] = []
        for chunk in self._text_chunks():
            *whole, rest = chunk.split("\n")
            if whole:
                whole[0] = "".join([*unfinished, whole[0]])
                unfinished.clear()
                yield from (line.rstrip(_PADDING) for line in whole)
            unfinished.append(rest)
        if last := "".join(unfinished).rstrip(_PADDING):
            yield last

    def records(self, length: int) -> Iterator[str]:
        rest = ""
        for chunk in self._text_chunks():
            text = rest + chunk
            whole = len(text) - len(text) % length
            for start in range(0, whole, length):
                yield text[start : start + length].rstrip(_PADDING + "\n")
            rest = text[whole:]
        yield rest.rstrip(_PADDING + "\n")

    def _byte_chunks(self) -> Iterator[bytes]:
        position = self._start
        while True:
            self._stream.seek(position)
            if not (chunk := self._stream.read(_CHUNK)):
                return
            position += len(chunk)
            yield chunk

    def _text_chunks(self) -> Iterator[str]:
        if not self._is_listing:
            yield from self._decoded()
            return
        pending = ""  # the next chunk may show that a DC3 and a line end are one
        for chunk in self._decoded():
            text = pending + chunk
            cut = max(len(text.rstrip("\x13\n")), len(text) - _CHUNK)
            pending = text[cut:]
            yield _DC3.sub("\n", text[:cut]) if "\x13" in text else text[:cut]
        yield _DC3.sub("\n", pending)

    def _decoded(self) -> Iterator[str]:
        characters = codecs.getincrementaldecoder(self._encoding)()
        pending = ""  # the next chunk may show what some carriage returns are part of
        for chunk in self._byte_chunks():
            text = pending + characters.decode(chunk)
            cut = max(len(text.rstrip("\r")), len(text) - 2)
            pending = text[cut:]
            yield self._plain(text[:cut])
        # DOS appends its Ctrl-Z as one byte, even to UTF-16.
        if characters.getstate()[0] == b"\x1a":
            characters.reset()
        yield self._plain(pending + characters.decode(b"", final=True))

    def _plain(self, text: str) -> str:
        if "\r" in text:
            # CR CR LF is a CRLF that was converted again. A listing's errata count it as two.
            text = text if self._is_listing else text.replace("\r\r\n", "\n")
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        return text if text.isascii() else text.translate(_LOOKALIKES)

    def _survey(self) -> None:
        """Decode everything once, refuse what is no text, and see whether line ends part it."""
        line_ends = length = 0
        self.has_raw_cards = False
        has_text = line_ends_inside = False
        for chunk in self._text_chunks():
            body = chunk.rstrip(_PADDING + " \t\n")
            if body and not has_text and _looks_binary(body[:4096]):
                raise UsageError("this is a binary file, or text that needs --encoding", self.name)
            if body:
                has_text = True
                line_ends_inside |= line_ends > 0 or "\n" in body
            line_ends += chunk.count("\n")
            length += len(chunk)
            self.has_raw_cards |= "~" in chunk and not self._is_listing and _may_be_raw(chunk)
            if line_ends > MAX_LINES and not self._is_listing:
                raise UsageError(f"the file is over the limit of {MAX_LINES:,} lines", self.name)
        if not (has_text or self._may_be_empty):
            raise UsageError("the file is empty", self.name)
        self.has_text, self.has_line_ends = has_text, line_ends_inside
        self.length = length - line_ends


def check_encoding(encoding: str) -> None:
    try:
        "1".encode(encoding)
    except (LookupError, ValueError):
        raise UsageError(f"{encoding!r} is not a known text encoding") from None


def _likely_encodings(head: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return [encoding]
    body = head.rstrip(b"\0")
    if body[1::2].count(0) > len(body) // 3:
        return ["utf-16-le"] if body[::2].count(0) < len(body) // 20 + 1 else ["latin-1"]
    if body[::2].count(0) > len(body) // 3:
        return ["utf-16-be"]
    common = " 0123456789"
    if sum(map(head.count, common.encode("cp037"))) > 2 * sum(map(head.count, common.encode())):
        return ["cp037"]
    return ["utf-8", "cp1252", "latin-1"]


def _may_be_raw(chunk: str) -> bool:
    return "~raw" in chunk.lower() or "~" in chunk[-3:]


def _looks_binary(text: str) -> bool:
    return "\0" in text or len(_CONTROLS.findall(text)) > 4 + len(text) // 20


@contextmanager
def open_text(
    source: Source, encoding: str | None = None, max_bytes: int = MAX_BYTES
) -> Iterator[TextFile]:
    with source.open(max_bytes) as stream:
        try:
            file = TextFile(stream, source.name, encoding)
        except OSError as error:
            raise UsageError(f"cannot read it: {error.strerror}", source.name) from None
        yield file
