"""WINTERS against the article's Table 2 and closed forms."""

import re

import numpy as np
import pytest
from helpers import DECKS, PRINTOUTS, WINTERS, only, replaced, result_of, said
from random_decks import rows

import deckrun

GIVEN_START = (DECKS / "winters-given-start.dat").read_text()
SEARCH = (DECKS / "winters-search.dat").read_text()


def deck(values, initial, season, lead=1, constants="  .3  .2  .1"):
    control = f"{len(values):3}{initial:3}{int(len(constants) > 12)}1{season:3}{lead:3}"
    return "\n".join([control, constants, *rows([f"{x:8.2f}" for x in values], 10)]) + "\n"


def all_rows(result):
    return [
        row[:7] for name in ("initialisation", "forecasting") for row in result.tables[name].rows()
    ]


def test_table_2_is_matched_to_a_unit_in_its_last_place():
    """Only the digits are compared, since the scan loses points and signs that `proof` pins."""
    lines = (PRINTOUTS / "winters-article.txt").read_text().splitlines()
    wrong = set()
    for line, (period, *computed) in zip(lines, all_rows(result_of(WINTERS)), strict=True):
        legible = re.sub(r"[.,]", "", line.replace(" .37", ".37").replace(".B8", ".8"))
        legible = legible.translate(str.maketrans("LlB?}", "11843"))
        printed = map(int, re.findall(r"\d+", legible)[-6:])
        for column, (value, figure, places) in enumerate(
            zip(computed, printed, (0, 2, 2, 4, 0, 0), strict=True)
        ):
            if abs(round(abs(value) * 10**places) - figure) > 1:
                wrong.add((period, column))
    first_forecast, misprints, misread = (
        {(1, 4), (1, 5)},
        {(7, 2), (26, 2), (8, 4)},
        {(19, 3), (38, 5)},
    )
    assert wrong == first_forecast | misprints | misread


def test_the_start_values_are_the_articles():
    result = result_of(WINTERS)
    start = result.values["initial_level"], result.values["initial_trend"]
    assert start == pytest.approx((3267.17, 33.17), abs=0.005)
    paper = [0.786, 0.742, 0.823, 0.841, 0.934, 0.867, 0.724, 0.544, 0.875, 1.173, 1.664, 2.028]
    ours = np.round(result.tables["initial_factors"].column("factor"), 3).tolist()
    # The eleventh is 1.66346, which the article rounds twice.
    assert ours == [*paper[:10], 1.663, paper[11]]


def test_the_grid_is_stepped_in_decimal_and_the_first_minimum_wins():
    flat = deck([100] * 12, 8, 4, constants="  .1  .1  .3 .25 .25  .5  .7  .1  .7")
    result = result_of(flat)
    points = [row[1:4] for row in result.tables["grid"].rows()]
    assert points == [(a, b, 0.7) for a in (0.1, 0.2, 0.3) for b in (0.25, 0.5)]
    assert set(result.tables["grid"].column("sum_of_squares")) == {0}
    assert (result.values["alpha"], result.values["beta"]) == (0.1, 0.25)


def test_a_corrected_search_never_sees_the_hold_out():
    changed = replaced(SEARCH, 5, 33, "    9999")

    def sums(text, corrected):
        return result_of(text, corrected=corrected).tables["grid"].column("sum_of_squares")

    assert sums(changed, False) != sums(SEARCH, False)
    assert sums(changed, True) == sums(SEARCH, True)
    errors = result_of(SEARCH, corrected=True).tables["initialisation"].column("error")[1:]
    assert min(sums(SEARCH, True)) == pytest.approx(np.square(errors).sum())


def test_corrected_statistics_leave_out_the_periods_with_no_forecast():
    result = result_of(GIVEN_START, corrected=True)
    errors = result.tables["initialisation"].column("error")
    assert errors[:2] == [None, None]
    assert result.values["residual_variance"] == pytest.approx(np.var(errors[2:], ddof=1))
    assert result.values["mean_absolute_deviation"] == pytest.approx(np.abs(errors[2:]).mean())


