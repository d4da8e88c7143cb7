"""FORECAST.A against its sample run, known components and a real series."""

import os

import numpy as np
import pytest
from helpers import DECKS, only, posix, result_of, said, started
from statsmodels.datasets import co2

import deckrun
from deckrun.numerics.winters import Components
from deckrun.programs.forecast_a import filters
from deckrun.programs.forecast_a.smoothing import compare

FACTORS = np.array([0.8, 0.85, 0.95, 1, 1.1, 1.2, 1.25, 1.15, 1.05, 0.95, 0.9, 0.8])
TIMES = np.arange(1, 133)
KNOWN = (200 + 1.5 * TIMES) * np.resize(FACTORS, 132)


def cards(values):
    return "".join(f"{value:26.17E}\n" for value in values)


def deck(values, *commands):
    return f"READ *SOURCE* NUMDAT={len(values)} FMT='(E26.17)'\n{cards(values)}" + "\n".join(
        commands
    )


def test_the_samples_winters_block_follows_from_its_printed_state():
    # July's factor is lost from the scan; .985 is what its legible forecast implies.
    factors = (0.978, 0.984, 0.987, 0.988, 0.989, 0.989, 0.985, 0.979, 0.971, 0.965, 0.967, 0.974)
    actual = [151.5, 151.9, 151.8, 151.4, 150.9, 150.9, 151.1, 149.8, 149.2, 148.5, 149.1, 148.9]
    legible = {1: 152.073, 3: 154.099, 4: 154.703, 5: 155.141, 6: 155.545, 8: 154.609}
    legible |= {10: 153.110, 11: 153.781, 12: 155.225}
    found = compare(Components(155.111, 0.362, factors), actual)
    for lead, printed in legible.items():
        rounding = 0.0005 * (155.111 + 0.362 * lead + lead + 1)  # of factor, trend and level
        assert found.forecasts[lead - 1] == pytest.approx(printed, abs=rounding)
    assert found.standard_deviation == pytest.approx(4.29, abs=0.08)


@pytest.fixture(scope="module")
def sample():
    """The paper's figures come from data with one decimal, and the deck has whole numbers."""
    return deckrun.run(DECKS / "forecast-a-sample.dat")


def test_the_samples_correlations(sample):
    trend, decomposition, _ = (
        [each.values.get(f"{shape}_correlation") for shape in ("linear", "exponential")]
        for each in sample.results
    )
    assert trend == pytest.approx([0.96742, 0.97218], abs=0.001)
    assert decomposition == pytest.approx([0.96800, 0.97156], abs=0.002)


def test_the_samples_factors_begin_at_its_fourth_value(sample):
    printed = """
        .95166 .96322 1.01102 1.01075 .99861 1.01406 1.02002 1.02650 1.01986 1.01436 .99006 .97988
        .95774 .97023 1.01010 1.01092 1.00025 1.01138 1.01571 1.02111 1.01358 1.00947 .99293 .98658
    """
    theirs, table = np.array(printed.split(), float), sample.results[1].tables["components"]
    factors = table.column("seasonal_factor")
    assert factors[:3] == [None] * 3
    assert "drops the first 3 values" in only(sample, "note").message
    assert np.corrcoef(factors[3:27], theirs)[0, 1] > 0.97
    assert factors[3:27] == pytest.approx(theirs, abs=0.03)
    assert table.column("trend_cycle")[3:10] == pytest.approx([20, 20, 21, 22, 23, 24, 25], abs=1)


def test_the_samples_forecasts(sample):
    _, decomposition, winters = (each.tables["forecast"] for each in sample.results)
    assert decomposition.column("linear")[::11] == pytest.approx([139, 141], rel=0.01)
    assert decomposition.column("exponential")[::11] == pytest.approx([159, 164], rel=0.011)
    printed = "150.14 151.30 151.99 152.52 152.93 153.41 153.35 152.45 151.67 151.00 151.64 152.73"
    assert winters.column("winters") == pytest.approx(list(map(float, printed.split())), rel=0.01)


