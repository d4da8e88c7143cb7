"""Stage 1: what a file has done to a printout, and which of its lines are a system's."""

import pytest

from deckrun.proofreading.read.furniture import looks_like_results
from deckrun.proofreading.read.paper import Paper
from deckrun.proofreading.read.system import blank_system_lines
from deckrun.proofreading.read.tokens import TranscriptLine, number

from .mutations import BEFORE_A_JOB, DAYFILE

WIDE = [f" {k:5}" + "".join(f"{k / 7 + j:14.5E}" for j in range(8)) for k in range(1, 9)]


def as_printed(lines):
    paper = Paper()
    return [line.rstrip() for block in paper.as_printed(lines) for line in block], paper


def test_carriage_control_is_found_before_figures_and_among_a_dayfile():
    lines, _ = as_printed(["1 TITLE", *["0     .5E+01"] * 9, " 11.26.10.UECP,  199.056SECS."])
    assert lines[:2] == ["\f TITLE", "     .5E+01"]


def test_a_column_of_flags_is_no_carriage_control():
    table = [" FLAG  VALUE", "0   1.5", "1   2.5", "0   3.5"]
    assert as_printed(table)[0] == table


def test_a_minus_and_a_stray_line_keep_their_first_character():
    lines, paper = as_printed(["1TITLE", *[" 1.00"] * 60, "-1.00-1.00", "4.78"])
    assert (lines[-2:], paper.shows_column_one) == (["-1.00-1.00", "4.78"], True)


def test_cards_are_unfolded_and_keep_their_line_numbers():
    shifted = [f" {line}" for line in ["1TITLE", "0HEADING", *WIDE]]
    cards = [part for line in shifted for part in filter(None, (line[:80], line[80:]))]
    lines, _ = as_printed(cards)
    assert len(lines) == len(cards)
    assert list(filter(None, lines)) == ["\fTITLE", "HEADING", *(line[1:] for line in WIDE)]


def test_sequence_numbers_go_and_so_does_what_column_72_has_cut():
    cards = [f"{line[:72]:72}{10 * k:8}" for k, line in enumerate([" TITLE", *WIDE], 1)]
    lines, paper = as_printed(cards)
    assert [line.split() for line in lines[1:]] == [line.split()[:5] for line in WIDE]
    assert list(paper.left_out.values()) == [9, 8]


def test_a_tables_last_column_is_no_sequence_number():
    table = [f"{' VALUE':72}    YEAR", *(f"{k / 7:72.4f}{1970 + k:8}" for k in range(9))]
    assert as_printed(table)[0] == table


@pytest.mark.parametrize("text", [*BEFORE_A_JOB, DAYFILE])
def test_every_line_of_a_system_is_known(text):
    lines = text.split("\n")
    blank_system_lines(lines)
    assert "".join(lines).strip() == ""


@pytest.mark.parametrize(
    "line", [" X = 3.75", " 11.26.10.5 4.2", "   1  163.0000  191.9822", " FTN 4.6 MEAN 12.3456"]
)
@pytest.mark.parametrize("above", [*BEFORE_A_JOB, DAYFILE])
def test_a_result_below_them_stays(above, line):
    lines = [*above.split("\n"), line]
    blank_system_lines(lines)
    assert lines[-1] == line


def test_a_system_line_leaves_its_new_page_behind():
    lines = ["A 1.5", "\fFTN 4.6+428   77/03/14. 10.22.31   PAGE 1", "B 2.5"]
    blank_system_lines(lines)
    assert lines == ["A 1.5", "\f", "B 2.5"]


@pytest.mark.parametrize(
    ("text", "is_result"),
    [
        *[(text, False) for text in ("Table 4.6 (continued)", "Vol. 6, pp. 35-48", "= 35 =")],
        *[(text, True) for text in ("LEVEL 98765.4321", "TABLE 98765.4321", "P 0.95", "N = 35")],
    ],
)
def test_a_reference_is_told_from_a_result(text, is_result):
    assert looks_like_results(TranscriptLine(1, text), ()) == is_result


def test_a_zero_agrees_with_nothing_large():
    assert number(".00000000E+99") is None
    assert number("0.").agrees(0.3, 0)
