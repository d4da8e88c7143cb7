"""Record what gfortran prints, for the compiler's tests to be held to. The tests never run this.

python tests/gfortran_peer.py            the programs in tests/compiler/programs, and the seeds
python tests/gfortran_peer.py FIRST LAST compare those seeds' random programs, and record nothing
"""

import hashlib
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from random_programs import COUNT, random_program

import deckrun

PROGRAMS = Path(__file__).with_name("compiler") / "programs"
DIGESTS = PROGRAMS.with_name("gfortran_digests.json")
# Static storage that starts at zero, with no padding; no fused operation; no minus before zero.
FLAGS = [
    *("-std=legacy", "-w", "-O0", "-fno-automatic", "-finit-local-zero", "-fno-align-commons"),
    *("-ffp-contract=off", "-fno-sign-zero"),
]


def digest(listing):
    return hashlib.sha256(listing.encode()).hexdigest()[:16]


def data_of(program):
    data = program.with_suffix(".data")
    return data.read_text() if data.exists() else ""


def under_gfortran(source, data=""):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.f").write_text(source)
        subprocess.run(["gfortran", *FLAGS, "job.f", "-o", "job"], cwd=folder, check=True)
        cards = "".join(card.ljust(80) + "\n" for card in data.splitlines())
        done = subprocess.run(
            ["./job"],
            cwd=folder,
            input=cards,
            stdout=subprocess.PIPE,
            text=True,
            check=True,
            timeout=60,
        )
    return "".join(line.rstrip(" ") + "\n" for line in done.stdout.splitlines())


def record():
    for program in sorted(PROGRAMS.glob("*.f")):
        program.with_suffix(".asa").write_text(
            under_gfortran(program.read_text(), data_of(program))
        )
    digests = [digest(under_gfortran(random_program(seed))) for seed in range(COUNT)]
    DIGESTS.write_text(json.dumps(digests, indent=0) + "\n")


def compare(seeds):
    differing = [
        seed
        for seed in seeds
        if deckrun.run(source := random_program(seed)).asa != under_gfortran(source)
    ]
    print(f"{len(seeds) - len(differing)} of {len(seeds)} agree; the others: {differing}")


if __name__ == "__main__":
    compare(range(*map(int, sys.argv[1:]))) if sys.argv[1:] else record()
