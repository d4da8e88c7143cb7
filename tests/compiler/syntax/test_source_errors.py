"""What a user is told about source that does not compile."""

import pytest
from helpers import only, printed, run_source, said, source

import deckrun


@pytest.mark.parametrize(
    ("statements", "card", "columns", "words"),
    [
        (["X=1.O"], 1, (11, 11), "is the letter O a zero?"),
        (["X=1", "GO TO 1O", "10 STOP"], 2, (14, 14), "is the letter O a zero?"),
        (["GO TO 10", "1O STOP"], 2, (1, 5), "the label 1O holds the letter O"),
        (["10 FORMAT(F1O.2)"], 1, (16, 16), "is the letter O a zero?"),
        (["10 FORMAT(3HTOTAL,I5)"], 1, (20, 20), "is the Hollerith count 3H right?"),
        (["10 FORMAT(9HTOTAL)"], 1, (22, 22), "is the Hollerith count 9H right?"),
        (["CALL EXIT(2HABC)"], 1, (21, 21), "is the Hollerith count 2H right?"),
        (["CALL EXIT(90HABC)"], 1, (17, 19), "the Hollerith count 90 is wrong"),
        (["X=(" + "1.+" * 21 + "2.)"], 1, (73, 73), "2.) is past column 72"),
        (["X=(1+2"], 1, (13, 13), "expected ')' and found the end"),
        (["X=1+", "&  *2"], 2, (9, 9), "expected a name, a number or '('"),
        (["WRITE(6,10) X"], 1, (15, 16), "no FORMAT has the label 10"),
        (["GO TO 20"], 1, (13, 14), "the label 20 is on no statement"),
        (["10 X=1", "10 Y=1"], 2, (1, 5), "the label 10 already"),
        (["DO 10 I=1,2", "X=1"], 1, (10, 11), "no statement after this DO"),
        (["DO 1 I=1,2", "DO 2 J=1,2", "1 X=1", "2 X=1"], 2, (10, 10), "must end before"),
        (["X=1", "A(1)=2"], 2, (7, 10), "A has no DIMENSION"),
        (["DIMENSION A(2,2)", "A(1)=2"], 2, (7, 10), "A takes 2 subscripts, and here it has 1"),
        (["DIMENSION A(N)"], 1, (19, 19), "must be a whole number above 0"),
        (["LOGICAL L", "X=L+1"], 2, (9, 9), "this is LOGICAL, where a number"),
        (["IF(X) STOP"], 1, (10, 10), "where a LOGICAL is wanted"),
        (["X=SQRT(1.,2.)"], 1, (9, 19), "SQRT takes one argument, not 2"),
        (["I=3000000000"], 1, (9, 18), "too large for INTEGER"),
        (["COMMON A,B", "EQUIVALENCE (A,B)"], 2, (22, 22), "contradicts"),
        (["DIMENSION A(2)", "DATA A(3)/1./"], 2, (12, 15), "outside the array A"),
        (["X=" + "(" * 64, "&1" + ")" * 64], 1, (69, 69), "deeper than the limit of 60"),
        (["DIMENSION A(99999999)"], 1, (7, 27), "more storage than the limit of 256 MiB"),
    ],
)
def test_an_error_names_its_card_and_columns(statements, card, columns, words):
    run = run_source(*statements)
    error = said(run, "error")[0]
    assert (run.listing, error.card, error.columns) == ("", card, columns)
    assert words in error.message


def test_every_error_is_listed_in_the_order_of_the_cards():
    run = run_source("GO TO 7", "X=(", "Y=1", "Z=1.O", "END", "SUBROUTINE S", "GO TO 8", "END")
    assert [each.card for each in said(run, "error")] == [1, 2, 4, 7]


def test_a_lost_declaration_makes_one_error_and_not_one_for_each_use():
    assert only(run_source("DIMENSION A(1O)", "A(1)=1", "A(2)=2"), "error").card == 1


