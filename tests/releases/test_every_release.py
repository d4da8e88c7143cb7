"""The frozen files are as each release left them, and its commands and names are still there."""

import hashlib
import inspect
import json
import re
import shutil
from pathlib import Path

import pytest

import deckrun

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/SHA256SUMS"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
# 1.0.0 recorded its Python names in another form, which its own tests read.
since_1_1_0 = pytest.mark.parametrize("release", RELEASES[1:], ids=lambda path: path.name)


def interface_of(release):
    return json.loads((release / "interface.json").read_text())


def altered(folder):
    sums = [line.split() for line in (folder / "SHA256SUMS").read_text().splitlines()]
    return [
        name
        for digest, name in sums
        if hashlib.sha256((folder / name).read_bytes()).hexdigest() != digest
    ]


@each_release
def test_the_files_are_as_released(release):
    assert altered(release) == []


@each_release
def test_update_cannot_reach_them(cli, tmp_path, release):
    copy = shutil.copytree(release, tmp_path / "copy")
    decks = len(list(copy.glob("*.dat")))
    assert f"{decks} updated" in cli("check", copy, copy, "--update", "--corrected").out
    assert altered(copy) == []


@each_release
def test_the_command_line(cli, release):
    for command, flags in interface_of(release)["flags"].items():
        usage = cli(*command.split(), "--help").out
        assert set(flags) <= set(re.findall(r"(?:^  |, )(--?[a-z][\w-]*)", usage, re.M)), command


@since_1_1_0
@pytest.mark.parametrize("function", ["run", "check", "proof"])
def test_a_function_keeps_its_parameters_and_their_defaults(release, function):
    now = [
        (
            each.name,
            ("required" if each.default is each.empty else repr(each.default))
            + ", by keyword" * (each.kind == each.KEYWORD_ONLY),
        )
        for each in inspect.signature(getattr(deckrun, function)).parameters.values()
    ]
    then = list(interface_of(release)["functions"][function].items())
    # A parameter that had to be given may gain a default.
    now = [
        (name, "required" if (name, "required") in then and "keyword" not in how else how)
        for name, how in now
    ]
    positional = [each for each in then if "by keyword" not in each[1]]
    assert now[: len(positional)] == positional
    assert set(then) <= set(now)


@since_1_1_0
def test_the_classes_keep_their_members(release):
    assert set(interface_of(release)["names"]) <= set(deckrun.__all__)
    for name, members in interface_of(release)["members"].items():
        kind = getattr(deckrun, name)
        assert set(members) <= {*dir(kind), *getattr(kind, "__annotations__", ())}
