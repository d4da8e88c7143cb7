"""Whatever is done to a source, the run ends with a listing or a message."""

import os
import random
from pathlib import Path

import pytest
from gfortran_peer import PROGRAMS, data_of
from helpers import DECKS

import deckrun

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 12))
SEEDS = sorted(Path(__file__).with_name("fuzz_seeds").iterdir())
BUNDLED = ("cdc-line", "ibm-seasons", "calcomp-fit")
JOBS = {path.stem: path.read_text() + data_of(path) for path in sorted(PROGRAMS.glob("*.f"))}
JOBS |= {name: (DECKS / f"{name}.dat").read_text() for name in BUNDLED}
JOBS |= {path.stem: path.read_text() for path in SEEDS}
PIECES = [*"()=,*/+-.'$&0129AHIX ", "**", "999999", "1.E38", "(1)", ".EQ.", "-1", "2HAB", ".TRUE."]


def mutated(text, rng):
    cards = text.splitlines()
    for _ in range(rng.choice([1, 1, 2, 4])):
        at, other = rng.randrange(len(cards)), rng.choice(cards)
        card, column = cards[at], rng.randrange(len(cards[at]) + 1)
        words = [word for word in other.replace("(", " ").replace(",", " ").split() if word] or [
            "X"
        ]
        mine = rng.choice(card.replace("(", " ").replace(",", " ").split() or [" "])
        cards[at : at + 1] = rng.choice(
            [
                [],
                [other, card],
                [card[:column] + rng.choice(PIECES) + card[column + rng.randint(0, 2) :]],
                [card.replace(mine, rng.choice(words), 1)],
                [card.replace(rng.choice("123456789"), rng.choice(["0", "-1", "99999", "I"]), 1)],
                [card.replace(rng.choice("IJKNXDZ"), rng.choice("IJKNXDZLA"), 1)],
            ]
        )
    return "\n".join(cards) + "\n"


@pytest.mark.parametrize("path", SEEDS, ids=lambda path: path.stem)
def test_a_seed_runs_until_it_is_mutated(path):
    run = deckrun.run(path.read_text(), program="fortran")
    assert run.ok, [str(each) for each in run.diagnostics]


@pytest.mark.parametrize("name", JOBS)
def test_mutated_source_never_escapes_lint(name, cli, saved):
    rng = random.Random(name + os.environ.get("FUZZ_SEED", ""))
    statuses = {cli("lint", saved("job.f", mutated(JOBS[name], rng))).status for _ in range(ROUNDS)}
    assert 1 in statuses
    assert statuses <= {0, 1}


@pytest.mark.parametrize("name", JOBS)
def test_mutated_source_never_escapes(name, tier):
    rng, outcomes = random.Random(name + os.environ.get("FUZZ_SEED", "")), set()
    for _ in range(ROUNDS if tier == "as tried" else ROUNDS // 3):
        machine = rng.choice([None, None, None, "cdc", "ibm360", "ibm7094"])
        deck = mutated(JOBS[name], rng)
        try:
            outcomes.add(deckrun.run(deck, program="fortran", machine=machine, time_limit=0.1).ok)
        except Exception as error:
            error.add_note(f"on {machine}:\n{deck}")
            raise
    assert False in outcomes
