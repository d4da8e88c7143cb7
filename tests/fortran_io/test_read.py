"""FORMAT parsing and READ."""

from decimal import Decimal

import pytest
from fortranformat import FortranRecordReader
from hypothesis import given
from hypothesis import strategies as st

from deckrun.cards.card import to_cards
from deckrun.cards.hopper import Hopper
from deckrun.diagnostics import DeckError, Messages
from deckrun.fortran_io.control import Format
from deckrun.fortran_io.layout import CardLayout, Field, values_of
from deckrun.fortran_io.read import Reader
from deckrun.fortran_io.syntax import FormatError
from deckrun.fortran_io.write import Form


def read(format_text, cards, count, **options):
    reader = Reader(Hopper(to_cards(cards, "deck")), Messages("deck"), **options)
    return list(values_of(reader.series(Format(format_text), count, Field("x", "X", "value"))))


@pytest.mark.parametrize(
    ("format_text", "cards", "expected"),
    [
        ("(F6.2)", ["  1234"], [12.34]),
        ("(F6.2)", ["  12.5"], [12.5]),
        ("(F4.0,F7.0)", [" -12  -1.25"], [-12, -1.25]),
        ("(F5.0)", ["2 5"], [20500]),
        ("(F5.0)", ["-  25"], [-25]),
        ("(3F4.0,F1.0)", ["   +  -.    1"], [0, 0, 0, 1]),
        ("(E6.0)", ["123E-5"], [0.00123]),
        ("(2E8.2)", ["  123E+1   1.5-2"], [12.3, 0.015]),
        ("(E10.3)", [" 0.150E 03"], [150]),
        ("(D8.1,G8.1)", ["  1.5d+2     125"], [150, 12.5]),
        ("(2P,F5.1,E7.0,-1PF3.0)", ["  125  1.0E1  7"], [0.125, 10, 70]),
        ("(2X,F2.0,T1,F2.0)", ["1234"], [34, 12]),
        ("(1H05X,F2.0)", ["xxxxxx12"], [12]),
        ("('AB'F2.0*CD*F1.0)", ["xx12yy3"], [12, 3]),
        ("( 1 0 F 1 . 0 ) TEXT", ["123"], [1, 2, 3]),
        ("(F1.0//F1.0)", ["1", "x", "2"], [1, 2]),
        ("(2F1.0)", ["12", "34", "5"], [1, 2, 3, 4, 5]),
        ("(F2.0,2(1X,F1.0))", ["11 2 3", " 4 5", " 6"], [11, 2, 3, 4, 5, 6]),
        ("(2(F1.0,2(1X,F1.0)))", ["1 2 34 5 6", "7"], [1, 2, 3, 4, 5, 6, 7]),
        ("((F1.0),F2.0)", ["122", "344"], [1, 22, 3, 44]),
        ("(F1.0,1P,(F2.0))", ["120", "30"], [1, 2, 3]),
        ("(999999999F1.0)", ["123"], [1, 2, 3]),
        ("(999999999(999999999(T2,1P)),F2.0)", [" 20"], [2]),
        ("(F1.0,999999999(1X))", ["1"], [1]),
    ],
)
def test_reads_as_fortran_iv_did(format_text, cards, expected):
    assert read(format_text, cards, len(expected)) == expected


def test_reads_whole_numbers():
    layout = CardLayout("card", "(3I4,I1)", *(Field(key, key, key) for key in "abcd"))
    reader = Reader(Hopper(to_cards([" -12  7    +"], "deck")), Messages("deck"))
    assert [repr(entry.value) for entry in reader.card(layout).values()] == ["-12", "70", "0", "0"]


def test_blanks_can_be_ignored():
    assert read("(F5.0,F3.0)", ["2 5  7"], 2, blanks_are_zeros=False) == [25, 7]


