"""Paper as people have it: photographed, faded, ruled or heavily inked. All is simulated."""

import base64
import io
import json
import re

import cv2
import numpy as np
import pytest
from helpers import TREND
from PIL import Image, ImageDraw, ImageFont
from simulated_scans import TYPEFACES, encoded, grey, sheets, table

import deckrun
from deckrun.scan import recogniser

TABLE = table()
LINEAR = sheets(deckrun.run(TREND).listing)[4][17:29]


def noisy(page, grain, seed=1):
    noise = np.random.default_rng(seed).normal(0, grain, page.shape)
    return (page + noise).clip(0, 255).astype(np.uint8)


def photographed(corners, desk):
    def photograph(page):
        height, width = page.shape
        size = np.float32([width, height])
        square = np.float32([(0, 0), (1, 0), (1, 1), (0, 1)])
        matrix = cv2.getPerspectiveTransform(square * size, (np.float32(corners) + 0.1) * size)
        extent = (round(width * 1.2), round(height * 1.2))
        seen = cv2.warpPerspective(page, matrix, extent, borderValue=desk)
        return noisy(seen * np.linspace(1, 0.6, extent[0]), 3)

    return photograph


def faded(page, seed=1):
    return noisy(235 - (244.0 - page) * np.linspace(0.2, 0.4, page.shape[1]), 8, seed)


def ruled(page):
    lines = np.full_like(page, 255)
    for y in range(20, page.shape[0], 32):
        cv2.line(lines, (0, y), (page.shape[1], y), 130, 2)
    for x in range(30, page.shape[1], 220):
        cv2.line(lines, (x, 0), (x, page.shape[0]), 130, 2)
    turned = Image.fromarray(np.minimum(page, lines)).rotate(1.2, Image.BILINEAR, fillcolor=240)
    return np.asarray(turned)


def inked(page):
    """Every stroke is thick, and every point a blot."""
    _, _, sizes, middles = cv2.connectedComponentsWithStats((page < 130).astype(np.uint8))
    page = cv2.erode(page, np.ones((2, 2)))
    for (x, y), (width, height) in zip(middles, sizes[:, 2:4], strict=True):
        if 2 < width < 7 and 2 < height < 7:
            cv2.circle(page, (round(x), round(y) - 2), 6, 30, -1)
    return page


def with_pale_signs(page):
    _, labels, sizes, _ = cv2.connectedComponentsWithStats((page < 180).astype(np.uint8))
    is_minus = (sizes[:, 2] > 1.5 * sizes[:, 3]) & (sizes[:, 3] < 7)
    around = cv2.dilate(is_minus[labels].astype(np.uint8), np.ones((3, 3)))
    return np.where(around, page * 0.3 + 165, page).astype(np.uint8)


def curled(turns):
    """The rows rise and fall by more than the space between them."""

    def curl(page):
        page = np.pad(page, ((40, 40), (0, 0)), constant_values=244)
        y, x = np.indices(page.shape, np.float32)
        sag = 24 * np.sin(x / page.shape[1] * np.float32(turns * np.pi))
        return cv2.remap(page, x, y + sag, cv2.INTER_LINEAR, borderValue=244)

    return curl


WEAR = {
    "top leans away": photographed([(0.08, 0), (0.9, 0.03), (1, 1), (0, 0.98)], desk=45),
    "side leans away, no edge": photographed([(0, -0.08), (1, 0.1), (1, 0.92), (0, 1.08)], 235),
    "on its side": lambda page: np.rot90(
        photographed([(0, 0), (1, 0), (0.9, 1), (0.1, 1)], 90)(page)
    ),
    "askew": lambda page: np.asarray(
        Image.fromarray(page).rotate(22, Image.BILINEAR, expand=True, fillcolor=244)
    ),
    "curled": curled(1),
    "wavy": curled(2),
    "faded": faded,
    "ruled": ruled,
    "inked": inked,
    "pale signs": with_pale_signs,
}


def rows_of(text):
    return [line.split() for line in text.splitlines() if line.strip()]


@pytest.fixture
def transcribe(cli, saved):
    return lambda page: cli("transcribe", saved("scan.png", encoded("PNG", page)))


@pytest.mark.parametrize("wear", WEAR)
def test_every_figure_is_read_and_in_its_own_row(transcribe, wear):
    _, out, err = transcribe(WEAR[wear](grey(TABLE)))
    assert rows_of(out) == rows_of("\n".join(TABLE))
    assert "poorly" not in err


def test_clean_print_gets_no_warning_and_a_rare_digit_is_not_taken_for_a_common_one(transcribe):
    lines = [re.sub("[35689]", "8", line) for line in table(8)]
    lines[4] = "  5     3.6988" + lines[4][14:]
    _, out, err = transcribe(grey(lines))
    assert (rows_of(out), "warning" in err) == (rows_of("\n".join(lines)), False)


def test_print_of_no_fixed_pitch_is_read(transcribe):
    font = ImageFont.truetype(TYPEFACES["DejaVu Sans Mono"].with_name("DejaVuSerif.ttf"), 34)
    page = Image.new("L", (1400, 400), 255)
    for k, row in enumerate(rows := rows_of("\n".join(TABLE[:6]))):
        for column, word in enumerate(row):
            ImageDraw.Draw(page).text((100 + 240 * column, 60 + 52 * k), word, 0, font, "rs")
    assert rows_of(transcribe(page).out) == rows


