"""Whole jobs: control cards, source and data."""

import pytest
from helpers import BASE, WINTERS, only, said

import deckrun

LISTING = deckrun.run(BASE).listing
SOURCE = """\
      PROGRAM DEMO(INPUT,OUTPUT)
C     A STAND-IN
      READ (5,10) (X(I),I=1,N)
   10 FORMAT(16I5,
     1       F7.0)
      END
"""
SMOOTH = "   12 1960    1    0    3\n" + BASE.split("\n", 1)[1].removesuffix("    0\n")
FORECAST = "READ *SOURCE* NUMDAT=12 NUMVAR=6 FMT='(6F7.0)'\n" + "".join(BASE.splitlines(True)[2:4])


def nos(data, record="~eor", end="~eoi", control=""):
    return f"DEMO,T10.\n{control}FTN.\nLGO.\n{record}\n{SOURCE}{record}\n{data}{end}\n"


def ibm(data, go="//GO.SYSIN DD *", end="/*"):
    head = (
        "//DEMO JOB (1),\n//  CLASS=A\n//* A COMMENT, OF NO USE\n/*JOBPARM L=5\n// EXEC FORTGCLG\n"
    )
    return f"{head}//FORT.SYSIN DD *\n{SOURCE}/*\n{go}\n{data}{end}\n//\n"


def mts(data, run="$RUN -LOAD"):
    return (
        f"$SIGNON DEMO T=5\nSECRET\n$RUN *FTN\n{SOURCE}$ENDFILE\n{run}\n{data}$ENDFILE\n$SIGNOFF\n"
    )


JOBS = {
    "nos": nos,
    "emulator": lambda data: nos(data, "~", "}"),
    "typed": lambda data: nos(data, "7/8/9  END OF RECORD", "6/7/8/9"),
    "hyphens": lambda data: nos(data, "7-8-9", "6-7-8-9"),
    "end of file": lambda data: nos(data, "~eor", "~eof"),
    "lower case": lambda data: nos("").lower().replace("~eoi", f"{data}~eoi"),
    "ibm": ibm,
    "no delimiter": lambda data: ibm(data, end="//GO.FT06F001 DD SYSOUT=A"),
    "own delimiter": lambda data: ibm(data, "//GO.SYSIN DD DATA,DLM=@@", "@@"),
    "mts": mts,
    "mts units": lambda data: mts(data, "$RUN MYPROG.OBJ 5=*SOURCE* 6=*SINK* T=2"),
    "mts unsigned": lambda data: mts(data).split("\n", 2)[2],
    "source first": lambda data: f"{SOURCE}~eor\n{data}",
}


@pytest.mark.parametrize(
    "data",
    [BASE, BASE.removesuffix("    0\n"), WINTERS, FORECAST + "TREND\nSTOP\n"],
    ids=["trend", "unclosed", "winters", "forecast"],
)
@pytest.mark.parametrize("job", JOBS)
def test_a_whole_job_prints_the_listing_of_its_data(job, data):
    run = deckrun.run(JOBS[job](data))
    assert run.listing == deckrun.run(data).listing
    assert not said(run, "warning") + said(run, "error")
    (note,) = (each.message for each in said(run, "note") if "passed over" in each.message)
    assert "6 cards of Fortran source: the source was not compiled" in note


def test_the_note_names_the_cards_and_the_program():
    notes = [each.message for each in said(deckrun.run(nos(BASE)), "note")]
    assert notes[0].startswith("passed over cards 1-11, 17 of a NOS job")
    assert "deckrun's restored TREND ran in its place; --program fortran runs" in notes[0]


@pytest.mark.parametrize("job", [job for job in JOBS if job != "source first"])
def test_each_whole_job_in_a_file_runs(job):
    parts = [WINTERS, BASE.removesuffix("    0\n"), BASE, WINTERS]
    run = deckrun.run("".join(map(JOBS[job], parts)))
    assert run.listing == "".join(deckrun.run(each).listing for each in parts)
    assert not said(run, "warning") + said(run, "error")


@pytest.mark.parametrize("end", ["~eoi", "~eor", "~", "}", "/*", "//", "$ENDFILE", "$SIGNOFF"])
def test_each_bare_job_in_a_file_runs(end):
    parts = [BASE, WINTERS, WINTERS, BASE.removesuffix("    0\n"), WINTERS]
    run = deckrun.run("~* a comment\n" + "".join(f"{each}{end}\n" for each in parts))
    assert run.listing == "".join(deckrun.run(each).listing for each in parts)
    assert not said(run, "warning") + said(run, "error")


@pytest.mark.parametrize("end", ["~eor", "~eof", "~eoi", "/*", "$ENDFILE"])
def test_these_end_cards_only_part_the_cases_of_an_unclosed_job(end):
    case = BASE.removesuffix("    0\n")
    assert deckrun.run(f"{case}{end}\n{case}").listing == deckrun.run(case * 2).listing


@pytest.mark.parametrize("end", ["~", "}", "//", "$SIGNOFF", "6/7/8/9", "7/8/9", "// EXEC X"])
def test_an_end_card_is_never_data(end):
    cards = [
        "$RUN SMOOTH",
        "   12 1960    1    0    3",
        "(10X,6F7.0)",
        f"{'':10}{'    110' * 6}",
        end,
    ]
    run = deckrun.run("\n".join(cards))
    assert (run.listing, "the deck ends early" in run.diagnostics[0].message) == ("", True)


