"""No run destroys a file, or leaves one behind."""

import os
import signal
import sys
import time
from pathlib import Path

import pytest
from benchmark import grid_deck
from helpers import TREND, launch, posix, started

import deckrun

DATA = "".join(f"{100 + 3 * k:8}\n" for k in range(24))
LISTING = deckrun.run(TREND).listing.encode()
linux = pytest.mark.skipif(sys.platform != "linux", reason="finds the workers in /proc")


def reading(name):
    return f"READ {name} NUMDAT=24 FMT='(F8.0)'\nTREND\n"


@pytest.mark.parametrize(
    ("data", "arguments"),
    [
        ("sales.txt", "sales.dat -o ."),
        ("sales.csv", "sales.dat -o sales.csv"),
        ("sales.svg", "sales.dat --plot sales.svg"),
        ("first.txt", "first.dat sales.dat -o ."),
        ("first.txt", "first.dat sales.dat -o . --jobs 2"),
        ("sales.txt", "check . . --update"),
        ("first.txt", "check . . --update"),
        ("sales.txt", "check sales.dat sales.txt --update"),
    ],
)
@pytest.mark.parametrize("before", ["", "$RUN FORECAST.A\nMISTYPED\n"], ids=["good", "bad"])
def test_no_output_replaces_a_data_file(cli, saved, data, arguments, before):
    saved("first.dat", TREND)
    saved("sales.dat", before + reading(data))
    file = saved(data, DATA)
    status, _, err = cli(*arguments.split())
    assert (status, file.read_text()) == (2, DATA)
    assert "sales.dat reads" in err


def test_nor_when_the_deck_comes_through_a_pipe(saved, tmp_path):
    file = saved("sales.txt", DATA)
    done = launch("-", "-o", "sales.txt", input=reading("sales.txt").encode(), cwd=tmp_path)
    assert (done.returncode, file.read_text()) == (2, DATA)


def test_an_old_listing_beside_the_data_is_replaced(cli, saved):
    saved("data.txt", DATA)
    old = saved("sales.txt", "old")
    assert cli(saved("sales.dat", reading("data.txt")), "-o", ".").status == 0
    assert "Forecast A" in old.read_text()


@posix
@pytest.mark.parametrize("output", [[], ["-o", "/dev/stdout"]])
def test_a_listing_is_not_appended_to_its_own_deck(saved, output):
    deck = saved("job.dat", TREND)
    with deck.open("ab") as stream:
        assert launch(deck, *output, stdout=stream).returncode == 2
    assert deck.read_text() == TREND


@posix
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "link"])
def test_a_stream_is_written_through(saved, tmp_path, name):
    deck, log = saved("job.dat", TREND), saved("log", "before\n")
    (tmp_path / "link").symlink_to("/dev/stdout")
    with log.open("ab") as stream:
        assert launch(deck, "-o", name, stdout=stream, cwd=tmp_path).returncode == 0
        stream.write(b"after\n")
    assert log.read_bytes() == b"before\n" + LISTING + b"after\n"


def test_a_write_protected_file_is_not_replaced(cli, saved, monkeypatch):
    deck, old = saved("job.dat", TREND), saved("old.txt", "old")
    monkeypatch.setattr(os, "access", lambda *_: False)  # root may write to anything
    assert (cli(deck, "-o", old).status, old.read_text()) == (2, "old")


def wait_for_drafts(folder, count):
    deadline = time.monotonic() + 60
    while len(list(folder.glob(".deckrun-*"))) < count:
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture
def slow_decks(saved):
    return [saved(f"slow-{k}.dat", grid_deck(".001.001 .99")) for k in (1, 2)]


@linux
def test_a_killed_worker_is_named_and_the_other_decks_finish(saved, tmp_path, slow_decks):
    out = tmp_path / "out"
    with started(*slow_decks, saved("quick.dat", TREND), "-o", out, "--jobs", 2) as process:
        wait_for_drafts(out, 2)
        for child in Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split():
            os.kill(int(child), signal.SIGKILL)
        try:
            err = process.communicate(timeout=30)[1].decode()
        finally:
            process.kill()
    assert process.returncode == 1
    assert all(f"{deck}: error: its process was killed by SIGKILL" in err for deck in slow_decks)
    assert {path.name: path.read_bytes() for path in out.iterdir()} == {"quick.txt": LISTING}


@posix
@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(("send", "name"), [("kill", "TERM"), ("killpg", "TERM"), ("kill", "HUP")])
def test_termination_leaves_nothing(tmp_path, slow_decks, jobs, send, name):
    out, number = tmp_path / "out", getattr(signal, f"SIG{name}")
    options = {
        "start_new_session": True,
        "preexec_fn": lambda: signal.signal(number, signal.SIG_DFL),
    }
    with started(*slow_decks, "-o", out, "--jobs", jobs, **options) as process:
        wait_for_drafts(out, jobs)
        getattr(os, send)(process.pid, number)
        assert process.communicate(timeout=30)[1] == b""
    assert (process.returncode, list(out.iterdir())) == (128 + number, [])


@posix
def test_workers_do_not_outlive_a_killed_parent(tmp_path, slow_decks):
    out = tmp_path / "out"
    with started(*slow_decks, "-o", out, "--jobs", 2) as process:
        wait_for_drafts(out, 2)
        process.kill()
        assert process.communicate(timeout=30)[1] == b""  # the pipe ends with the last worker
    assert list(out.iterdir()) == []