def test_the_banner_comes_again_after_winters():
    listings = [deckrun.run(deck(KNOWN, command)).listing for command in ("TREND", "WINTERS")]
    assert [each.count("*** Forecast A Program ***") for each in listings] == [1, 2]


def test_yearly_data_have_a_deviation():
    run = deckrun.run(deck(KNOWN[::12], "WINTERS LCYCLE=1"))
    ((_, _, observed, forecast),) = run.results[0].tables["last_cycle"].rows()
    assert run.results[0].values["standard_deviation"] == pytest.approx(abs(observed - forecast))
    assert not run.diagnostics


def test_every_row_of_weights_sums_to_one_and_the_middle_one_is_hendersons():
    assert {sum(row) for row in filters.HENDERSON} == {1000}
    squares = np.arange(-6, 7) ** 2
    formula = (49 - squares) * (64 - squares) * (81 - squares) * (176 - 11 * squares)
    exact = 1000 * formula / formula.sum()
    assert (np.abs(exact - filters.HENDERSON[-1]) < 1).all()  # rounded either way, to sum to 1000
    assert filters.henderson([0.0] * 12 + [1000.0])[-7:] == [-19, -34, -18, 46, 148, 279, 421]
    assert filters.three_by_three([27.0, 0, 0, 0, 0, 0]) == [11, 7, 3, 0, 0, 0]


def test_a_known_trend_times_known_factors_is_recovered():
    tables = result_of(deck(KNOWN[:120], "DECOMPOSITION")).tables
    components = tables["components"]
    assert components.column("seasonal_factor") == pytest.approx(np.resize(FACTORS, 120), rel=0.005)
    assert components.column("trend_cycle") == pytest.approx(200 + 1.5 * TIMES[:120], rel=0.01)
    assert tables["forecast"].column("linear") == pytest.approx(KNOWN[120:], rel=0.005)
    winters = result_of(deck(KNOWN[:120], "WINTERS")).tables["forecast"]
    assert winters.column("winters") == pytest.approx(KNOWN[120:], rel=0.005)


def test_seasonal_factors_are_carried_forward_as_in_the_sample():
    # The sample forecasts 1.00518 from 1.00079 and 1.00372: half of the last change again.
    tables = deckrun.run(DECKS / "forecast-a-methods.dat").results[1].tables
    before, last = np.reshape(tables["components"].column("seasonal_factor")[-24:], (2, 12))
    expected = last + (last - before) / 2
    assert tables["linear_detail"].column("seasonal_factor") == pytest.approx(expected)
    assert last.sum() == pytest.approx(12)


def test_the_error_rows_are_of_forecasts_made_a_year_at_a_time():
    tables = deckrun.run(DECKS / "forecast-a-methods.dat").results[1].tables
    _, _, series, factors, cycle = map(np.array, zip(*tables["components"].rows(), strict=True))
    errors = []
    for end in (12, 24, 36):
        line, year = np.polyfit(range(end), cycle[:end], 1), np.arange(end, end + 12)
        errors.append(series[year] - np.polyval(line, year) * factors[year])
    detail = tables["linear_detail"]
    assert detail.column("variance") == pytest.approx(np.square(errors).sum(axis=0) / (4 - 2))
    assert detail.column("average_error") == pytest.approx(np.sum(errors, axis=0) / (4 - 1))


@pytest.mark.parametrize(
    ("command", "column"),
    [("DECOMPOSITION", "linear"), ("DECOMPOSITION", "exponential"), ("WINTERS", "winters")],
)
def test_a_held_out_year_of_mauna_loa_is_forecast_within_one_percent(command, column):
    monthly = co2.load_pandas().data["co2"].resample("MS").mean().interpolate().to_numpy()
    forecasts = result_of(deck(monthly[:-12], command)).tables["forecast"].column(column)
    assert forecasts == pytest.approx(monthly[-12:], rel=0.01)


def test_trend_lines_agree_with_numpy():
    result = result_of(deck(KNOWN, "TREND"))
    for shape, values in (("linear", KNOWN), ("exponential", np.log(KNOWN))):
        found = [result.values[f"{shape}_{name}"] for name in ("b", "a", "correlation")]
        assert found == pytest.approx(
            [*np.polyfit(TIMES, values, 1), np.corrcoef(TIMES, values)[0, 1]]
        )


