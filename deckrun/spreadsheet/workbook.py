"""Take one sheet from an Excel or OpenDocument workbook."""

import io
import json
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path

from deckrun import extras
from deckrun.cards.source import MAX_BYTES
from deckrun.diagnostics import UsageError
from deckrun.spreadsheet.numerals import is_number
from deckrun.spreadsheet.rows import Row, Sheet

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_SECONDS = 60


def is_workbook(head: bytes) -> bool:
    return head.startswith((_ZIP, _COMPOUND_FILE))


def read_sheet(file: str, content: bytes, name: str | None) -> Sheet:
    extras.require("excel", "reading a workbook")
    if content.startswith(_ZIP):
        _check_size(file, content)
    sheets = _unpacked(file, content)
    titles = [title for title, _, _ in sheets]
    if name is None:
        found = [
            index
            for index, (_, is_visible, rows) in enumerate(sheets)
            if is_visible and any(is_number(cell) for row in rows for cell in row)
        ]
        problem = "several sheets hold numbers" if found else "no visible sheet holds numbers"
    else:
        found = [k for k, title in enumerate(titles) if title.casefold() == name.casefold()]
        found = found or [k for k in range(len(titles)) if str(k + 1) == name]
        problem = f"no sheet is called {name!r}"
    if len(found) != 1:
        choices = ", ".join(f"{number} ({title})" for number, title in enumerate(titles, 1))
        raise UsageError(f"{problem}; choose one by name or number with --sheet: {choices}", file)
    cells = sheets[found[0]][2]
    rows = [Row.of(line, each) for line, each in enumerate(cells, 1)]
    lines = [", ".join(row.cells) for row in rows]
    return Sheet(file, lines, ",", [row for row in rows if row.cells])


def _check_size(file: str, content: bytes) -> None:
    room = MAX_BYTES
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for member in archive.infolist():
                member.file_size = sys.maxsize  # the size that it states may be false
                with archive.open(member) as stream:
                    while chunk := stream.read(1 << 20):
                        if (room := room - len(chunk)) < 0:
                            limit = f"{MAX_BYTES >> 20} MiB"
                            raise UsageError(f"it unpacks to over the limit of {limit}", file)
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError) as error:
        raise UsageError(f"it cannot be read as a workbook: {error}", file) from None


def _unpacked(file: str, content: bytes) -> list[tuple[str, bool, list[list[str]]]]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("unpack.py"))]
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=_MOST_SECONDS, check=False
        )
    except subprocess.TimeoutExpired:
        raise UsageError(f"it was not read within {_MOST_SECONDS} seconds", file) from None
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip()
        is_memory = "memory allocation" in said or "MemoryError" in said
        cause = "a sheet spans too many cells" if is_memory else said.rpartition("\n")[2]
        cause = cause.partition("Error: ")[2] or cause
        raise UsageError(f"it cannot be read as a workbook: {cause[:200]}", file)
    return [(title, is_visible, rows) for title, is_visible, rows in json.loads(done.stdout)]
