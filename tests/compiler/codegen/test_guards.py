"""The left side of .AND. or .OR. guards the right, and what is never set gets a warning."""

import pytest
from helpers import only, printed, run_source, said

START = ("DIMENSION A(2)", "DATA A/1.,2./,X/0./,I/0/")


@pytest.mark.parametrize("machine", ["ieee", "cdc", "ibm360"])
@pytest.mark.parametrize(
    "right",
    ["1./X.GT.2.", "SQRT(X-1.).GT.2.", "A(I).GT.2.", "A(I-9999999).GT.2.", "DLOG(DBLE(X)).GT.2."],
)
def test_a_guard_keeps_a_fault_away(tier, machine, right):
    tests = (f"IF(X.NE.0..AND.{right}) PRINT *,1", f"IF(X.EQ.0..OR.{right}) PRINT *,2")
    run = run_source(*START, *tests, machine=machine)
    assert (run.ok, run.listing.split(), said(run, "warning")) == (True, ["2"], [])


@pytest.mark.parametrize("right", ["1./X.GT.2.", "F(1./X).GT.2."])
def test_a_side_that_is_needed_still_faults(tier, right):
    run = run_source(*START, f"IF(X.EQ.0..AND.{right}) STOP", "END", "FUNCTION F(Y)", "F=Y")
    assert "division by zero" in only(run, "error").message


def test_a_function_on_a_guarded_side_is_called_and_the_guard_then_ends(tier):
    statements = (*START, "IF(X.NE.0..AND.F(I)/X.GT.2.) STOP", "PRINT *,I")
    function = ("END", "FUNCTION F(N)", "N=N+1", "F=1.")
    assert printed(*statements, *function) == ["1"]
    assert only(run_source(*statements, "Y=1./X", *function), "error").card == 5


@pytest.mark.parametrize(
    ("statements", "names"),
    [
        (["DIMENSION TABLE(2)", "PRINT *,TABLE(1)"], ["TABLE"]),
        (["COMMON /C/ P,Q", "P=Q"], ["Q"]),
        (["CALL S(Z)", "END", "SUBROUTINE S(Y)", "PRINT *,Y"], ["Z"]),
        (["CALL S(Z)", "PRINT *,Z", "END", "SUBROUTINE S(Y)", "Y=1"], []),
        (["COMMON P", "CALL S", "PRINT *,P", "END", "SUBROUTINE S", "COMMON R", "R=1"], []),
        (["EQUIVALENCE (P,N)", "N=0", "PRINT *,P"], []),
        (["NAMELIST /G/ P", "READ(5,G)", "PRINT *,P"], []),
        (["DATA P/1./", "PRINT *,P"], []),
    ],
)
def test_what_is_read_and_never_set_is_named(statements, names):
    warnings = [each.message for each in said(run_source(*statements), "warning")]
    assert [each.split()[2] for each in warnings if each.startswith("nothing gives")] == names
