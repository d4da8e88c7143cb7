"""From a table to a deck."""

import re
from decimal import Decimal

import pytest
from helpers import only, result_of
from hypothesis import given, settings
from hypothesis import strategies as st

import deckrun
from deckrun.cards.source import Source
from deckrun.diagnostics import Messages
from deckrun.jobs import registry
from deckrun.spreadsheet.reader import read_series
from deckrun.spreadsheet.sheet import Choices

VALUES = [987.5, 1773.25, 1979, 12236.75]
PLAIN = "year,sales\n1952,987.5\n1953,1773.25\n1954,1979\n1955,12236.75\n"
MONTHLY = "month,sales\n" + "".join(
    f"{1990 + t // 12}-{t % 12 + 1:02},{(100 + t) * (10 + t % 12) + t * t % 17}\n"
    for t in range(3, 75)
)


def observed(deck):
    return deckrun.run(deck).results[0].tables["observations"].column("observed")


@pytest.mark.parametrize(
    ("table", "origin"),
    [
        (PLAIN, 1952),
        (PLAIN.replace(",", "\t"), 1952),
        (PLAIN.replace(",", ";").replace(".", ","), 1952),
        (PLAIN.replace(",", "   "), 1952),
        (PLAIN.replace("sales", "sales\n,-").replace("2,", "2.0,"), 1952),
        ("sep=;\n" + PLAIN.replace(",", ";"), 1952),
        (PLAIN.encode("utf-8-sig"), 1952),
        (PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"), 1952),
        ("Sales, 1952 to 1955\n\n" + PLAIN, 1952),
        ("Table 1,\n,\n" + PLAIN.replace("\n1954", "\n,\n\n1954") + ",\n", 1952),
        (PLAIN.partition("\n")[2], 1952),
        (PLAIN + "Total,16976.5\nSource: the ledger\n", 1952),
        ('Year,Sales\n1952,987.50\n1953,"1,773.25"\n1954,"$1,979"\n1955,"12,236.75"\n', 1952),
        (
            "Jahr;Umsatz €\n1952;987,5\n1953;1.773,25\n1954;1.979\n1955;12 236,75\n".encode(
                "cp1252"
            ),
            1952,
        ),
        ("sales,year,note\n987.5,1952,\n1773.25,1953,strike\n1979,1954,\n12236.75,1955,\n", 1952),
        (
            "date,x\n31.12.1952,987.5\n31.12.1953,1773.25\n31.12.1954,1979\n31.12.1955,12236.75",
            1952,
        ),
        ("t,x\n1,987.5\n2,1773.25\n3,1979\n4,12236.75\n", 1),
        ("987.5\n1773.25\n1979\n12236.75\n", 1),
        ("sales\n987,5\n1773,25\n1979\n12236,75\n", 1),
        ("987.5\n1,773.25\n1,979\n12,236.75\n", 1),
    ],
)
def test_reads_a_table_as_people_save_it(cli, saved, table, origin):
    status, deck, err = cli("punch", "trend", saved("table.csv", table))
    assert status == 0, err
    assert observed(deck) == VALUES
    assert deckrun.run(deck).results[0].inputs["origin"] == origin


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (PLAIN.replace("1979", ""), "row 4 has no value: a gap"),
        (PLAIN.replace("987.5", ""), "row 2 has no value: a gap"),
        (PLAIN.replace("987.5", "NA"), "row 2 holds 'NA'"),
        (PLAIN.replace("12236.75", "n/a"), "row 5 holds 'n/a'"),
        (PLAIN.replace("1954,1979\n", ""), "row 4 does not follow on from row 3"),
        (PLAIN.replace("1954", "1953"), "row 4 is not later"),
        (PLAIN.replace("1773.25", "1,773.25"), "row 3 has 3 cells"),
        (MONTHLY.replace("1991-02", "1991-03"), "row 13 is not later than row 12"),
        ("sales\n5\n6\n\n8\n9\n", "row 4 is empty: a gap"),
        ("sales\nNA\n6\n7\n8\n", "row 2 holds 'NA'"),
        ("a;b\nx;1.5\ny;2,5\n", "decimal mark"),
        ("year\n1952\n1953\n", "no column holds values"),
        ("a,b\nx,y\n", "no numbers"),
    ],
)
def test_a_gap_or_a_bad_row_is_an_error_that_names_the_row(cli, saved, table, words):
    status, out, err = cli("punch", "trend", saved("table.csv", table))
    assert (status, out) == (1, "")
    assert words in err


