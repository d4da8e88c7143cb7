"""Which program runs, on which machine, with which units; and the commands around it."""

import hashlib
import json
import subprocess
import sys

import pytest
from helpers import BASE, DECKS, ENVIRONMENT, WINTERS, only, printed, run_source, said, source

import deckrun

ECHO = source("1 READ(5,2,END=3) I", "WRITE(6,2) I+1", "GO TO 1", "2 FORMAT(I5)", "3 STOP", "END")
DATA = "\n   10\n\n"  # a blank card at each end
WHOLE = {
    "bare": ("{s}{d}", "ieee"),
    "record": ("{s}\n~eor\n{d}", "ieee"),
    "nos": ("A,T1.\nFTN.\nLGO.\n~eor\n{s}C LAST\n~eor\n{d}~eoi\n", "cdc"),
    "jcl": (
        "//A JOB\n// EXEC FORTGCLG\n//FORT.SYSIN DD *\n{s}/*\n\n//GO.SYSIN DD *\n{d}/*\n//\n",
        "ibm360",
    ),
    "mts": ("$SIGNON A\nPW\n$RUN *FTN\n{s}$ENDFILE\n$RUN -LOAD\n{d}$ENDFILE\n$SIGNOFF\n", "ibm360"),
    "watfiv": ("$JOB  A\n{s}$ENTRY\n{d}$STOP\n", "ibm360"),
    "dos": (
        "* $$ JOB\n// JOB A\n// EXEC FFORTRAN\n{s}/*\n// EXEC LNKEDT\n// EXEC\n{d}/*\n/&\n",
        "ibm360",
    ),
    "ibsys": ("$JOB  A\n$IBJOB GO\n$IBFTC MAIN\n{s}$DATA\n{d}~\n$IBSYS\n$STOP\n", "ibm7094"),
}


def notes(run):
    return " ".join(each.message for each in said(run, "note"))


@pytest.mark.parametrize("kind", WHOLE)
def test_the_source_runs_on_its_systems_machine_and_blank_cards_are_data(kind):
    form, machine = WHOLE[kind]
    run = deckrun.run(form.format(s=ECHO, d=DATA))
    assert (run.listing.split(), said(run, "warning"), run.ok) == (["1", "11", "1"], [], True)
    assert f"for the machine {machine}, because" in notes(run)


@pytest.mark.parametrize("kind", list(WHOLE)[2:])
def test_each_job_in_a_file_runs(kind):
    form, _ = WHOLE[kind]
    run = deckrun.run(form.format(s=ECHO, d="    1\n") + form.format(s=ECHO, d="    5\n"))
    assert (run.listing.split(), run.ok) == (["2", "6"], True)


@pytest.mark.parametrize("kind", WHOLE)
def test_a_source_that_prints_nothing_leaves_the_restored_program_to_stand_in(kind):
    run = deckrun.run(WHOLE[kind][0].format(s=source("READ(5,1) N", "1 FORMAT(I5)", "END"), d=BASE))
    assert (run.listing, run.ok) == (deckrun.run(BASE).listing, True)
    assert "--program fortran" in notes(run)


def test_which_program_runs():
    def titled(title):
        return source("PRINT 1", f"1 FORMAT(' {title[:20]}',", f"&'{title[20:]}')", "END")

    trend, own = (
        titled("TIME SERIES ANALYSIS AND FORECASTING"),
        titled("A PROGRAM OF OUR OWN MAKING"),
    )
    restored = deckrun.run(BASE).listing
    assert deckrun.run(trend + BASE).listing == restored
    assert deckrun.run(own + BASE, program="trend").listing == restored
    assert deckrun.run(own + BASE).listing == "A PROGRAM OF OUR OWN MAKING\n"
    for run in (
        deckrun.run(trend + BASE, program="fortran"),
        deckrun.run(BASE, fortran=trend),
        deckrun.run(trend + WINTERS),
    ):
        assert run.listing == "TIME SERIES ANALYSIS AND FORECASTING\n"
        assert "left unread" in only(run, "warning").message
    assert "no FORTRAN source" in only(deckrun.run(BASE, program="fortran"), "error").message


def test_a_program_card_chooses_the_cdc_and_gives_the_units():
    job = source(
        "PROGRAM P(INPUT,OUTPUT,TAPE1=INPUT,TAPE2=OUTPUT,TAPE6,TAPE7=TAPE6)", "READ(1,*) I"
    )
    job += source("WRITE(6,*) I+1", "REWIND 7", "READ(7,*) J", "WRITE(2,*) J", "END") + "4\n"
    run = deckrun.run(job)
    assert (run.listing.split(), "its PROGRAM card names files" in notes(run)) == (["5"], True)
    assert not deckrun.run(job, machine="ieee").ok


def test_dd_cards_give_the_units_and_open_no_file(saved):
    saved("SECRET", "9\n")
    program = source("READ(1,*) I,J", "WRITE(3,*) I+J", "READ(4,*) K", "END")
    cards = ("FT01F001 DD *\n1\n//  DD *\n2\n/*", "FT03F001 DD SYSOUT=A", "FT04F001 DD DSN=SECRET")
    job = f"//A JOB\n//FORT.SYSIN DD *\n{program}" + "".join(f"//GO.{each}\n" for each in cards)
    run = deckrun.run(saved("job.dat", job))
    assert run.listing.split() == ["3"]
    assert "is not followed" in only(run, "warning").message
    assert "the end of unit 4" in only(run, "error").message