def test_trading_days_are_taken_out():
    days = 20.0 + TIMES % 5 - 2 * (TIMES % 7 == 0)
    usual = np.resize(days.reshape(-1, 12).mean(axis=0), 132)
    commands = f"RTRDAY *SOURCE* FMT='(E26.17)'\n{cards(days)}DECOMPOSITION"
    components = result_of(deck(KNOWN * days / usual, commands)).tables["components"]
    assert components.column("adjusted") == pytest.approx(KNOWN)


def test_a_cutoff_keeps_a_strike_out_of_the_factors():
    struck = KNOWN * np.where(TIMES == 66, 0.5, 1)

    def error(command):
        factors = result_of(deck(struck, command)).tables["components"].column("seasonal_factor")
        return abs(factors[65] - FACTORS[5])

    assert error("DEC CUTOFF=2") < error("DEC") / 5


def criterion(values, start, alpha, beta, gamma, unscored):
    """The paper's equations, in which BETA is the seasonal weight and GAMMA the trend's."""
    level, trend, factors = start[0], start[1], list(start[2])
    errors = {1: [], 6: []}
    for t, x in enumerate(values):
        previous, level = level, alpha * x / factors[t] + (1 - alpha) * (level + trend)
        trend = gamma * (level - previous) + (1 - gamma) * trend
        factors.append(beta * x / level + (1 - beta) * factors[t])
        for lead, found in errors.items():
            if unscored <= t + lead < len(values):
                found.append(values[t + lead] - (level + trend * lead) * factors[t + lead])
    return np.mean([np.square(each).mean() for each in errors.values()])


def test_the_search_finds_weights_that_no_others_beat():
    rng = np.random.default_rng(3)
    values = KNOWN * np.exp(rng.normal(0, 0.02, 132).cumsum() + rng.normal(0, 0.02, 132))
    result = result_of(deck(values, "WINTERS FPART=3"))
    found = result.values
    assert found["initial_level"] == pytest.approx(values[:12].mean())
    assert found["initial_trend"] == pytest.approx((values[24:36] - values[:12]).mean() / 24)
    start = (
        found["initial_level"],
        found["initial_trend"],
        result.tables["initial_factors"].column("factor"),
    )
    best = np.array([found["alpha"], found["beta"], found["gamma"]])
    rivals = [*rng.random((200, 3)), *np.clip(best + rng.normal(0, 0.02, (100, 3)), 0, 1)]
    least = criterion(values, start, *best, 48)
    assert all(least <= criterion(values, start, *each.round(3), 48) for each in rivals)
    again = deck(values, "WINTERS FPART=3 ALPHA={} BETA={} GAMMA={}".format(*best))
    assert result_of(again).values == found


def test_reads_a_file_below_the_deck_with_the_guides_own_format(saved):
    lines = "".join("".join(f"{x:10.1f} " for x in row) + "\n" for row in KNOWN.reshape(-1, 12))
    saved("job/data/FDATA", lines)
    path = saved("job/job.dat", "read data/FDATA NUMVAR=12 NUMDAT=120 FMT=' (12(F10.1, 1X))'\nT\n")
    run = deckrun.run(path)
    assert not run.diagnostics
    assert run.results[0].tables["observations"].column("observed") == pytest.approx(
        KNOWN[:120], abs=0.051
    )


@pytest.mark.parametrize("gap", [" ", ",", " , "])
def test_the_guides_first_card_and_its_read_with_no_format(saved, gap):
    saved("FDATA", "".join(gap.join(map(str, row)) + "\n" for row in KNOWN.reshape(-1, 12)))
    first = "$RUN K45V:EXPLR.O+N735.OBJECT 6=*DUMMY* 10=*MSOURCE* SCARDS=*MSOURCE* T=5"
    run = deckrun.run(saved("job.dat", f"{first}\nREAD FDATA NUMVAR=12 NUMDAT=120\nTREND\nSTOP\n"))
    assert run.ok
    assert run.results[0].tables["observations"].column("observed") == list(KNOWN[:120])
    assert any("blanks or commas" in each.message for each in said(run, "note"))


