"""TREND against Hwang's printout, closed forms and numpy."""

import re
from decimal import Decimal
from functools import partial

import numpy as np
import pytest
from helpers import PRINTOUTS, TREND, house_deck, only, replaced, result_of, said

import deckrun

CURVES = ("linear", "quadratic", "exponential", "modified_exponential", "gompertz", "logistic")
GROWING = [120.0, 151, 189, 236, 287, 349, 410, 478, 541, 603, 655, 704, 741, 772]


def deck(values, *curves, forecast=3, drop=0, logistic=(1, 4, 1), smoothing=0):
    *first_four, gompertz, wants_logistic = (int(name in curves) for name in CURVES)
    options = (*first_four, drop, gompertz, drop, wants_logistic, *logistic)
    return house_deck("TREND", values, 2000, int(smoothing > 0), smoothing, forecast, *options)


corrected = partial(result_of, corrected=True)


def curve_cells(text):
    """The estimate and forecast of each row of the six tables, as written."""
    squeezed = re.sub(r" ?E ?\+ ?", "E+", text[text.index("LINEAR CURVE") :])
    rows = [line.split() for line in squeezed.splitlines() if re.match(r"\s*19\d\d\s", line)]
    return [cell for row in rows for cell in (row[2], row[4])]


def test_the_example_matches_286_of_the_300_printed_curve_cells():
    printed = curve_cells((PRINTOUTS / "trend-1977.txt").read_text())
    computed = curve_cells(deckrun.run(TREND).listing)
    pairs = list(zip(printed, computed, strict=True))
    # A zero is printed once or twice without its point. Otherwise a cell must have all 8 digits.
    equal = [a == b or Decimal(a) == Decimal(b) == 0 for a, b in pairs]
    assert (len(pairs), sum(equal)) == (300, 286)


def test_the_example_matches_all_six_chi_squares():
    found = re.findall(r"CHI SQUARE VALUE= *(\S+) .* (\d+)", deckrun.run(TREND).listing)
    paper = ["3.3333", "4.5000", "8.6333", "2.4167", "7.2500", "12.5000"]
    assert found == [(value, "7") for value in paper]


@pytest.mark.parametrize("count", [13, 14])
@pytest.mark.parametrize(("curve", "degree"), [("linear", 1), ("quadratic", 2)])
def test_polynomials_agree_with_numpy(curve, degree, count):
    tables = corrected(deck(GROWING[:count], curve)).tables
    ours = tables[f"{curve}_fit"].column("estimated") + tables[f"{curve}_forecast"].column(
        "forecast"
    )
    fit = np.polynomial.Polynomial.fit(range(count), GROWING[:count], degree)
    assert ours == pytest.approx(fit(np.arange(count + 3)), rel=1e-11)


@pytest.mark.parametrize("drop", [0, -1, -3, 2])
@pytest.mark.parametrize(
    ("curve", "exact"),
    [
        ("exponential", lambda t: 40 * 1.2**t),
        ("modified_exponential", lambda t: 900 - 800 * 0.85**t),
        ("gompertz", lambda t: 900 * 0.1 ** (0.8**t)),
        ("logistic", lambda t: 900 / (1 + 10 ** (1 - 0.15 * t))),
    ],
)
def test_a_corrected_run_recovers_an_exact_curve_at_the_right_times(curve, exact, drop):
    tables = corrected(deck([exact(t) for t in range(14)], curve, drop=drop)).tables
    rows = [(time, y) for time, _, y in tables[f"{curve}_fit"].rows()]
    rows += tables[f"{curve}_forecast"].rows()
    assert len(rows) >= 14
    assert [y for _, y in rows] == pytest.approx([exact(time - 2000) for time, _ in rows], rel=1e-9)


def test_a_faithful_run_is_a_period_ahead():
    values = [900 - 800 * 0.85**t for t in range(13)]
    table = result_of(deck(values[:12], "modified_exponential")).tables["modified_exponential_fit"]
    assert table.column("estimated") == pytest.approx(values[1:])


def test_corrected_geometric_forecasts_compound_on_themselves():
    forecasts = corrected(deck([100, 400, 400], forecast=3)).tables["growth_forecast"]
    assert forecasts.column("geometric") == pytest.approx([800, 1600, 3200])
    assert forecasts.column("arithmetic") == pytest.approx([1000, 2500, 6250])


@pytest.mark.parametrize("scale", [1, 1e-4])
def test_the_corrected_chi_square_agrees_with_a_histogram(scale):
    values = np.array(result_of(TREND).tables["observations"].column("observed")) * scale
    result = corrected(deck(values, "linear"))
    estimated = np.clip(result.tables["linear_fit"].column("estimated"), values.min(), values.max())
    seen, edges = np.histogram(values, 8)
    expected, _ = np.histogram(estimated, edges)
    statistic = ((seen - expected) ** 2 / np.maximum(expected, 1)).sum()
    assert result.values["linear_chi_square"] == pytest.approx(statistic)
    assert statistic == pytest.approx(1.8667, abs=5e-5)


