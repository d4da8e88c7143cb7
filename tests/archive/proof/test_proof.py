"""The historical printouts, and the command that holds a run to them."""

import random
import re

import pytest
from helpers import DECKS, PRINTOUTS, ROOT, TREND, WINTERS, replaced

import deckrun
from deckrun.archive.proof import errata
from deckrun.archive.proof.verdict import prove
from deckrun.cards.source import Source

RUN = deckrun.run(TREND)
LINES = [" ".join(line.split()) for line in RUN.listing.splitlines() if line.strip()]
FIGURES = 1149
ROW = LINES.index("1957 .38860000E+04 .50468392E+04 1982 .28674128E+05")


def with_row(text):
    return [*LINES[:ROW], text, *LINES[ROW + 1 :]]


@pytest.mark.parametrize("transcript", sorted(PRINTOUTS.glob("*.txt")), ids=lambda path: path.stem)
def test_printout_has_no_unexplained_figure_and_the_documented_counts(transcript):
    name = transcript.stem
    proof = prove(
        deckrun.run(DECKS / f"{name}.dat").asa,
        transcript.read_text(encoding="utf-8").split("\n"),
        errata.load(Source.at(transcript.with_suffix(".toml"))),
        slack=int(name == "winters-article"),  # that table was retyped, and sometimes cut
    )
    assert (proof.unexplained, proof.stale) == ([], [])
    counts = f"| `{name}` | {proof.compared:,} | {proof.matched:,} | {len(proof.explained)} |"
    assert counts in (ROOT / "docs" / "fidelity.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "damage",
    [
        lambda line: line,
        lambda line: line.replace(" ", "\t"),
        lambda line: line.replace("E+", " E + "),
        lambda line: re.sub(r"(\d)\.(\d)", r"\1 .\2", line),
        lambda line: re.sub(r"(\.\d{3})(\d)", r"\1 \2", line),
        lambda line: re.sub(r"\.(?=\d+\b|\d+E)(?<!F7\.)", ",", line),
        lambda line: re.sub(r" \.(\d)", r" 0.\1", line).lower(),
    ],
)
def test_lost_spacing_and_spelling_cost_no_figure(damage):
    proof = prove(RUN.asa, map(damage, LINES))
    assert (proof.matched, proof.unexplained, proof.unplaced) == (FIGURES, [], [])


def test_dropped_repeated_and_foreign_lines():
    foreign = ["- 35 -", "JOURNAL OF FORECASTING 1977 PAGE 12", "1982", "Table 2 (continued)"]
    lines = [*LINES[:ROW], *foreign, LINES[ROW + 1], *LINES[ROW + 1 :]]
    proof = prove(RUN.asa, lines)
    assert (proof.matched, proof.unexplained) == (FIGURES - 5, [])
    assert [line.text for line in proof.unplaced] == foreign


def test_a_part_of_the_listing_with_its_pages_out_of_order():
    proof = prove(RUN.asa, LINES[-12:-2] + LINES[ROW : ROW + 10])
    assert (proof.matched, proof.unexplained, proof.unplaced) == (100, [], [])


@pytest.mark.parametrize(
    ("row", "printed", "computed"),
    [
        ("1957 .38860000E+04 .50468892E+04 1982 .28674128E+05", ".50468892E+04", ".50468392E+04"),
        ("1957 .38860000E+04 -.50468392E+04 1982 .28674128E+05", "-.50468392E+04", ".50468392E+04"),
        ("1957 .38860000E+04 .50468392E+05 1982 .28674128E+05", ".50468392E+05", ".50468392E+04"),
        ("1957 3886 5046 .9 1982 28674", "5046 .9", ".50468392E+04"),
        ("1957 .38860000E+04 .50294809E+04 1982 .28674128E+05", ".50294809E+04", ".50468392E+04"),
        ("1957 .38860000E+04 .50468392E+04 1982 .28674128E+05 7", "7", ""),
    ],
)
def test_a_wrong_figure_is_reported_with_its_line(row, printed, computed):
    proof = prove(RUN.asa, with_row(row))
    assert [each[:3] for each in proof.unexplained] == [(ROW + 1, printed, computed)]


