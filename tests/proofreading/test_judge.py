"""Stage 4: from differences and evidence to a verdict."""

import pytest

from .stages import ROWS, TABLE, compared

SKIPPED = "GOMPERTZ CURVE FITTING IS SKIPPED"


def changed(old, new):
    return [line.replace(old, new) for line in TABLE]


@pytest.mark.parametrize(
    ("transcript", "verdict"),
    [
        (TABLE, "PASSED"),
        (changed("5.1962", "5.1862"), "FAILED"),
        (changed("5.1962", "******"), "INCONCLUSIVE"),
        (["1950 100.0 5.1962"], "INCONCLUSIVE"),
        ([*TABLE, "77.777 88.888"], "FAILED"),
    ],
)
def test_the_three_verdicts(transcript, verdict):
    assert compared(TABLE, transcript).proof.verdict == verdict


def test_what_the_deck_gave_is_no_evidence():
    data = [" ".join(row.split()[:2]) for row in ROWS]
    assert compared(TABLE, data).proof.verdict == "PASSED"
    inputs = [float(row.split()[1]) for row in ROWS]
    assert compared(TABLE, data, inputs).proof.verdict == "INCONCLUSIVE"


@pytest.mark.parametrize(
    ("line", "phrases", "passes"),
    [
        (SKIPPED, [SKIPPED].copy, False),
        (SKIPPED, None, False),
        ("AN ARTICLE ON CURVE FITTING", [SKIPPED].copy, True),
        ("An article on curve fitting", None, True),
        ("AN ARTICLE ON CURVE FITTING 37", None, True),
    ],
)
def test_a_line_of_words_counts_if_the_program_could_have_printed_it(line, phrases, passes):
    assert compared(TABLE, [*TABLE, line], (), phrases).proof.ok == passes


def test_last_places_are_told_from_another_number():
    close, far = (compared(TABLE, changed("5.1962", new)).proof for new in ("5.1964", "5.7962"))
    assert close.verdict == far.verdict == "FAILED"
    assert close.last_place_difference == pytest.approx(0.0002 / 5.1964)
    assert far.last_place_difference is None
