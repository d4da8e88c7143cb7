"""Carriage control, as text and on paper."""

import io
import random

import pytest
from helpers import DECKS
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader

from deckrun.printer.pdf import PdfRenderer
from deckrun.printer.text import TextRenderer, to_text


def test_each_control_moves_the_paper():
    assert to_text("1A\n B\n\n0C\n-D\n+E\n7F\n1\n") == "\fA\nB\n\n\nC\n\n\nD\rE\nF\n\f\n"


@given(st.lists(st.sampled_from(["", " a", " bc", " d", "0e", "1", "+f", "- g", "xh"]), min_size=1))
def test_text_does_not_depend_on_how_records_are_grouped(records):
    motions = {"1": "\n\f", "0": "\n\n", "-": "\n\n\n", "+": "\r"}
    expected = "".join(motions.get(each[:1], "\n") + each[1:] for each in records)[1:] + "\n"
    renderer = TextRenderer()
    assert "".join(renderer.render(each + "\n") for each in records) + renderer.finish() == expected
    assert to_text("\n".join(records) + "\n") == expected


def printed(records, paper="greenbar"):
    """Each page's size, and its pieces of text with their left end, baseline and width."""
    stream = io.BytesIO()
    renderer = PdfRenderer(stream, paper)
    renderer.render(records)
    renderer.finish()
    pages = []
    for page in PdfReader(stream).pages:
        pieces = []
        for operands, operator in page.get_contents().operations:
            if operator == b"cm":
                scale, _, _, _, left, bottom = map(float, operands)
            elif operator == b"Tm":
                x, y = left + scale * float(operands[4]), bottom + scale * float(operands[5])
            elif operator == b"Tj":
                pieces.append((str(operands[0]), x, y, 7.2 * scale * len(operands[0])))
        pages.append((float(page.mediabox.width), float(page.mediabox.height), pieces))
    return pages


@pytest.mark.parametrize("controls", [" 10x", " 10x+-"])
def test_a_long_run_of_records_gives_the_text_of_its_parts(controls):
    rng = random.Random(1)
    records = [
        rng.choice(["", *controls]) + rng.choice(["", " 1", "0 " * 60]) for _ in range(20_000)
    ]
    renderer = TextRenderer()
    parts = [renderer.render(f"{each}\n") for each in records]
    assert to_text("".join(f"{each}\n" for each in records)) == "".join(parts) + "\n"


def test_a_page_holds_66_lines_and_then_overflows():
    first, second = printed("1top\n" + " line\n" * 65 + "0next\n")
    assert first[:2] == (14.875 * 72, 11 * 72)
    assert len(first[2]) == 66
    assert second[2][0][2] == pytest.approx(first[2][1][2])


def test_overprint_shares_a_line_and_an_eject_starts_a_page():
    first, second = printed(" word\n+____\n1again\n")
    assert first[2][0][1:3] == first[2][1][1:3] == second[2][0][1:3]


@pytest.mark.parametrize("paper", ["greenbar", "plain", "a4", "letter"])
def test_nothing_is_clipped(paper):
    ((width, height, pieces),) = printed(" " + "x" * 140 + "\n" + " y\n" * 64, paper)
    assert [len(text) for text, *_ in pieces[:2]] == [132, 8]
    assert all(x > 0 and x + length < width and 0 < y < height - 8 for _, x, y, length in pieces)


def test_a_pdf_is_searchable_and_repeatable(cli, tmp_path):
    for name in ("a.pdf", "b.pdf"):
        assert cli(DECKS / "trend-1977.dat", "-o", name).status == 0
    assert (tmp_path / "a.pdf").read_bytes() == (tmp_path / "b.pdf").read_bytes()
    pages = PdfReader(tmp_path / "a.pdf").pages
    assert len(pages) == 10
    assert "CHI SQUARE VALUE=  3.3333" in pages[4].extract_text()
