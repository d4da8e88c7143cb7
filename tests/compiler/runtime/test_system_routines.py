"""The routines that the old systems supplied, and --ignore-routine for those that deckrun lacks."""

import json

import numpy as np
import pytest
from helpers import only, printed, run_source, said, source

import deckrun


def on_cdc(*statements, **options):
    return printed(*statements, machine="cdc", **options)


# As FTN 4.7 printed them under NOS 1.3.
@pytest.mark.parametrize(
    ("start", "words"),
    [
        ("CONTINUE", "17174510112377116321 17177465231535626205"),
        ("CALL RANSET(3.)", "17177207264271730565 17174463572012177571"),
        ("CALL RANSET(1234567.)", "17155342635347542724 17165106222024377362"),
        ("CALL RANSET(.5)", "17175207264271730565 17165147364024377362"),
    ],
)
def test_ranf_gives_the_bits_that_the_cdc_gave(tier, start, words):
    assert on_cdc(start, "PRINT 1,RANF(0.),RANF(0.)", "1 FORMAT(2(1X,O20))") == [words]


def test_ranget_saves_a_seed_that_ranset_restores():
    statements = ("X=RANF(0.)", "CALL RANGET(S)", "X=RANF(0.)", "Y=RANF(0.)", "CALL RANSET(S)")
    assert on_cdc(*statements, "PRINT *,X.EQ.RANF(0.),X.EQ.Y") == ["T F"]


def test_locf_counts_words_and_legvar_tells_what_is_no_number():
    assert on_cdc(
        *("DIMENSION A(3)", "DATA A/1.,37770000000000000000B,17770000000000000000B/"),
        "PRINT *,LOCF(A(3))-LOCF(A),(LEGVAR(A(I)),I=1,3)",
    ) == ["2 0 1 -1"]


def test_mass_storage_finds_records_by_number_name_and_sub_index(tier):
    assert on_cdc(
        *("DIMENSION M(5),N(3),K(2)", "CALL OPENMS(1,M,5,1)", "CALL WRITMS(1,11,1,3HONE)"),
        *("CALL STINDX(1,N,3,0)", "CALL WRITMS(1,22,1,2)", "CALL STINDX(1,M,5,1)"),
        *("CALL WRITMS(1,N,3,3HSUB)", "CALL CLOSMS(1)", "M(3)=N(3)=0", "CALL OPENMS(1,M,5,1)"),
        *("CALL READMS(1,K,1,3HONE)", "CALL READMS(1,N,3,3HSUB)", "CALL STINDX(1,N,3,0)"),
        *("CALL READMS(1,K(2),1,2)", "PRINT *,K"),
    ) == ["11 22"]


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("CALL READMS(1,X,1,1)", "record 1, which was never written"),
        ("CALL WRITMS(1,M,1,3)", "records 1 to 2, and no 3"),
        ("CALL WRITMS(2,M,1,1)", "unit 2 is not open"),
        ("CALL WRITMS(1,M,99999999,1)", "wild address"),
        ("X=R1MACH(6)", "from 1 to 5"),
    ],
)
def test_a_bad_call_is_blamed_on_its_card(statement, words):
    error = only(
        run_source("DIMENSION M(3)", "CALL OPENMS(1,M,3,0)", statement, machine="cdc"), "error"
    )
    assert (error.card, words in error.message) == (3, True)


def test_buffer_in_takes_what_buffer_out_wrote_and_then_the_end(tier):
    assert on_cdc(
        *("DIMENSION K(4)", "DATA K/1,2,3,4/", "BUFFER OUT(1,1)(K(3),K(4))", "REWIND 1"),
        *("BUFFER IN(1,1)(K(1),K(4))", "PRINT *,INT(UNIT(1)),LENGTH(1),K"),
        *("BUFFER IN(1,1)(K(1),K(4))", "PRINT *,INT(UNIT(1))"),
    ) == ["-1 2 3 4 3 4", "0"]


def test_a_sense_light_goes_out_when_it_is_tested():
    tests = ("CALL SLITET(1,I)", "CALL SLITET(2,J)", "CALL SLITET(2,K)")
    assert printed("CALL SLITE(2)", *tests, "PRINT *,I,J,K", machine="ibm360") == ["2 1 2"]


def test_the_constants_of_ieee_are_numpys():
    lines = printed("PRINT 1,(R1MACH(I),I=1,5),(D1MACH(I),I=1,5)", "1 FORMAT(1X,Z16)")
    for kind, words in ((np.float32, lines[:5]), (np.float64, lines[5:])):
        info = np.finfo(kind)
        right = np.array([info.tiny, info.max, info.epsneg, info.eps, np.log10(2)], kind)
        assert [int(each, 16) for each in words] == right.view(f"u{right.itemsize}").tolist()


# From the PORT library's tables.
@pytest.mark.parametrize(
    ("machine", "constants"),
    [
        ("ieee", "32 4 2 31 2147483647 2 24 -125 128 53 -1021 1024"),
        ("ibm360", "32 4 2 31 2147483647 16 6 -64 63 14 -64 63"),
    ],
)
def test_i1mach_describes_the_machine(machine, constants):
    assert printed("PRINT 1,(I1MACH(I),I=5,16)", "1 FORMAT(12I11)", machine=machine) == [constants]


@pytest.mark.parametrize("machine", ["ieee", "cdc", "ibm360"])
def test_the_greatest_spacing_changes_one_and_a_quarter_of_it_does_not(machine):
    assert printed("PRINT *,1.+R1MACH(4).GT.1.,1.+R1MACH(4)/4..GT.1.", machine=machine) == ["T F"]


def test_dump_ends_the_job_and_pdump_does_not():
    run = run_source("X=1", "CALL PDUMP(X,X,5)", "PRINT *,1", "CALL DUMP", "PRINT *,2")
    assert (run.ok, run.listing.split()) == (True, ["1"])
    assert "no dump is printed" in said(run, "note")[-1].message


def test_a_missing_subroutine_names_the_option_that_passes_over_it(cli, saved):
    job = saved("job.f", source("CALL CLOCK(T)", "PRINT *,1", "END"))
    status, _, err = cli(job)
    assert (status, "--ignore-routine CLOCK" in err) == (1, True)
    assert cli(job, "--ignore-routine", "clock").out.split() == ["1"]
    document = json.loads(cli(job, "--ignore-routine", "clock", "--format", "json").out)
    assert document["provenance"]["ignored_routines"] == ["CLOCK"]


def test_a_function_or_a_routine_of_the_jobs_cannot_be_ignored():
    assert (
        "cannot be ignored"
        in only(run_source("X=CLOCK(1)", ignore_routine="CLOCK"), "error").message
    )
    assert printed("CALL S", "END", "SUBROUTINE S", "PRINT *,1", ignore_routine=["S"]) == ["1"]
    with pytest.raises(deckrun.UsageError, match="no name of a routine"):
        run_source("STOP", ignore_routine="A,B")
