"""Each tuning constant is needed: with it a transcript comes out right, and without it wrong."""

from functools import partial
from importlib import import_module

import pytest
from helpers import DECKS, PRINTOUTS

import deckrun

from . import mutations
from .scraps import figures_mispaired, lines_misplaced
from .stages import ROWS, TABLE, trial_of
from .test_align import places
from .test_compare import differences
from .test_soundness import trial

NO_LIMIT = 10**9


def scrap(seed):
    return lambda: not lines_misplaced(seed)


def row(seed):
    return lambda: not figures_mispaired(seed)


def printout(name):
    path = PRINTOUTS / f"{name}.txt"
    return partial(deckrun.proof, DECKS / f"{name}.dat", path, errata=path.with_suffix(".toml"))


def verdict(change, seed):
    return lambda: trial(change, seed)[2].ok == (change in mutations.HARMLESS)


def shared_lines_go_with_the_rows_after_them():
    listing = [*ROWS[20:], *TABLE[:5], *ROWS[5:12], *TABLE[:5], *ROWS[12:15]]
    return places([*TABLE[:5], *(f"{each}0" for each in ROWS[12:15])], listing)[0] == 22


def a_row_of_common_figures_is_found():
    grid = [f"{a}.5 {b}.25 {c}.125" for a in range(8) for b in range(8) for c in range(8)]
    return places([grid[0], f"{grid[300]}0"], grid) == [0, 300]


def a_short_table_may_be_lost_with_the_next_title():
    first = ["TABLE OF SEASONAL MEANS", "MONTH  MEAN", "1 77.25", "2 88.75"]
    return trial_of(["A JOB", "3 4.5", *first, *TABLE], [first[0], *TABLE[1:]]).proof.ok


def word(computed, printed, phrases, is_wrong):
    line = "{} MEAN= 12.3456".format
    return lambda: bool(differences(line(computed), line(printed), phrases.copy)) == is_wrong


# The module, the constant, a value that takes it away, and what then goes wrong.
NEEDS = [
    ("align.candidates", "_FEW_HOLDERS", 0, scrap(13)),
    ("align.candidates", "_KEYS", 1, scrap(177)),
    ("align.candidates", "_MOST_LEAPS", 0, a_row_of_common_figures_is_found),
    ("align.anchors", "_FEW_HOLDERS", 0, scrap(431)),
    ("align.anchors", "_NEAR", NO_LIMIT, shared_lines_go_with_the_rows_after_them),
    ("align.anchors", "_SHORTEST", 1, printout("seasonal-7")),
    ("align.anchors", "_SURELY_RIGHT", 0, shared_lines_go_with_the_rows_after_them),
    ("align.score", "_CONVINCING", 0, scrap(319)),
    ("align.score", "_LABEL_WEIGHT", 0, printout("seasonal-2")),
    ("align.score", "_LEAST_SHARE", 0, scrap(492)),
    ("align.score", "_LEAST_SIMILARITY", 2, printout("seasonal-7")),
    ("align.score", "_POINT_WEIGHT", 0, scrap(89)),
    ("align.score", "_UNCOPIED_COST", 0, scrap(336)),
    ("align.score", "_UNFOUND_COST", 0, scrap(427)),
    ("align.score", "_WORD_WEIGHT", NO_LIMIT, scrap(147)),
    ("align.search", "_BEAM_DEPTH", 0, scrap(99)),
    ("align.search", "_BEAM_WIDTH", 1, scrap(99)),
    ("align.search", "_MOST_BACK_COST", NO_LIMIT, scrap(99)),
    ("align.search", "_MOST_SKIP_COST", NO_LIMIT, scrap(43)),
    ("align.search", "_PAGE_COST", NO_LIMIT, scrap(112)),
    ("align.search", "_REPEAT_COST", 0, scrap(99)),
    ("align.search", "_SKIP_COST", 0, scrap(43)),
    ("align.search", "_UNPLACED_COST", 0, scrap(76)),
    ("align.settle", "_LEAST_WEIGHT_ALONE", 0, scrap(11)),
    ("align.settle", "_LONGEST_GAP", 2, scrap(309)),
    ("align.settle", "_REACH", 0, verdict(mutations.dropped_rows, 162)),
    ("compare.figures", "_BARE_ZERO", 0, row(304)),
    ("compare.figures", "_EXTRA", 0, row(35)),
    ("compare.figures", "_PASS_OVER", 0, row(30)),
    ("compare.figures", "_PER_CHARACTER", 0, printout("seasonal-1")),
    ("compare.figures", "_WRONG", 0, printout("seasonal-1")),
    ("compare.headings", "_CLEARLY_CLOSER", 0, printout("seasonal-1")),
    ("compare.headings", "_LEGIBLE", 0, verdict(mutations.page_headers, 4)),
    ("compare.lines", "_MOST_JOINED_LINES", 1, printout("seasonal-2")),
    ("compare.words", "_GARBLED", 1, word("LINEAR", "LINEAL", [], False)),
    ("compare.words", "_RESPELLED", 0.5, word("SEASONAL", "REGIONAL", ["REGIONAL"], True)),
    ("compare.misplacement", "_FEW_LOST", 0, a_short_table_may_be_lost_with_the_next_title),
    ("compare.misplacement", "_LONGEST_STRAY", 0, verdict(mutations.rows_of_two_tables, 0)),
    ("compare.misplacement", "_LOOK_BACK", 1, verdict(mutations.headings, 8)),
]


@pytest.mark.parametrize(
    ("module", "name", "value", "is_right"), NEEDS, ids=[f"{each[0]}.{each[1]}" for each in NEEDS]
)
def test_a_constant_is_needed(monkeypatch, module, name, value, is_right):
    assert is_right()
    monkeypatch.setattr(import_module(f"deckrun.proofreading.{module}"), name, value)
    assert not is_right()