@pytest.mark.parametrize(
    ("statement", "feature"),
    [
        ("CHARACTER*8 NAME", "CHARACTER is FORTRAN 77"),
        ("WRITE(6,'(I5)') I", "a FORMAT in quotes is FORTRAN 77"),
        ("READ(UNIT=5,FMT=1) X", "= in a READ or WRITE is FORTRAN 77"),
        ("DIMENSION A(0:5)", "a lower bound"),
        ("DO I=1,5", "END DO is Fortran 90"),
        ("IMPLICIT NONE", "IMPLICIT NONE is Fortran 90"),
        ("X=1 ! ONE", "a comment after ! is Fortran 90"),
        ("IF(X<1) STOP", "a comparison such as <"),
        ("INCLUDE 'other.f'", "INCLUDE is Fortran 90"),
    ],
)
def test_later_fortran_is_refused_by_name(statement, feature):
    message = only(run_source(statement), "error").message
    assert feature in message
    assert "gfortran" in message and "proof --listing" in message


def test_free_form_is_refused_once():
    run = deckrun.run("program hello\n  print *, 'hello'\nend program hello\n")
    assert "free form of Fortran 90" in only(run, "error").message


def test_a_missing_end_is_an_error():
    run = deckrun.run(source("X=1", "PRINT *,X"))
    assert "no END statement" in only(run, "error").message


@pytest.mark.parametrize(
    ("statements", "words"),
    [
        (["X=O+1"], "nothing gives O a value, so it is 0; is 0 meant?"),
        (["A0=1", "X=AO"], "is A0 meant?"),
        (["DO 10 I=1.5", "10 X=1"], "sets a variable DO10I"),
        (["X=" + "1.+" * 21 + "25.5"], "5.5 is past column 72"),
        (["DATA A,B/1./"], "the constants run out at B"),
        (["DATA A/1.,2./"], "more constants than variables"),
        (["X=F(1.)", "END", "INTEGER FUNCTION F(X)", "F=1"], "F is INTEGER where it is defined"),
        (["X=1", "END", "Y=2"], "a second main program"),
    ],
)
def test_a_slip_that_still_compiles_gets_a_warning(statements, words):
    run = run_source(*statements)
    assert run.ok
    assert words in only(run, "warning").message


def test_sequence_numbers_tabs_lower_case_and_blanks_change_nothing():
    numbered = "".join(
        f"{card:<72}JOB{k:05}\n"
        for k, card in enumerate(source("K=" + "1+" * 31 + "10", "PRINT *,K", "END").splitlines())
    )
    typed = "c a note\n\tk = 4 0 +\n\t1 1\n10\tp r i n t *, k\n\tend\n"
    for deck in (numbered, typed):
        run = deckrun.run(deck)
        assert (run.listing.split(), said(run, "warning")) == (["41"], [])


def test_no_word_is_reserved():
    assert printed(
        *("DIMENSION FORMAT(2),IF(2)", "REAL*8 HX", "READ=1", "IF(1)=2", "7 FORMAT(2)=3", "END=4"),
        *("DO 5 I=1,1", "5 CALL=5", "PRINT 6,READ,IF(1),FORMAT(2),END,CALL"),
        "6 FORMAT(F3.0,I2,3F3.0)",
    ) == ["1. 2 3. 4. 5."]


def test_cards_that_were_never_for_the_compiler_are_passed_over_between_routines():
    deck = "A TITLE\n" + source("CALL S", "END") + "FTN S$$,N\n"
    deck += source("SUBROUTINE S", "PRINT *,1", "END", "    IDENT FAST", "    SA1 B2", "    END")
    run = deckrun.run(deck)
    assert run.listing.split() == ["1"]
    assert [each.card for each in said(run, "warning")] == [1, 8]


def test_a_statement_that_starts_too_far_left_is_not_passed_over():
    run = deckrun.run("X=5\n" + source("PRINT *,X", "END"))
    assert "a statement starts in column 7" in only(run, "error").message
