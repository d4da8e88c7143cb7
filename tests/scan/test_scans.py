"""Scans, from the file to the verdict. All are simulated."""

import io
import itertools
import os
import re
import subprocess
import sys

import pytest
from helpers import BASE, ENVIRONMENT, LONG, TREND, WINTERS, launch, long_only, posix
from PIL import Image
from pypdf import PdfWriter
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas
from simulated_scans import TYPEFACES, encoded, scanned, sheets

import deckrun
from deckrun.scan import document

LINEAR = sheets(deckrun.run(TREND).listing)[4]
STRIP = LINEAR[17:25]


def strip(lines=STRIP, **options):
    return scanned(lines, inches=2, **options)


SAMPLE = [("trend", 0), ("winters", 1)]
EVERY = list(itertools.product(["trend", "winters"], range(len(TYPEFACES))))


@pytest.mark.parametrize(("program", "k"), EVERY if LONG else SAMPLE)
def test_a_scan_passes_with_no_hand_work(program, k):
    deck, typeface = {"trend": TREND, "winters": WINTERS}[program], list(TYPEFACES)[k]
    chosen = list(enumerate(sheets(deckrun.run(deck).listing)))
    if not LONG:
        chosen = [chosen[(2 * k + 1) % len(chosen)]]
    pages = [
        scanned(lines, typeface, (300, 200, 400)[k], (0.7, -1.5, 2.4)[n % 3], 90 * (n % 4), n)
        for n, lines in chosen
    ]
    proof = deckrun.proof(deck, encoded("PDF", *pages, resolution=300))
    assert (proof.verdict, proof.unexplained) == ("PASSED", ())
    assert proof.coverage == 1 or not LONG


@long_only
def test_from_a_scan_alone_to_a_report(cli, saved, tmp_path):
    pages = [scanned(lines, dpi=200, inches=9) for lines in sheets(deckrun.run(BASE).listing)]
    scan = saved("scan.pdf", encoded("PDF", *pages, resolution=200))
    status, deck, _ = cli("recover", scan)
    assert (status, deckrun.run(deck).listing) == (0, deckrun.run(BASE).listing)
    assert (
        cli("proof", saved("job.dat", deck), scan, "--pages", 4, "--report", "p.html").status == 0
    )
    assert "<strong>PASSED</strong>" in (tmp_path / "p.html").read_text(encoding="utf-8")


def test_a_planted_wrong_digit_is_reported_as_printed_with_its_cut_out(cli, saved, tmp_path):
    lines = [line.replace(".50468392", ".50468892") for line in STRIP]
    deck, scan = saved("job.dat", TREND), saved("scan.png", encoded("PNG", strip(lines)))
    status, out, _ = cli("proof", deck, scan, "--report", "proof.html")
    assert status == 1
    (line,) = re.findall(r"line (\d+) \(page 1\): printed .50468892E\+04, computed .50468392E", out)
    assert (tmp_path / "proof.html").read_text(encoding="utf-8").count("data:image/png") == 1

    # The saved draft has the same line numbers, and passes once it is corrected.
    draft = cli("transcribe", scan)
    assert "draft" in draft.err
    assert ".50468892E+04" in draft.out.split("\n")[int(line) - 1]
    assert cli("proof", deck, saved("draft.txt", draft.out.replace("8892", "8392"))).status == 0


@pytest.mark.parametrize(
    "scan",
    [
        lambda: encoded("JPEG", strip(dpi=600, turn=180), quality=50),
        lambda: encoded("PNG", strip(dpi=200, turn=270, skew=-1.5).convert("L")),
        lambda: encoded(
            "TIFF", strip().convert("L").point(lambda v: 255 * (v > 150), "1"), compression="group4"
        ),
        lambda: encoded("PNG", strip(skew=0).convert("L").point(lambda v: 255 - v)),
    ],
    ids=["600 dpi, upside down", "200 dpi, grey, on its side", "fax", "negative"],
)
def test_kinds_of_image(cli, saved, scan):
    out = cli("transcribe", saved("scan", scan())).out
    assert out.split() == " ".join(STRIP).split()


