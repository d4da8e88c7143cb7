"""A job's own printout: the system's lines, the clock, and the digits that rest on rounding."""

import json
import random
import re

import pytest
from helpers import DECKS, LONG, ORIGINALS, PRINTOUTS, source

import deckrun

JOB, PRINTOUT = (DECKS / "ibm-growth.dat").read_text(), (PRINTOUTS / "ibm-growth.txt").read_text()
ROOTS = ("DO 1 I=2,5", "1 PRINT 2,SQRT(I+.5)", "2 FORMAT(F12.7)")
ROOTS_PRINTED = "   1.5811388\n   1.8708287\n   2.1213203\n   2.3452079\n"


def within_rounding(job=JOB, printout=PRINTOUT, **options):
    return deckrun.proof(job, printout, within_rounding=True, **options)


@pytest.mark.parametrize("path", sorted(ORIGINALS.glob("*/*.printout")), ids=lambda path: path.name)
def test_a_whole_printout_passes_as_it_stands(path):
    proof = within_rounding(path.with_name(path.name.split(".")[0] + ".job"), path)
    assert proof.ok, proof.unexplained
    assert proof.matched + proof.within_rounding == proof.in_listing


@pytest.mark.parametrize(
    "row", [" LEVEL 98765.4321", " FINAL ANSWER 12.5", "     17     4     9", " COUNT = 17"]
)
@pytest.mark.parametrize("place", ["first", "last", "end"])
def test_a_line_of_results_is_never_taken_for_the_systems(row, place):
    job, lines = (
        ORIGINALS / "ibm7094" / "growth.job",
        (ORIGINALS / "ibm7094" / "growth.printout").read_text().splitlines(),
    )
    first = next(k for k, line in enumerate(lines) if "UNUSED CORE" in line) + 2
    last = next(k for k, line in enumerate(lines) if "LINES OUTPUT" in line)
    lines.insert({"first": first, "last": last, "end": len(lines)}[place], row)
    assert deckrun.proof(job, "\n".join(lines)).verdict == "FAILED"


def test_without_the_option_it_fails_with_a_hint(cli):
    status, out, _ = cli("proof", DECKS / "ibm-growth.dat", PRINTOUTS / "ibm-growth.txt")
    assert (status, out.splitlines()[-1], "--within-rounding" in out) == (1, "FAILED", True)


def test_the_verdict_the_json_and_the_page_say_what_was_allowed(cli, tmp_path):
    command = ("proof", DECKS / "ibm-growth.dat", PRINTOUTS / "ibm-growth.txt", "--within-rounding")
    status, out, _ = cli(*command, "--format", "json", "--report", tmp_path / "a.html")
    document, page = json.loads(out), (tmp_path / "a.html").read_text()
    assert (status, document["verdict"], document["within_rounding"]) == (
        0,
        "PASSED WITHIN ROUNDING",
        13,
    )
    assert 0.5 < document["steady_share"] < 1
    assert '<span class="moved">0.6097505E 01</span>' in page
    assert "binary64" not in page and "[{" not in page and "for the machine ibm360" in page
    assert cli(*command, "--format", "json").out == out


@pytest.mark.parametrize("seed", range(40 if LONG else 4))
def test_a_changed_digit_outside_the_noise_fails(seed):
    chance = random.Random(seed)
    rows = list(re.finditer(r"(?m)^ +[0-9]+ +[0-9.]+ +([0-9]{3,4})\.", PRINTOUT))
    at = chance.randrange(*chance.choice(rows).span(1))
    digit = chance.choice([each for each in "123456789" if each != PRINTOUT[at]])
    assert within_rounding(printout=PRINTOUT[:at] + digit + PRINTOUT[at + 1 :]).verdict == "FAILED"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("G=100.*", "G=101.*"),
        ("EXP(A+B*I)", "EXP(A-B*I)"),
        ("ALOG(2.)/B", "ALOG(2.)*B"),
        ("485.0", "485.1"),
    ],
)
def test_a_changed_constant_operator_or_datum_fails(old, new):
    assert old in JOB
    assert within_rounding(job=JOB.replace(old, new)).verdict == "FAILED"


def test_another_jobs_printout_fails():
    assert within_rounding(printout=ORIGINALS / "ibm360" / "f_period.printout").verdict == "FAILED"


def test_a_job_that_is_all_noise_is_inconclusive():
    job = source(
        "X=.3",
        "DO 1 I=1,200",
        "X=3.9*X*(1.-X)",
        "1 IF(I.GT.190) PRINT 2,X",
        "2 FORMAT(F10.6)",
        "END",
    )
    other = deckrun.run(job, machine="ibm360").listing
    assert within_rounding(job, other).verdict == "INCONCLUSIVE"


