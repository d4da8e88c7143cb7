"""The frozen files are as each release left them, and its commands and options are still there."""

import hashlib
import json
import re
import shutil
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/SHA256SUMS"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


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
    for command, flags in json.loads((release / "interface.json").read_text())["flags"].items():
        usage = cli(*command.split(), "--help").out
        assert set(flags) <= set(re.findall(r"(?:^  |, )(--?[a-z][\w-]*)", usage, re.M)), command
