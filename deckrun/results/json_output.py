"""Strict JSON, streamed a case at a time. docs/reference/outputs.md gives the schema."""

import json
from collections.abc import Callable, Iterable, Mapping
from itertools import islice

from deckrun.diagnostics import Diagnostic
from deckrun.results.model import Result, Table

SCHEMA_VERSION = 1

_dumps = json.JSONEncoder(allow_nan=False).encode


class JsonWriter:
    def __init__(self, write: Callable[[str], object]) -> None:
        self._write = write
        self._separator = ""
        write(f'{{\n "schema": "deckrun-results",\n "schema_version": {SCHEMA_VERSION},\n')
        write(' "results": [')

    def add(self, result: Result) -> None:
        self._write(
            f'{self._separator}\n  {{\n   "program": {_dumps(result.program)},\n'
            f'   "job": {result.job},\n   "case": {result.case},\n'
            f'   "inputs": {_dumps(result.inputs)},\n   "values": {_dumps(result.values)},\n'
            '   "tables": {'
        )
        for index, (name, table) in enumerate(result.tables.items()):
            self._write(f"{',' if index else ''}\n    {_dumps(name)}: ")
            self._add_table(table)
        self._write("\n   }\n  }")
        self._separator = ","

    def finish(self, provenance: Mapping[str, object], diagnostics: Iterable[Diagnostic]) -> None:
        listed = [
            {
                "severity": each.severity,
                "message": each.message,
                "file": each.file,
                "card": each.card,
                "columns": each.columns,
                "count": each.count,
            }
            for each in diagnostics
        ]
        text = json.dumps({**provenance, "diagnostics": listed}, indent=1).replace("\n", "\n ")
        self._write(f'\n ],\n "provenance": {text}\n}}\n')

    def _add_table(self, table: Table) -> None:
        self._write(f'{{\n     "columns": {_dumps(table.columns)},\n     "rows": [')
        rows, separator = table.rows(), "\n      "
        while block := list(islice(rows, 1024)):
            self._write(separator + ",\n      ".join(map(_dumps, block)))
            separator = ",\n      "
        self._write("\n     ]\n    }")
