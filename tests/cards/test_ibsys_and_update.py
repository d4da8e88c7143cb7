"""The cards that lie between the routines of an IBSYS job, and those of CDC's UPDATE."""

import pytest
from helpers import only, said, source

import deckrun

MAIN = "$IBFTC FIRST\n" + source("CALL ECHO", "STOP", "END")
ECHO = "$IBFTC SECOND\n" + source(
    "SUBROUTINE ECHO", "READ(5,1) K", "WRITE(6,1) K", "1 FORMAT(I3)", "RETURN", "END"
)
USES_BOX = (
    source("PROGRAM TOP(OUTPUT)") + "{call}\n" + source("V(2)=8.", "PRINT *,INT(V(2))", "END")
)
BOX = source("COMMON /BOX/ V(2)")


@pytest.mark.parametrize(
    ("between", "warnings"),
    [
        ("$IBMAP CLOCK\n       ENTRY   CLOCK\nCLOCK  TRA     1,4\n       END\n", 1),
        ("XX9-XX9-0000000000\n$ORIGIN        ONE\n", 1),
        ("$ORIGIN        ONE\n$INCLUDE       ECHO\n", 0),
    ],
)
def test_an_ibsys_job_goes_on_past_what_is_not_fortran(between, warnings):
    for deck in (MAIN + between + ECHO, MAIN + ECHO + between):
        run = deckrun.run(deck + "$DATA\n 12\n")
        assert (run.ok, run.listing.split(), len(said(run, "warning"))) == (True, ["12"], warnings)


def test_ibsys_data_need_no_data_card_and_two_jobs_stay_two():
    assert deckrun.run(MAIN + ECHO + "$ORIGIN  A\n 12\n").listing.split() == ["12"]
    assert deckrun.run(f"{MAIN}{ECHO}$DATA\n 12\n{MAIN}{ECHO}$DATA\n 13\n").listing.split() == [
        "12",
        "13",
    ]


@pytest.mark.parametrize(
    ("common", "deck", "call"), [("*COMDECK", "*DECK", "*CALL"), ("*CD", "*DK", "*CA")]
)
def test_a_common_deck_takes_the_place_of_its_call(common, deck, call):
    box, top = f"{common} BOX\n{BOX}", f"{deck} TOP\n" + USES_BOX.format(call=f"{call} BOX")
    for cards in (box + top, top + box):
        assert deckrun.run(cards).listing.split() == ["8"]


@pytest.mark.parametrize(
    ("cards", "words"),
    [
        ("*DECK TOP\n" + USES_BOX.format(call="*CALL BOX"), "no *COMDECK BOX"),
        (
            "*COMDECK BOX\n*CALL BOX\n*DECK TOP\n" + USES_BOX.format(call="*CALL BOX"),
            "calls itself",
        ),
        ("*IDENT FIX\n*D TOP.3\n" + source("V(2)=9."), "correction set"),
        (
            USES_BOX.format(call=BOX) + "*IDENT FIX\n*I TOP.3\n" + source("V(2)=9."),
            "correction set",
        ),
    ],
)
def test_what_update_would_have_changed_is_refused(cards, words):
    assert words in only(deckrun.run(cards), "error").message
