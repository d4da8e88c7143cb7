"""Seeded scraps of a listing, badly damaged, in which each line's true place is known."""

import random
import re
from functools import cache

from helpers import DECKS

import deckrun
from deckrun.proofreading.align.candidates import NOWHERE
from deckrun.proofreading.align.search import align
from deckrun.proofreading.compare.figures import Pairing
from deckrun.proofreading.read.listing import Listing
from deckrun.proofreading.read.tokens import TranscriptLine

from .mutations import FIGURE, HEADERS, is_row
from .stages import transcript_of

NAMES = [
    "trend-1977",
    "winters-search",
    "seasonal-1",
    "seasonal-6",
    "stacked-jobs",
    "smooth-table-10",
]
FOREIGN = [
    *HEADERS,
    "1 2",
    "12 1977",
    "the observed value of the trend in 1960",
    "3 0.5 77.25 9.125",
]


@cache
def listing_of(name):
    return Listing([deckrun.run(DECKS / f"{name}.dat").asa])


def damaged(rng, text, rate):
    def figure(match):
        if rng.random() < rate / 2:
            return ""
        if rng.random() > rate:
            return match[0]
        at = rng.choice([k for k, char in enumerate(match[0]) if char.isdigit()])
        return match[0][:at] + str((int(match[0][at]) + 3) % 10) + match[0][at + 1 :]

    text = (
        re.sub("[A-Z]{4,}", lambda w: w[0][:-1] + "~" * (rng.random() < rate) or w[0], text)
        if rng.random() < rate
        else text
    )
    return FIGURE.sub(figure, text)


def lines_misplaced(seed):
    rng = random.Random(seed)
    listing, rate = listing_of(rng.choice(NAMES)), rng.choice([0, 0.1, 0.3, 0.5])
    lines, truth, at = [], [], rng.randrange(len(listing))
    for _ in range(rng.randint(3, 14)):
        if rng.random() < 0.08:
            lines.append(rng.choice(FOREIGN))
            truth.append(None)
            continue
        jumps = rng.random() < 0.12
        at = (
            rng.randrange(len(listing)) if jumps else at + rng.choice([0, 2, 5, *[1] * 12])
        ) % len(listing)
        text = damaged(rng, listing.text(at), rate)
        if re.search("[0-9]|[A-Z]{3}", text):
            lines.append("\f" * (jumps and rng.random() < 0.5) + text)
            truth.append(listing.text(at).split())
    places = align(transcript_of(lines), listing, 0, {}).positions.tolist()
    found = [None if each == NOWHERE else listing.text(each).split() for each in places]
    return sum(ours != theirs for ours, theirs in zip(found, truth, strict=True))


def figures_mispaired(seed):
    rng = random.Random(seed)
    listing = listing_of(rng.choice(NAMES))
    other = listing.line(rng.choice([k for k in range(len(listing)) if is_row(listing.text(k))]))
    kept = [each.text for each in other.figures if not each.in_word and rng.random() < 0.8]
    printed = [damaged(rng, each, 0.3) or each for each in kept]
    printed = [
        re.sub(r"(\.\d+)(\d)$", r"\1 \2", each) if rng.random() < 0.3 else each for each in printed
    ]
    cells = Pairing(TranscriptLine(1, " ".join(printed)), other, 0).cells()
    return int([cell.computed for cell in cells] != kept)
