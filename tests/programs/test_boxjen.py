"""BOXJEN against the chapter's equations and series of known structure."""

import numpy as np
import pytest
from helpers import DECKS, house_deck, only, result_of
from scipy.stats import chi2
from statsmodels.datasets import sunspots
from statsmodels.tsa.arima_process import arma_generate_sample

import deckrun
from deckrun.programs.boxjen import estimation
from deckrun.programs.boxjen.options import Options

SUNSPOTS = sunspots.load_pandas().data["SUNACTIVITY"].to_numpy()


def deck(values, **options):
    return house_deck("BOXJEN", values, *(options.get(name, 0) for name in Options._fields[1:]))


def autocorrelations(values, lags):
    centred = np.asarray(values) - np.mean(values)
    return np.array([centred[k:] @ centred[:-k] / (centred @ centred) for k in range(1, lags + 1)])


def test_the_sunspot_deck():
    result = result_of(DECKS / "boxjen-sunspots.dat")
    assert result.tables["observations"].column("observed") == list(SUNSPOTS)
    assert (round(result.values["phi_1"], 2), round(result.values["phi_2"], 2)) == (1.39, -0.69)

    correlations, r = result.tables["correlations"], autocorrelations(SUNSPOTS, 24)
    assert correlations.column("acf") == pytest.approx(r)
    assert correlations.column("pacf")[:2] == pytest.approx(
        [r[0], (r[1] - r[0] ** 2) / (1 - r[0] ** 2)]
    )
    assert correlations.column("standard_error")[0] == pytest.approx(309**-0.5)

    squares = autocorrelations(result.tables["residuals"].column("residual"), 24) ** 2
    ljung_box = 309 * 311 * (squares / (309 - np.arange(1, 25))).sum()
    assert result.values["box_pierce_statistic"] == pytest.approx(309 * squares.sum())
    assert result.values["ljung_box_statistic"] == pytest.approx(ljung_box)
    assert result.values["ljung_box_probability"] == pytest.approx(chi2.sf(ljung_box, 22))


@pytest.mark.parametrize("differences", [0, 1, 2])
@pytest.mark.parametrize(("ar", "ma"), [(1, 0), (2, 0), (0, 1), (0, 2), (1, 1)])
def test_forecasts_follow_the_equations_of_table_7(ar, differences, ma):
    phis, thetas = [0.6, -0.3][:ar], [-0.5, 0.2][:ma] if ar else [0.5, -0.2][:ma]
    draw = np.random.default_rng(5).standard_normal
    series = arma_generate_sample(
        np.r_[1, np.negative(phis)], np.r_[1, np.negative(thetas)], 400, distrvs=draw
    )
    for _ in range(differences):
        series = series.cumsum()
    options = {"ar": ar, "differences": differences, "ma": ma, "constant": int(not differences)}
    result = result_of(deck(series + 50, forecast=6, **options))
    found = result.values
    f1, f2, t1, t2 = (found.get(name, 0) for name in ("phi_1", "phi_2", "theta_1", "theta_2"))
    assert [f1, f2][:ar] + [t1, t2][:ma] == pytest.approx(phis + thetas, abs=0.15)

    weights = [
        [f1, f2],
        [1 + f1, f2 - f1, -f2],
        [2 + f1, f2 - 2 * f1 - 1, f1 - 2 * f2, f2],
    ][differences]
    z, a = list(series + 50), result.tables["residuals"].column("residual")
    psi = [0, 0, 0, 1]
    for shock, theta in zip(
        [t1 * a[-1] + t2 * a[-2], t2 * a[-1], 0, 0, 0, 0], [t1, t2, 0, 0, 0, 0], strict=True
    ):
        z.append(
            np.dot(weights, z[::-1][: len(weights)]) + (1 - f1 - f2) * found.get("mean", 0) - shock
        )
        psi.append(np.dot(weights, psi[::-1][: len(weights)]) - theta)
    table = result.tables["forecast"]
    assert table.column("forecast") == pytest.approx(z[-6:], abs=1e-6)
    reach = 1.959964 * found["sigma"] * np.sqrt(np.square(psi[3:9]).cumsum())
    assert np.subtract(table.column("upper"), z[-6:]) == pytest.approx(reach, rel=1e-5)


def test_the_seasonal_deck_recovers_its_thetas_and_follows_equation_43():
    result = result_of(DECKS / "boxjen-seasonal.dat")
    regular, seasonal = result.values["theta_1"], result.values["theta_4"]
    assert (regular, seasonal) == pytest.approx((0.5, 0.6), abs=0.09)
    z, a = (
        result.tables["observations"].column("observed"),
        result.tables["residuals"].column("residual"),
    )
    expected = (
        z[-1] + z[-4] - z[-5] - regular * a[-1] - seasonal * a[-4] + regular * seasonal * a[-5]
    )
    assert result.tables["forecast"].column("forecast")[0] == pytest.approx(expected)


def test_a_random_walk_needs_no_estimation():
    result = result_of(deck(SUNSPOTS, differences=1, forecast=4))
    table, sigma = result.tables["forecast"], np.sqrt(np.square(np.diff(SUNSPOTS)).mean())
    assert table.column("forecast") == pytest.approx([SUNSPOTS[-1]] * 4)
    assert table.column("standard_error") == pytest.approx(sigma * np.sqrt([1, 2, 3, 4]))


def test_the_printed_digits_survive_noise_in_the_last_bits():
    noise = 1 + 1e-13 * np.random.default_rng(2).standard_normal(309)
    options = {"ar": 2, "ma": 1, "constant": 1, "forecast": 10}
    listings = {deckrun.run(deck(each, **options)).listing for each in (SUNSPOTS, SUNSPOTS * noise)}
    assert len(listings) == 1


def test_no_convergence_is_an_error_that_keeps_the_identification(monkeypatch):
    monkeypatch.setattr(estimation, "MAX_ITERATIONS", 1)
    run = deckrun.run(deck(SUNSPOTS, ar=2, ma=2, constant=1))
    assert "no convergence" in only(run, "error").message
    assert "STEP 1" in run.listing
    assert "STEP 2" not in run.listing


@pytest.mark.parametrize(
    ("values", "options", "words"),
    [
        (SUNSPOTS[:20], {"seasonal_differences": 1, "seasonal_ma": 1, "season": 12}, "too short"),
        (SUNSPOTS, {"seasonal_ar": 1}, "L, columns"),
        (SUNSPOTS, {"differences": 3}, "from 0 to 2"),
        (SUNSPOTS, {"ar": 2, "lags": 2}, "LAGS"),
        (np.arange(60) / 10, {"differences": 1, "ar": 1}, "constant"),
    ],
)
def test_a_bad_request_is_explained(values, options, words):
    assert words in only(deckrun.run(deck(values, **options)), "error").message
