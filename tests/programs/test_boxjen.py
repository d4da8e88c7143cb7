"""BOXJEN against the chapter's equations and series of known structure."""

import numpy as np
import pytest
from helpers import DECKS, house_deck, only, result_of
from scipy.stats import chi2
from statsmodels.datasets import sunspots
from statsmodels.tsa.arima_process import arma_generate_sample

import deckrun
from deckrun.programs.boxjen import likelihood
from deckrun.programs.boxjen.options import Options

SUNSPOTS = sunspots.load_pandas().data["SUNACTIVITY"].to_numpy()
# Users of a server, minute by minute: Durbin and Koopman's series, as R ships it.
WWW_USAGE = """
88 84 85 85 84 85 83 85 88 89 91 99 104 112 126 138 146 151 150 148 147 149 143 132 131 139 147 150
148 145 140 134 131 131 129 126 126 132 137 140 142 150 159 167 170 171 172 172 174 175 172 172 174
174 169 165 156 142 131 121 112 104 102 99 99 95 88 84 84 87 89 88 85 86 89 91 91 94 101 110 121 135
145 149 156 165 171 175 177 182 193 204 208 210 215 222 228 226 222 220
"""
USERS = np.array(WWW_USAGE.split(), float)
COMPARISON = DECKS / "airline-comparison.dat"
AIRLINE = np.array(" ".join(COMPARISON.read_text().splitlines()[4:16]).split(), float)
AIRLINE_MODEL = {
    "differences": 1,
    "ma": 1,
    "seasonal_differences": 1,
    "seasonal_ma": 1,
    "season": 12,
}


def deck(values, **options):
    fields = [options.get(name, 0) for name in Options._fields[1:]]
    return house_deck("BOXJEN", values, *fields[:12], more=fields[12:])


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
    monkeypatch.setattr(likelihood, "MAX_ITERATIONS", 2)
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
        (SUNSPOTS, {"log": 1}, "X(12)"),
        (SUNSPOTS, {"log": 2}, "0 or 1"),
        (SUNSPOTS, {"ar": 1, "hold_out": 305}, "with the hold-out"),
    ],
)
def test_a_bad_request_is_explained(values, options, words):
    assert words in only(deckrun.run(deck(values, **options)), "error").message


# The expected figures from here on are those of R 4.2's arima, Box.test and ar.yw.


def test_a_bad_model_is_rejected_though_its_first_raw_errors_are_huge():
    run = deckrun.run(deck(USERS, ar=2, constant=1))
    assert run.results[0].values["ljung_box_statistic"] == pytest.approx(66.8, abs=0.05)
    assert "THE MODEL IS NOT ADEQUATE" in run.listing


def test_a_good_model_is_only_not_rejected():
    listing = deckrun.run(deck(USERS, ar=1, differences=1, ma=1)).listing
    assert "THE TEST DOES NOT REJECT THE MODEL" in listing
    assert "ADEQUATE" not in listing


def test_a_model_that_the_usual_start_loses_is_fitted():
    model = {"ar": 1, "seasonal_ar": 1, "seasonal_differences": 1, "seasonal_ma": 1, "season": 12}
    found = result_of(deck(AIRLINE, **model)).values
    estimates = [found[name] for name in ("phi_1", "phi_12", "theta_12")]
    assert estimates == pytest.approx([0.949, -0.486, -0.342], abs=0.002)


def test_a_maximum_beside_the_unit_circle_is_found_with_its_standard_errors():
    run = deckrun.run(deck(AIRLINE, differences=1, ma=1, seasonal_ar=1, seasonal_ma=1, season=12))
    assert "unit circle" in only(run, "warning").message
    found = run.results[0].values
    errors = [found[f"{name}_standard_error"] for name in ("theta_1", "phi_12", "theta_12")]
    assert errors == pytest.approx([0.089, 0.014, 0.087], abs=0.002)


def test_the_airline_model_on_logarithms_forecasts_passengers():
    result = result_of(deck(AIRLINE, forecast=12, log=1, **AIRLINE_MODEL))
    found, table = result.values, result.tables["forecast"]
    assert [found["theta_1"], found["theta_12"]] == pytest.approx([0.402, 0.557], abs=0.0005)
    ends = [table.column(name)[k] for k in (0, 11) for name in ("forecast", "lower", "upper")]
    assert ends == pytest.approx([450.42, 419.15, 484.03, 477.24, 406.73, 559.98], abs=0.03)


def test_the_hold_out_is_scored_on_smooths_terms():
    smooth, boxjen = deckrun.run(COMPARISON).results
    assert [boxjen.values["theta_1"], boxjen.values["theta_12"]] == pytest.approx(
        [0.3424, 0.5405], abs=0.0002
    )
    forecasts = boxjen.tables["hold_out"].column("forecast")
    assert forecasts[::23] == pytest.approx([348.584, 437.901], abs=0.005)
    ranking = boxjen.tables["ranking"]
    assert ranking.column("rmse") + ranking.column("mape") == pytest.approx([15.277, 2.5525], 1e-4)
    assert ranking.columns == smooth.tables["ranking"].columns

    # A random walk and an average of one period are both "no change".
    walk = result_of(deck(AIRLINE, differences=1, hold_out=24)).tables["ranking"]
    same = result_of(house_deck("SMOOTH", AIRLINE, 0, 0, 24, 1)).tables["ranking"]
    for name in ("me", "mae", "rmse", "mape", "gmrae", "percent_better", "arv"):
        assert walk.column(name) == pytest.approx(same.column(name))


def test_the_fit_never_sees_the_hold_out():
    spoiled = [*USERS[:80], *USERS[80:] * 3]
    first, second = (result_of(deck(each, ar=2, hold_out=20)) for each in (USERS, spoiled))
    assert first.values["phi_1"] == second.values["phi_1"]
    assert first.tables["correlations"].column("acf") == second.tables["correlations"].column("acf")


def test_preliminary_estimates_and_t_values_are_printed_on_request():
    plain, detailed = (deckrun.run(deck(USERS, ar=2, constant=1, detail=each)) for each in (0, 1))
    found, table = plain.results[0].values, plain.results[0].tables["correlations"]
    assert [found["phi_1_preliminary"], found["phi_2_preliminary"]] == pytest.approx(
        [1.2161819, -0.2666185]
    )
    assert table.column("acf_t") == pytest.approx(10 * autocorrelations(USERS, 24))
    assert "PRELIMINARY" not in plain.listing
    assert ["PHI", "1", "1.216"] in map(str.split, detailed.listing.splitlines())
    assert " 9.60\n" in detailed.listing


@pytest.mark.parametrize("order", [1, 2])
def test_moment_estimates_give_back_the_autocorrelations(order):
    draw = np.random.default_rng(4).standard_normal
    series = arma_generate_sample([1], [1, -0.5, 0.2][: order + 1], 300, distrvs=draw)
    found = result_of(deck(series, ma=order)).values
    t1, t2 = (found.get(f"theta_{lag}_preliminary", 0) for lag in (1, 2))
    implied = np.array([-t1 * (1 - t2), -t2]) / (1 + t1**2 + t2**2)
    assert implied[:order] == pytest.approx(autocorrelations(series, order))
    assert (np.abs(np.roots([1, -t1, -t2])) < 1).all()


def test_no_moving_average_has_a_first_autocorrelation_above_a_half():
    listing = deckrun.run(deck(USERS, ma=1, constant=1, detail=1)).listing
    assert "NO PRELIMINARY ESTIMATES: NO INVERTIBLE MODEL" in listing
