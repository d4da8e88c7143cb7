"""Errata files: each known misprint of a transcript, and each line set aside, with its reason."""

import tomllib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from deckrun.cards.source import Source
from deckrun.cards.textfile import open_text
from deckrun.diagnostics import UsageError
from deckrun.proofreading.read.spans import parse_span

VERSIONS = (1, 2)  # version 2 adds [[set_aside]]

_TABLES: dict[str, dict[str, type]] = {
    "erratum": {"line": int, "printed": str, "computed": str, "reason": str},
    "set_aside": {"lines": str, "reason": str},
}


class Erratum(NamedTuple):
    line: int
    printed: str
    computed: str  # empty if the listing has no figure there
    reason: str


class SetAside(NamedTuple):
    lines: range
    reason: str


class Errata(NamedTuple):
    entries: Sequence[Erratum] = ()
    set_aside: Sequence[SetAside] = ()
    name: str | None = None
    sha256: str | None = None

    def within(self, wanted: range | None, line_count: int) -> "Errata":
        """Drop the errata for lines that are not being proved, so that they are not stale."""
        for lines, _ in self.set_aside:
            if lines[-1] > line_count:
                message = f"it sets line {lines[-1]} aside, but the last line is {line_count}"
                raise UsageError(message, self.name)
        entries = [
            each
            for each in self.entries
            if (wanted is None or each.line in wanted)
            and not any(each.line in lines for lines, _ in self.set_aside)
        ]
        return self._replace(entries=entries)


def load(source: Source) -> Errata:
    with open_text(source) as file:
        name, text, digest = file.name, "\n".join(file.lines()), file.sha256()
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise UsageError(f"the errata are not valid TOML: {error}", name) from None
    if document.get("version", 1) not in VERSIONS:
        raise UsageError(f"this release reads errata of versions 1 to {VERSIONS[-1]} only", name)
    if unknown := sorted(document.keys() - {"version", "source", *_TABLES}):
        raise UsageError(f"unknown key {unknown[0]!r}; use [[erratum]] or [[set_aside]]", name)
    aside = []
    for number, entry in enumerate(_entries(document, "set_aside", name), 1):
        if not (lines := parse_span(entry["lines"])):
            raise UsageError(f'set_aside {number} needs `lines` such as "12" or "12-15"', name)
        aside.append(SetAside(lines, entry["reason"]))
    entries = [Erratum(**entry) for entry in _entries(document, "erratum", name)]
    return Errata(entries, aside, name, digest)


def _entries(document: Mapping[str, Any], table: str, name: str) -> list[dict[str, Any]]:
    entries = document.get(table, [])
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise UsageError(f"each {table} must be a table headed [[{table}]]", name)
    for number, entry in enumerate(entries, 1):
        if problem := _problem(entry, _TABLES[table]):
            raise UsageError(f"{table} {number} {problem}", name)
    return entries


def _problem(entry: dict[str, object], fields: dict[str, type]) -> str | None:
    if unknown := sorted(entry.keys() - fields):
        return f"has the unknown key {unknown[0]!r}; the keys are {', '.join(fields)}"
    for key, kind in fields.items():
        if type(entry.get(key)) is not kind:
            return f"needs `{key}`, as {'a whole number' if kind is int else 'text in quotes'}"
    return None if str(entry["reason"]).strip() else "must give a reason"
