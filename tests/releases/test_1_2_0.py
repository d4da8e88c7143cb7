"""Release 1.2.0's compiled jobs print the same, and its JSON and its units' files still open."""

import json
import shutil
from pathlib import Path

import pytest

import deckrun

from .stored_json import assert_keeps

FROZEN = Path(__file__).with_name("1.2.0")
each_machine = pytest.mark.parametrize("machine", ["ieee", "cdc", "ibm360"])


@pytest.fixture
def stored(tmp_path):
    """The files, in the folder that `cli` runs in, since JSON names them."""
    shutil.copytree(FROZEN, tmp_path, dirs_exist_ok=True)


@pytest.mark.parametrize("listing", sorted(FROZEN.glob("*.listing")), ids=lambda path: path.stem)
def test_a_deck_prints_its_listing(listing):
    run = deckrun.run(listing.with_suffix(".dat"))
    assert (run.ok, run.listing) == (True, listing.read_bytes().decode())


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("two-machines.json", ["two-machines.dat"]),
        ("writer.json", ["writer.data", "--fortran", "writer.f"]),
        ("cdc-line.proof.json", ["proof", "cdc-line.dat", "cdc-line.transcript"]),
    ],
)
def test_json_keeps_every_value(cli, stored, name, arguments):
    then = json.loads((FROZEN / name).read_text())
    del then["provenance"]["deckrun_version"]
    then["provenance"].pop("diagnostics", None)
    assert_keeps(then, json.loads(cli(*arguments, "--format", "json").out))


@each_machine
def test_the_files_of_units_are_read_back(cli, stored, machine):
    units = ("--unit", f"2={machine}.unit2", "--unit", f"3={machine}.unit3")
    status, out, _ = cli("reader.f", "--machine", machine, *units)
    then = (FROZEN / f"{machine}.read-back").read_text()
    if machine == "ibm360":  # a corrected result: data are chopped, and were rounded
        then = then.replace("659.6665", "659.6663")
    assert (status, out) == (0, then)


@each_machine
def test_the_files_of_units_are_written_alike(cli, stored, tmp_path, machine):
    units = ("--unit", "2=text", "--unit", "3=binary")
    assert cli("writer.data", "--fortran", "writer.f", "--machine", machine, *units).status == 0
    assert (tmp_path / "text").read_bytes() == (FROZEN / f"{machine}.unit2").read_bytes()
    assert (tmp_path / "binary").read_bytes() == (FROZEN / f"{machine}.unit3").read_bytes()
