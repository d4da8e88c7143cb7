"""A fault at run time keeps what was printed, and says where it was."""

import signal

import pytest
from helpers import only, posix, printed, run_source, said, source, started

from deckrun.compiler import limits

SUBROUTINE = ["CALL S(A,N,N)", "END", "SUBROUTINE S(A,N,F)", "DIMENSION A(1),B(2)"]


@pytest.mark.parametrize("machine", ["ieee", "cdc"])
@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("X=1./N+1.", "division by zero"),
        ("I=1/N", "division by zero"),
        ("I=MOD(1,N)", "division by zero"),
        ("X=AMOD(1.,A(1))", "division by zero"),
        ("X=(1.E30+N)**20", "overflow"),
        ("X=1./(1.E30+N)**20", "overflow"),
        ("I=1.E30+N", "too large to be an INTEGER"),
        ("X=SQRT(N-1.)", "the argument of SQRT is outside its range"),
        ("X=ALOG(A(1))", "the argument of ALOG"),
        ("X=DLOG(0.D0)", "the argument of DLOG"),
        ("X=(N-2.)**.5", "a negative number to a real power"),
    ],
)
def test_a_fault_of_arithmetic_stops_the_job(machine, statement, words):
    assert_stops_at(machine, statement, words)


@pytest.mark.parametrize("machine", ["ieee", "cdc", "ibm360", "ibm7094"])
@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("A(N+9000000)=1", "a subscript of A gives a wild address"),
        ("X=B(N-9000000)", "a subscript of B gives a wild address"),
        ("CALL S(A,N,N)", "recursion: S is called again"),
        ("CALL PLOT(1)", "PLOT is called, but the job has no such routine"),
        ("CALL SYSTEM(2HLS)", "SYSTEM is called, but the job has no such routine"),
        ("CALL F", "F is called, but it was given no EXTERNAL procedure"),
        ("GO TO N", "no label has been assigned"),
        ("PRINT *,(I,I=1,2,N)", "the step of a DO loop is 0"),
        ("READ *,X", "past the last card"),
        ("READ(3) X", "add --unit 3=reader"),
        ("WRITE(5,*) X", "cannot be written"),
        ("WRITE(N-1,*) X", "the unit is -1"),
        ("WRITE(6,B) X", "it must begin with a parenthesis"),
    ],
)
def test_a_fault_names_its_routine_and_card(machine, statement, words):
    assert_stops_at(machine, statement, words)


def assert_stops_at(machine, statement, words):
    run = run_source("PRINT *,7", *SUBROUTINE, statement, "PRINT *,8", machine=machine)
    error = only(run, "error")
    assert (run.listing.split(), error.card) == (["7"], 6)
    assert "the job stopped at card 6 in S: " in error.message
    assert words in error.message


def test_a_bad_field_names_the_data_card_and_its_columns():
    error = only(run_source("READ 1,I,X", "1 FORMAT(I3,F5.1)", data="  1 2O.5\n"), "error")
    assert (error.card, error.columns) == (4, (4, 8))
    assert (
        "card 1 in the main program: X, columns 4-8 under F5.1, holds the letter O" in error.message
    )


def test_err_and_end_take_those_faults_and_leave_the_count():
    assert printed(
        *("DIMENSION K(9)", "READ(5,1,ERR=2) I", "STOP", "2 READ(5,1,END=3) (K(I),I=1,9)", "STOP"),
        *("3 PRINT *,I,K(2)", "1 FORMAT(I2)"),
        data=" X\n 4\n 5\n",
    ) == ["3 5"]


def test_the_lines_before_a_fault_in_a_list_are_kept():
    run = run_source("PRINT 1,(6/(3-I),I=1,5)", "1 FORMAT(I2)")
    assert (run.ok, run.listing.split()[:1]) == (False, ["3"])


def test_an_item_of_the_wrong_type_is_a_fault_today_and_a_warning_on_an_old_machine():
    statements = ("PRINT 1,1.", "1 FORMAT(I12)")
    assert "an item is REAL, but its field is I12" in only(run_source(*statements), "error").message
    old = run_source(*statements, machine="ibm360")
    assert (int(old.listing), len(said(old, "warning"))) == (0x41100000, 1)