def test_a_corrected_listing_says_so_and_has_no_padding_or_misspelling():
    run = deckrun.run(TREND, corrected=True)
    assert "CORRECTED RUN" in run.listing
    assert not re.search("ARITHMATIC|SMOOTHENED|GOMPERZ", run.listing)
    assert not re.search(r" 0 +0\.$", run.listing[run.listing.index("LINEAR") :], re.MULTILINE)
    assert not run.diagnostics


def test_the_note_names_only_faults_that_changed_a_figure():
    assert re.findall(r"Q\d", only(deckrun.run(TREND), "note").message) == ["Q1", "Q2", "Q3"]
    assert not deckrun.run(deck([3, 6, 9, 12, 15, 21], forecast=1)).diagnostics
    uneven = deckrun.run(deck(GROWING, "gompertz"))
    assert {"Q5", "Q6"} <= set(re.findall(r"Q\d", only(uneven, "note").message))


def test_smoothing_fits_the_centred_average():
    table = result_of(deck(GROWING, smoothing=2)).tables["fitted_series"]
    assert table.column("time") == list(range(2002, 2012))
    assert table.column("value") == pytest.approx(np.convolve(GROWING, [0.2] * 5, "valid"))


@pytest.mark.parametrize(
    ("case", "part", "cause"),
    [
        (deck([*GROWING, 0], "exponential"), "exponential curve", "log of a value"),
        (deck([*GROWING, 0], "gompertz"), "Gompertz curve", "log of a value"),
        (deck([1, 2, 9, 9, 3, 1], "modified_exponential"), "exponential curve", "negative ratio"),
        (deck(GROWING, "gompertz", drop=12), "Gompertz curve", "too few points"),
        (deck(GROWING, "logistic", logistic=(1, 7, 1)), "logistic curve", "outside the series"),
        (deck(GROWING, "logistic", logistic=(2, 4, 0)), "logistic curve", "NP is 0"),
        (deck([1, 9, 900], "logistic", logistic=(1, 1, 1)), "logistic curve", "log of a value"),
        (deck([1, 1e6, 1], "exponential", forecast=90), "growth forecasts", "overflow"),
        (deck([1e100, 1e200, 1e300], "exponential", forecast=1), "exponential curve", "overflow"),
        (deck([0, *GROWING], "linear"), "growth rates", "division by zero"),
        (deck([-5, *GROWING], "linear"), "geometric growth rate", "negative ratio"),
        (deck(GROWING[:5], "linear", smoothing=3), "smoothed series", "too few points"),
    ],
    ids=lambda each: "" if "\n" in each else each,
)
def test_what_cannot_be_computed_costs_one_line_and_no_other_case(case, part, cause):
    run = deckrun.run(case + TREND)
    errors = said(run, "error")
    assert any(re.match(f"case 1: .*{part}.*{cause}", each.message) for each in errors)
    assert len(re.findall(r"^ +\*\*\* ", run.listing, re.MULTILINE)) == len(errors)
    assert run.listing.endswith(deckrun.run(TREND).listing.partition("OPTION NO")[2])


def test_a_zero_class_width_costs_only_the_chi_square_line():
    run = deckrun.run(deck([value / 1000 for value in GROWING], "linear"))
    assert run.ok
    assert "*** CHI-SQUARE OF THE LINEAR CURVE NOT COMPUTED: THE CLASS WIDTH IS ZERO" in run.listing
    assert "fault Q7; --corrected" in only(run, "warning").message
    assert "ESTIMATED VALUE" in run.listing
    assert "CHI SQUARE VALUE" not in run.listing


def test_a_stack_long_enough_for_bulk_printing_repeats_its_case_exactly():
    cases = deckrun.run(TREND.removesuffix("    0\n") * 80).asa.split("CASE NO.")[1:-1]
    alone = deckrun.run(TREND.removesuffix("    0\n") * 2).asa.split("CASE NO.")[1]
    assert {case[6:] for case in cases} == {alone[6:]}


def test_the_first_column_of_the_echo_is_carriage_control():
    assert "\f77300. " in deckrun.run(replaced(TREND, 3, 1, " 177300")).listing


def test_a_negative_n_ends_the_job_with_a_warning():
    run = deckrun.run(TREND.replace("\n    0\n", "\n   -1\n"))
    assert (run.ok, run.listing) == (True, deckrun.run(TREND).listing)
    assert "is -1; that ends the job" in only(run, "warning").message
