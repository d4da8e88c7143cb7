"""No damage to a deck may end in a traceback, or put NaN or infinity into an output."""

import json
import os
import random
import re

import pytest
from helpers import DECKS

import deckrun
from deckrun.results.json_output import JsonWriter

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "15"))
SCRAPS = [
    *"0123456789 .-+EDOl,()/'\t\x1b\0é",
    *("    0", "    1", "   -1", "  999", "1E308", "-1E308", "1E-320", "9E99", "     ", "1E160"),
]
FORMAT_SCRAPS = [
    *"(),/'* -TXPH",
    *("F7.0", "E9.2", "G7.1", "D14.3", "I7", "A4", "2", "10", "999999999", "3X", "1H+", "T9", "2P"),
]
EXTREMES = [0, 0, 1, -1, 5, 1e308, -1e308, 1e-308, 5e-324, 1e160, 1e-160, 1e99]


def mutated(rng, deck):
    cards = deck.splitlines()
    for _ in range(rng.randint(1, 3)):
        at = rng.choice([rng.randrange(len(cards)), rng.randrange(min(len(cards), 3))])
        card, scrap, kind = cards[at], rng.choice(SCRAPS), rng.random()
        column = rng.randrange(len(card) + 1)
        if len(scrap) == 5:
            column -= column % 5
        if kind < 0.7:
            cards[at] = card[:column] + scrap + card[column + len(scrap) :]
        elif kind < 0.85:
            cards[at] = card[:column] + scrap * rng.randint(0, 1) + card[column + 1 :]
        elif kind < 0.95:
            cards.insert(rng.randrange(len(cards)), card)
        elif len(cards) > 1:
            del cards[at]
    return "\n".join(cards) + "\n"


def with_extreme_data(rng, deck):
    """Some or all of the data replaced, where they are in fields of seven or eight columns."""
    pool, share = rng.sample(EXTREMES, rng.randint(1, 3)), rng.choice([0.05, 0.5, 1])

    def field(match):
        return f"{rng.choice(pool):.0E}".rjust(len(match[0])) if rng.random() < share else match[0]

    cards = deck.splitlines()
    for index, card in enumerate(cards):
        widths = {len(each) for each in re.findall(r" +\S+", card)}
        if widths in ({7}, {8}):
            cards[index] = re.sub(r" +\S+", field, card)
    return "\n".join(cards) + "\n"


def survives(deck):
    try:
        run = deckrun.run(deck)
    except deckrun.UsageError:
        return
    assert not re.search(r"\b(nan|inf|infinity)\b", run.asa, re.IGNORECASE), deck
    assert run.asa or run.diagnostics or not run.results, deck
    assert all(line.isprintable() for each in run.diagnostics for line in str(each).split("\n"))
    pieces = []
    writer = JsonWriter(pieces.append)
    for result in run.results:
        writer.add(result)
    writer.finish({}, run.diagnostics)
    assert len(json.loads("".join(pieces))["results"]) == len(run.results)


@pytest.mark.parametrize(
    "name",
    [
        *("trend-1977", "trend-smoothing", "trend-formats", "winters-search-given-start"),
        *("winters-long-lead", "seasonal-1", "seasonal-quarterly", "forecast-a-methods"),
        *("forecast-a-options", "smooth-all-methods", "boxjen-seasonal", "stacked-jobs"),
        *("nos-job", "airline-comparison"),
    ],
)
def test_mutated_decks(name):
    rng, deck = random.Random(name), (DECKS / f"{name}.dat").read_text()
    for _ in range(ROUNDS):
        survives(mutated(rng, deck))
        survives(with_extreme_data(rng, deck))


def test_random_format_cards():
    rng = random.Random("formats")
    data = "   1773   1979   2236   2700   3250   3886   4913   6027   7700   9167\n" * 9
    for _ in range(ROUNDS * 25):
        body = "".join(
            each + rng.choice([",", ""]) for each in rng.choices(FORMAT_SCRAPS, k=rng.randint(1, 9))
        )
        survives(f"    7    1    0    0    1    1\n({body}{')' * rng.randint(0, 3)}\n{data}")
