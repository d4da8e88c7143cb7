"""The digests are of listings printed by the restored Fortran, never by deckrun."""

import json

import pytest
from benchmark import grid_deck
from helpers import LONG
from peer import DIGESTS, bundled, digest
from random_decks import random_decks

import deckrun

EXPECTED = json.loads(DIGESTS.read_text())


@pytest.mark.parametrize("deck", bundled("trend") + bundled("winters"), ids=lambda path: path.stem)
def test_bundled_deck_prints_what_the_fortran_printed(deck):
    assert digest(deckrun.run(deck).asa) == EXPECTED[deck.stem]


@pytest.mark.parametrize("program", ["trend", "winters"])
def test_random_decks_print_what_the_fortran_printed(program):
    digests = EXPECTED[program] if LONG else EXPECTED[program][:80]
    for (deck, run), expected in zip(random_decks(program, len(digests)), digests, strict=True):
        assert digest(run.asa) == expected, deck
        assert deckrun.run(deck).results[0].program == program, deck


def test_the_million_row_grid_prints_what_the_fortran_printed():
    assert digest(deckrun.run(grid_deck()).asa) == EXPECTED["grid"]
