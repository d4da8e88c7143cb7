"""One series in every shape, order and spelling of time, and what is no such series."""

import calendar
import os
import random
import re
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal

import pytest

from deckrun.cards.source import Source
from deckrun.diagnostics import DeckError, Messages, UsageError
from deckrun.spreadsheet.reader import read_series
from deckrun.spreadsheet.series import Calendar
from deckrun.spreadsheet.sheet import Choices

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 2))


def read(text, **choices):
    messages = Messages("table")
    series = read_series(Source("table", content=text.encode()), Choices(**choices), messages)
    return series, " | ".join(f"{each.severity}: {each.message}" for each in messages.diagnostics())


def month_end(day):
    return day.replace(day=calendar.monthrange(day.year, day.month)[1])


def spelled(pattern):
    return lambda day: day.strftime(pattern.replace("%q", str((day.month + 2) // 3)))


def decimal_year(places):
    return lambda day: f"{day.year + (day.month - 1) / 12:.{places}f}"


DAYS = "%Y-%m-%d|%Y/%m/%d|%d.%m.%Y|%m/%d/%Y|%d/%m/%y|%d-%b-%y|%d %B %Y|%b %d, %Y|%Y%m%d|%F 0:00"
MONTHS = "%Y-%m|%YM%m|%m/%Y|%b-%y|%b %Y|%B %Y|%b%y|%Y %b|%Y%m|%Y.%m|%m.%Y"
ANY = [*map(spelled, DAYS.split("|")), lambda day: month_end(day).isoformat()]
SPELLINGS = {
    12: [*ANY, *map(spelled, MONTHS.split("|")), decimal_year(2), decimal_year(6)],
    4: [*ANY, *map(spelled, ["%YQ%q", "Q%q %Y", "%Y-Q%q", "%qQ%y", "%Y:%q"]), decimal_year(2)],
    1: [
        *ANY,
        *map(spelled, ["%Y", "FY%Y", "FY %y", "%Y*", "%Y.0"]),
        lambda day: f"{day.year}/{(day.year + 1) % 100:02}",
        lambda day: f"{day.year}-{(day.year + 1) % 100:02}",
        lambda day: f"{day.year}-{day.year + 1}",
    ],
}
SEASONS = {12: ["%b", "%B", "%m", "M%m"], 4: ["Q%q", "Qtr%q", "%q"]}


def long_shapes(days, values, per_year):
    for spell in SPELLINGS[per_year]:
        pairs = [[spell(day), value] for day, value in zip(days, values, strict=True)]
        yield [["date", "sales"]], pairs
    for season in map(spelled, SEASONS.get(per_year, ())):
        heading = "month" if per_year == 12 else "quarter"
        rows = [[day.year, season(day), value] for day, value in zip(days, values, strict=True)]
        yield [["year", heading, "sales"]], rows


def tables_of(days, values, per_year, backwards):
    """Each table's rows, and the choices that it needs."""
    order = -1 if backwards else 1
    for header, body in long_shapes(days, values, per_year):
        rows = header + body[::order]
        yield rows, {}
        yield [[number or "", *row] for number, row in enumerate(rows)], {}
        yield header + [[number, *row] for number, row in enumerate(rows[1:], 1)], {}
        if len(header[0]) == 2:
            top, own = zip(*rows, strict=True)
            yield [top, own], {}
            yield [["Made up"], top, ["costs", *own[:0:-1]], own], {"row": "Sales"}
    found = dict(zip(days, values, strict=True))
    for season in map(spelled, SEASONS.get(per_year, ())):
        months = range(1, 13, 12 // per_year)
        top = ["Year", *(season(date(2000, month, 1)) for month in months)]
        years = range(days[0].year, days[-1].year + 1)[::order]
        body = [[y, *(found.get(date(y, month, 1), "") for month in months)] for y in years]
        with_totals = [[*top, "Total"], *([*row, 99999] for row in body)]
        for rows in ([top, *body], with_totals):
            yield rows, {}
            across = [list(column) for column in zip(*rows, strict=True)]
            across[0][0] = "month" if per_year == 12 else "quarter"
            yield across, {}


def as_text(rows, delimiter):
    cells = ([f'"{cell}"' if "," in str(cell) else str(cell) for cell in row] for row in rows)
    return "".join(delimiter.join(row) + "\n" for row in cells)


@pytest.mark.parametrize("per_year", [1, 4, 12])
@pytest.mark.parametrize("seed", range(ROUNDS))
def test_a_series_comes_back_with_its_calendar_from_every_table(seed, per_year):
    rng = random.Random(seed)
    year, season = rng.randint(1930, 2000), rng.randrange(per_year)
    ticks = [year * 12 + (season + k) * 12 // per_year for k in range(rng.randint(14, 28))]
    days = [date(tick // 12, tick % 12 + 1, 1) for tick in ticks]
    values = [Decimal(rng.randint(-500, 300_000)).scaleb(-(seed % 3)) for _ in days]
    for backwards in (False, True):
        for rows, choices in tables_of(days, values, per_year, backwards):
            text = as_text(rows, rng.choice(",;\t"))
            series, said = read(text, **choices)
            assert list(series.values) == values, text
            assert series.calendar == Calendar(year, per_year, season + 1), text
            assert ("put in order" in said) == backwards, text


@pytest.mark.parametrize("per_year", [1, 4, 12])
@pytest.mark.parametrize("seed", range(max(ROUNDS // 3, 1)))
def test_a_lost_period_is_found_in_every_table(seed, per_year):
    rng = random.Random(seed)
    ticks = [1950 * 12 + k * 12 // per_year for k in range(30)]
    del ticks[rng.randrange(1, 29)]
    days = [date(tick // 12, tick % 12 + 1, 1) for tick in ticks]
    values = [rng.randint(100, 900) for _ in days]
    for rows, choices in tables_of(days, values, per_year, backwards=seed % 2):
        with pytest.raises(DeckError, match="a gap"):
            read(as_text(rows, ","), **choices)


def dated(days, pattern="%Y-%m-%d"):
    return as_text([["day", "x"], *([f"{day:{pattern}}", day.day] for day in days)], ",")


FIFTY_DAYS = [date(2020, 2, 3) + timedelta(k) for k in range(50)]
WEEKDAYS = [day for day in FIFTY_DAYS if day.weekday() < 5]
SIX_DAYS = [day for day in FIFTY_DAYS if day.weekday() < 6]


@pytest.mark.parametrize("pattern", DAYS.split("|"))
@pytest.mark.parametrize("days", [FIFTY_DAYS, WEEKDAYS, SIX_DAYS, FIFTY_DAYS[::7]], ids=len)
def test_days_and_weeks_are_put_in_order_and_a_weekend_is_no_gap(days, pattern):
    series, said = read(dated(days[::-1], pattern))
    assert list(series.values) == [day.day for day in days]
    assert (series.calendar, "newest first" in said, "warning" in said) == (None, True, False)


@pytest.mark.parametrize(
    "days",
    [
        FIFTY_DAYS[:9] + FIFTY_DAYS[10:],
        FIFTY_DAYS[:14:7] + FIFTY_DAYS[21::7],
        WEEKDAYS[:5] + WEEKDAYS[10:],
    ],
    ids=["day", "week", "working week"],
)
def test_a_skipped_day_or_week_is_an_error(days):
    with pytest.raises(DeckError, match="does not follow on"):
        read(dated(days))


def test_a_skipped_working_day_may_be_a_holiday():
    assert "warning: row 9 does not follow on" in read(dated(WEEKDAYS[:7] + WEEKDAYS[8:]))[1]


@pytest.mark.parametrize(
    ("text", "values", "words"),
    [
        ("when,x\nSpring 1976,3\nWinter 1975,2\n", [3, 2], "order and gaps were not checked"),
        ("year,x\nShowa 51,3\nShowa 50,2\n", [3, 2], "order and gaps were not checked"),
        ("a,x\nMonday,3\nTuesday,2\n", [3, 2], "order and gaps were not checked"),
        ("d,x\n1990-01,1\n1990-O2,2\n1990-03,3\n", [1, 2, 3], "time in row 3 is not understood"),
        ("year,week,x\n1990,w,1\n1990,x,2\n1990,y,3\n", [1, 2, 3], "were not checked"),
        ("d,x\nApr-73,4\nFeb-73,2\nJan-73,1\nMar-73,3\n", [1, 2, 3, 4], "was out of order"),
        ("d,x\nJan-00,3\nDec-99,2\nNov-99,1\n", [1, 2, 3], "two digits"),
        ("1976,9\n1975,7\n1974,4\n", [4, 7, 9], "newest first"),
        ("t,x\n1,1952\n2,1951\n3,1950\nSum,5853\n", [1952, 1951, 1950], "footer"),
        ("date,x\nJna-76,1952\nFeb-76,2\nMar-76,3\n", [1952, 2, 3], "row 2 is not understood"),
        ("Jna-76,1.5\nFeb-76,2\nMar-76,3\n", [1.5, 2, 3], "row 1 is not understood"),
        ("When,1.5\nFeb-76,2\nMar-76,3\n", [2, 3], "row 1 is taken for the header"),
        ("Year Q1 Q2 Q3 Q4\n1960 1 2\n1961 3 4 5 6\n1962 7\n", range(1, 8), "5 empty cells"),
        ("t,x\n3,9\n2,7\n1,4\n", [4, 7, 9], "newest first"),
        ("time,x\n1810,7\n1800,5\n1790,4\n", [4, 5, 7], "newest first"),
        ("d,x\n2020-01-01 02:00,7\n2020-01-01 01:00,5\n2020-01-01 00:00,4", [4, 5, 7], "newest"),
        ("year,month,day,x\n1990,2,1,5\n1990,1,31,4\n1990,1,30,3\n", [3, 4, 5], "newest first"),
        ("     Q1 Q2 Q3 Q4\n1960        1  2\n1961  3  4  5  6\n1962  7\n", range(1, 8), "empty"),
        ("FY,Q2,Q3,Q4,Q1\n1960/61,1,2,3,4\n1961/62,5,6,7,8\n", range(1, 9), "begin in January"),
        ("Year,Mar,Jun,Sep,Dec\n1961,5,6,7,8\n1960,1,2,3,4\n", range(1, 9), "put in order"),
        ("Q4,Q3,Q2,Q1,Year\nkg\n4,3,2,1,1960\n8,7,6,5,1961\n", range(1, 9), "put in order"),
        ("Year,H1,H2,Sum\n1960,1,2,3\n1961,3,4,7\nTotal,4,6,10\n", [1, 2, 3, 4], "'Sum' is no"),
    ],
)
def test_what_is_done_to_a_table_is_said(text, values, words):
    series, said = read(text)
    assert list(series.values) == list(values)
    assert words in said


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        ("name,x\nnorth,5\nsouth,6\n", {}),
        ('"year" "flow"\n"1" 1871 5\n"2" 1872 6\n', {"column": "flow"}),
        ('"year" "flow"\n"1871" 1871 5\n"1872" 1872 6\n', {"column": "flow"}),
        ("year,flow\n52,5,dry\n53,6,wet\n", {"column": "flow"}),
        ("year flow\n1 1871 5\n2 1872 6\n", {"column": "flow"}),
        ("quarter,2019\n1999Q1,5\n1999Q2,6\n", {}),
        ("name,flow\nnorth,5,good\nsouth,6,poor\n", {"column": "flow"}),
        ('year,"flow\n(1,000s)",note\n1871,5,"dry,\n2 floods"\n1872,6,"12 inch\n', {}),
        ("Year,Q1,Q2,Q3,Q4\n1871,5,1,1,1\n1872,6,1,1,1\n", {"column": "q1"}),
    ],
)
def test_a_sound_table_gets_the_one_note(text, choices):
    series, said = read(text, **choices)
    assert series.values == (5, 6)
    assert re.fullmatch(r"note: 2 values from column [^|]*: 5 \.\.\. 6", said)


@pytest.mark.parametrize(
    ("text", "choices", "words"),
    [
        ('y,x,note\n1,5,"12 inch\n2,6,ok\n3,7,ok\n', {}, "row 2 opens a quote"),
        ('y,x,note\n1,5,"12 inch\n2,6,8 inch"\n3,7,ok\n', {}, "row 2 opens a quote"),
        ('x\n11\n"12\n34"\n56\n', {}, "row 3 holds '12\\n34'"),
        ("Year,H1,H2\n1960,1,\n1961,3,4\n", {}, "row 2 under H2 has no value"),
        ("Year,H1,H2\n1960,1,2\nlater,3,4\n1962,5,6\n1963,7,8\n", {}, "belongs to no year"),
        ("Year,H1,H2\n1960,1,2\n1961,3,400,4\n", {}, "needs quotes"),
        ("Year Q1 Q2 Q3 Q4 Sum\n1960 1 2 3\n1961 1 1 1 1 4\n", {}, "blanks cannot show"),
        ("year,s,x\n1991,a,1\n1991,b,2\n1990,a,3\n1990,b,4\n", {}, "--where 's=a'"),
        ("c,1990,1991,1992\nA,1,5,3\nB,4,5,9\n", {}, "--row: 2 (A), 3 (B)"),
        ("c,1990,1991,1992\nA,1,5,3\nB,4,5,9\n", {"column": "3"}, "--column picks no series"),
        ("c,1990,1991,1992\nA,1,5,3\nB,4,5,9\n", {"row": "C"}, "no row holds values"),
        ("year,x\n1990,1\n1991,2\n", {"row": "x"}, "--row needs years or dates"),
        ("year,x\n1990,1\n1991,2\n", {"sheet": "x"}, "--sheet is for workbooks"),
    ],
)
def test_a_table_that_is_not_one_series_is_refused(text, choices, words):
    with pytest.raises((DeckError, UsageError)) as refusal:
        read(text, **choices)
    assert words in str(refusal.value)


BAD_CELLS = ["", "#REF!", "#DIV/0!", "105p", "1O5", "n/a", "<5", "12 (est.)", "oops", "-9999", "7%"]
FOREIGN = ["Total", "Average", "Subtotal", "Source", "Forecast", "Change", "1950-59", "2031"]


def plain_tables(values):
    yield [["sales"], *([value] for value in values)], {}
    yield [["site", "sales"], *([chr(97 + k) * 3, value] for k, value in enumerate(values))], {}
    yield [["t", "sales", "cost"], *([k, x, 5] for k, x in enumerate(values))], {"column": "sales"}


def with_bad_cell(rng, rows, values):
    """A value is spoilt, most often at an end."""
    value = rng.choice([values[0], values[-1], rng.choice(values)])
    bad = rng.choice(BAD_CELLS[len(rows[0]) == 1 :])
    return [[bad if cell is value else cell for cell in row] for row in rows]


def with_foreign_row(rng, rows, values):
    """A labelled number that is not of the series, or another region's figure for some time."""
    model = rng.choice(rows[1:])
    row = [cell + 1000 if isinstance(cell, Decimal) else cell for cell in model]
    if rng.random() < 0.8:
        row = [cell if isinstance(cell, Decimal) else "" for cell in row]
        row[0] = rng.choice(FOREIGN)
    at = rng.choice([1, len(rows), rng.randint(1, len(rows))])
    return [*rows[:at], row, *rows[at:]]


@pytest.mark.parametrize("plant", [with_bad_cell, with_foreign_row])
@pytest.mark.parametrize("seed", range(ROUNDS))
def test_a_planted_fault_never_gives_a_wrong_series_in_silence(seed, plant):
    rng, per_year = random.Random(seed), (1, 4, 12)[seed % 3]
    ticks = [1960 * 12 + k * 12 // per_year for k in range(24)]
    days = [date(tick // 12, tick % 12 + 1, 1) for tick in ticks]
    values = [Decimal(each).scaleb(-1) for each in rng.sample(range(1000, 3000), 24)]
    tables = list(tables_of(days, values, per_year, backwards=seed % 2))
    # With no times, a labelled number is like any other row.
    tables += list(plain_tables(values))[0 if plant is with_bad_cell else 2 :] * 8
    outcomes = Counter()
    for rows, choices in tables:
        text = as_text(plant(rng, rows, values), rng.choice(",;\t"))
        try:
            series, said = read(text, **choices)
        except (DeckError, UsageError):
            outcomes["refused"] += 1
            continue
        is_right = list(series.values) == values
        assert is_right or "warning" in said or "empty cell" in said, text
        outcomes["right" if is_right else "told"] += 1
    assert outcomes["refused"] + outcomes["right"] > 2 * outcomes["told"]


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_a_damaged_table_is_read_or_refused_and_never_crashes(seed):
    rng = random.Random(seed)
    days = [date(1970 + k // 4, k % 4 * 3 + 1, 1) for k in range(9)]
    scraps = [*',;\t "\n-/.:019QFY', "", "Jan", "Total", "1e99", "9" * 30, "0000", "²", "sep=\n"]
    outcomes = set()
    for rows, choices in tables_of(days, range(11, 20), 4, backwards=seed % 2):
        text = as_text(rows, rng.choice(",; "))
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(scraps) + text[at + rng.choice([0, 1, 1, 5, 60]) :]
        try:
            outcomes.add(bool(read(text, **choices)[0].values))
        except (DeckError, UsageError):
            outcomes.add(None)
    assert outcomes == {True, None}
