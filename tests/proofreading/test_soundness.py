"""No wrong transcript passes, and no harmless change raises an alarm."""

import os
import random

import pytest
from helpers import DECKS, GOLDENS, LONG, TREND, WINTERS

import deckrun

from .mutations import HARMLESS, SPELLINGS, WRONG, Copy, Unfit

# For the long mode: PROOF_TRIALS=250 pytest tests/proofreading/test_soundness.py
TRIALS = int(os.environ.get("PROOF_TRIALS", "3"))  # of each kind
NAMES = [
    *("trend-1977", "trend-smoothing", "trend-dropped-points", "trend-logistic"),
    *("winters-article", "winters-search", "winters-given-start", "winters-long-lead"),
    *("seasonal-1", "seasonal-6", "seasonal-monthly", "seasonal-quarterly"),
    *("smooth-all-methods", "smooth-table-10", "smooth-table-11", "smooth-table-12"),
    *("forecast-a-sample", "forecast-a-methods", "boxjen-sunspots", "boxjen-seasonal"),
    *("cdc-line", "ibm-seasons"),  # compiled
]


def trial(change, seed):
    rng = random.Random(f"{change.__name__} {seed}")
    while True:
        copy = Copy(name := rng.choice(NAMES))
        try:
            change(rng, copy)
        except Unfit:
            continue
        spelling = rng.choice(list(SPELLINGS))
        text = SPELLINGS[spelling]("\n".join(copy.lines) + "\n")
        return f"seed {seed}, {name}, {spelling}", text, deckrun.proof(copy.deck, text)


@pytest.mark.parametrize("change", WRONG, ids=lambda change: change.__name__)
def test_no_false_pass(change):
    trials = (trial(change, seed) for seed in range(TRIALS))
    assert [title for title, _, proof in trials if proof.ok] == []


@pytest.mark.parametrize("change", HARMLESS, ids=lambda change: change.__name__)
def test_no_false_alarm(change):
    trials = (trial(change, seed) for seed in range(TRIALS))
    assert [(title, proof.summary) for title, _, proof in trials if not proof.ok] == []


# The one is the other inside control cards. No other listing holds all of another's figures.
SAME_LISTING = {"trend-1977", "nos-job"}


EVERY_DECK = sorted(DECKS.glob("*.dat"))
SAMPLE = random.Random(0).sample(EVERY_DECK, 12)


@pytest.mark.parametrize("deck", EVERY_DECK if LONG else SAMPLE, ids=lambda path: path.stem)
def test_a_deck_proves_its_own_listing_and_no_other(deck):
    own = SAME_LISTING if deck.stem in SAME_LISTING else {deck.stem}
    others = sorted({path.stem for path in GOLDENS.glob("*.txt")} - own)
    if not LONG:
        # The closest rival is another deck for the same program.
        alike = [name for name in others if name[:3] == deck.stem[:3]]
        others = [random.Random(deck.stem).choice(alike or others)]
    proofs = {name: deckrun.proof(deck, GOLDENS / f"{name}.txt") for name in (*own, *others)}
    assert {name for name in proofs if proofs[name]} == own
    assert deckrun.proof(deck, deckrun.run(deck).asa).coverage == 1


@pytest.mark.parametrize("name", ["trend-1977", "winters-article"])
def test_a_stack_truly_contains_each_of_its_jobs(name):
    proof = deckrun.proof(f"{TREND}$RUN WINTERS\n{WINTERS}", GOLDENS / f"{name}.txt")
    assert proof.ok
    assert proof.coverage < 0.8
