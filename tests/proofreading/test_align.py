"""Stage 2: which line of the listing each line of the transcript stands for."""

import pytest

from deckrun.proofreading.align.candidates import NOWHERE
from deckrun.proofreading.align.search import align

from .stages import ROWS, TABLE, listing_of, transcript_of


def places(lines, listing=TABLE):
    return align(transcript_of(lines), listing_of(listing), 0, {}).positions.tolist()


@pytest.mark.parametrize(
    "wanted", [range(32), range(9, 14), [*range(20, 30), *range(2, 12)], [4, 5, 5, 6], [3, 30, 4]]
)
def test_excerpts_pages_and_repeats(wanted):
    assert places([TABLE[k] for k in wanted]) == list(wanted)


def test_only_a_copy_is_exact():
    lines = [TABLE[2], TABLE[3].replace("8.0000", "8.0"), TABLE[4].replace(" ", "\t")]
    assert align(transcript_of(lines), listing_of(TABLE), 0, {}).exact.tolist() == [1, 0, 1]


@pytest.mark.parametrize("at", [0, 2, 4])
def test_a_row_that_is_all_wrong_goes_beside_its_neighbour(at):
    lines = TABLE[10:15]
    lines[at] = "7777 888.8 99.9999 7.7777"
    assert places(lines) == list(range(10, 15))


@pytest.mark.parametrize("line", ["- 35 -", "77.777 88.888", "A LINE OF SOME OTHER PAPER"])
def test_a_foreign_line_has_no_place(line):
    assert places([*TABLE[2:5], line, *TABLE[5:8]]) == [2, 3, 4, NOWHERE, 5, 6, 7]


def test_lines_that_two_tables_share_go_with_the_rows_after_them():
    listing = [*ROWS[20:], *TABLE[:5], *ROWS[5:12], *TABLE[:5], *ROWS[12:15]]
    assert places([*TABLE[:5], *(f"{each}0" for each in ROWS[12:15])], listing)[0] == 22


def test_a_row_of_common_figures_is_found():
    grid = [f"{a}.5 {b}.25 {c}.125" for a in range(8) for b in range(8) for c in range(8)]
    assert places([grid[0], f"{grid[300]}0"], grid) == [0, 300]