def test_a_missing_routine_is_only_a_warning_until_it_is_called():
    run = run_source("X=0.", "IF(X.GT.0.) CALL FILM", "IF(X.GT.0.) Y=TABLE(2)", "PRINT *,1")
    assert (run.ok, run.listing.split()) == (True, ["1"])
    assert ["no DIMENSION" in each.message for each in said(run, "warning")] == [False, True]


def test_a_missing_argument_is_a_fault_when_it_is_used():
    routine = ("END", "SUBROUTINE S(I,J)", "IF(I.GT.0) J=1")
    assert run_source("CALL S(0)", *routine).ok
    assert "the argument J is used" in only(run_source("CALL S(1)", *routine), "error").message


@pytest.mark.parametrize(
    ("statements", "warns"),
    [
        (["DIMENSION A(3),B(3)", "DO 1 I=1,5", "1 A(I)=1"], True),
        (["DIMENSION A(3),B(3)", "B(1)=B(0)"], True),
        (["DIMENSION A(3)", "CALL S(A)", "END", "SUBROUTINE S(X)", "REAL X(9)", "X(4)=1"], True),
        (["COMMON A(3),B(3)", "DO 1 I=1,7", "1 A(I)=1"], True),
        (["COMMON A(3),B(3)", "DO 1 I=1,6", "1 A(I)=1"], False),
        (["DIMENSION A(3),B(9)", "EQUIVALENCE (A,B(2))", "A(0)=A(8)"], False),
        (["DIMENSION A(3,3)", "A(9,1)=1"], False),
        (["DIMENSION A(3)", "CALL S(A)", "END", "SUBROUTINE S(X)", "REAL X(1)", "X(3)=1"], False),
    ],
)
def test_a_subscript_warns_once_if_it_leaves_what_the_source_laid_out(statements, warns):
    run = run_source(*statements)
    assert run.ok
    assert ["deckrun's layout" in each.message for each in said(run, "warning")] == [True] * warns


@pytest.mark.parametrize(
    "loop", [["1 GO TO 1"], ["ASSIGN 1 TO K", "1 GO TO K"], ["DO 1 I=1,2", "1 I=0"]]
)
def test_the_time_limit_names_the_card(loop):
    run = run_source("PRINT *,1", *loop, time_limit=0.2)
    assert run.listing.split() == ["1"]
    assert "the time limit of 0.2 s" in only(run, "error").message
    assert only(run, "error").card in (2, 3)


def test_a_job_that_is_started_again_prints_and_warns_once():
    run = run_source(
        *(
            "READ *,N",
            "PRINT 2,N",
            "DO 1 I=1,N",
            "1 K=MOD(K*3+I,1009)",
            "PRINT *,N",
            "2 FORMAT(I3)",
        ),
        data="30000000\n",
    )
    assert (run.asa.split(), only(run, "warning").count) == (["***", "30000000"], 1)


def test_the_limit_on_lines():
    run = run_source("1 PRINT 2", "GO TO 1", "2 FORMAT(2H A)")
    assert run.asa == " A\n" * 1_000_000
    assert "the limit of 1,000,000 lines" in only(run, "error").message


@pytest.mark.parametrize("statement", ["1 WRITE(2) A", "1 WRITE(2) (A,I=1,999999999)"])
def test_the_limit_on_tapes(monkeypatch, statement):
    monkeypatch.setattr(limits, "TAPE_BYTES", 1 << 20)
    run = run_source("DIMENSION A(100)", statement, "GO TO 1")
    assert "the limit of 1 MiB" in only(run, "error").message


def test_statement_functions_cannot_ask_for_unbounded_code(monkeypatch):
    monkeypatch.setattr("deckrun.compiler.codegen.expressions.INSTRUCTIONS", 10_000)
    doubling = [f"F{k}(X)=F{k - 1}(X)+F{k - 1}(X)" for k in range(1, 40)]
    assert (
        "grows past the limit"
        in only(run_source("F0(X)=X", *doubling, "Y=F39(1.)"), "error").message
    )


@posix
def test_ctrl_c_works_in_a_tight_loop(saved):
    job = source("DO 1 I=1,30000", "1 PRINT 2,I", "2 FORMAT(I9)", "3 GO TO 3", "END")
    with started(saved("job.f", job), "--time-limit", "20") as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        _, errors = process.communicate()
    assert (process.returncode, errors) == (130, b"")