@posix
def test_a_terminal_is_prompted_and_answered_and_survives_a_mistake(saved, tmp_path):
    saved("FDATA", cards(KNOWN))
    keyboard, terminal = os.openpty()
    with started("--program", "forecast-a", "-", stdin=terminal, cwd=tmp_path) as process:

        def complaints_after(command):
            os.write(keyboard, command.encode())
            return b"".join(iter(lambda: process.stderr.read(1).strip(b"&"), b"")).decode()

        assert complaints_after("") == ""
        assert "is no command" in complaints_after("RAED FDATA\n")
        assert "READ one first" in complaints_after("TREND\n")
        assert complaints_after("READ FDATA NUMDAT=132 FMT='(E26.17)'\n") == ""
        assert complaints_after("TREND\n") == ""
        assert b"CORRELATION" in process.stdout.read1()
        os.write(keyboard, b"STOP\n")
        assert process.wait(60) == 0
    os.close(keyboard)
    os.close(terminal)


@pytest.mark.parametrize("name", ["../secret", "link", "absolute"])
def test_never_reads_outside_the_decks_folder(saved, name):
    secret = saved("secret", "1\n")
    path = saved(
        "job/job.dat", f"READ {secret if name == 'absolute' else name} NUMDAT=1 FMT='(F5.0)'\nS"
    )
    (path.parent / "link").symlink_to(secret)
    assert "outside its own folder" in only(deckrun.run(path), "error").message


def test_system_commands_are_reported_and_skipped(tmp_path):
    commands = [f"$touch {tmp_path / 'made'}", "MTS", "$RUN *EDIT", "TREND", "STOP"]
    run = deckrun.run("$SOURCE N735:FORECAST.A\n" + deck(KNOWN, *commands))
    assert (len(said(run, "warning")), len(run.results), run.ok) == (4, 1, True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (deck(KNOWN[:11], "TREND"), "at least 12"),
        (deck(KNOWN[:35], "DECOMPOSITION"), "at least 36"),
        (deck(KNOWN[:47], "WINTERS"), "at least 48"),
        (deck(KNOWN[:48], "WINTERS FPART=1"), "FPART is 1"),
        (deck(-KNOWN, "DECOMPOSITION"), "multiplicative"),
        (deck(KNOWN, "WINTERS ALPHA=2"), "from 0 to 1"),
        (deck(KNOWN, "WINTERS LCYCLE=1O"), "whole number"),
        (deck(KNOWN, "WINTERS CUTOFF=2"), "no keyword of WINTERS"),
        (deck(KNOWN, "R X"), "could be READ or RTRDAY"),
        (deck(KNOWN, "FORECAST"), "is no command"),
        ("$RUN FORECAST.A\nTREND", "READ one first"),
        ("READ *SOURCE* NUMDAT=3", "wanted 3 values"),
        ("READ *SOURCE* NUMDAT=4\n1 2\n3 4", "give NUMVAR"),
        ("READ *SOURCE* NUMDAT=4 NUMVAR=2\n1\n3 4\n5", "has 1 value, and not 2"),
        ("READ *SOURCE* NUMDAT=3 NUMVAR=3\n1,,3", "missing before this comma"),
        ("READ *SOURCE* NUMDAT=2 NUMVAR=2\n1 -", "no value"),
        ("READ *SOURCE* NUMDAT=2 NUMVAR=2\n1977-78 5", "no value"),
        ("READ *SOURCE* NUMDAT=2 NUMVAR=2\n1 2O", "letter O"),
        ("READ *SOURCE* NUMDAT=3 FMT=(F5.0)", "single quotes"),
        ("READ *SOURCE* NUMDAT=3 FMT='(F5.0)'\n    1\n$ENDFILE\nTREND", "wanted 3 values"),
        ("READ DATA NUMDAT=3 FMT='(F5.0)'", "only *SOURCE*"),
    ],
    ids=lambda each: "" if "\n" in each else each,
)
def test_a_bad_command_is_explained(text, words):
    assert words in only(deckrun.run(text), "error").message
