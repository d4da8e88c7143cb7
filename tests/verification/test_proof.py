"""The historical printouts, and the command that holds a run to them."""

import json
import random
import re
from hashlib import sha256

import pytest
from helpers import DECKS, PRINTOUTS, ROOT, TREND, WINTERS, replaced

import deckrun

RUN = deckrun.run(TREND)
LINES = [" ".join(line.split()) for line in RUN.listing.splitlines() if line.strip()]
FIGURES = 1149
ROW = LINES.index("1957 .38860000E+04 .50468392E+04 1982 .28674128E+05")


def with_row(text):
    return [*LINES[:ROW], text, *LINES[ROW + 1 :]]


def prove(lines, deck=TREND, /, **options):
    return deckrun.proof(deck, "".join(f"{line}\n" for line in lines), **options)


def found(proof):
    return [(each.kind, each.line, each.printed, each.computed) for each in proof.unexplained]


def table_of(title):
    first = next(k for k, line in enumerate(LINES) if line.startswith(title))
    return LINES[first : first + 28]


WITH_ERRATA = [
    each for each in sorted(PRINTOUTS.glob("*.txt")) if each.with_suffix(".toml").exists()
]


@pytest.mark.parametrize("transcript", WITH_ERRATA, ids=lambda path: path.stem)
def test_printout_passes_with_the_documented_counts(transcript):
    name = transcript.stem
    proof = deckrun.proof(
        DECKS / f"{name}.dat",
        transcript,
        errata=transcript.with_suffix(".toml"),
        slack=int(name == "winters-article"),  # it was not computed in binary64
    )
    assert (proof.verdict, proof.unexplained) == ("PASSED", ())
    errata = len(proof.explained)
    counts = f"| `{name}` | {proof.matched + errata:,} | {proof.matched:,} | {errata} |"
    assert counts in (ROOT / "docs" / "evidence" / "fidelity.md").read_text(encoding="utf-8")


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
    proof = prove(map(damage, LINES))
    assert (proof.verdict, proof.matched, proof.coverage) == ("PASSED", FIGURES, 1)


def test_dropped_repeated_and_foreign_lines():
    foreign = ["- 35 -", "JOURNAL OF FORECASTING 1977 PAGE 12", "1982", "Table 2 (continued)"]
    proof = prove([*LINES[:ROW], *foreign, LINES[ROW + 1], *LINES[ROW + 1 :]])
    assert (proof.verdict, proof.matched) == ("PASSED", FIGURES - 5)


def test_a_part_of_the_listing_with_its_pages_out_of_order():
    proof = prove(LINES[-12:-2] + LINES[ROW : ROW + 10])
    assert (proof.verdict, proof.matched, proof.coverage) == ("PASSED", 100, 100 / FIGURES)


@pytest.mark.parametrize(
    ("row", "printed", "computed"),
    [
        ("1957 .38860000E+04 .50468892E+04 1982 .28674128E+05", ".50468892E+04", ".50468392E+04"),
        ("1957 .38860000E+04 -.50468392E+04 1982 .28674128E+05", "-.50468392E+04", ".50468392E+04"),
        ("1957 .38860000E+04-.50468392E+04 1982 .28674128E+05", "-.50468392E+04", ".50468392E+04"),
        ("1957 3886 - 5046.8392 1982 28674", "- 5046.8392", ".50468392E+04"),
        ("1957 .38860000E+04 .50468392E+05 1982 .28674128E+05", ".50468392E+05", ".50468392E+04"),
        ("1957 3886 5046 .9 1982 28674", "5046 .9", ".50468392E+04"),
        ("1957 .38860000E+04 .50294809E+04 1982 .28674128E+05", ".50294809E+04", ".50468392E+04"),
        ("1957 .38860000E+04 .50468392E+04 1982 .28674128E+05 7", "7", ""),
    ],
)
def test_a_wrong_figure_is_reported_with_its_line(row, printed, computed):
    proof = prove(with_row(row))
    assert (proof.verdict, found(proof)) == ("FAILED", [("figure", ROW + 1, printed, computed)])


@pytest.mark.parametrize("blot", ["QO.", "5046.8S92", "px)", "*****************"])
def test_a_figure_that_cannot_be_read_is_reported_until_it_is_pinned(blot):
    lines = with_row(f"1957 3886 {blot} 1982 28674")
    assert prove(lines).verdict == "INCONCLUSIVE"
    assert found(prove(lines)) == [("unreadable", ROW + 1, blot, ".50468392E+04")]
    pin = f'[[erratum]]\nline = {ROW + 1}\nprinted = "{blot}"\ncomputed = ".50468392E+04"\n'
    assert prove(lines, errata=pin + 'reason = "a stain"\n').explained[0].reason == "a stain"


