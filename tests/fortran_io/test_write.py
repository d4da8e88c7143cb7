"""WRITE, one value at a time and in bulk."""

import math
import random
from decimal import ROUND_HALF_UP, Context, Decimal

import pytest
from fortranformat import FortranRecordWriter
from hypothesis import assume, given
from hypothesis import strategies as st

from deckrun.diagnostics import Messages
from deckrun.fortran_io import bulk
from deckrun.fortran_io.spool import Spool
from deckrun.fortran_io.styles.cdc import CDC
from deckrun.fortran_io.styles.ibm360 import IBM360
from deckrun.fortran_io.styles.standard import STANDARD
from deckrun.fortran_io.write import Form

TIES = st.builds(
    lambda n, k: (2 * n + 1) * 5.0**k / 2**3, st.integers(-(10**6), 10**6), st.integers(0, 4)
)
NEAR_TIES = st.builds(
    lambda n, k: float(f"{n}5e{k}"), st.integers(-(10**7), 10**7), st.integers(-12, 6)
)
EDGES = st.builds(
    lambda k, nines: float(f"{nines}e{k}"),
    st.integers(-110, 110),
    st.sampled_from([1, 9.5, -9.99995]),
)
STYLES = [STANDARD, CDC, IBM360]
NUMBERS = st.one_of(TIES, NEAR_TIES, EDGES, st.floats(-1e7, 1e7), st.floats(-1, 1))


@pytest.mark.parametrize(
    ("descriptor", "value", "standard", "cdc"),
    [
        ("E11.4", 16985.0, " 0.1699E+05", "  .1699E+05"),
        ("E11.4", -37205.0, "-0.3721E+05", " -.3721E+05"),
        ("E10.4", -87905.0, "-.8791E+05", "-.8791E+05"),
        ("E11.4", 0.0, " 0.0000E+00", " 0.        "),
        ("E11.4", 99996.0, " 0.1000E+06", "  .1000E+06"),
        ("E11.4", 1e100, " 0.1000+101", "  .1000+101"),
        ("D11.4", 12.5, " 0.1250D+02", "  .1250D+02"),
        ("1PE11.3", 12345.0, "  1.235E+04", "  1.235E+04"),
        ("-1PE11.3", 12345.0, "  0.012E+06", "   .012E+06"),
        ("2PF8.1", 0.125, "    12.5", "    12.5"),
        ("G11.4", 12.345678, "  12.35    ", "  12.35    "),
        ("G11.4", 0.01, " 0.1000E-01", "  .1000E-01"),
        ("F6.2", 0.125, "  0.13", "   .13"),
        ("F6.2", 2.675, "  2.67", "  2.67"),
        ("F6.2", -0.001, "  0.00", "  -.00"),  # as on the printouts of WEF1041 and COREL
        ("F6.2", 0.001, "  0.00", "   .00"),
        ("F6.2", -0.0, "  0.00", "  0.00"),
        ("F8.0", 9.6, "     10.", "     10."),
        ("F4.0", 2.5, "  3.", "  3."),
        ("F10.4", 99999.99996, "*" * 10, "*" * 10),
        ("F6.2", math.nan, "******", "******"),
        ("I3", -99, "-99", "-99"),
        ("I3", -100, "***", "***"),
    ],
)
def test_edits_a_value(descriptor, value, standard, cdc):
    assert Form(f"({descriptor},'|')").write([value]) == standard + "|\n"
    assert Form(f"({descriptor},'|')", style=CDC).write([value]) == cdc + "|\n"


@pytest.mark.parametrize(
    ("text", "values", "expected"),
    [
        ("('A'/T3,I1)", [1], "A\n  1\n"),
        ("(I1,' X',I1,' Y')", [1], "1 X\n"),
        ("('H'/(I1,I2)/)", [1, 2, 3], "H\n1 2\n\n3\n"),
        ("(I4,T2,'{}',T1,1X,T6,I1)", [1234, 5], "1{}4 5\n"),
        ("(3H A 5X)", [], " A\n"),
    ],
)
def test_lays_out_records(text, values, expected):
    assert Form(text).write(values) == expected