def test_pages_are_counted_on_through_the_files(cli, saved):
    pages = [strip(LINEAR[k : k + 2], dpi=200) for k in (20, 22, 24)]
    files = saved("a.tif", encoded("TIFF", *pages[:2])), saved("b.png", encoded("PNG", pages[2]))
    out = cli("transcribe", *files, "--pages", "2-3").out
    assert [page.split() for page in out.split("\f")] == [
        " ".join(LINEAR[k : k + 2]).split() for k in (22, 24)
    ]
    assert "the last page is 3" in cli("transcribe", *files, "--pages", "4-5").err


@pytest.mark.parametrize("paper", ["greenbar", "a4"])
def test_a_pdf_made_from_text_gives_its_own_text(cli, saved, paper):
    deck = saved("job.dat", TREND)
    cli(deck, "-o", "listing.pdf", "--paper", paper)
    status, out, err = cli("transcribe", "listing.pdf")
    assert (status, out.split(), err) == (0, deckrun.run(TREND).listing.split(), "")


def test_text_that_another_program_laid_over_a_scan_is_not_trusted(cli, saved):
    canvas = Canvas("scan.pdf", pagesize=(1071, 144))
    canvas.drawString(90, 90, "1957 .99999999E+04")
    canvas.drawImage(ImageReader(strip(dpi=200)), 0, 0, 1071, 144)
    canvas.save()
    assert cli("transcribe", "scan.pdf").out.split() == " ".join(STRIP).split()


def written(pages, password=None):
    writer, stream = PdfWriter(), io.BytesIO()
    for _ in range(pages):
        writer.add_blank_page(200, 200)
    if password:
        writer.encrypt(password)
    writer.write(stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("scan", "words"),
    [
        (lambda: written(1)[:200], "PDF file is damaged"),
        (lambda: encoded("PNG", strip(dpi=200))[:9000], "PNG file is damaged"),
        (lambda: b"II*\0" + bytes(range(200)), "TIFF file is damaged"),
        (lambda: written(1, "secret"), "encrypted"),
        (lambda: written(document.MAX_PAGES + 1), "limit of 2,000 pages"),
        (lambda: encoded("PNG", Image.new("1", (10_000, 9_000))), "limit of 80 million pixels"),
        (lambda: encoded("PNG", Image.new("1", (20_000, 20_000))), "limit of 80 million pixels"),
        (lambda: TREND.encode(), "no PDF, PNG, JPEG, TIFF, GIF"),
    ],
    ids=range(8),
)
def test_a_bad_file_is_refused(cli, saved, scan, words):
    status, out, err = cli("transcribe", saved("scan", scan()))
    assert (status, out, words in err) == (2, "", True)


def test_a_blank_page_is_no_success(cli, saved):
    assert cli("transcribe", saved("blank.pdf", written(1))).status == 1
    assert deckrun.proof(TREND, encoded("PNG", strip([], dpi=200))).verdict == "INCONCLUSIVE"


def test_without_the_extra_the_message_names_it(cli, saved, monkeypatch):
    monkeypatch.setitem(sys.modules, "rapidocr", None)
    status, _, err = cli("transcribe", saved("scan.pdf", written(1)))
    assert (status, "deckrun[scan]" in err) == (2, True)


def test_telemetry_is_off_before_the_import_and_no_socket_is_opened(saved):
    code = """\
import os, sys, deckrun.cli
def watch(event, arguments):
    assert not event.startswith("socket."), event
    if event == "import" and (name := arguments[0].split(".")[0]) in ("onnxruntime", "rapidocr"):
        print(name, os.environ.get("ORT_DISABLE_TELEMETRY"), file=sys.stderr)
sys.addaudithook(watch)
sys.exit(deckrun.cli.main(["transcribe", "--quiet", sys.argv[1]]))
"""
    scan = saved("scan.png", encoded("PNG", strip(dpi=200)))
    environment = ENVIRONMENT | {"ORT_DISABLE_TELEMETRY": "0"}
    done = subprocess.run(
        [sys.executable, "-c", code, scan], env=environment, capture_output=True, check=True
    )
    assert set(done.stderr.splitlines()) == {b"onnxruntime 1"}


@posix
def test_progress_shows_on_a_terminal(saved):
    screen, terminal = os.openpty()
    launch("transcribe", saved("blank.pdf", written(2)), stderr=terminal)
    assert b"% of 2 pages" in os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
