"""No damage to any kind of file may end in a traceback, or in a refusal with no message."""

import io
import os
import random
import zipfile
from functools import cache

import pytest
from cards.test_images import FORMS, WHOLE_JOB, punched
from cards.test_job_control import JOBS
from helpers import BASE, DECKS, PRINTOUTS, WINTERS
from simulated_scans import scanned
from spreadsheet.test_workbooks import ROWS, ods, xls, xlsx, zipped

import deckrun

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "10"))
SCRAPS = [
    *(bytes([each]) for each in b"0159 .,-+E=*'\"()[]/~}$\t\n\r\f\0\x13\xff"),
    *(b"9" * 400, b"E999", b"-1", b"~eor\n", b"/*\n", b"$RUN ", b"MORE ", "１²๑".encode()),
]
PROOF = [DECKS / "smooth-table-10.dat", PRINTOUTS / "smooth-table-10.txt"]
FREE_READ = "READ *SOURCE* NUMDAT=12 NUMVAR=6\n1, 2 3.5 4 5 6\n7 8,9 10 11 1E2\nTREND\nSTOP\n"


def image(kind):
    saved = io.BytesIO()
    scanned(["  1960   .11000000E+03"], dpi=200, inches=1).save(saved, kind)
    return saved.getvalue()


@cache
def listing(deck):
    return deckrun.run(deck).listing.encode()


# By name: the sound file, the command that reads it as `file`, and how dear a round is.
KINDS = {
    **{
        f"job {name}": (lambda job=job: job(BASE).encode(), ["file"], 1)
        for name, job in JOBS.items()
    },
    **{
        name: (lambda form=form: form(list(punched(WHOLE_JOB, "029"))), ["file"], 1)
        for name, form in FORMS.items()
    },
    "records": (lambda: "".join(f"{c:80}" for c in BASE.splitlines()).encode("cp037"), ["file"], 1),
    "free read": (FREE_READ.encode, ["file"], 1),
    "transcript": (PROOF[1].read_bytes, ["proof", PROOF[0], "file", "--report", "r.html"], 1),
    "own listing": (lambda: listing(WINTERS), ["proof", DECKS / "winters-article.dat", "file"], 2),
    "errata": (PROOF[1].with_suffix(".toml").read_bytes, ["proof", *PROOF, "--errata", "file"], 1),
    "recover trend": (lambda: listing(BASE), ["recover", "file"], 2),
    "recover winters": (lambda: listing(WINTERS), ["recover", "file"], 5),
    **{
        write.__name__: (lambda write=write: write(data=ROWS), ["punch", "smooth", "file"], 5)
        for write in (xlsx, xls, ods)
    },
    **{
        kind: (lambda kind=kind: image(kind), ["transcribe", "file"], 10)
        for kind in ("PNG", "JPEG", "TIFF", "PDF")
    },
}


def damaged(rng, content):
    if content.startswith(b"PK") and rng.random() < 0.8:  # or a checksum would stop nearly all
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        name = rng.choice([name for name in members if "sheet" in name or "content" in name])
        return zipped(members | {name: damaged(rng, members[name])})
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(rng.choice([len(content), min(len(content), 200)]) + 1)
        other = rng.randrange(len(content) + 1)
        scrap = rng.choice([rng.choice(SCRAPS), rng.randbytes(1), content[other : other + 90], b""])
        lost = rng.choice([0, 1, len(scrap), len(scrap), 80, 10**9 * (rng.random() < 0.2)])
        content = content[:at] + scrap + content[at + lost :]
    return content


@pytest.mark.parametrize("kind", KINDS)
def test_a_damaged_file_gets_an_answer_or_a_message(cli, saved, kind):
    make, command, cost = KINDS[kind]
    rng, content = random.Random(kind), make()
    for _ in range(max(ROUNDS // cost, 1)):
        saved("file", damaged(rng, content))
        status, out, err = cli(*command)
        assert status in (0, 1, 2)
        assert not status or out or err
