"""DO loops, and the checks that are made once for a whole loop."""

import pytest
from helpers import only, printed, run_source, said

pytestmark = pytest.mark.usefixtures("tier")

MACHINES = ["ieee", "cdc", "ibm360"]


@pytest.mark.parametrize("machine", MACHINES)
def test_a_loop_runs_at_least_once(machine):
    statements = ("N=0", "DO 1 I=5,N", "1 K=K+I", "PRINT *,K,I,(J,J=3,N)")
    assert printed(*statements, machine=machine) == ["5 6 3"]


def test_a_loop_may_end_at_the_largest_integer():
    assert printed("DO 1 I=2147483640,2147483647,3", "1 K=K+1", "PRINT *,K") == ["3"]


def test_a_loop_may_be_left_and_entered_again():
    assert printed(
        *("DIMENSION M(3)", "DO 2 I=1,3", "GO TO 5", "1 M(I)=K", "2 CONTINUE", "PRINT *,M", "STOP"),
        *("5 K=I*I", "GO TO 1"),
    ) == ["1 4 9"]


@pytest.mark.parametrize("machine", MACHINES)
def test_a_hoisted_loop_gives_the_same_sum(machine):
    assert printed(
        *("DIMENSION M(4,9)", "J=2", "DO 1 I=1,9", "1 M(J+1,10-I)=I", "DO 2 I=9,1,-2"),
        *("IF(I.EQ.5) GO TO 2", "K=K+M(3,I)*I", "2 CONTINUE", "PRINT *,K,I"),
        machine=machine,
    ) == [f"{9 * 1 + 7 * 3 + 3 * 7 + 1 * 9} -1"]


@pytest.mark.parametrize(
    "loop",
    [
        ["DO 1 I=1,5", "J=J+3000000", "1 A(I+J)=1"],
        ["DO 1 I=1,5", "A(I)=1", "I=-I*3000000", "1 CONTINUE"],
        ["DO 1 I=0,4", "1 A(I*1073741824+1)=1"],
        ["DO 1 I=1,5", "CALL SET(J)", "1 A(I+J)=1"],
        ["DO 1 I=1,5", "X=F(J)", "1 A(I+J)=1"],
        ["DO 1 I=1,5", "L(1)=9000000", "1 A(I+K)=1"],
        ["DO 1 I=1,5", "GO TO 2", "1 A(I+J)=1", "STOP", "2 J=9000000", "GO TO 1"],
        ["DO 1 I=9000000,5", "1 A(I)=1"],
    ],
)
def test_no_loop_gets_round_the_check_of_its_subscripts(loop):
    routines = ["END", "SUBROUTINE SET(J)", "J=9000000", "END", "FUNCTION F(J)", "J=9000000"]
    run = run_source("DIMENSION A(9),L(1)", "EQUIVALENCE (K,L)", *loop, *routines)
    assert "wild address" in only(run, "error").message


def test_a_constant_argument_cannot_be_spoiled():
    run = run_source("DO 1 K=1,2", "1 CALL S(1)", "END", "SUBROUTINE S(I)", "PRINT *,I", "I=5")
    assert (run.listing.split(), said(run, "warning")) == (["1", "1"], [])


def test_the_jobs_own_routine_comes_before_the_librarys():
    assert printed("PRINT *,IDIM(1,2)", "END", "FUNCTION IDIM(I,J)", "IDIM=77") == ["77"]


def test_a_library_function_may_be_an_argument():
    assert printed(
        *("EXTERNAL SQRT,IABS", "CALL S(SQRT,IABS)", "END", "SUBROUTINE S(F,K)"),
        *("PRINT 1,F(6.25),K(-3)", "1 FORMAT(F4.1,I2)"),
    ) == ["2.5 3"]
