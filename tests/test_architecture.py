"""Imports point down, and the public surface is what was promised."""

import ast

import pytest
from helpers import ROOT

import deckrun
from deckrun.jobs import registry

LAYERS = [
    {"version", "diagnostics", "atomic", "signals"},
    {"extras", "cards", "numerics"},
    {"fortran_io", "printer", "results", "spreadsheet", "scan"},
    {"proofreading"},
    {"kit"},
    {"programs", "compiler"},
    {"jobs"},
    {"verification", "transcription"},
    {"cli", "api"},
    {"__init__", "__main__"},
]
LEVELS = {name: level for level, names in enumerate(LAYERS) for name in names}
PACKAGE = ROOT / "deckrun"
PROGRAMS = {path.parent.name for path in PACKAGE.glob("programs/*/__init__.py")}


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom | ast.Import):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = ((prefix + alias.name).split(".") for alias in node.names)
            yield from (parts[1:] for parts in names if parts[0] == "deckrun")


def test_imports_point_down_and_no_program_imports_another():
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).with_suffix("").parts
        for target in imports_of(path):
            assert target[0] == own[0] or LEVELS[target[0]] < LEVELS[own[0]], (path, target)
            if target[0] == "programs" and target[1] in PROGRAMS:
                assert own[:2] == tuple(target[:2]), (path, target)
            if own[0] == "scan":
                assert target[0] in ("scan", "diagnostics"), (path, target)


def test_a_stage_of_proof_imports_only_from_those_before_it():
    stages = ["read", "align", "compare", "movement", "judge"]
    for rank, stage in enumerate(stages):
        for path in (PACKAGE / "proofreading" / stage).glob("*.py"):
            used = {target[1] for target in imports_of(path) if target[0] == "proofreading"}
            assert used <= set(stages[: rank + 1]), path


def test_programs_holds_the_programs_and_nothing_else():
    assert {name.replace("_", "-") for name in PROGRAMS} == set(registry.NAMES)
    assert [path.name for path in PACKAGE.glob("programs/*.py")] == ["__init__.py"]


def test_no_public_name_hides_a_package():
    assert [name for name in deckrun.__all__ if (PACKAGE / name).exists()] == []


def test_the_public_names():
    names = {"run", "Run", "Result", "Table", "Diagnostic", "UsageError", "__version__"}
    assert set(deckrun.__all__) == names | {"check", "Check", "proof", "Proof", "Finding"}


@pytest.mark.parametrize("options", [{"program": "holt"}, {"blanks": "skip"}])
def test_a_bad_argument_raises(options):
    with pytest.raises(deckrun.UsageError):
        deckrun.run("    0\n", **options)
