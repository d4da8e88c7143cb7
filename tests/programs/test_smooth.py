"""SMOOTH against the chapter's tables, closed forms, numpy and statsmodels."""

import numpy as np
import pytest
from helpers import DECKS, house_deck, only, result_of
from statsmodels.tsa.holtwinters import SimpleExpSmoothing

import deckrun
from deckrun.programs.smooth.method import Options

TIMES = np.arange(1, 29)
NOISY = 100 + 2 * TIMES + np.resize([9, -4, 3, -8], 28) + np.random.default_rng(1).normal(0, 3, 28)


def deck(values, **options):
    fields = [options.get(name, 0) for name in Options._fields[1:]]
    return house_deck("SMOOTH", values, *fields[:15], more=fields[15:])


def test_table_10_has_the_chapters_errors():
    run = deckrun.run(DECKS / "smooth-table-10.dat")
    assert ["MSE", "87.9206", "40.0480"] in map(str.split, run.listing.splitlines())


@pytest.mark.parametrize(
    ("options", "name", "exact"),
    [
        ({"double_average": 4}, "double_moving_average", 5 + 3.0 * TIMES),
        ({"percent_change": 3}, "percentage_change", 5 * 1.1**TIMES),
        ({"double": 300}, "double_smoothing", 5 + 3.0 * TIMES),
        ({"triple": 300}, "triple_smoothing", 5 + 3 * TIMES + 0.5 * TIMES**2),
        (
            {"exponential": 1, "season": 4},
            "exponential_regression",
            1.1**TIMES * np.resize([1, 2, 3, 2], 28),
        ),
        ({"linear": 1, "multiplicative": 1}, "exponential_regression", 5 * 1.1**TIMES),
    ],
)
def test_each_method_is_exact_on_its_own_kind_of_series(options, name, exact):
    result = result_of(deck(exact[:24], forecast=4, **options))
    assert result.tables["forecast"].column(name) == pytest.approx(exact[24:], rel=1e-10)
    assert result.values[f"{name}_mse"] == pytest.approx(0, abs=1e-18)


def test_single_smoothing_and_its_search_agree_with_statsmodels():
    result = result_of(deck(NOISY, single=-1))
    model = SimpleExpSmoothing(
        NOISY, initialization_method="known", initial_level=NOISY[:14].mean()
    )
    alpha = result.values["single_smoothing_alpha"]
    assert alpha == pytest.approx(model.fit().params["smoothing_level"], abs=0.001)
    theirs = model.fit(smoothing_level=alpha, optimized=False).fittedvalues
    assert result.tables["single_smoothing"].column("forecast") == pytest.approx(theirs)


@pytest.mark.parametrize(("order", "name"), [(2, "double"), (3, "triple")])
def test_browns_forecasts_obey_their_arima_equation(order, name):
    """(1 - B)**k X = (1 - (1 - alpha) B)**k e, whatever the start values."""
    table = result_of(deck(NOISY, **{name: 250})).tables[f"{name}_smoothing"]
    errors = NOISY - table.column("forecast")
    weights = np.polynomial.polynomial.polypow([1, -0.75], order)
    assert np.diff(NOISY, order) == pytest.approx(np.convolve(errors, weights, "valid"))


@pytest.mark.parametrize("multiplicative", [0, 1])
def test_regression_with_dummies_agrees_with_numpy(multiplicative):
    result = result_of(deck(NOISY, quadratic=1, season=4, multiplicative=multiplicative))
    design = np.column_stack([TIMES**0, TIMES, TIMES**2, *(k == TIMES % 4 for k in (1, 2, 3))])
    expected = np.linalg.lstsq(design, np.log(NOISY) if multiplicative else NOISY)[0]
    terms = ("constant", "time", "time_squared", "season_1", "season_2", "season_3")
    name = "log_quadratic_regression" if multiplicative else "quadratic_regression"
    assert [result.values[f"{name}_{term}"] for term in terms] == pytest.approx(expected)


@pytest.mark.parametrize(("in_logs", "name"), [(0, "seasonal"), (1, "log_seasonal")])
def test_dummies_alone_forecast_each_seasons_mean(in_logs, name):
    result = result_of(deck(NOISY, forecast=4, season=4, dummies=1, multiplicative=in_logs))
    years = NOISY.reshape(-1, 4)
    means = np.exp(np.log(years).mean(axis=0)) if in_logs else years.mean(axis=0)
    assert result.tables["forecast"].column(f"{name}_regression") == pytest.approx(means)


def test_a_constant_series_has_no_relative_variance():
    assert result_of(deck([0.1] * 9, average=2)).tables["ranking"].column("arv") == [None]


def test_the_measures_on_a_hold_out():
    result = result_of(deck(NOISY, hold_out=6, average=2, linear=1))
    actual, line = NOISY[22:], np.polyval(np.polyfit(TIMES[:22], NOISY[:22], 1), TIMES[22:])
    errors, naive = actual - line, np.diff(NOISY)[-6:]
    percents, relative = 100 * abs(errors / actual), abs(errors / naive)
    squares = np.square(errors).mean()
    expected = [errors.mean(), abs(errors).mean(), squares, squares**0.5, percents.mean()]
    expected += [np.median(percents), relative.prod() ** (1 / 6), np.median(relative)]
    ranking = result.tables["ranking"]
    scores = {name: rest for name, _, *rest in ranking.rows()}
    expected += [100 * (relative < 1).mean(), squares / actual.var(), squares**0.5 / actual.std()]
    assert scores["linear_regression"] == pytest.approx(expected)
    assert ranking.column("rmse") == sorted(ranking.column("rmse"))


def test_nothing_is_fitted_to_the_hold_out():
    def parameters(values):
        found = result_of(deck(values, hold_out=6, single=-1, triple=-1, quadratic=1)).values
        return {name: value for name, value in found.items() if not name.endswith("mse")}

    assert parameters(NOISY) == parameters([*NOISY[:22], *NOISY[22:] * 3])


@pytest.mark.parametrize(
    ("values", "options", "words", "others_run"),
    [
        (NOISY, {}, "chooses no method", False),
        (NOISY, {"season": 4}, "MORE     1", False),
        (NOISY, {"dummies": 1}, "dummies alone need 2", False),
        (NOISY, {"single": 1000}, "from -1 to 999", False),
        (NOISY, {"average": 3, "hold_out": 28}, "from 0 to 27", False),
        (NOISY[:4], {"average": 2, "double_average": 3}, "too few points (4, 5 needed)", True),
        (-NOISY, {"linear": 1, "exponential": 1}, "log of a value", True),
        ([0, *NOISY], {"linear": 1, "percent_change": 2}, "division by zero", True),
    ],
)
def test_a_bad_request_is_explained(values, options, words, others_run):
    run = deckrun.run(deck(values, **options))
    assert words in only(run, "error").message
    assert ("RANK BY EACH MEASURE" in run.listing) == others_run
