"""No wrong transcript passes, and no harmless change raises an alarm."""

import os
import random

import pytest
from helpers import DECKS, GOLDENS, TREND, WINTERS

import deckrun
from deckrun.verification import proving

from .mutations import HARMLESS, SPELLINGS, WRONG, Copy, Unfit

# For the long mode: PROOF_TRIALS=250 pytest tests/proofreading/test_soundness.py
TRIALS = int(os.environ.get("PROOF_TRIALS", "6"))  # of each kind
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


@pytest.fixture
def runs_are_remembered(monkeypatch):
    """A deck prints the same each time, so one run serves all its proofs."""
    run_deck, runs = proving.run_deck, {}

    def run_once(deck, settings, messages, emit, record_inputs):
        if (key := deck.sha256()) not in runs:
            records, values = [], []
            ran = run_deck(
                deck, settings, messages, emit=records.append, record_inputs=values.extend
            )
            runs[key] = ran, records, values
        ran, records, values = runs[key]
        for each in records:
            emit(each)
        record_inputs(values)
        return ran

    monkeypatch.setattr(proving, "run_deck", run_once)
    monkeypatch.setattr(proving, "_may_be_arithmetic", lambda *_: False)  # it only adds a hint


@pytest.mark.parametrize("deck", sorted(DECKS.glob("*.dat")), ids=lambda path: path.stem)
def test_a_deck_proves_its_own_listing_and_no_other(deck, runs_are_remembered):
    run = deckrun.run(deck)
    assert {path.stem for path in GOLDENS.glob("*.txt") if deckrun.proof(deck, path)} == (
        SAME_LISTING if deck.stem in SAME_LISTING else {deck.stem}
    )
    assert deckrun.proof(deck, run.asa).coverage == 1


@pytest.mark.parametrize("name", ["trend-1977", "winters-article"])
def test_a_stack_truly_contains_each_of_its_jobs(name):
    proof = deckrun.proof(f"{TREND}$RUN WINTERS\n{WINTERS}", GOLDENS / f"{name}.txt")
    assert proof.ok
    assert proof.coverage < 0.8
