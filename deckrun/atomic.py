"""Write a file whole or not at all, and write straight through to anything that is no file."""

import errno
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

_DESCRIPTOR = re.compile(r"/(?:dev|proc/(\d+)(?:/task/\d+)?)/fd/(\d+)")
_MOST_LINKS = 40


def is_replaceable(path: Path) -> bool:
    """Tell whether there is a file there that `replacing` would put a new one in place of."""
    return path.is_file() and not _descriptor(path)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Yield a stream whose bytes take the place of `path` if the block ends without an error."""
    descriptor = _descriptor(path)
    if descriptor and int(descriptor[1] or os.getpid()) == os.getpid():
        # Opened again by name, it would lose its place in the file that the shell gave it.
        with open(int(descriptor[2]), "wb", closefd=False) as stream:
            yield stream
        return
    if descriptor or (path.exists() and not path.is_file()):
        with path.open("ab" if descriptor else "wb") as stream:
            yield stream
        return
    target = Path(os.path.realpath(path))
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "it is write-protected", str(path))
    draft = target.with_name(f".deckrun-{os.getpid()}-{os.urandom(4).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            yield stream
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        if error.filename == str(draft):
            error.filename = str(path)
        raise
    finally:
        draft.unlink(missing_ok=True)


def remove_drafts(path: Path, process: int) -> None:
    """Tidy up after a process that was killed while it wrote `path`."""
    for draft in Path(os.path.realpath(path)).parent.glob(f".deckrun-{process}-*.tmp"):
        draft.unlink(missing_ok=True)


def _descriptor(path: Path) -> re.Match[str] | None:
    """Match the process and number of the open file that a name like /dev/stdout stands for."""
    for _ in range(_MOST_LINKS):
        path = Path(os.path.realpath(path.parent), path.name)
        if (match := _DESCRIPTOR.fullmatch(str(path))) or not path.is_symlink():
            return match
        path = path.parent / path.readlink()
    return None
