"""`deckrun lint` points at what a misreading leaves behind, and is quiet on sound source."""

import sys

import pytest
from helpers import DECKS, source

ROUTINE = ("END", "SUBROUTINE S(N,X)", "X=N", "END")


@pytest.mark.parametrize(
    ("statements", "words"),
    [
        (["N=I", "PRINT *,N"], "nothing gives I a value, so it is 0; is 1 meant?"),
        (["B=3.", "PRINT *,B,BAB"], "is B*B meant?"),
        (
            ["SUM=0.", "SUN=SUM+1.", "PRINT *,SUM"],
            "SUN is given a value that is never used; is SUM",
        ),
        (["INTEGER T0TAL", "TOTAL=1", "PRINT *,TOTAL"], "T0TAL is never used; is TOTAL meant?"),
        (["18 STOP"], "nothing refers to the label 18"),
        (["18 FORMAT(I5)"], "nothing refers to FORMAT 18"),
        (["GO TO 1", "PRINT *,1", "1 STOP"], "cannot be reached"),
        (["COMMON /C/ A(9)", "END", "SUBROUTINE S", "COMMON /C/ A(8)"], "has A as REAL(8) here"),
        (["COMMON /C/ A,B", "END", "SUBROUTINE S", "COMMON /C/ A"], "has 1 word here, and 2"),
        (["COMMON A,XMU", "END", "SUBROUTINE S", "COMMON A,XHU"], "has XHU here, and XMU"),
        (["CALL S(1.,X)", *ROUTINE], "S takes N as INTEGER, and this is REAL"),
        (["CALL S(1,X,2)", *ROUTINE], "S takes 2 arguments, and this call gives 3"),
    ],
)
def test_a_trace_of_a_misreading_gets_one_warning(cli, saved, statements, words):
    cards = source(*statements, *["END"] * (statements[-1] != "END"))
    status, out, err = cli("lint", saved("job.f", cards))
    assert (status, out, words in err) == (0, "0 errors, 1 warning\n", True), err


@pytest.mark.parametrize(
    ("statement", "hint"),
    [("1 FORMAT(1X,I3,15)", "is 15 the field I5?"), ("1 GO 10 1", "is 10 the word TO?")],
)
def test_an_error_has_its_hint(cli, saved, statement, hint):
    status, _, err = cli("lint", saved("job.f", source("CONTINUE", statement, "END")))
    assert (status, hint in err) == (1, True)


@pytest.mark.parametrize("name", ["cdc-line", "ibm-growth", "calcomp-fit"])
def test_sound_source_gets_no_warning_and_needs_no_extra(cli, monkeypatch, name):
    monkeypatch.setitem(sys.modules, "llvmlite", None)
    assert cli("lint", DECKS / f"{name}.dat", "--quiet") == (0, "0 errors, 0 warnings\n", "")


def test_routines_need_no_main_program_and_may_be_in_several_files(cli, saved):
    caller = saved("a.f", source("SUBROUTINE R", "COMMON Y", "CALL S(1,Y)", "END"))
    callee = saved("b.f", source("SUBROUTINE S(N,X)", "COMMON Y,Z", "X=N+Z", "END"))
    assert cli("lint", caller, callee).out == "0 errors, 0 warnings\n"
    assert "no routine S" in cli("lint", caller).err
