"""Published layouts, the note that says how each was read, and the options for doubts."""

import pytest

import deckrun

MONTHS = ["Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec", "Jan", "Feb", "Mar"]
FISCAL = "FY,Month,Sales\n" + "".join(
    f"{1976 + k // 12},{MONTHS[k % 12]},{100 + k}\n" for k in range(24)
)
REGIONS = "year,region,value\n" + "".join(
    f"{2010 + k},North,{100 + k}\n{2010 + k},South,{900 + k}\n" for k in range(3)
)
CODED = "Year,Value\n2010,{}\n2011,51\n2012,{}\n2013,53\n"
STATION = """\
Upland, 25 metres above the sea
Missing data are marked by ---.
   yyyy  mm   tmax    rain     sun
              degC      mm   hours
   1948  11    8.9    85.0     ---
   1948  12    7.9           40.3#
   1949   1   14.2    14.0    41.0
   1949   2   15.4    35.0    52.5  Provisional
"""
YEAR_TO_A_ROW = """\
     Index in 0.01 degrees, base period 1951-1980
Year   Q1   Q2   Q3   Q4  Mean  Year
1880  -34  -28  -23  -31   -29  1880
Year   Q1   Q2   Q3   Q4  Mean  Year
1881  -14  -16   -2   -2    -8  1881
1882    3    5****************  1882
Divide by 100 to get degrees.
"""


@pytest.fixture
def punch(cli, saved):
    return lambda table, options="": cli("punch", "trend", saved("t", table), *options.split())


def observed(deck):
    return deckrun.run(deck).results[0].tables["observations"].column("observed")


@pytest.mark.parametrize(
    ("table", "options", "note"),
    [
        (
            FISCAL,
            "",
            "24 values from column Sales, rows 2 to 25, monthly from April 1976: 100 ... 123",
        ),
        ("x\n5\n7\n", "", "2 values from column x, rows 2 to 3, with no dates: 5 ... 7"),
        ("d,x\n2020-01-07,5\n2020-01-14,7\n", "", "every 7 days from 2020-01-07: 5 ... 7"),
        (YEAR_TO_A_ROW, "", "10 values from columns Q1 to Q4, rows 3 to 6, quarterly from January"),
        (STATION, "--column tmax", "column tmax, rows 5 to 8, monthly from November 1948"),
    ],
)
def test_one_note_gives_the_reading(punch, table, options, note):
    assert note in punch(table, options).err