def test_a_row_that_is_wholly_wrong_is_not_taken_for_a_foreign_line():
    assert len(prove(with_row("1234 .111E+01 .222E+01 4321 .333E+01")).unexplained) == 5


@pytest.mark.parametrize(
    "name", ["trend-1977", "winters-search", "seasonal-3", "smooth-all-methods"]
)
def test_every_planted_error_is_found(name):
    rng, deck = random.Random(name), DECKS / f"{name}.dat"
    lines, planted = [], set()
    for line in deckrun.run(deck).listing.split("\n"):
        figures = list(re.finditer(r"(?<=[ -])\d*\.(\d)\d\d", line))
        if figures and rng.random() < 0.15:
            at = rng.choice(figures).start(1)
            line = f"{line[:at]}{(int(line[at]) + 3) % 10}{line[at + 1 :]}"
            planted.add(len(lines) + 1)
        lines.append(" ".join(line.split()))
    assert sorted(each.line for each in prove(lines, deck).unexplained) == sorted(planted)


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
    assert prove(with_row(f"1957 3886 {figure} 1982 28674"), slack=slack).ok == holds


def test_a_long_listing_of_identical_cases():
    deck = TREND.removesuffix("    0\n") * 20
    lines = deckrun.run(deck).listing.split("\n")
    proof = prove([line for number, line in enumerate(lines) if number % 50], deck)
    assert proof.ok
    assert proof.matched > 0.97 * 20 * FIGURES


def test_letters_that_look_like_digits_are_read_as_digits_and_counted(cli, saved):
    scan = saved("scan.txt", "\n".join(with_row("l957 .3886O000E+O4 5O46 .8 1982 28674")))
    out = cli("proof", saved("job.dat", TREND), scan).out
    assert f"{FIGURES} matched (3 with l, I or O read as a digit)" in out


def test_the_wrong_deck_fails():
    assert prove(LINES, WINTERS).verdict == "FAILED"
    assert prove(LINES, replaced(TREND, 3, 7, "4")).verdict == "FAILED"
    assert deckrun.proof(TREND, PRINTOUTS / "seasonal-5.txt").verdict == "FAILED"


@pytest.mark.parametrize(
    ("lines", "options"),
    [
        (["SHOPPING LIST", "1 1"], {}),
        (LINES[: LINES.index("19022. 20350. 20770. 23290. 24916.") + 1], {}),
        ([" ".join(line.split()[:2]) for line in table_of("LINEAR")[2:-1]], {}),
        ([LINES[ROW]] * 9, {}),
        ([f"{line}  ." for line in table_of("LINEAR")[:5]], {"slack": 10**6}),
    ],
    ids=["junk", "the echo", "years and observations", "one row repeated", "a wide slack"],
)
def test_too_little_evidence_is_inconclusive(lines, options):
    proof = prove(lines, **options)
    assert (proof.verdict, bool(proof), proof.unexplained) == ("INCONCLUSIVE", False, ())


def test_the_points_of_a_grid_are_no_evidence():
    deck = WINTERS.replace(WINTERS.split("\n")[1], ".101.013 .19" * 3)
    deck = replaced(deck, 1, 7, "1")
    rows = [line.split() for line in deckrun.run(deck).listing.split("\n") if "E+0" in line]
    assert prove([" ".join(row[:3]) for row in rows], deck).verdict == "INCONCLUSIVE"
    assert prove([" ".join(row) for row in rows[:3]], deck).verdict == "PASSED"


def test_rows_must_stand_under_their_own_heading():
    linear, gompertz = table_of("LINEAR"), table_of("GOMPERZ")
    assert [each[:2] for each in found(prove(linear[:2] + gompertz[2:9]))] == [("misplaced", 3)]
    assert [each[:2] for each in found(prove(linear[:9] + gompertz[8:]))] == [("misplaced", 10)]
    assert [each[:2] for each in found(prove(linear[:-1] + gompertz[-1:]))] == [("misplaced", 28)]
    assert prove([*linear[:2], "\f", *gompertz[2:9]]).ok
    assert prove(["L1N~AR C#RV? F", *gompertz[2:9]]).ok