def test_the_corrected_initial_trend_is_exact_when_n1_is_not_whole_seasons():
    line = deck([50 + 3 * t for t in range(14)], 10, 4)
    assert result_of(line).values["initial_trend"] == pytest.approx(2)
    assert result_of(line, corrected=True).values["initial_trend"] == pytest.approx(3)
    assert "W4" in only(deckrun.run(line), "note").message


def test_a_corrected_listing_says_so():
    listing = deckrun.run(WINTERS, corrected=True).listing
    assert "CORRECTED RUN" in listing
    assert "PERMANENT TREND" in listing


def test_an_overflowing_variance_prints_asterisks_and_is_given_in_the_warning():
    run = deckrun.run(replaced(WINTERS, 1, 4, " 46"))
    variance = np.var(run.results[0].tables["initialisation"].column("error"), ddof=1)
    assert "VARIANCE=**********" in run.listing
    assert f"is {variance:.4f}, which overflows F10.4" in only(run, "warning").message


@pytest.mark.parametrize("control", [" 22  000  4  1", " 22 2200  4  1", " 22 2100  4  1"])
def test_a_statistic_with_no_divisor_prints_asterisks(control):
    run = deckrun.run(replaced(GIVEN_START, 1, 1, control))
    assert run.ok
    assert "VARIANCE=**********" in run.listing
    assert any("is undefined" in each.message for each in said(run, "warning"))


def test_a_search_that_reads_past_the_data_warns():
    warnings = said(deckrun.run(replaced(SEARCH, 1, 4, " 48")), "warning")
    assert any("reads zeros" in each.message for each in warnings)


@pytest.mark.parametrize(
    ("base", "card", "column", "text", "field", "words"),
    [
        (WINTERS, 1, 1, "  0", "N", "at least 1"),
        (WINTERS, 1, 7, "2", "KS", "0 or 1"),
        (WINTERS, 1, 8, "7", "KN", "0 or 1"),
        (WINTERS, 1, 9, "  0", "L", "at least 1"),
        (WINTERS, 1, 12, " -1", "LT", "at least 1"),
        (WINTERS, 1, 4, " 49", "N1", "above N"),
        (WINTERS, 1, 4, " 23", "N1", "two seasons"),
        (WINTERS, 1, 12, " 25", "LT", "before period 1"),
        (WINTERS, 1, 4, " 2O", "N1", "letter O"),
        (SEARCH, 2, 17, "   0", "BD", "above zero"),
        (SEARCH, 2, 33, " .05", "GU", "below the lower"),
        (SEARCH, 2, 5, "1E-9", "AD", "limit is 100,000,000"),
        (GIVEN_START, 6, 1, "  0.", "A0", "zero level"),
        (GIVEN_START, 9, 1, "  0.", "S(2)", "cannot be zero"),
        (replaced(WINTERS, 2, 1, "  1."), 4, 1, "       0", "X(11)", "level is zero"),
    ],
    ids=lambda each: "" if "\n" in str(each) else str(each),
)
def test_an_error_names_the_card_and_field(base, card, column, text, field, words):
    error = only(deckrun.run(replaced(base, card, column, text)), "error")
    assert error.message.startswith(f"{field}, column")
    assert words in error.message
    assert (error.card, error.columns[0]) == (card, column)


def test_a_season_of_future_forecasts_is_given_outside_the_listing():
    """The article works period 49 from its last level, 5008.02, trend, 33.41, and factor, .8144."""
    future = result_of(WINTERS).tables["future"]
    assert future.column("period") == list(range(49, 61))
    assert future.column("forecast")[0] == pytest.approx((5008.02 + 33.41) * 0.8144, abs=0.3)
    assert future.column("forecast")[-1] == pytest.approx((5008.02 + 12 * 33.41) * 2.0455, abs=0.5)
