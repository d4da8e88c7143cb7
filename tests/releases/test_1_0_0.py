"""What release 1.0.0 wrote and accepted still opens, and every name it offered is still there."""

import csv
import inspect
import io
import json
import re
from pathlib import Path

import pytest
from helpers import TREND

import deckrun

FROZEN = Path(__file__).with_name("1.0.0")
INTERFACE = json.loads((FROZEN / "interface.json").read_text())
EVERY_PROGRAM = FROZEN / "every-program.dat"
CORRECTED_STEP_3 = Path(__file__).with_name("boxjen-step-3.corrected").read_text()


@pytest.mark.parametrize("listing", sorted(FROZEN.glob("*.listing")), ids=lambda path: path.stem)
def test_a_deck_prints_its_listing(listing):
    run = deckrun.run(listing.with_suffix(".dat"))
    assert run.ok
    then = listing.read_bytes().decode()
    # The corrections that these listings meet; docs/upgrading.md names each.
    then = then.replace("MODEL    RESIDUAL\n", "MODEL    RESIDUAL\n\n")
    then = then.replace("\n&PLOT", "\n*** Forecast A Program ***\n\n&PLOT")
    then = re.sub(r"(?s) STEP 3.*STEP 4[^\n]*\n", lambda _: CORRECTED_STEP_3, then)
    assert run.listing == then


def test_the_transcript_passes_with_its_version_1_errata(cli):
    deck, transcript = FROZEN / "trend-1977.dat", FROZEN / "trend-1977.transcript"
    status, out, _ = cli("proof", deck, transcript, "--errata", FROZEN / "trend-1977.errata.toml")
    assert status == 0
    assert "21 explained by errata" in out


def keys_of(value, path=()):
    """Every path of keys, and each table's columns with their positions."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield (*path, key)
            yield from keys_of(inner, (*path, key))
    elif isinstance(value, list) and path[-1] == "columns" and "tables" in path:
        yield from ((*path, *column) for column in enumerate(value))
    elif isinstance(value, list) and path[-1] != "rows":
        for index, inner in enumerate(value):
            yield from keys_of(inner, (*path, index if path == ("results",) else "any"))


def test_json_keeps_every_key_and_column(cli):
    then = json.loads((FROZEN / "every-program.json").read_text())
    now = json.loads(cli(EVERY_PROGRAM, "--format", "json").out)
    assert (now["schema"], now["schema_version"]) == (then["schema"], then["schema_version"])
    assert len({result["program"] for result in then["results"]}) == 6
    assert set(keys_of(then)) - set(keys_of(now)) == set()


def test_csv_keeps_its_header_and_every_row(cli):
    then = list(csv.reader(io.StringIO((FROZEN / "every-program.csv").read_text())))
    now = list(csv.reader(io.StringIO(cli(EVERY_PROGRAM, "--format", "csv").out)))
    assert now[0] == then[0]
    assert {tuple(row[:6]) for row in then} - {tuple(row[:6]) for row in now} == set()


def test_the_python_names():
    assert set(INTERFACE["names"]) <= set(deckrun.__all__)
    parameters = list(inspect.signature(deckrun.run).parameters)
    assert parameters[: len(INTERFACE["run"])] == INTERFACE["run"]
    run = deckrun.run(TREND)
    result = run.results[0]
    for each in (run, result, result.tables["observations"], run.diagnostics[0]):
        assert type(each) is getattr(deckrun, type(each).__name__)
        assert set(INTERFACE["members"][type(each).__name__]) <= set(dir(each))
