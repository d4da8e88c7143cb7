"""The command as a process: files, pipes, signals and terminals."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from benchmark import grid_deck
from helpers import DECKS, ENVIRONMENT, TREND, WINTERS, launch, posix, replaced, started

import deckrun

LISTING = deckrun.run(TREND).listing


def test_the_listing_alone_goes_to_standard_output():
    done = launch("-", input=TREND.encode())
    assert (done.returncode, done.stdout) == (0, LISTING.encode())
    assert done.stderr.decode().startswith("<stdin>: note: ")
    assert done.stderr.count(b"\n") == 1


def test_quiet_drops_notes_but_not_warnings(cli, saved):
    assert cli(saved("a.dat", TREND), "--quiet").err == ""
    assert "warning" in cli(saved("b.dat", TREND + "extra\n"), "--quiet").err


@pytest.mark.parametrize(
    "command",
    ["", "check", "proof", "transcribe", "recover", "cards", "example", "punch", "punch winters"],
)
def test_help(cli, command):
    status, out, _ = cli(*command.split(), "--help")
    assert status == 0
    assert out.startswith(f"usage: deckrun {command}")


def test_version(cli):
    assert cli("--version").out == f"deckrun {deckrun.__version__}\n"


def test_program_overrides_the_guess(cli, saved):
    status, _, err = cli(saved("job.dat", WINTERS), "--program", "TREND")
    assert status == 1
    assert "FORMAT is malformed" in err


@pytest.mark.parametrize(
    "arguments",
    [
        "",
        "a.dat --program holt",
        "a.dat --jobs 0",
        "a.dat --paper a4",
        "a.dat --plot chart.gif",
        "a.dat --plot missing/chart.png",
        "a.dat a.dat --format json",
        "a.dat sub/a.dat -o out",
        "a.dat sub/a.dat -o a.dat",
        "a.dat -o a.dat",
        "a.dat -o sub/../a.dat",
        "a.dat -o missing/a.txt",
        "punch trend a.dat -o a.dat",
        "example trend",
    ],
)
def test_bad_usage_is_refused_and_harms_nothing(cli, saved, arguments):
    deck, _ = saved("a.dat", TREND), saved("sub/a.dat", TREND)
    status, out, err = cli(*arguments.split())
    assert (status, out) == (2, "")
    assert "error: " in err
    assert deck.read_text() == TREND


@pytest.mark.parametrize("name", ["listing.txt", "listing.pdf", "results.json", "results.csv"])
def test_a_deck_that_prints_nothing_leaves_the_old_listing(cli, saved, tmp_path, name):
    saved("bad.dat", replaced(TREND, 3, 4, "O"))
    old = saved(name, "old")
    status, _, err = cli("bad.dat", "-o", old)
    assert status == 1
    assert f"{old} is left as it was" in err
    assert old.read_text() == "old"
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("jobs", [1, 2])
def test_one_bad_deck_does_not_stop_the_rest(saved, tmp_path, jobs):
    decks = [
        saved("a.dat", TREND),
        saved("b.dat", "what\n"),
        tmp_path / "c.dat",
        saved("d.dat", WINTERS),
    ]
    done = launch(*decks, "-o", tmp_path / "out", "--jobs", jobs, "--quiet")
    listings = {path.name: path.read_bytes().decode() for path in (tmp_path / "out").iterdir()}
    assert listings == {"a.txt": LISTING, "d.txt": deckrun.run(WINTERS).listing}
    assert done.returncode == 2
    assert done.stderr.index(b"b.dat:1") < done.stderr.index(b"c.dat: error")


def test_cards_shows_each_field_under_a_ruler(cli, saved):
    status, out, err = cli("cards", saved("job.dat", replaced(TREND, 4, 13, "O")))
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert lines[:2] == ["card 1: option card", "".join(f"....+....{k}" for k in range(1, 9))]
    assert "21-25 I5 OP(3) = 20 periods to forecast" in lines
    assert "1-7 F7.0 X(11) = 10540 observation" in lines
    assert "card 6: not read" in lines
    assert status == 1
    assert "X(12)" in err


def test_every_bundled_deck_is_listed_and_printed(cli):
    names = [line.split()[0] for line in cli("example").out.splitlines()]
    assert sorted(names) == sorted(path.stem for path in DECKS.glob("*.dat"))
    assert cli("example", "trend-1977").out == TREND


def test_a_small_deck_loads_no_heavy_library():
    code = "import sys, deckrun.cli; deckrun.cli.main(sys.argv[1:]); print(*sys.modules)"
    decks = [DECKS / "trend-1977.dat", DECKS / "winters-article.dat"]
    done = subprocess.run(
        [sys.executable, "-c", code, *decks], env=ENVIRONMENT, capture_output=True, check=True
    )
    loaded = set(done.stdout.split())
    assert b"deckrun.programs.winters" in loaded
    assert not loaded & {b"numpy", b"matplotlib", b"reportlab", b"statsmodels"}


@posix
def test_a_closed_pipe_ends_quietly(saved):
    with started(saved("grid.dat", grid_deck())) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@posix
def test_ctrl_c_ends_quietly(saved):
    with started(saved("grid.dat", grid_deck()), preexec_fn=allow_interrupts) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == (b"", 130)


def allow_interrupts():
    """A shell starts its background jobs with SIGINT ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_reported():
    with Path("/dev/full").open("wb") as full:
        redirected = launch(DECKS / "trend-1977.dat", stdout=full)
    for done in (redirected, launch(DECKS / "trend-1977.dat", "-o", "/dev/full")):
        assert done.returncode == 2
        assert done.stderr.endswith(b"No space left on device\n")