@pytest.mark.parametrize("turn", [0, 2])
def test_two_pages_on_a_sheet_are_read_in_turn(transcribe, turn):
    left, right = table(6, 6, seed=1), table(6, 6, seed=2)
    sheet = np.hstack([grey(left, skew=0.4), grey(right, skew=-0.5)])
    pages = transcribe(np.rot90(sheet, turn)).out.split("\f")
    assert list(map(rows_of, pages)) == [rows_of("\n".join(each)) for each in (left, right)]


def test_a_wide_table_with_a_gap_down_its_middle_is_one_page(transcribe):
    lines = [line[:25] + " " * 80 + line[25:] for line in table(6, 4)]
    assert rows_of(transcribe(grey(lines)).out) == rows_of("\n".join(lines))


def test_a_figure_whose_first_digit_has_faded_is_never_cut_short_in_silence(transcribe):
    page, row = grey(TABLE).copy(), len(TABLE) - 1
    x, y = round((0.35 + 7 / 10) * 200), round((0.3 + row / 6) * 200)
    page[y - 26 : y + 3, x - 10 : x + 10] = page[y - 26 : y + 3, x - 10 : x + 10] * 0.2 + 195
    _, out, err = transcribe(page)
    assert rows_of(out)[row][1] == TABLE[row].split()[1][1:]
    assert re.findall(r"line (\d+) \(page 1\): doubtful", err) == [str(row + 1)]


@pytest.mark.parametrize("seed", [2, 10, 13])
def test_grain_puts_no_sign_before_a_figure(transcribe, seed):
    lines = table(seed=seed)
    assert rows_of(transcribe(faded(grey(lines, seed=seed), seed)).out) == rows_of("\n".join(lines))


def test_a_piece_of_the_papers_edge_is_no_1_and_a_column_of_1s_is_no_edge(transcribe):
    lines = [f"{line}   1" for line in table(6, 3)]
    page = grey(lines).copy()
    page[:, 30:33] = np.minimum(page[:, 30:33], 205)
    page[107:128, 30:33] = 40
    assert rows_of(transcribe(page).out) == rows_of("\n".join(lines))


def ruined(page):
    return noisy(cv2.GaussianBlur(page, (0, 0), 3.6), 6)


def test_a_page_that_cannot_be_read_says_so_and_is_offered_no_errata(cli, saved, tmp_path):
    scan = saved("scan.png", encoded("PNG", ruined(grey(LINEAR))))
    assert "page 1 is read poorly" in cli("transcribe", scan).err
    status, _, err = cli("proof", saved("job.dat", TREND), scan, "--report", "p.html")
    assert (status, "page 1 is read poorly" in err) == (1, True)
    page = (tmp_path / "p.html").read_text(encoding="utf-8")
    assert "read poorly" in page
    assert "[[erratum]]" not in page
    assert "[[set_aside]]" not in page


def test_a_blot_is_a_likely_misreading_and_a_misprint_is_not(cli, saved, tmp_path):
    lines = [line.replace(".50468392", ".50468892") for line in LINEAR]
    page, column = grey(lines).copy(), lines[8].index(".") + 3
    x, y = round((0.35 + column / 10) * 200), round((0.3 + 8 / 6) * 200)
    cv2.line(page, (x - 7, y - 20), (x + 7, y - 2), 30, 9)
    cv2.line(page, (x + 7, y - 20), (x - 7, y - 2), 30, 9)
    scan = saved("scan.png", encoded("PNG", page))
    assert re.findall(r"line (\d+) \(page 1\): doubtful", cli("transcribe", scan).err) != []

    arguments = (saved("job.dat", TREND), scan, "--report", "p.html", "--format", "json")
    status, out, _ = cli("proof", *arguments)
    found = {each["computed"]: each for each in json.loads(out)["unexplained"]}
    misprint, blot = found.pop(".50468392E+04"), *found.values()
    assert (status, misprint["is_doubtful"], blot["is_doubtful"]) == (1, False, True)
    assert blot["message"].endswith("likely a misreading")
    report = (tmp_path / "p.html").read_text(encoding="utf-8")
    assert report.count("[[erratum]]") == 1

    # Each cut-out is as long as its row, and has one red frame, round a part of it.
    for data in re.findall(r"base64,([^\"]+)", report):
        picture = np.asarray(Image.open(io.BytesIO(base64.b64decode(data))).convert("RGB"), int)
        (red,) = np.nonzero((picture[:, :, 0] - picture[:, :, 1] > 100).any(axis=0))
        figures = np.ptp(red) / picture.shape[1] * len(lines[8].strip())
        assert 11 < figures < 15


def test_the_recognisers_work_is_once_for_each_character(transcribe, monkeypatch):
    columns = []
    chances = recogniser.Recogniser.chances

    def counted(self, page, run):
        columns.append(run.length)
        return chances(self, page, run)

    monkeypatch.setattr(recogniser.Recogniser, "chances", counted)
    transcribe(faded(grey(TABLE)))
    printed = len("".join(TABLE).replace(" ", ""))
    assert printed <= sum(columns) < printed + 2 * 8 * 16  # a few cells tell which way is up
