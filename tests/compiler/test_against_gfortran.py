"""The expected output here is gfortran 12's, recorded by tests/gfortran_peer.py."""

import json

import pytest
from gfortran_peer import DIGESTS, PROGRAMS, data_of, digest
from helpers import LONG
from random_programs import COUNT, random_program

import deckrun

each_program = pytest.mark.parametrize(
    "program", sorted(PROGRAMS.glob("*.f")), ids=lambda path: path.stem
)


@each_program
def test_a_program_prints_what_gfortran_printed(program, tier):
    run = deckrun.run(data_of(program), fortran=program)
    assert (run.ok, run.asa) == (True, program.with_suffix(".asa").read_text())


def test_random_programs_print_what_gfortran_printed(tier):
    seeds = range(COUNT if LONG else 20 if tier == "as tried" else 3)
    ours = [digest(deckrun.run(random_program(seed)).asa) for seed in seeds]
    assert ours == json.loads(DIGESTS.read_text())[: len(seeds)]


def test_the_cdc_takes_the_same_turns():
    program = PROGRAMS / "control.f"
    words = deckrun.run("", fortran=program, machine="cdc").asa.split()
    assert words == program.with_suffix(".asa").read_text().split()
