"""`transcribe --source`, on a simulated page and on glyphs whose candidates are set by the test."""

import re

import numpy as np
import pytest
from helpers import source
from simulated_scans import TYPEFACES, encoded, grey

from deckrun.diagnostics import Messages
from deckrun.scan.glyphs import CHARACTERS, Glyphs
from deckrun.transcription.reading import read_source

CARDS = source(
    "DIMENSION Y(12,3)",
    "DO 20 J=1,3",
    "Y(1,J)=78.5",
    "IF (Y(1,J)) 20,20,30",
    "20 CONTINUE",
    "30 STOP",
    "END",
).splitlines()
# For a character as the recogniser read it, its second candidate.
SECOND = {"0": "O", "O": "0", "1": "T", ".": ",", "=": "-", "H": "W", "8": "3"}


class Page(Glyphs):
    def __init__(self, lines, margin=3):
        found = [
            (row, k, char)
            for row, line in enumerate(lines)
            for k, char in enumerate(line)
            if char != " "
        ]
        self.rows = np.array([row for row, _, _ in found])
        self.places = np.array([k + margin + 0.3 for _, k, _ in found])
        self.costs = np.full((len(found), len(CHARACTERS)), 30.0)
        for costs, (_, _, char) in zip(self.costs, found, strict=True):
            costs[CHARACTERS.index(SECOND.get(char, char))] = 3 if char in "H8" else 8
            costs[CHARACTERS.index(char)] = 0

    def learn(self, known):
        return


def read(*lines):
    messages = Messages("scan")
    cards = read_source([Page(lines)], "draft.f", messages)
    return cards, [each for each in messages.diagnostics() if each.severity == "warning"]


@pytest.mark.parametrize(
    ("seen", "meant"),
    [("GO 1O 20", "GO TO 20"), ("D0 20 J=2.N", "DO 20 J=2,N"), ("X=Y(J=1)", "X=Y(J-1)")],
)
def test_the_language_chooses_among_the_candidates(seen, meant):
    assert read(*CARDS, f"      {seen}")[0][-1] == f"      {meant}"


def test_no_character_is_invented():
    cards, warnings = read(*CARDS, "      GO XO 20")
    assert cards[-1] == "      GO XO 20"
    assert (warnings[-1].card, "no likely reading" in warnings[-1].message) == (8, True)


def test_a_familiar_name_is_preferred_and_a_close_call_gives_both_readings():
    cards, warnings = read(*source("XW=2", "Z=XW", "Y=XW+Z", "Z=XH", "Y=48").splitlines())
    assert cards[3:] == ["      Z=XW", "      Y=48"]
    assert (warnings[-1].card, warnings[-1].message) == (5, "doubtful: it may be Y=43")


def test_a_compilers_numbers_are_dropped_and_a_gap_in_the_sequence_is_told():
    numbers = [10, 20, 30, 50, 60, 70, 80]
    cards = [f"{card:72}FIT{number:5}" for card, number in zip(CARDS, numbers, strict=True)]
    found, warnings = read(
        "FIT PAGE 2", *(f"ISN 000{k}  {card}" for k, card in enumerate(cards)), "44"
    )
    assert found == cards
    assert [each.card for each in warnings if "from 30 to 50" in each.message] == [4]


def test_a_page_is_read_to_its_cards_and_plain_reading_keeps_its_commas(cli, saved):
    scan = saved("page.png", encoded("PNG", grey([*(f"    {card}" for card in CARDS), "", "7"])))
    assert cli("transcribe", "--source", scan).out.splitlines() == CARDS
    assert "20,20,30" in cli("transcribe", scan).out


@pytest.mark.parametrize("typeface", TYPEFACES)
def test_commas_and_points_are_told_apart_in_each_typeface(typeface, cli, saved):
    lines = ["      GO TO (10,25,30), K", "      X=12.25+Y(14,3)", "      DO 25 J=1,12   1,773"]
    scan = saved("page.png", encoded("PNG", grey(lines, typeface, dpi=300)))
    assert re.findall(r"\d([.,])\d", cli("transcribe", scan).out) == [*",,.,,,"]