@posix
def test_a_progress_bar_shows_only_on_a_terminal(saved):
    deck = saved("grid.dat", grid_deck(" .01 .01 .05"))
    assert launch(deck, "--quiet").stderr == b""
    assert "% of 49,005 points" in on_a_terminal(deck, "--quiet")


def on_a_terminal(*arguments, streams=("stderr",)):
    screen, terminal = os.openpty()
    launch(*arguments, **dict.fromkeys(streams, terminal))
    os.write(terminal, b"<end>")
    shown = b""
    while not shown.endswith(b"<end>"):
        shown += os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    return shown.removesuffix(b"<end>").decode()


@posix
def test_a_terminal_is_told_what_a_compiled_job_is_doing(saved):
    job = saved("job.f", "      PRINT 1\n    1 FORMAT(6H HELLO)\n      END\n")
    stages = f"\rcompiling...\r{'':12}\r\rrunning...\r{'':10}\r"
    assert launch(job, "--quiet").stderr == b""
    assert on_a_terminal(job, "--quiet") == stages
    assert on_a_terminal("proof", job, saved("job.txt", "HELLO\n")).startswith(stages)
    assert on_a_terminal(job, "--quiet", streams=("stdout", "stderr")) == stages + "HELLO\r\n"
    assert on_a_terminal(DECKS / "trend-1977.dat", "--quiet") == ""


def test_a_bad_deck_still_gives_json_where_there_was_none(cli, saved, tmp_path):
    assert cli(saved("bad.dat", replaced(TREND, 3, 4, "O")), "-o", "new.json").status == 1
    assert "letter O" in (tmp_path / "new.json").read_text()


def test_wildcards_that_the_shell_left_are_expanded(cli, saved, tmp_path):
    for name in ("in[1]/s-1.dat", "in[1]/s-2.dat", "in[1]/s-10.dat"):
        saved(name, TREND)
    assert cli("in[1]/s-?.dat", "-o", "out").status == 0
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["s-1.txt", "s-2.txt"]
    assert cli("cards", "*/s-10.*").status == 0
    assert "matches 3 files" in cli("cards", "*/s-*.dat").err
    assert cli("none-?.dat").status == 2


@posix
def test_a_file_whose_name_has_a_wildcard_is_itself(cli, saved):
    saved("a?.dat", TREND)
    saved("ab.dat", WINTERS)
    assert cli("a?.dat").out == LISTING