@pytest.mark.parametrize(
    ("table", "options", "values"),
    [
        ("Monat;Wert\n01.1976;1,250\n02.1976;1,260\n03.1976;1,270\n", "", [1.25, 1.26, 1.27]),
        ("Monat;Wert\n1976.01;1,250\n1976.02;1,260\n1976.03;1,270\n", "", [1.25, 1.26, 1.27]),
        ("t x\n1 100\n2 107\n3 114\n", "", [100, 107, 114]),
        ("year sales\n1961 1,250.5\n1962 1,260.5\n", "", [1250.5, 1260.5]),
        (FISCAL, "", range(100, 124)),
        ("y,q,x\n1976,Q3,1\n1976,Q4,2\n1976,Q1,3\n1977,Q2,4\n1977,Q3,5\n", "", range(1, 6)),
        ("year,q,x\n1977,Q1,3\n1977,Q2,4\n1976,Q3,1\n1976,Q4,2\n", "", range(1, 5)),
        ("# year sales cost\n1961 100 900\n1962 107 901\n", "--column sales", [100, 107]),
        ("# Made 5 Oct 2021, by us\n#\n1961 101 901\n1962 102 902\n", "--column 2", [101, 102]),
        ("Sales, 1961 to 1962\nyear sales\n1961 100\n1962 107\n", "", [100, 107]),
        (",Output\nUnit,t\nMonth,3\nStart,1961-03-01\n1961-03-01,5\n1961-06-01,6\n", "", [5, 6]),
        (",A,B\nCode,Z1,Z2\n1961-03,5,\n1961-06,6,8\n1961-09,7,9\n", "--column z2", [8, 9]),
        ("year,a,b\n1961,5,1\n1962,6,2\n,last is provisional,\n", "--column a", [5, 6]),
        ("geo\t2010\t2011\t2012\nAA\t:\t4\t5\nBB\t4\t5\t***\n", "--row AA", [4, 5]),
        ("geo,what,2010,2011,2012\nA,in,1,4,5\nA,out,4,5,9\n", "--where what=out", [4, 5, 9]),
        ("year,p,x\n2015,M11,1\n2015,M12,2\n2015,M13,9\n2016,M01,3\n2016,M13,9\n", "", [1, 2, 3]),
        ("p,x\n2015,9\n2016,9\n2015 Q3,1\n2015 Q4,2\n2016 Q1,3\n", "", [1, 2, 3]),
        ("p,x\n2015 Q4,9\n2015 Nov,1\n2015 Dec,2\n2016 Jan,3\n", "", [1, 2, 3]),
        ("year,unit,x\n1961,Marketing,1\n1962,Marketing,2\n", "", [1, 2]),
        (STATION, "--column tmax", [8.9, 7.9, 14.2, 15.4]),
        (YEAR_TO_A_ROW, "--column Mean", [-29, -8]),
        (REGIONS, "--where region=south", [900, 901, 902]),
        (REGIONS, "--time-column none --column value", [100, 900, 101, 901, 102, 902]),
        (CODED.format(-999, 52), "--missing -999.0", [51, 52, 53]),
        (CODED.format("NA", 52), "--missing NA", [51, 52, 53]),
        ("2019\n5\n6\n", "--header-row 1", [5, 6]),
        ("105p\n5\n6\n", "--header-row 1", [5, 6]),
        ("Base,100\nsite,x\nnorth,5\nsouth,6\n", "--header-row 2", [5, 6]),
        ("id,x\n3,9\n2,7\n1,4\n", "--time-column id", [4, 7, 9]),
        ("sent,of,x\n2021-05,1962,6\n2021-06,1961,5\n", "--time-column of", [5, 6]),
        ("a,b,x\n1962,2,7\n1962,1,6\n1961,12,5\n", "--time-column a --time-column b", [5, 6, 7]),
    ],
)
def test_the_series_is_found(punch, table, options, values):
    status, deck, err = punch(table, options)
    assert status == 0, err
    assert observed(deck) == list(values)


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        (REGIONS, "", "--where 'region=North'"),
        (REGIONS, "--where region=East", "which holds North, South"),
        (REGIONS, "--where region", "not of the form"),
        (REGIONS.replace("2011,North", "2011,"), "--where region=North", "row 4 has nothing under"),
        (REGIONS, "--time-column region", "are not understood"),
        (REGIONS, "--header-row 99", "no numbers below that header"),
        (
            "year net sales cost\n1961 100 900\n1962 107 901\n",
            "--column cost",
            "no column is called",
        ),
        ("year a b\n1961 1 2\n1962 4\n1963 5 6\n", "--column a", "row 3 has 2 cells"),
        (STATION, "--column rain", "row 6 has no value"),
        ("sales\n105p\n119\n132\n", "", "row 2 holds '105p'"),
        ("#REF!\n119\n132\n", "", "row 1 holds '#REF!'"),
        (CODED.format(50, -999), "--missing -999", "row 4 has no value: a gap"),
        ("x\n0.132\n14.1%\n0.158\n", "", "row 3 holds 14.1%"),
        ("id,x\n3,9\n2,7\n1,4\n", "", "--time-column 1 sorts by it"),
        ("d,x\nNov-76,1\nDec-76,2\nJan-76,3\nFeb-77,4\n", "", "a calendar or a fiscal one"),
        ("FY,m,x\n1976,Apr,1\n1976,Aug,5\n1976,Jun,3\n1976,May,2\n1976,Jul,4\n", "", "fiscal one"),
        ("year,x\n1961,1\nodd,9\n1962,2\n1963,3\n", "", "a row too many"),
        ("year,unit,x\n1961,Marketing,1\n1961,Decoration,2\n", "", "row 3 is not later"),
    ],
)
def test_a_doubt_stops_it_and_says_what_would_settle_it(punch, table, options, words):
    status, deck, err = punch(table, options)
    assert (bool(status), deck) == (True, "")
    assert words in err


@pytest.mark.parametrize(
    ("table", "options", "warning"),
    [
        (CODED.format(50, -999), "", "give --missing -999"),
        (CODED.format(50, 52), "", None),
        ("x\n997\n999\n1003\n", "", None),
        ("x\n13.2%\n14.1\n15.8\n", "", "all are read as per cents"),
        ("x\n13.2%\n14.1%\n15.8%\n", "", None),
        ("year,x\n1961,1\n1962,2\nForecast,3\n", "", "row 4 is taken for a total or a footer"),
        ("x\noops\n1\n2\n", "", "row 1 is taken for a heading"),
        ("year,r,x\n1961,N,1\n1962,N,2\n1963,S,3\n1964,S,4\n", "", "--where 'r=N'"),
        ("year,flow\n1871,5,7\n1872,6,8\n", "--column flow", "the header is too short"),
        ("x\n1 250\n1 260\n", "", None),
        ("1 250\n1 260\n", "", "one number each"),
    ],
)
def test_what_may_be_wrong_is_warned_of(punch, table, options, warning):
    status, _, err = punch(table, options)
    found = [line for line in err.splitlines() if "warning" in line and "no flag" not in line]
    assert status == 0
    assert [warning in line for line in found] == [True] if warning else not found