def test_a_row_that_is_wholly_wrong_is_not_taken_for_a_foreign_line():
    assert len(prove(RUN.asa, with_row("1234 .111E+01 .222E+01 4321 .333E+01")).unexplained) == 5


@pytest.mark.parametrize(
    "name", ["trend-1977", "winters-search", "seasonal-3", "smooth-all-methods"]
)
def test_every_planted_error_is_found(name):
    rng, run = random.Random(name), deckrun.run(DECKS / f"{name}.dat")
    lines, planted = [], set()
    for line in run.listing.split("\n"):
        figures = list(re.finditer(r"(?<=[ -])\d*\.(\d)\d\d", line))
        if figures and rng.random() < 0.15:
            at = rng.choice(figures).start(1)
            line = f"{line[:at]}{(int(line[at]) + 3) % 10}{line[at + 1 :]}"
            planted.add(len(lines) + 1)
        lines.append(" ".join(line.split()))
    assert sorted(each.line for each in prove(run.asa, lines).unexplained) == sorted(planted)


@pytest.mark.parametrize(
    ("figure", "slack", "holds"),
    [
        ("5046.8", 0, True),
        ("5047", 0, True),
        ("5046", 0, False),
        ("5046", 1, True),
        ("5046.6", 1, False),
        ("5046.6", 2, True),
    ],
)
def test_a_figure_is_compared_at_its_own_precision(figure, slack, holds):
    assert prove(RUN.asa, with_row(f"1957 3886 {figure} 1982 28674"), slack=slack).holds == holds


def test_a_long_listing_of_identical_cases():
    run = deckrun.run(TREND.removesuffix("    0\n") * 20)
    lines = [line for number, line in enumerate(run.listing.split("\n")) if number % 50]
    proof = prove(run.asa, lines)
    assert (proof.unexplained, proof.unplaced) == ([], [])
    assert proof.matched > 0.97 * 20 * FIGURES


def test_letters_that_look_like_digits_are_read_as_digits_and_counted():
    proof = prove(RUN.asa, [*with_row("l957 .3886O000E+04 5O46 .8 1982 28674"), "..l12"])
    assert (proof.matched, proof.matched_by_lookalike, proof.unexplained) == (FIGURES, 3, [])


def test_the_wrong_deck_fails():
    assert not prove(deckrun.run(WINTERS).asa, LINES).holds
    assert not prove(deckrun.run(replaced(TREND, 3, 7, "4")).asa, LINES).holds


def test_the_command_with_and_without_errata(cli, saved):
    deck = saved("job.dat", TREND)
    scan = saved("scan.txt", "\n".join(with_row(LINES[ROW].replace("392", "892"))))
    status, out, _ = cli("proof", deck, scan)
    assert status == 1
    assert f"line {ROW + 1}: printed .50468892E+04, computed .50468392E+04" in out

    pin = f'[[erratum]]\nline = {ROW + 1}\nprinted = ".50468892E+04"\ncomputed = ".50468392E+04"\n'
    known = saved("errata.toml", pin + 'reason = "8 for 3"\n')
    status, out, _ = cli("proof", deck, scan, "--errata", known)
    assert status == 0
    assert "1148 matched" in out
    assert "1 explained by errata" in out

    status, out, _ = cli("proof", deck, saved("clean.txt", "\n".join(LINES)), "--errata", known)
    assert status == 1
    assert "no longer applies" in out
    for bad in (pin, pin + 'reason = ""', pin + "reason =", "version = 2", "erratum = 3"):
        assert cli("proof", deck, scan, "--errata", saved("bad.toml", bad)).status == 2


def test_nothing_aligned_fails(cli, saved):
    status, out, _ = cli("proof", saved("job.dat", TREND), saved("scan.txt", "Dear reader,\n"))
    assert status == 1
    assert "could be aligned" in out