@given(NUMBERS, st.integers(0, 8))
def test_f_rounds_the_exact_value_half_away_from_zero(value, decimals):
    exact = Decimal(value).quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP, Context(prec=200))
    assert Decimal(Form(f"(F130.{decimals})").write([value])) == exact


@given(NUMBERS.filter(lambda x: 1e-90 < abs(x) < 1e90), st.integers(1, 15))
def test_e_rounds_the_exact_value_half_away_from_zero(value, digits):
    exact = Context(prec=digits, rounding=ROUND_HALF_UP).create_decimal(value)
    assert Decimal(Form(f"(E25.{digits})").write([value])) == exact


@given(st.floats(-1e5, 1e5), st.sampled_from(["F14.3", "E16.6", "D16.6", "1PE16.6"]))
def test_agrees_with_fortranformat_away_from_ties(value, descriptor):
    digits = "".join(map(str, Decimal(value).as_tuple().digits))
    assume(abs(value) > 0.01 and "5" not in digits[1:10] and "999" not in digits[:12])
    ours = Form(f"({descriptor})").write([value])
    assert ours == FortranRecordWriter(f"({descriptor})").write([value]) + "\n"


def in_both_ways(form, columns):
    singly, together = [], []
    rows = list(zip(*columns, strict=True))
    expected = [
        form.write(row, lambda index, *_, number=number: singly.append((number, index)))
        for number, row in enumerate(rows)
    ]
    assert bulk.can_write(form, len(columns))
    text, ends = bulk.write_rows(
        form, columns, lambda row, index, *_: together.append((row, index))
    )
    assert [text[start:end] for start, end in zip([0, *ends], ends, strict=False)] == expected
    assert sorted(together) == singly


@given(
    st.lists(st.one_of(NUMBERS, st.floats(), st.none()), min_size=1, max_size=30),
    st.sampled_from(["F", "E", "G", "D", "1PE", "2PF"]),
    st.integers(1, 24),
    st.integers(0, 15),
    st.sampled_from(STYLES),
)
def test_bulk_equals_the_one_value_path(values, letter, width, decimals, style):
    form = Form(f"(/T4,I3,T1,'=  '/{letter}{width}.{decimals},/)", style=style)
    in_both_ways(form, [[(-7) ** (k % 5) for k in range(len(values))], values])


@pytest.mark.parametrize("style", STYLES)
def test_bulk_equals_the_one_value_path_on_many_near_ties(style):
    rng = random.Random(1)
    values = [
        float(f"{rng.randint(-(10**k), 10**k)}5e{rng.randint(-9, 3)}")
        for k in range(9)
        for _ in range(600)
    ]
    in_both_ways(Form("(F10.4,F7.0,E10.4,E15.7,E17.8,F6.4)", style=style), [values] * 6)


@pytest.mark.parametrize("tables", [2, 13000])
def test_the_spool_keeps_order_and_says_which_case_overflowed(tables):
    printed, messages = [], Messages("deck")
    spool = Spool(printed.append, messages)
    heading, row = Form("(I5/'head')"), Form("(I5,F5.1)", "a key", "a figure")
    for number in range(tables):
        spool.subject = f"case {number}: "
        spool.write(heading, number)
        spool.table(row, [number, number], [1.25, 1000.0 * (number == 1)])
    spool.flush()
    last = ["*****" if number == 1 else "  0.0" for number in range(tables)]
    assert "".join(printed) == "".join(
        f"{k:5}\nhead\n{k:5}  1.3\n{k:5}{last[k]}\n" for k in range(tables)
    )
    (warning,) = messages.diagnostics()
    assert warning.message.startswith("case 1: a figure is 1000.0, which overflows F5.1")
