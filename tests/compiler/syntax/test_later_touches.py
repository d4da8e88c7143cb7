"""The few FORTRAN 77 statements that surviving copies were given, and the dialects refused."""

import pytest
from helpers import only, printed, run_source, said, source

import deckrun

COUNT_TURNS = ("N=0", "K=0", "DO 1 I=1,N", "1 K=K+1", "PRINT *,K")


@pytest.mark.parametrize(
    "touch",
    ["SAVE", "PARAMETER (M=1)", "OPEN(8)", "CLOSE(8)", "IF(1.GT.2) THEN;END IF", "J=NINT(.2)"],
)
def test_a_later_touch_makes_a_loop_run_no_times_and_a_note_says_so(tier, touch):
    run = run_source(*touch.split(";"), *COUNT_TURNS)
    assert run.listing.split() == ["0"]
    assert sum("runs no times" in each.message for each in said(run, "note")) == 1


def test_fortran_iv_notes_a_forced_turn_once(tier):
    run = run_source(*COUNT_TURNS, "DO 2 I=5,N", "2 CONTINUE")
    assert run.listing.split() == ["1"]
    assert [each.card for each in said(run, "note") if "FORTRAN 77" in each.message] == [3]
    ordinary = run_source("N=1", *COUNT_TURNS[1:])
    assert not any("FORTRAN 77" in each.message for each in ordinary.diagnostics)


@pytest.mark.parametrize("machine", ["ieee", "cdc", "ibm360"])
def test_the_touches_work_together(tier, machine):
    assert printed(
        *("PARAMETER (N=3,M=2*N,HALF=1./2)", "DIMENSION K(M)", "DATA K/M*N/"),
        *(
            "DO 1 I=1,N",
            "IF(I.EQ.1) THEN",
            "CALL BUMP(K)",
            "ELSE IF(I.EQ.2) THEN",
            "CALL BUMP(K(M))",
        ),
        *("ELSE", "WRITE(*,2) K,MAX(HALF,ABS(-.25)),SQRT(4.D0)", "END IF", "1 CONTINUE"),
        *("2 FORMAT(6I2,2F4.1)", "END"),
        *("SUBROUTINE BUMP(K)", "DIMENSION K(*)", "SAVE N", "DATA N/0/", "N=N+1", "K(1)=N"),
        machine=machine,
    ) == ["1 3 3 3 3 2 0.5 2.0".replace("0.5", ".5" if machine == "cdc" else "0.5")]


@pytest.mark.parametrize(
    "statements",
    [
        ["IF(1.GT.2) THEN"],
        ["ELSE"],
        ["END IF"],
        ["PARAMETER (N=1)", "N=2"],
        ["REAL A(*)"],
        ["OPEN(8,ACCESS='DIRECT')"],
    ],
)
def test_a_misused_touch_is_an_error(statements):
    assert not run_source(*statements).ok


@pytest.mark.parametrize(
    ("cards", "name"),
    [
        (source("READ INPUT TAPE 5,1,Y", "1 FORMAT(F4.0)"), "FORTRAN II"),
        (source("IF(SENSE SWITCH 1) 1,1", "1 CONTINUE"), "FORTRAN II"),
        (source("TYPE 1,2", "1 FORMAT(I3)"), "DEC's dialect"),
        (source('DATA M/"17/'), "DEC's dialect"),
        (source("DIMENSION Y%2<", "Y%1<#3."), "--keypunch 026"),
        (source("DIMENSION Y%2[", "Y%1[#3."), "--keypunch 026"),
    ],
)
def test_another_dialect_is_named(cards, name):
    assert name in only(deckrun.run(cards + source("END"), program="fortran"), "error").message


def test_the_026_signs_run_when_the_keypunch_is_named():
    assert printed(
        "DIMENSION Y%2[", "Y%1[#3.", "PRINT 1,Y%1<&1.", "1 FORMAT%F5.1[", keypunch="026"
    ) == ["4.0"]


@pytest.mark.parametrize(
    "title",
    [
        "PROGRAM FORECAST",
        "      SALES FOR 1975",
        "SAVE THIS DECK",
        "1975 SALES!",
        "REAL ESTATE",
    ],
)
def test_a_title_card_causes_no_refusal(title):
    run = deckrun.run(
        f"{title}\n" + source("PARAMETER1=3.", "PRINT 1,PARAMETER1", "1 FORMAT(F5.1)", "END")
    )
    assert (run.ok, run.listing.split(), only(run, "warning").card) == (True, ["3.0"], 1)


def test_an_entry_still_reaches_an_argument_of_an_earlier_call(tier):
    assert printed(
        *("K=1", "CALL INIT(K)", "K=5", "CALL BUMP", "PRINT *,K", "END"),
        *("SUBROUTINE INIT(N)", "RETURN", "ENTRY BUMP", "N=N+1"),
    ) == ["6"]


def test_the_cdc_takes_dimensions_twice_and_warns_if_they_differ():
    assert printed(
        "COMMON T(3)", "DIMENSION T(3)", "T(2)=7.", "PRINT *,INT(T(2))", machine="cdc"
    ) == ["7"]
    assert only(run_source("COMMON T(3)", "DIMENSION T(4)", machine="cdc"), "warning").card == 2


def test_ibm_takes_a_byte_as_a_number():
    assert printed("LOGICAL*1 P(2)", "P(1)=65", "N=P(1)+1", "PRINT *,N", machine="ibm360") == ["66"]
