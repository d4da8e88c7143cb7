"""A routine of the library is linked as one of the job's own is."""

import pytest
from helpers import only, printed, run_source, source

LIBRARY = source(
    *("FUNCTION NEXT(STEP)", "COMMON /COUNT/ N", "INTEGER STEP", "DATA N/40/"),
    *("N=N+STEP", "NEXT=N", "END"),
    *("SUBROUTINE TELL(K)", "COMMON /COUNT/ N", "M=NEXT(1)", "PRINT 1,N,6/K,'SO'"),
    *("1 FORMAT(2I3,1X,A2)", "RETURN", "ENTRY RESET", "N=0", "END"),
)


@pytest.fixture(autouse=True)
def library(monkeypatch):
    monkeypatch.setattr("deckrun.compiler.library.source_of", lambda _: LIBRARY)


def test_it_may_use_common_and_data_and_entries(tier):
    assert printed("PRINT *,NEXT(2)", "CALL RESET", "PRINT *,NEXT(3)") == ["42", "3"]


def test_it_may_call_another_and_write(tier):
    assert printed("CALL TELL(2)", "CALL TELL(3)") == ["41 3 SO", "42 2 SO"]


def test_its_fault_is_blamed_on_the_call():
    error = only(run_source("K=0", "CALL TELL(K)"), "error")
    assert "card 2 in the main program: division by zero" in error.message


def test_the_jobs_own_routine_comes_first_but_not_for_the_library():
    own = ("END", "FUNCTION NEXT(K)", "NEXT=7")
    assert printed("PRINT *,NEXT(1)", "CALL TELL(6)", *own) == ["7", "41 1 SO"]