@pytest.mark.parametrize("card", [" $RUN X=1 $", "      END", "CASE 1", "$5.00", " /*", "A TITLE."])
def test_data_may_look_like_other_things(card):
    statements = ("REAL A(4)", "READ 1,A", "PRINT 1,A", "1 FORMAT(4A4)")
    assert run_source(*statements, data=f"{card}\n").asa == f"{card}\n"


def test_output_that_is_never_read_back_gets_a_note():
    statements = ("WRITE(3,*) 1", "PUNCH 1", "WRITE(4) X", "REWIND 4", "READ(4) X", "1 FORMAT(1HA)")
    assert [
        each.message.split("--unit ")[1][0] for each in said(run_source(*statements), "note")[1:3]
    ] == ["3", "7"]
    assert printed(*statements, unit={3: "printer", 7: "printer"}) == ["1", "A"]


def test_a_unit_may_be_a_file(cli, saved, tmp_path):
    saved("job.f", source("READ(1,*) I", "WRITE(2,*) I+1", "WRITE(3) I+2", "END"))
    saved("back.f", source("READ(3) I", "PRINT *,I", "END"))
    saved("in", "5\n")
    assert cli("job.f", "--unit", "1=in", "--unit", "2=out", "--unit", "3=raw").status == 0
    assert (tmp_path / "out").read_text().split() == ["6"]
    assert cli("back.f", "--unit", "3=raw").out.split() == ["7"]


@pytest.mark.parametrize(
    "options", [("--unit", "2=in"), ("--unit", "2=job.f"), ("-o", "in"), ("-o", "more.f")]
)
def test_no_input_is_overwritten(cli, saved, options):
    files = {"job.f": source("READ(1,*) I", "WRITE(2,*) I", "END"), "in": "5\n"}
    files["more.f"] = source("SUBROUTINE S", "END")
    paths = {saved(name, text): text for name, text in files.items()}
    assert cli("job.f", "--fortran", "more.f", "--unit", "1=in", *options).status != 0
    assert {path: path.read_text() for path in paths} == paths


def test_source_may_be_in_several_files_and_errors_name_the_file(cli, saved):
    saved("main.f", source("CALL S", "END"))
    saved("good.f", source("SUBROUTINE S", "READ *,I", "PRINT *,I", "END"))
    saved("bad.f", source("SUBROUTINE S", "X=(", "END"))
    saved("data", "3\n")
    assert cli("data", "--fortran", "main.f", "--fortran", "good.f").out.split() == ["3"]
    status, out, err = cli("data", "--fortran", "main.f", "--fortran", "bad.f")
    assert (status, out, "bad.f:2:10: error" in err) == (1, "", True)


def test_json_has_the_provenance_and_no_results(cli, saved):
    saved("job.f", ECHO)
    saved("data", DATA)
    found = json.loads(
        cli("data", "--fortran", "job.f", "--machine", "cdc", "--format", "json").out
    )
    digest = hashlib.sha256(ECHO.encode()).hexdigest()
    assert (found["results"], found["provenance"]["machine"]) == ([], "cdc")
    assert found["provenance"]["source_sha256"] == digest


def test_a_plot_is_refused(cli, saved, tmp_path):
    saved("job.f", ECHO)
    for options in ((), ("--program", "fortran")):
        status, _, err = cli("job.f", "--plot", "a.png", *options)
        assert (status, "there is nothing to plot" in err) == (2, True)
    assert not (tmp_path / "a.png").exists()


def test_check_and_proof_take_the_same_options(cli, saved):
    program = source("READ(1,*) X", "WRITE(3,1) (X/I,I=3,8)", "1 FORMAT(F12.8)", "END")
    options = ("--fortran", saved("job.f", program), "--unit", "1=reader", "--unit", "3=printer")
    saved("job.dat", "1.\n")
    saved("golden.txt", cli("job.dat", *options).out)
    for command in ("check", "proof"):
        assert cli(command, "job.dat", "golden.txt", *options).status == 0
        assert cli(command, "job.dat", "golden.txt", *options, "--machine", "ibm360").status == 1


def test_figures_that_a_job_only_echoes_prove_nothing():
    job = source(
        "REAL A(4)", "READ *,A", "PRINT 1,A,A(1)/7,A(2)/7,A(3)/7", "1 FORMAT(F12.4)", "END"
    )
    job += "1234.5678 2345.6789 3456.7891 4567.8912\n"
    lines = deckrun.run(job).listing.splitlines(keepends=True)
    assert deckrun.proof(job, "".join(lines[:4])).verdict == "INCONCLUSIVE"
    assert deckrun.proof(job, "".join(lines)).verdict == "PASSED"


@pytest.mark.parametrize(
    "options", [{"machine": "pdp"}, {"time_limit": 0}, {"unit": {-1: "reader"}}, {"unit": {1: 2}}]
)
def test_a_bad_argument_raises(options):
    with pytest.raises(deckrun.UsageError):
        deckrun.run(ECHO, **options)


def test_a_restored_program_loads_no_compiler_and_a_lack_of_the_extra_is_explained():
    script = f"""
import sys, deckrun
deckrun.run(open({str(DECKS / "nos-job.dat")!r}).read())
assert not any("llvmlite" in name or "codegen" in name for name in sys.modules)
sys.modules["llvmlite"] = None
deckrun.run({ECHO!r})
"""
    done = subprocess.run([sys.executable, "-c", script], env=ENVIRONMENT, capture_output=True)
    assert b"UsageError: running a job's own FORTRAN needs llvmlite" in done.stderr
