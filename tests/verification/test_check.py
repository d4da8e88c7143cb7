"""The goldens, and the command that checks them."""

import os

import pytest
from helpers import DECKS, GOLDENS, TREND, WINTERS, replaced

import deckrun
from deckrun.jobs.settings import Settings
from deckrun.verification.check import check, find_pairs

LISTING = deckrun.run(TREND).listing


@pytest.mark.parametrize("pair", find_pairs(DECKS, GOLDENS), ids=lambda pair: pair.golden.name)
def test_golden(pair):
    status, details = check(pair, Settings())
    assert status == "ok", "\n".join(details)


def test_a_difference_is_shown_by_page_line_and_column(cli, saved):
    saved("decks/job.dat", TREND)
    saved(
        "golden_outputs/job.txt", LISTING.replace("1953           .19790", "1953\t          .19790")
    )
    status, out, _ = cli("check")
    where, golden, run, caret = out.splitlines()[1:5]
    assert status == 1
    assert "page 2, line 10, column 14" in where
    assert golden[caret.index("^") :].startswith("\\t··")
    assert run[caret.index("^") :].startswith("···")


@pytest.mark.parametrize(
    ("golden", "words"),
    [
        (LISTING.replace("\n", "\r\n"), "only line ends differ"),
        (LISTING.rstrip("\n"), "only line ends differ"),
        (LISTING.replace("\n", "  \n"), "only trailing blanks differ"),
        (LISTING.replace("\n", " \r\n"), "only line ends and trailing blanks differ"),
        (LISTING + "more\n", "the listing has ended"),
        ("", "the file has ended"),
        (b"\xff" + LISTING.encode(), "column 1"),
    ],
    ids=range(7),
)
def test_the_kind_of_difference_is_named(cli, saved, golden, words):
    status, out, _ = cli("check", saved("job.dat", TREND), saved("old.lst", golden))
    assert status == 1
    assert words in out


def test_an_unpaired_file_fails_and_update_writes_only_what_it_can(cli, saved, tmp_path):
    saved("in/a.dat", TREND)
    saved("in/b.dat", WINTERS)
    saved("out/b.asa", "stale\n")
    orphan = saved("out/c.txt", "orphan\n")
    out = cli("check", "in", "out").out
    assert "has no golden" in out
    assert "has no deck" in out

    assert cli("check", "in", "out", "--update").status == 1
    assert (tmp_path / "out/a.txt").read_bytes() == LISTING.encode()
    assert (tmp_path / "out/b.asa").read_bytes() == deckrun.run(WINTERS).asa.encode()
    orphan.unlink()
    assert cli("check", "in", "out")[:2] == (
        0,
        "ok      in/a.dat\nok      in/b.dat\n2 ok, 0 failed\n".replace("/", os.sep),
    )


def test_update_keeps_a_golden_when_the_deck_prints_nothing(cli, saved):
    deck, golden = saved("job.dat", replaced(TREND, 3, 4, "O")), saved("job.txt", LISTING)
    assert cli("check", deck, golden, "--update").status == 1
    assert golden.read_bytes() == LISTING.encode()
    assert cli("check", deck, deck, "--update").status == 2


def test_nothing_to_check_is_no_success(cli, tmp_path):
    assert cli("check").status == 2
    (tmp_path / "decks").mkdir()
    assert cli("check").status == 2


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig"])
@pytest.mark.parametrize(("figure", "same"), [(".19790", True), (".19791", False)])
def test_a_golden_that_powershell_wrote(cli, saved, encoding, figure, same):
    golden = LISTING.replace(".19790", figure).replace("\n", "\r\n").encode(encoding)
    status, out, _ = cli("check", saved("job.dat", TREND), saved("job.txt", golden))
    assert status == 1
    assert f"the golden is {'UTF-16' if encoding == 'utf-16' else 'UTF-8 with'}" in out
    assert ("text is otherwise the same" in out) == same
    assert ("page 2, line 10" in out) != same


def test_from_python(saved):
    saved("in/a.dat", TREND)
    deck, good = saved("in/b.dat", TREND), saved("out/a.txt", LISTING)
    bad = saved("out/b.txt", LISTING.replace(".19790", ".19791"))
    result = deckrun.check(deck.parent, good.parent)
    assert (bool(result), result.ok, result.passed, list(result.failed)) == (
        False,
        False,
        (good,),
        [bad],
    )
    assert "page 2, line 10" in result.failed[bad]
    assert deckrun.check(str(deck), str(good))
    assert not deckrun.check(deck, good, corrected=True)