def test_an_unnamed_job_is_not_silently_run_as_trend():
    run = deckrun.run(f"$RUN SMOOTH\n{SMOOTH}~\n{SMOOTH}")
    assert [each.program for each in run.results] == ["smooth", "trend"]
    assert "run as TREND, and not as SMOOTH" in only(run, "warning").message
    assert deckrun.run(f"$RUN SMOTH\n/*\n{SMOOTH}").listing == ""
    assert "which is no program" in only(deckrun.run(mts(SMOOTH, "$RUN SMOTH")), "error").message


@pytest.mark.parametrize("job", [nos, ibm, mts])
def test_the_program_can_be_named_in_a_whole_job(job):
    listing = deckrun.run(SMOOTH, program="smooth").listing
    assert deckrun.run(job(SMOOTH), program="smooth").listing == listing
    assert deckrun.run(job(f"$RUN SMOOTH\n{SMOOTH}")).listing == listing


def test_forecast_a_under_mts():
    run = deckrun.run(f"$SIGNON DEMO\n$RUN FORECAST.A\n{FORECAST}$ENDFILE\nTREND\n$SIGNOFF\n")
    assert (run.listing, said(run, "warning")) == (deckrun.run(f"{FORECAST}TREND\n").listing, [])


@pytest.mark.parametrize(
    ("deck", "words"),
    [
        (f"$RUN TREND 5=OTHERDATA\n{BASE}", "5=OTHERDATA"),
        (mts(BASE, "$RUN -LOAD SCARDS=FILE"), "SCARDS=FILE"),
        (mts(BASE + "$CONTINUE WITH MORE\n"), "$CONTINUE WITH MORE"),
        (nos(BASE, control="GET,TAPE5=SALES.\n"), "GET,TAPE5=SALES."),
        (nos(BASE).replace("LGO.", "LGO,SALES."), "LGO,SALES."),
        (ibm(BASE, "//GO.FT05F001 DD UNIT=DISK,\n//   DSN=SALES\n//GO.SYSIN DD *"), "FT05F001"),
        (f"~include other.dat\n{BASE}", "~include other.dat"),
    ],
)
def test_a_file_that_is_not_followed_gets_a_warning(saved, deck, words):
    saved("OTHERDATA", WINTERS)
    run = deckrun.run(saved("job.dat", deck))
    assert run.listing == LISTING
    assert words in only(run, "warning").message


@pytest.mark.parametrize(
    "data", ["SMITH, JOHN 12,34\n", "   10    5    3\n  1.5  2.5\n", "   12    5\n"]
)
@pytest.mark.parametrize(("job", "name"), [(nos, "a NOS"), (ibm, "an IBM JCL"), (mts, "an MTS")])
def test_a_job_with_no_source_for_another_program_is_refused_with_what_was_seen(job, name, data):
    run = deckrun.run(job(data).replace(SOURCE, ""))
    message = only(run, "error").message
    assert f"{name} job, whose data are not those of any" in message
    assert (run.listing, "CSV" in message, said(run, "note")) == ("", False, [])


def test_a_job_without_data_is_refused():
    run = deckrun.run(nos(""), program="trend")
    assert "Fortran source, and no data" in only(run, "error").message


def test_the_hint_about_csv_is_only_for_tables():
    assert "CSV" not in only(deckrun.run("DEAR SIR, OR MADAM\nTHANKS, BUT NO\n"), "error").message


def test_cards_shows_each_cards_role(cli, saved):
    out = cli("cards", saved("job.dat", "~* mine\n" + nos(BASE))).out
    roles = [line.split(": ")[1] for line in out.splitlines() if line.startswith("card ")]
    assert roles == [
        *("comment", *["control statement"] * 3, "end of record"),
        *(*["Fortran source"] * 6, "end of record"),
        *("option card", "FORMAT card", "data card", "data card", "option card"),
        "end of information",
    ]


FIRST, REST = (("".join(lines)) for lines in (BASE.splitlines(True)[:2], BASE.splitlines(True)[2:]))


@pytest.mark.parametrize(
    "deck",
    [
        "/*PRIORITY 5\n" + ibm(BASE),
        ibm(f"{FIRST}//  DD *\n{REST}"),
        ibm(f"{FIRST}/*\n//  DD *,\n//  DCB=BLKSIZE=80\n{REST}"),
        ibm(f"$JOB  A\n{SOURCE}$ENTRY\n{BASE}$STOP\n").replace(
            f"//FORT.SYSIN DD *\n{SOURCE}/*\n", ""
        ),
        f"//A JOB\n// EXEC PGM=IEBGENER\n//SYSUT1 DD DATA,DLM=ZZ\n{ibm(BASE)}ZZ\n//\n",
        nos(BASE, "~ END OF RECORD", "}"),
        BASE.removesuffix("    0\n") + "~78\n",
    ],
    ids=["priority", "joined", "joined after /*", "watfiv", "carried", "remark", "level"],
)
def test_more_forms_of_job(deck):
    run = deckrun.run(deck)
    assert (run.listing, said(run, "warning") + said(run, "error")) == (LISTING, [])


def test_a_joined_data_set_that_is_not_in_the_deck_gets_a_warning():
    run = deckrun.run(ibm(f"{BASE}//  DD DSN=MORE.CASES,DISP=SHR\n"))
    assert "DSN=MORE.CASES" in only(run, "warning").message
    library = ibm(BASE, "//GO.STEPLIB DD DSN=A\n//  DD DSN=B\n//GO.SYSIN DD *")
    assert said(deckrun.run(library), "warning") == []


def test_cobol_is_not_called_fortran():
    cobol = "000100 IDENTIFICATION DIVISION.\n000200 PROGRAM-ID. A.\n000300     CALL 'B'.\n"
    message = only(deckrun.run(ibm("1\n").replace(SOURCE, cobol)), "error").message
    assert "Fortran" not in message