@pytest.mark.parametrize("field", ["nan", "-inf", "1_0", "١٢", "1.2.3", "1-", "E5", "--1", "1E999"])
@pytest.mark.parametrize("descriptor", ["F6.0", "G6.0"])
def test_refuses_what_is_no_number(field, descriptor):
    with pytest.raises(DeckError, match=f"X.1., columns 1-6 under {descriptor}"):
        read(f"({descriptor})", [field.rjust(6)], 1)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("10F7.0", "must begin with a parenthesis"),
        ("(10F7.0", "closing parenthesis is missing"),
        ("(F7)", "needs its decimals"),
        ("(F.2)", "width after F is missing"),
        ("(F0.0)", "limit is 1 to 255"),
        ("(F999999999.0)", "limit is 1 to 255"),
        ("(0F7.0)", "count of 0"),
        ("(Q7)", "found 'Q'"),
        ("(-3F7.0)", "sign belongs"),
        ("(F7.05X)", "put a comma in"),
        ("(20HAB)", "runs past the end"),
        ("('AB,F7.0)", "never closed"),
        ("(" * 17 + "F1.0" + ")" * 17, "nest past the limit"),
        ("(F1.0,999999999(/))", "limit of 255 steps"),
        ("(999999999X,F1.0)", "limit of 10,000 columns"),
        ("(F1.0,(1X))", "has no data field"),
    ],
)
def test_refuses_a_malformed_format(text, complaint):
    with pytest.raises(FormatError, match=complaint):
        Format(text).records(3)


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=20))
def test_seventeen_digits_survive_a_round_trip(values):
    cards = Form("(3E26.17)").write(values).splitlines()
    assert read("(3E26.17)", cards, len(values)) == values


@given(st.lists(st.integers(-99999, 99999), min_size=1, max_size=30), st.integers(0, 5))
def test_implied_decimals_are_converted_exactly(numbers, decimals):
    cards = Form("(2(1X,3I7))").write(numbers).splitlines()
    expected = [float(Decimal(number).scaleb(-decimals)) for number in numbers]
    assert read(f"(2(1X,3F7.{decimals}))", cards, len(numbers)) == expected


@given(st.lists(st.floats(-1e6, 1e6), min_size=3, max_size=3), st.integers(-999, 999))
def test_agrees_with_fortranformat_on_clean_cards(values, whole):
    text = "(F4.0,2X,F14.3,T30,E16.6,D16.6)"
    card = f"{whole:4}xx{values[0]:14.3f}{'':9}{values[1]:16.6E}{values[2]:16.6E}"
    assert read(text, [card], 4) == FortranRecordReader(text).read(card)


# The values are those that gfortran 12 reads.
@pytest.mark.parametrize(
    ("format_text", "cards", "expected"),
    [
        ("(2E7.1E2)", ["    110 1.5E+2"], [11, 150]),
        ("(G6.0E1,E3.1E3.1)", ["     1 12 34"], [1, 1.2, 3.4]),
        ("(TR1,F2.0,TL2,F1.0,TL9,F1.0)", ["123"], [23, 2, 1]),
        ("(F1.0,3(TL2,TR3),F1.0)", ["1234567"], [1, 6]),
        ("(BN,F4.0,BZ,F4.0)", ["1 2 1 2 "], [12, 1020]),
        ("(F3.0,BN,F3.0)", ["1  2  ", "3  4  "], [100, 2, 3, 4]),
        ("(F1.0,:,/F1.0)", ["1"], [1]),
        ("(BN,F7.0)", [" + .E00"], [0]),
    ],
)
def test_fortran_77_descriptors(format_text, cards, expected):
    assert read(format_text, cards, len(expected)) == expected


@pytest.mark.parametrize(
    ("format_text", "values", "expected"),
    [
        ("(E12.3E3,E10.3E1)", [110.0, 1.5e-3], "  0.110E+003  0.150E-2"),
        ("(E9.2E1)", [1e12], "*********"),
        ("(G11.3E3,'|')", [12.0], "  12.0     |"),
        ("(F4.0,:,' AND')", [1.0], "  1."),
        ("(TR4,F3.0,TL6,F3.0)", [1.0, 2.0], "  2. 1."),
    ],
)
def test_fortran_77_descriptors_in_the_echo(format_text, values, expected):
    assert Form(format_text).write(values) == expected + "\n"
