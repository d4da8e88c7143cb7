"""Take one sheet from an Excel or OpenDocument workbook."""

import json
import subprocess
import sys
from pathlib import Path

from deckrun import extras
from deckrun.cards.source import MAX_BYTES
from deckrun.diagnostics import UsageError
from deckrun.spreadsheet.numerals import is_number
from deckrun.spreadsheet.sheet import Row, Sheet

MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # a zip, or Microsoft's compound file
_MOST_SECONDS = 60


def read_sheet(file: str, content: bytes, name: str | None) -> Sheet:
    extras.require("excel", "reading a workbook")
    sheets = _unpacked(file, content)
    titles = [title for title, _, _ in sheets]
    if name is None:
        shown = {k: rows for k, (_, is_visible, rows) in enumerate(sheets) if is_visible}
        found = [k for k, rows in shown.items() if any(any(map(is_number, row)) for row in rows)]
        problem = "several sheets hold numbers" if found else "no visible sheet holds numbers"
    else:
        found = [k for k, title in enumerate(titles) if title.casefold() == name.casefold()]
        found = found or [k for k in range(len(titles)) if str(k + 1) == name]
        problem = f"no sheet is called {name!r}"
    if len(found) != 1:
        choices = ", ".join(f"{number} ({title})" for number, title in enumerate(titles, 1))
        raise UsageError(f"{problem}; choose one by name or number with --sheet: {choices}", file)
    cells = sheets[found[0]][2]
    left = min((k for row in cells for k, cell in enumerate(row) if cell), default=0)
    rows = [Row.of(line, each[left:]) for line, each in enumerate(cells, 1)]
    return Sheet(file, [row.text for row in rows], "", [row for row in rows if row.cells])


def _unpacked(file: str, content: bytes) -> list[tuple[str, bool, list[list[str]]]]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("unpack.py")), str(MAX_BYTES)]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=_MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise UsageError(f"it was not read within {_MOST_SECONDS} seconds", file) from None
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip()
        if "is encrypted" in said or "EncryptedPackage".encode("utf-16-le") in content:
            raise UsageError("the workbook is encrypted; save a copy with no password", file)
        is_memory = "memory allocation" in said or "MemoryError" in said
        cause = "a sheet spans too many cells" if is_memory else said.rpartition("\n")[2]
        cause = cause.partition("Error: ")[2] or cause
        raise UsageError(f"it cannot be read as a workbook: {cause[:200]}", file)
    return [(title, is_visible, rows) for title, is_visible, rows in json.loads(done.stdout)]
