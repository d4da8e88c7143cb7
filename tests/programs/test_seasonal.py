"""SEASONAL against Bolarinwa's runs, closed forms and statsmodels."""

import re

import numpy as np
import pytest
from helpers import DECKS, PRINTOUTS, house_deck, only, replaced, result_of
from statsmodels.tsa.seasonal import seasonal_decompose

import deckrun
from deckrun.programs.seasonal.qbasic import Comma, Tab, number_text, print_statement

# The errors of the nine runs: by average percentage, by moving average as run, and the same mended.
ERRORS = [
    ("60.83935", "29.91225", 0.0286),
    ("102.1663", "50.32581", 0.0404),
    ("1.562781", ".7661207", 0.0010),
    ("73.08793", "36.42559", 0.1416),
    ("121.0988", "60.06723", 0.2081),
    ("1.919992", ".964037", 0.0044),
    ("49.14062", "20.91166", 0.3907),
    ("82.26396", "35.34103", 0.5698),
    ("1.268767", ".5321693", 0.0125),
]
QUARTERS = np.array([80.0, 110, 130, 80])


def indices(values, season=4, start=1):
    return result_of(house_deck("SEASONAL", values, 0, season, 1990, start)).tables["index"]


@pytest.mark.parametrize("run", range(1, 10))
def test_the_errors_of_each_run(run):
    deck, (first, second, mended) = DECKS / f"seasonal-{run}.dat", ERRORS[run - 1]
    faithful = deckrun.run(deck)
    assert re.findall(r"METHOD = (\S+)", faithful.listing) == [first, second]
    assert re.findall(r"S\d", only(faithful, "note").message) == ["S1", "S2"]

    result = result_of(deck, corrected=True)
    index = result.tables["index"]
    gaps = np.subtract(index.column("ratio_to_moving_average"), index.column("imposed"))
    error = result.values["ratio_to_moving_average_mse"]
    assert error == pytest.approx(np.square(gaps).mean(), rel=1e-6)
    assert round(error, 4) == mended


def test_every_intact_decimal_of_run_1_is_printed_to_the_last_digit():
    scan = (PRINTOUTS / "seasonal-1.txt").read_text().replace(" .", ".")
    intact = re.findall(r"(?<!\S)\d+\.\d+(?!\S| \d+ *$)", scan, re.MULTILINE)
    listing = set(deckrun.run(DECKS / "seasonal-1.dat").listing.split())
    assert len(intact) > 800
    assert {"98.39999", "87.77519"} <= set(intact)
    assert [each for each in intact if each not in listing] == []


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, " 0 "),
        (120, " 120 "),
        (-0.5, "-.5 "),
        (0.0044, " .0044 "),
        (0.02861234, " 2.861234E-02 "),
        (9999999, " 9999999 "),
        (1e7, " 1E+07 "),
    ],
)
def test_qbasic_prints_a_number(value, text):
    assert number_text(value) == text


def test_qbasic_tabs_and_zones():
    assert print_statement("AB", Tab(3), "C", Tab(3), "D", Comma(), 1) == ["ABC", f"  D{'':11} 1 "]


@pytest.mark.parametrize("start", [1, 2, 4])
def test_every_method_recovers_the_index_of_a_series_with_no_trend(start):
    table = indices(np.resize(np.roll(QUARTERS, 1 - start), 16) * 7, start=start)
    assert len(table.columns) == 5
    for method in ("average_percentage", "ratio_to_moving_average", "link_relative"):
        assert table.column(method) == pytest.approx(QUARTERS)


@pytest.mark.parametrize(("name", "season", "first"), [("monthly", 12, 0), ("quarterly", 4, 2)])
def test_observed_series_agree_with_statsmodels_and_numpy(name, season, first):
    tables = result_of(DECKS / f"seasonal-{name}.dat").tables
    values = np.array(tables["observations"].column("observed"))
    times = np.arange(len(values))

    def as_index(ratios):
        means = np.array([ratios[place::season].mean() for place in range(season)])
        return np.roll(100 * means / means.mean(), first)

    theirs = seasonal_decompose(values, model="multiplicative", period=season).seasonal
    line = np.polyval(np.polyfit(times, values, 1), times)
    years = values[: len(values) // season * season].reshape(-1, season)
    index = tables["index"]
    assert index.column("ratio_to_moving_average") == pytest.approx(as_index(theirs), rel=1e-12)
    assert index.column("ratio_to_trend") == pytest.approx(as_index(values / line))
    percentages = (years / years.mean(axis=1, keepdims=True)).ravel()
    assert index.column("average_percentage") == pytest.approx(as_index(percentages))


@pytest.mark.parametrize("season", [2, 3, 5, 7, 52])
def test_any_season_agrees_with_statsmodels(season):
    values = 100 + np.random.default_rng(season).uniform(0, 30, 3 * season + 1).cumsum()
    theirs = seasonal_decompose(values, model="multiplicative", period=season).seasonal[:season]
    assert indices(values, season).column("ratio_to_moving_average") == pytest.approx(100 * theirs)


def test_the_median_passes_over_a_wild_year():
    values = np.tile(QUARTERS, 9)
    values[17] *= 3
    by_mean, by_median = (
        result_of(house_deck("SEASONAL", values, 0, 4, more=[median])).tables["index"]
        for median in (0, 1)
    )
    for method in ("average_percentage", "ratio_to_moving_average", "link_relative"):
        assert by_median.column(method) == pytest.approx(QUARTERS)
        assert by_mean.column(method) != pytest.approx(QUARTERS, abs=1)


def test_link_relatives_take_out_the_drift_of_the_chain():
    # Links 200, 50, 120, 100 chain to 100, 200, 100, 120 and 120 again: a drift of 5 a quarter.
    chain = np.array([100, 195, 90, 105])
    table = indices([100, 200, 100, 120, 120, 240, 120, 144])
    assert table.column("link_relative") == pytest.approx(100 * chain / chain.mean())


@pytest.mark.parametrize(
    ("deck", "words"),
    [
        (house_deck("SEASONAL", [1] * 7, 0, 4), "two cycles, 8 values"),
        (house_deck("SEASONAL", [1] * 14, 0, 1), "L, columns 11-15"),
        (house_deck("SEASONAL", [1] * 14, 1, 12, more=[1]), "always takes the mean"),
        (house_deck("SEASONAL", [1] * 7 + [0], 0, 4), "X(8)"),
        (house_deck("SEASONAL", [1] * 12, 1, 12), "an experiment reads 14"),
        (house_deck("SEASONAL", [0] * 14, 1, 12), "division by zero"),
        (replaced((DECKS / "seasonal-1.dat").read_text(), 4, 1, " 1.E38"), "overflow"),
    ],
    ids=lambda each: "" if "\n" in each else each,
)
def test_a_bad_deck_is_explained(deck, words):
    assert words in only(deckrun.run(deck), "error").message