@pytest.mark.parametrize(
    ("labels", "kinds"),
    [(("FEB", "JAN"), ["label", "label"]), (("JAIV", "F~B"), []), (("jan", "Feb"), [])],
)
def test_a_legible_label_must_be_the_rows_own(labels, kinds):
    rows = ["{} 81.7335 86.3566 90.2844 83.0919", "{} 68.0003 68.5384 74.6567 69.4835"]
    proof = prove(map(str.format, rows, labels), DECKS / "seasonal-monthly.dat")
    assert ([each.kind for each in proof.unexplained], proof.ok) == (kinds, not kinds)


def test_a_figure_must_follow_its_own_name():
    assert found(prove(["ND1= 1 ND2= -1 NB= 3 IN= 10 NP= 3"])) == [("figure", 1, "1", "-1")]
    assert found(prove(["ALPHA= 0.2 BETA= 0.2"], WINTERS)) == [("figure", 1, "0.2", "0.1000")]


def test_the_sign_in_an_equation_counts():
    deck = DECKS / "seasonal-3.dat"
    listing = deckrun.run(deck).listing
    assert [
        each[2] for each in found(prove([re.sub("100 .*3", "100 + .3", listing, count=1)], deck))
    ] == [".3"]


def test_rows_without_labels_must_keep_their_order():
    first = LINES.index("19022. 20350. 20770. 23290. 24916.") - 2
    lines = [*LINES[:first], LINES[first + 1], LINES[first], *LINES[first + 2 :]]
    assert [each.kind for each in prove(lines).unexplained] == ["misplaced"]


def test_every_row_that_blocks_a_pass_is_listed(cli, saved):
    short = saved("short.dat", replaced(WINTERS, 1, 1, " 25"))
    rows = [line for line in deckrun.run(WINTERS).listing.split("\n") if re.match(r" +\d+  ", line)]
    status, out, _ = cli("proof", short, saved("rows.txt", "\n".join(rows)))
    assert status == 1
    assert re.findall(r"line (\d+): not placed.* to line (\d+)", out) == [("26", "48")]


PAPER = ["The slope was 3.14159 in 1976.", *table_of("LINEAR"), "See also 12.5 and 99.9."]


def test_lines_takes_the_printout_out_of_a_paper(cli, saved):
    deck, paper = saved("job.dat", TREND), saved("paper.txt", "\n".join(PAPER))
    assert cli("proof", deck, paper).status == 1
    assert cli("proof", deck, paper, "--lines", "2-29").status == 0
    assert "line 30: not placed" in cli("proof", deck, paper, "--lines", "2-99").out
    assert [
        cli("proof", deck, paper, "--lines", bad).status for bad in ("9-2", "0-4", "31-40")
    ] == [2] * 3


def test_errata_can_set_lines_aside():
    aside = 'version = 2\n[[set_aside]]\nlines = "{}"\nreason = "prose"\n'
    assert [each.line for each in prove(PAPER, errata=aside.format("1")).unexplained] == [30]
    assert prove(PAPER, errata=aside.format("1"), lines=(1, 29)).ok
    assert prove(PAPER, errata=aside.format("1-30")).verdict == "INCONCLUSIVE"
    for bad in (aside.format("31"), aside.format("x"), aside.format(1).replace("prose", "")):
        with pytest.raises(deckrun.UsageError):
            prove(PAPER, errata=bad)


def test_the_report_as_json(cli, saved):
    scan = saved("scan.txt", "\n".join(with_row(LINES[ROW].replace("392", "892"))))
    status, out, _ = cli("proof", saved("job.dat", TREND), scan, "--format", "json")
    report = json.loads(out)
    assert (status, report["verdict"], report["matched"]) == (1, "FAILED", FIGURES - 1)
    assert report["unexplained"][0]["printed"] == ".50468892E+04"
    assert report["provenance"]["transcripts"][0]["sha256"] == sha256(scan.read_bytes()).hexdigest()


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
    for bad in (pin, pin + 'reason = ""', pin + "reason =", "version = 3", "erratum = 3"):
        assert cli("proof", deck, scan, "--errata", saved("bad.toml", bad)).status == 2


def test_nothing_aligned_is_no_pass(cli, saved):
    status, out, _ = cli("proof", saved("job.dat", TREND), saved("scan.txt", "Dear reader,\n"))
    assert status == 1
    assert "could be aligned" in out
