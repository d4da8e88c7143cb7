"""Errata files: each known misprint of a transcript, pinned with its reason."""

import tomllib
from typing import NamedTuple

from deckrun.cards.source import Source
from deckrun.cards.textfile import open_text
from deckrun.diagnostics import UsageError

VERSION = 1

_FIELDS = {"line": int, "printed": str, "computed": str, "reason": str}


class Erratum(NamedTuple):
    line: int
    printed: str
    computed: str  # empty if the listing has no figure there
    reason: str


def load(source: Source) -> list[Erratum]:
    with open_text(source) as file:
        name, text = file.name, "\n".join(file.lines())
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise UsageError(f"the errata are not valid TOML: {error}", name) from None
    if document.get("version", VERSION) != VERSION:
        raise UsageError(f"this release reads errata of version {VERSION} only", name)
    if unknown := sorted(document.keys() - {"version", "source", "erratum"}):
        raise UsageError(f"unknown key {unknown[0]!r}; each misprint is an [[erratum]]", name)
    entries = document.get("erratum", [])
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise UsageError("each misprint must be a table headed [[erratum]]", name)
    for number, entry in enumerate(entries, 1):
        if problem := _problem(entry):
            raise UsageError(f"erratum {number} {problem}", name)
    return [Erratum(**entry) for entry in entries]


def _problem(entry: dict[str, object]) -> str | None:
    if unknown := sorted(entry.keys() - _FIELDS):
        return f"has the unknown key {unknown[0]!r}; the keys are {', '.join(_FIELDS)}"
    for key, kind in _FIELDS.items():
        if type(entry.get(key)) is not kind:
            return f"needs `{key}`, as {'a whole number' if kind is int else 'text in quotes'}"
    return None if str(entry["reason"]).strip() else "must give a reason"