def test_a_guess_at_the_decimal_mark_is_announced_and_can_be_overruled(cli, saved):
    table = saved("table.csv", "year;x\n1990;1,250\n1991;2,500\n")
    _, deck, err = cli("punch", "trend", table)
    assert observed(deck) == [1.25, 2.5]
    assert "--decimal point reads 1250" in err
    assert observed(cli("punch", "trend", table, "--decimal", "point").out) == [1250, 2500]


def test_one_of_several_columns_must_be_chosen(cli, saved):
    table = saved("table.csv", "year,north,South\n1990,5,70\n1991,6,80\n")
    status, _, err = cli("punch", "trend", table)
    assert status == 2
    assert "2 (north), 3 (South)" in err
    for column in ("south", "3"):
        assert observed(cli("punch", "trend", table, "--column", column).out) == [70, 80]
    assert cli("punch", "trend", table, "--column", "east").status == 2


@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ("winters", {"season": 12, "initial": 36, "search": 1}),
        ("seasonal", {"season": 12, "origin": 1990, "start": 4}),
        ("smooth", {"season": 12, "single": -1}),
        ("boxjen", {"season": 12, "seasonal_differences": 1, "forecast": 12}),
    ],
)
def test_the_defaults_give_a_run_that_follows_the_tables_dates(cli, saved, program, expected):
    result = result_of(cli("punch", program, saved("table.csv", MONTHLY)).out)
    assert result.program == program
    assert expected.items() <= result.inputs.items()


def test_trends_defaults_fit_every_curve(cli, saved):
    table = "".join(f"{1990 + t},{round(900 / (1 + 9 * 0.7**t))}\n" for t in range(14))
    result = result_of(cli("punch", "trend", saved("table.csv", table)).out)
    assert len([name for name in result.tables if name.endswith("_fit")]) == 6
    assert result.tables["linear_forecast"].column("time") == list(range(2004, 2014))


def yearly(values):
    return "year,x\n" + "".join(f"{1900 + t},{x}\n" for t, x in enumerate(values))


@pytest.mark.parametrize(
    ("program", "table", "left_out"),
    [
        (
            "trend",
            yearly([5, 6, 7, 30, 31, 32, 8, 9, 10]),
            "modified-exponential gompertz logistic",
        ),
        ("trend", yearly([-90, -70, -55, -45, -39, -36]), "exponential gompertz logistic"),
        ("smooth", yearly([4, 0, 5, 7, 3, 9, 8, 12, 9, 14]), "percent-change exponential"),
        ("smooth", yearly([4, 6, 5, 7]), "second-average double-average percent-change"),
        ("boxjen", "\n".join(MONTHLY.split()[:25]), "seasonal-differences seasonal-ma"),
    ],
    ids=lambda each: "" if "\n" in each else each,
)
def test_defaults_give_way_to_the_series_and_say_so(cli, saved, program, table, left_out):
    _, deck, err = cli("punch", program, saved("table.csv", table))
    assert re.findall(r"--(\S+) \S+ is left out: \w", err) == left_out.split()
    assert deckrun.run(deck).ok


def test_a_curve_that_was_asked_for_stays(cli, saved):
    table = saved("table.csv", yearly([5, 6, 7, 30, 31, 32, 8, 9, 10]))
    run = deckrun.run(cli("punch", "trend", table, "--gompertz", 1).out)
    assert "Gompertz curve not computed" in only(run, "error").message


