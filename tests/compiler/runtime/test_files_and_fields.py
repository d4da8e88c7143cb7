"""OPEN and CLOSE, and what later libraries took on a data card."""

import pytest
from helpers import only, printed, run_source, said

WRITE_THEN_READ = (
    "OPEN(8,FILE='KEPT')",
    "WRITE(8,*) 7",
    "CLOSE(8)",
    "OPEN(9,FILE='KEPT')",
    "READ(9,*) K",
    "PRINT *,K",
)


def test_a_named_file_lives_in_memory_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert printed(*WRITE_THEN_READ) == ["7"]
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("read", ["READ(8,*) K", "READ(8,*,END=1,ERR=1) K"])
def test_a_file_of_the_host_is_read_only_if_the_user_gives_it(tmp_path, monkeypatch, read):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "DATA").write_text("7\n")
    statements = ("OPEN(UNIT=8,FILE='DATA',STATUS='OLD')", read, "1 PRINT *,K")
    assert "--unit 8=FILE" in only(run_source(*statements), "error").message
    assert printed(*statements, unit={8: "DATA"}) == ["7"]


def test_a_deleted_file_is_gone_and_err_finds_that_out():
    assert printed(
        *("OPEN(8,FILE='A')", "WRITE(8,*) 7", "CLOSE(8,STATUS='DELETE')"),
        *("OPEN(8,FILE='A',STATUS='OLD',ERR=1)", "STOP", "1 PRINT *,1"),
    ) == ["1"]


def test_units_5_and_6_stay_the_reader_and_the_printer():
    assert printed(
        "OPEN(5,FILE='IN')", "OPEN(6,FILE='OUT')", "READ(5,*) K", "WRITE(6,*) K", data="7\n"
    ) == ["7"]


def test_tape_5_reads_the_deck_if_the_program_card_leaves_it_loose():
    assert printed("PROGRAM P(TAPE5,OUTPUT)", "READ(5,*) K", "PRINT *,K", data="7\n") == ["7"]


@pytest.mark.parametrize(
    ("card", "values"),
    [("3.5,12.,7", "3.5 12.0 7"), (",2,30", "0.0 2.0 30"), ("     3.5 1.,   7", "3.5 1.0 7")],
)
def test_a_comma_ends_a_numeric_field(card, values):
    statements = ("READ 1,A,B,K", "PRINT 2,A,B,K", "1 FORMAT(2F8.0,I5)", "2 FORMAT(2F6.1,I5)")
    run = run_source(*statements, data=card + "\n")
    assert run.listing.split() == values.split()
    assert (said(run, "note")[-1].card, said(run, "warning")) == (6, [])


def test_a_comma_does_not_end_text_and_is_an_error_beside_t():
    assert printed("READ 1,K,J", "PRINT 1,K,J", "1 FORMAT(A4,I2)", data="A,B  7\n") == ["A,B 7"]
    assert (
        "comma"
        in only(run_source("READ 1,K,J", "1 FORMAT(I4,T9,I2)", data="1,2\n"), "error").message
    )


def test_a_complex_number_may_lie_on_two_cards():
    statements = ("COMPLEX C", "NAMELIST /G/ C,X", "READ(5,G)", "PRINT 1,C,X", "1 FORMAT(3F5.1)")
    assert printed(*statements, data=" &G C=(1.,\n 2.), X=3. &END\n") == ["1.0 2.0 3.0"]
    assert only(run_source(*statements, data=" &G C=(1.\n X=3. &END\n"), "error").card == 8


def test_a_namelist_may_hold_dummy_arguments(tier):
    assert printed(
        *("DIMENSION K(2,2)", "CALL S(K,2)", "PRINT *,K", "END"),
        *("SUBROUTINE S(M,N)", "DIMENSION M(N,N)", "NAMELIST /G/ M", "READ(5,G)"),
        data=" &G M(1,2)=7,8 &END\n",
    ) == ["0 0 7 8"]
