"""Listings as archives keep them."""

import pytest
from helpers import TREND, WINTERS

import deckrun


def fixed(text, length):
    return "".join(line.ljust(length) for line in text.replace("\f", "").split("\n")[:-1])


FORMS = {
    "asa": lambda run: run.asa.encode(),
    "asa in EBCDIC lines": lambda run: run.asa.replace("\n", "\x85").encode("cp037"),
    "133 bytes": lambda run: fixed(run.asa, 133).encode(),
    "133 bytes of EBCDIC": lambda run: fixed(run.asa, 133).encode("cp037"),
    "132 bytes": lambda run: fixed(run.listing, 132).encode(),
    "132 bytes of EBCDIC": lambda run: fixed(run.listing, 132).encode("cp037"),
    "form feeds as line ends": lambda run: run.listing.replace("\n\f", "\f").encode(),
    "DC3": lambda run: run.listing.replace("\n", "\x13").encode(),
    "CR LF DC3": lambda run: run.listing.replace("\n", "\r\n\x13").encode(),
    "UTF-16": lambda run: run.listing.encode("utf-16"),
    "Thai digits": lambda run: run.listing.translate(
        str.maketrans("0123456789", "๐๑๒๓๔๕๖๗๘๙")
    ).encode(),
}


@pytest.mark.parametrize("deck", [TREND, WINTERS], ids=["trend", "winters"])
@pytest.mark.parametrize("form", FORMS)
def test_a_form_loses_no_figure_and_hides_no_fault(deck, form):
    run = deckrun.run(deck)
    proof = deckrun.proof(deck, FORMS[form](run))
    assert (proof.verdict, proof.coverage) == ("PASSED", 1)

    wrong = run.asa.replace(".50468392", ".50468892").replace("3460.0244", "3460.0844")
    planted = deckrun.Run(asa=wrong, results=(), diagnostics=())
    (finding,) = deckrun.proof(deck, FORMS[form](planted)).unexplained
    assert finding.computed in (".50468392E+04", "3460.0244")


def test_a_first_digit_is_not_taken_for_carriage_control():
    rows = [" ".join(line.split()) for line in deckrun.run(WINTERS).listing.split("\n")]
    rows = [f"{row:>{len(row) + (row[1] == ' ')}}" for row in rows if row[:1].isdigit()][:19]
    assert (rows[8][:3], rows[9][:3]) == (" 9 ", "10 ")
    assert deckrun.proof(WINTERS, "\n".join(rows)).matched == 19 * 7


def test_several_files_are_pages_and_lines_count_on_through_them(cli, saved):
    pages = deckrun.run(WINTERS).listing.split("\f")[1:]
    for number, page in enumerate(pages, 1):
        saved(f"page-{number}.txt", page.replace("3460.0244", "3460.0844"))
    status, out, _ = cli("proof", saved("job.dat", WINTERS), "page-?.txt")
    own = pages[1][: pages[1].index("3460.0244")].count("\n") + 1
    assert status == 1
    assert (
        f"line {pages[0].count(chr(10)) + own} (line {own} of page-2.txt): printed 3460.08" in out
    )


@pytest.mark.parametrize("start", [b"%PDF-1.4\n", b"\x89PNG\r\n"])
def test_a_pdf_or_an_image_is_never_read_as_text(cli, saved, start):
    scan = saved("scan.txt", start + deckrun.run(TREND).listing.encode())
    assert cli("proof", saved("job.dat", TREND), scan).status == 2