@pytest.mark.parametrize(
    ("arguments", "values"),
    [("trend", [3, 0, 5, 9]), ("seasonal --season 2", [1, 1, 2, 3, 9, 99])],
)
def test_a_part_that_will_fail_and_has_no_flag_is_foretold(cli, saved, arguments, values):
    program, *options = arguments.split()
    _, deck, err = cli("punch", program, saved("table.csv", yearly(values)), *options)
    assert "has no flag to leave out" in err
    assert not deckrun.run(deck).ok


@pytest.mark.parametrize(
    ("decimals", "expected"), [(1, [987.5, 1773.3, 1979, 12236.8]), (-2, [1000, 1800, 2000, 12200])]
)
def test_values_are_rounded_on_request(cli, saved, decimals, expected):
    assert (
        observed(cli("punch", "trend", saved("t.csv", PLAIN), "--round", decimals).out) == expected
    )


def test_options_reach_their_fields_by_either_name(cli, saved):
    table = saved("table.csv", MONTHLY)
    inputs = (
        deckrun.run(cli("punch", "trend", table, "--nd1", -4, "--forecast", 7).out)
        .results[0]
        .inputs
    )
    assert (inputs["modified_exponential_drop"], inputs["forecast"]) == (-4, 7)
    options = "--season 2 --lt 2 --alpha 0.125 --level 12000 --trend -.5 --factors .9,1.1"
    found = result_of(cli("punch", "winters", table, *options.split()).out).values
    assert (found["alpha"], found["initial_level"], found["initial_trend"]) == (0.125, 12000, -0.5)


@pytest.mark.parametrize(
    ("table", "arguments", "words"),
    [
        (MONTHLY, "trend --origin 123456", "--origin (ORIGIN) is 123456"),
        (MONTHLY, "winters --alpha 0.1234", "does not fit its 4 columns"),
        (MONTHLY, "winters --initial 13", "two seasons"),
        (PLAIN.replace("1979", "1979.12345"), "winters --season 2", "row 4"),
        (PLAIN.replace("1979", "1979.12345"), "winters --season 2", "--round DECIMALS"),
        (PLAIN, "winters", "--season"),
        (PLAIN, "seasonal", "yearly"),
    ],
)
def test_a_deck_that_would_be_wrong_is_not_punched(cli, saved, table, arguments, words):
    program, *options = arguments.split()
    status, out, err = cli("punch", program, saved("table.csv", table), *options)
    assert status
    assert not out
    assert words in err


def round_trip(program, texts, **given):
    table = Source("table", content="\n".join(["value", *texts]).encode())
    series = read_series(table, Choices(), Messages("table"))
    deck = "\n".join(registry.load(program).punch.cards(series, given, Messages("table")))
    assert max(map(len, deck.split("\n"))) <= 80
    return deckrun.run(deck)


@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False).map(repr), min_size=1, max_size=12)
    | st.lists(st.decimals(-(10**9), 10**9, places=4).map("{:f}".format), min_size=1, max_size=25)
)
def test_trend_reads_back_the_tables_values_exactly(texts):
    run = round_trip("trend", texts)
    assert run.results[0].tables["observations"].column("observed") == list(map(float, texts))
    assert not [
        each for each in run.diagnostics if "echo" in each.message or "blank" in each.message
    ]


@settings(max_examples=50)
@given(st.lists(st.integers(10**6, 2 * 10**6), min_size=4, max_size=25), st.integers(-7, 1))
def test_winters_reads_back_the_tables_values_exactly(digits, exponent):
    texts = [f"{Decimal(each).scaleb(exponent):f}" for each in digits]
    run = round_trip("winters", texts, season=2, alpha=Decimal("0.5"))
    assert run.results[0].tables["observations"].column("observed") == list(map(float, texts))
