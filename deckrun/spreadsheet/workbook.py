"""Take one sheet from an Excel or OpenDocument workbook."""

import json
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from deckrun import extras
from deckrun.cards.source import MAX_BYTES
from deckrun.diagnostics import UsageError
from deckrun.spreadsheet.numerals import is_number
from deckrun.spreadsheet.sheet import Row, Sheet

MAGIC_NUMBERS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # a zip, or Microsoft's compound file
_TIMEOUT_SECONDS = 60


class _Worksheet(NamedTuple):
    title: str
    is_visible: bool
    cells: list[list[str]]

    @property
    def has_number(self) -> bool:
        return any(is_number(cell) for row in self.cells for cell in row)


def read_sheet(file: str, content: bytes, name: str | None) -> Sheet:
    extras.require("excel", "reading a workbook")
    cells = _choose(file, _unpack(file, content), name).cells
    margin = min((index for row in cells for index, cell in enumerate(row) if cell), default=0)
    rows = [Row.of(line, row[margin:]) for line, row in enumerate(cells, 1)]
    return Sheet(file, [row.text for row in rows], "", [row for row in rows if row.cells])


def _choose(file: str, sheets: Sequence[_Worksheet], name: str | None) -> _Worksheet:
    if name is None:
        found = [sheet for sheet in sheets if sheet.is_visible and sheet.has_number]
        problem = "several sheets hold numbers" if found else "no visible sheet holds numbers"
    else:
        found = _sheets_called(name, sheets)
        problem = f"no sheet is called {name!r}"
    if len(found) != 1:
        choices = ", ".join(f"{number} ({sheet.title})" for number, sheet in enumerate(sheets, 1))
        raise UsageError(f"{problem}; choose one by name or number with --sheet: {choices}", file)
    return found[0]


def _sheets_called(name: str, sheets: Sequence[_Worksheet]) -> list[_Worksheet]:
    by_title = [sheet for sheet in sheets if sheet.title.casefold() == name.casefold()]
    return by_title or [sheet for number, sheet in enumerate(sheets, 1) if str(number) == name]


def _unpack(file: str, content: bytes) -> list[_Worksheet]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("unpack.py")), str(MAX_BYTES)]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=_TIMEOUT_SECONDS)
    except subprocess.TimeoutExpired:
        raise UsageError(f"it was not read within {_TIMEOUT_SECONDS} seconds", file) from None
    if done.returncode:
        errors = done.stderr.decode(errors="replace").strip()
        raise UsageError(_explain_failure(errors, content), file)
    return [_Worksheet(*fields) for fields in json.loads(done.stdout)]


def _explain_failure(errors: str, content: bytes) -> str:
    if "is encrypted" in errors or "EncryptedPackage".encode("utf-16-le") in content:
        return "the workbook is encrypted; save a copy with no password"
    if "memory allocation" in errors or "MemoryError" in errors:
        cause = "a sheet spans too many cells"
    else:
        last_line = errors.rpartition("\n")[2]
        cause = last_line.partition("Error: ")[2] or last_line
    return f"it cannot be read as a workbook: {cause[:200]}"
