"""`proof --listing`, and whole jobs' printouts."""

import json
from hashlib import sha256

import pytest
from helpers import DECKS, GOLDENS, PRINTOUTS, TREND, WINTERS

import deckrun

RUN = deckrun.run(WINTERS)
SYSTEM = "FTN 4.6+428   77/03/14. 10.22.31   PAGE 1\n{} 10.22.39.UECP,      {}SECS.\n"


@pytest.mark.parametrize("form", ["asa", "listing"])
def test_a_listing_proves_what_its_deck_proves(form):
    printout, errata = PRINTOUTS / "trend-1977.txt", PRINTOUTS / "trend-1977.toml"
    listing = getattr(deckrun.run(TREND), form)
    proof = deckrun.proof(listing=listing, transcript=printout, errata=errata)
    assert proof == deckrun.proof(TREND, printout, errata=errata)
    assert proof.ok
    assert not deckrun.proof(listing=RUN.listing, transcript=printout)


def test_the_command_names_the_listing_and_counts_what_it_leaves_out(cli, saved):
    listing = saved("emulator.txt", SYSTEM.format(RUN.listing, "0.031"))
    paper = saved("paper.txt", SYSTEM.format(RUN.listing, "2.056"))
    status, out, _ = cli(
        "proof", "--listing", listing, paper, "--format", "json", "--report", "p.html"
    )
    document = json.loads(out)
    assert (status, document["coverage"]) == (0, 1)
    assert document["left_out"] == {"banner lines": 1, "dayfile lines": 1}
    assert document["provenance"]["listing_sha256"] == sha256(listing.read_bytes()).hexdigest()


@pytest.mark.parametrize(("figure", "is_close"), [("3460.0246", True), ("3960.0244", False)])
def test_the_report_tells_other_arithmetic_from_a_wrong_program(cli, saved, figure, is_close):
    paper = saved("paper.txt", RUN.listing.replace("3460.0244", figure))
    status, out, _ = cli("proof", "--listing", saved("listing.txt", RUN.listing), paper)
    assert (status, "largest relative difference is 5.8e-08" in out) == (1, is_close)
    assert ("all differences are in the last places" in out) == is_close


def test_a_minus_in_column_one_counts_where_the_file_has_it():
    source = "      X=1./3.\n      WRITE(6,1) X,X,X,X,-X,X,-X,X\n    1 FORMAT(4F9.6)\n      END\n"
    run = deckrun.run(source, machine="ieee")
    assert "\n-0.333333" in run.asa
    assert deckrun.proof(source, run.asa, machine="ieee")
    assert deckrun.proof(source, run.listing, machine="ieee")  # a printer loses it
    unsigned = run.asa.replace("\n-", "\n ")
    assert not deckrun.proof(source, unsigned, machine="ieee")
    assert not deckrun.proof(listing=run.asa, transcript=unsigned)


def test_a_notice_of_another_run_fails_and_a_papers_own_words_do_not():
    listing = (GOLDENS / "trend-1977.txt").read_text()
    assert not deckrun.proof(TREND, f"{listing} GOMPERTZ CURVE FITTING IS SKIPPED\n")
    assert deckrun.proof(TREND, f"{listing} REMARKS ON THE GOMPERTZ CURVE\n")


@pytest.mark.parametrize(
    "arguments",
    [
        {"transcript": RUN.listing},
        {"listing": RUN.listing},
        {"deck": WINTERS, "listing": RUN.listing, "transcript": RUN.listing},
        {"listing": RUN.listing, "transcript": RUN.listing, "corrected": True},
        {"listing": RUN.listing, "transcript": RUN.listing, "machine": "cdc"},
    ],
)
def test_a_wrong_call_is_refused(arguments):
    with pytest.raises(deckrun.UsageError):
        deckrun.proof(**arguments)


def test_a_deck_alone_is_refused_and_so_is_a_report_over_the_listing(cli, saved):
    assert cli("proof", DECKS / "trend-1977.dat").status == 2
    listing, paper = saved("listing.txt", RUN.listing), saved("paper.txt", RUN.listing)
    assert cli("proof", "--listing", listing, paper, "--report", listing).status == 2
    assert listing.read_text() == RUN.listing