def test_a_count_and_lines_that_come_and_go_are_allowed_only_as_far_as_they_moved():
    job = source(
        *ROOTS,
        *("X=.3", "N=0", "3 N=N+1", "X=3.9*X*(1.-X)", "IF(N.LT.90) GO TO 3", "PRINT 4,N"),
        *(
            "IF(X.LT..9) GO TO 3",
            "PRINT 5,N",
            "4 FORMAT(6H TRIAL,I9)",
            "5 FORMAT(6H TOTAL,I9)",
            "END",
        ),
    )
    count = int(deckrun.run(job).listing.split()[-1])

    def printout(last):
        trials = "".join(f"TRIAL {each}\n" for each in range(90, last + 1))
        return f"{ROOTS_PRINTED}{trials}TOTAL {last}\n"

    assert within_rounding(job, printout(count + 2)).verdict == "PASSED WITHIN ROUNDING"
    assert within_rounding(job, printout(count + 400)).verdict == "FAILED"


@pytest.mark.parametrize(("then", "is_warned"), [("GO TO 5", True), ("STOP", False)])
def test_a_disturbed_run_that_reaches_the_time_limit_is_reported(then, is_warned, cli, saved):
    # A quotient may be disturbed and a constant may not, so only a disturbed run reaches label 5.
    job = source(*ROOTS, "X=1.", "IF(X/3..EQ..33333334) STOP", "5 CONTINUE", then, "END")
    printout = saved("job.txt", ROOTS_PRINTED.replace("2.12", "2.13"))
    limit = ".2" if is_warned else "60"
    done = cli("proof", saved("job.f", job), printout, "--within-rounding", "--time-limit", limit)
    assert done.out.splitlines()[-1] == "FAILED"
    assert ("reached the time limit and was not used" in done.err) == is_warned
    assert "error" not in done.err


def test_the_option_needs_a_jobs_own_source():
    with pytest.raises(deckrun.UsageError, match="restored program"):
        within_rounding(DECKS / "trend-1977.dat", PRINTOUTS / "trend-1977.txt")
    with pytest.raises(deckrun.UsageError, match="a listing is not run"):
        deckrun.proof(listing=PRINTOUT, transcript=PRINTOUT, within_rounding=True)


def test_a_figure_from_the_clock_is_left_out_and_its_neighbour_is_not():
    job = source(*ROOTS, "PRINT 3,SECOND(T),4.25", "3 FORMAT(5H TOOK,2F8.3)", "END")
    for neighbour, verdict in (("4.250", "PASSED"), ("4.350", "FAILED")):
        proof = deckrun.proof(job, f"{ROOTS_PRINTED}TOOK 17.372 {neighbour}\n", machine="cdc")
        assert proof.verdict == verdict


def test_figures_that_all_come_from_the_clock_prove_nothing():
    job = source("DO 1 I=2,5", "1 PRINT 2,SQRT(I+SECOND(T))", "2 FORMAT(F12.7)", "END")
    assert deckrun.proof(job, ROOTS_PRINTED, machine="cdc").verdict == "INCONCLUSIVE"


@pytest.mark.parametrize("letter", ["E ", "E+", "D "])
def test_a_blank_in_an_exponent_is_a_plus(letter):
    job = source("PRINT 1,(EXP(5.*I),I=1,3)", "1 FORMAT(6H VALUE,E18.7)", "END")
    printout = "VALUE 0.1484132E 03\nVALUE 0.2202646E 05\nVALUE 0.3269017E 07\n".replace(
        "E 0", letter + "0"
    ).replace("VALU" + letter, "VALUE ")
    assert deckrun.proof(job, printout, machine="ibm360").matched == 3
    assert not deckrun.proof(job, printout.replace("07\n", "08\n"), machine="ibm360")


def test_a_fold_that_has_lost_its_blanks_is_joined():
    job = source(
        "DO 1 I=1,6", "1 PRINT 2,I,(SIN(I*13.+J*J),J=1,11),I", "2 FORMAT(1X,I6,11F10.5,I6)", "END"
    )
    records = deckrun.run(job, machine="cdc").asa.splitlines()
    cards = "".join(f"{each[:80].rstrip()}\n{each[80:]}\n" for each in records)
    proof = deckrun.proof(job, cards, machine="cdc")
    assert (proof.verdict, proof.matched) == ("PASSED", 78)


def test_a_run_of_unplaced_lines_is_one_entry(cli, saved):
    printout = saved("out.txt", ROOTS_PRINTED + "".join(f"EXTRA LINE {k}.25\n" for k in range(5)))
    out = cli("proof", saved("job.f", source(*ROOTS, "END")), printout).out
    assert (out.count("not placed:"), "to line 9" in out) == (1, True)


@pytest.mark.parametrize(("last", "is_said"), [("READ(5,1) X", True), ("STOP", False)])
def test_a_pass_says_so_if_the_run_had_an_error(last, is_said, cli, saved):
    job = source("X=2.", "PRINT 1,SQRT(X),EXP(X),ALOG(X)", "1 FORMAT(3F9.5)", last, "END")
    done = cli("proof", saved("job.f", job), saved("job.txt", "1.41421  7.38906  0.69315\n"))
    *_, reason, verdict = done.out.splitlines()
    assert (done.status, verdict) == (0, "PASSED")
    assert ("the run had an error" in reason) == is_said
