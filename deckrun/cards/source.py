"""Where a user's bytes come from: a file, a pipe or memory."""

import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, NamedTuple

from deckrun.diagnostics import UsageError

MAX_BYTES = 64 << 20
STANDARD_INPUT = "-"

_CHUNK = 1 << 16


class Source(NamedTuple):
    name: str
    path: Path | None = None  # None for standard input, and for bytes that were in no file
    folder: Path | None = None  # where a deck's data files may be; None if it may read none
    content: bytes | None = None  # if it is held in memory

    @classmethod
    def at(cls, path: str | Path) -> "Source":
        """Name a path, or standard input for the string `-`."""
        if path == STANDARD_INPUT:
            return cls("<stdin>", None, Path())
        return cls(str(path), Path(path), Path(path).parent)

    def buffered(self) -> "Source":
        """Keep in memory what comes through a pipe, since it can be read only once."""
        if self.content is not None or (self.path and not _is_pipe(self.path)):
            return self
        with self.open() as stream:
            return self._replace(content=stream.read())

    def status(self) -> os.stat_result:
        return self.path.stat() if self.path else os.fstat(sys.stdin.fileno())

    @contextmanager
    def open(self, max_bytes: int = MAX_BYTES) -> Iterator[IO[bytes]]:
        """Yield a stream that can seek, and is known to be within the limit."""
        with ExitStack() as stack:
            try:
                stream: IO[bytes]
                if self.content is not None:
                    stream = io.BytesIO(self.content)
                else:
                    stream = stack.enter_context(self.path.open("rb")) if self.path else _stdin()
                    if not _is_regular(stream):
                        stream = stack.enter_context(_spooled(stream, max_bytes))
                start = stream.tell()
                size = stream.seek(0, os.SEEK_END) - start
                stream.seek(start)
            except OSError as error:
                raise UsageError(f"cannot read it: {error.strerror}", self.name) from None
            if size > max_bytes:
                raise UsageError(f"the file is over the limit of {max_bytes >> 20} MiB", self.name)
            yield stream


def _stdin() -> IO[bytes]:
    return sys.stdin.buffer if sys.stdin else io.BytesIO()


def _is_pipe(path: Path) -> bool:
    try:
        mode = path.stat().st_mode
    except OSError:
        return False
    return not (stat.S_ISREG(mode) or stat.S_ISDIR(mode))


def _is_regular(stream: IO[bytes]) -> bool:
    try:
        return stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
    except io.UnsupportedOperation:
        return False


@contextmanager
def _spooled(pipe: IO[bytes], max_bytes: int) -> Iterator[IO[bytes]]:
    """Copy a pipe to where it can be read twice, stopping once it is known to be too large."""
    import tempfile

    with tempfile.SpooledTemporaryFile(max_size=1 << 20) as copy:
        while copy.tell() <= max_bytes and (chunk := pipe.read(_CHUNK)):
            copy.write(chunk)
        copy.seek(0)
        yield copy
