"""What release 1.1.0 wrote and accepted gives the same figures."""

import csv
import io
import json
import shutil
from pathlib import Path

import pytest

import deckrun

from .stored_json import assert_keeps, same

FROZEN = Path(__file__).with_name("1.1.0")
WITH_RESULTS = ["every-program", "more-cards"]


@pytest.fixture
def stored(tmp_path):
    """The files, in the folder that `cli` runs in, since JSON names them."""
    shutil.copytree(FROZEN, tmp_path, dirs_exist_ok=True)


@pytest.mark.parametrize("listing", sorted(FROZEN.glob("*.listing")), ids=lambda path: path.stem)
def test_a_deck_prints_its_listing(listing):
    run = deckrun.run(listing.with_suffix(".dat"))
    assert (run.ok, run.listing) == (True, listing.read_bytes().decode())


def test_period_arithmetic_prints_its_listing():
    run = deckrun.run(FROZEN / "winters-article.dat", arithmetic="period")
    assert run.listing == (FROZEN / "winters-article.period").read_bytes().decode()


@pytest.mark.parametrize("name", WITH_RESULTS)
def test_json_keeps_every_value(cli, stored, name):
    then = json.loads((FROZEN / f"{name}.json").read_text())
    now = json.loads(cli(f"{name}.dat", "--format", "json").out)
    for old, new in zip(then.pop("results"), now.pop("results"), strict=True):
        assert_keeps(old, new, old["program"])
    del then["provenance"]["deckrun_version"], then["provenance"]["diagnostics"]
    assert_keeps(then, now)


@pytest.mark.parametrize("name", WITH_RESULTS)
def test_csv_keeps_every_value(cli, stored, name):
    def table(text):
        header, *rows = csv.reader(io.StringIO(text))
        return header, {tuple(row[:6]): (row[6] and float(row[6]), row[7]) for row in rows}

    old_header, then = table((FROZEN / f"{name}.csv").read_text())
    header, now = table(cli(f"{name}.dat", "--format", "csv").out)
    assert header == old_header
    for key, (value, text) in then.items():
        assert (key, now.get(key)) == (key, (same(key[0], value), text))


def test_version_2_errata_give_the_same_proof(cli, stored):
    status, out, _ = cli(
        *("proof", "winters-article.dat", "winters-article.transcript", "--format", "json"),
        *("--errata", "winters-article.errata.toml", "--arithmetic", "period"),
    )
    then = json.loads((FROZEN / "winters-article.proof.json").read_text())
    del then["provenance"]["deckrun_version"]
    assert status == 0
    assert_keeps(then, json.loads(out))


@pytest.mark.parametrize(("program", "name"), [("trend", "sales"), ("winters", "monthly")])
def test_a_table_gives_the_same_deck(cli, stored, program, name):
    assert cli("punch", program, f"{name}.table").out == (FROZEN / f"{name}.punched").read_text()
