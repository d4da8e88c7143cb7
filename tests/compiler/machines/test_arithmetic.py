"""The old machines' floating point, bit for bit.

`words/` holds sums, differences, products and quotients from the emulators DtCyber and Hercules.
"""

import random
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import printed

from deckrun.compiler import machines
from deckrun.compiler.machines.chopped import Chopped
from deckrun.compiler.machines.ibm_reals import IbmReals
from deckrun.numerics.cdc import Cdc

WORDS = Path(__file__).with_name("words")
LOOP = ("1 READ(5,2,END=9) A,B", "PRINT 2,A+B,A-B,A*B,A/B", "GO TO 1", "9 STOP")


def results(machine, kind, field, pairs):
    cards = "".join(f" {a} {b}\n" for a, b in pairs)
    statements = (f"{kind} A,B", *LOOP, f"2 FORMAT(4(1X,{field}))")
    return [line.split() for line in printed(*statements, data=cards, machine=machine)]


@pytest.mark.parametrize(
    ("name", "machine", "kind", "field"),
    [
        ("cdc", "cdc", "REAL", "O20"),
        ("ibm360-short", "ibm360", "REAL", "Z8"),
        ("ibm360-long", "ibm360", "REAL*8", "Z16"),
    ],
)
def test_every_row_of_the_emulators(name, machine, kind, field, tier):
    lines = (WORDS / f"{name}.txt").read_text().splitlines()
    rows = [line.split() for line in lines if not line.startswith("#")]
    assert len(rows) >= 200
    assert results(machine, kind, field, [row[:2] for row in rows]) == [row[2:] for row in rows]


def test_the_cdc_equals_the_restored_programs_model_far_from_1():
    """The quick way serves only for sizes below 2**47, and for operands not too far apart."""
    rng, single = random.Random(6400), machines.load("cdc").single

    def word(number):
        return f"{single.encode(Fraction(number)) % (1 << 60):020o}"

    pairs = []
    for _ in range(3000):
        power = rng.choice([rng.randint(-450, 450), rng.randint(40, 55)])
        near = power + rng.choice([0, 0, rng.randint(-3, 3), rng.randint(-100, 100)])
        pairs.append([Cdc(rng.choice([1, -1]) * rng.uniform(1, 2) * 2.0**k) for k in (power, near)])
    expected = [[word(each) for each in (a + b, a - b, a * b, a / b)] for a, b in pairs]
    assert results("cdc", "REAL", "O20", [map(word, pair) for pair in pairs]) == expected


def test_cdc_double_precision_has_29_digits():
    """Against the published expansions of 1/3, root 2, pi, e, ln 2 and sin 1."""
    assert printed(
        "DOUBLE PRECISION X",
        "X=1",
        "PRINT 1,X/3,DSQRT(X+X),4*DATAN(X),DEXP(X),DLOG(2*X),DSIN(X),",
        "&(X+1.D-20)-X,(X/7)*(X/9)*63",
        "1 FORMAT(6(F30.27/),D12.5/F30.26)",
        machine="cdc",
    ) == [
        ".333333333333333333333333333",
        "1.414213562373095048801688724",
        "3.141592653589793238462643383",
        "2.718281828459045235360287471",
        ".693147180559945309417232121",
        ".841470984807896506652502322",
        ".10000D-19",
        "1.00000000000000000000000000",
    ]


def test_the_range_of_each_machine():
    statements = ("X=1.E70", "PRINT 1,X*1.E5,1.E-70/X", "1 FORMAT(2E12.4)")
    assert printed(*statements, machine="ibm360") == ["0.1000E 76 0.0"]
    statements = ("X=1.E300", "PRINT 1,X*1.E21,1./X", "1 FORMAT(2E12.4)")
    assert printed(*statements, machine="cdc") == [".1000+322 0."]


def test_the_system_360_chops_in_hexadecimal():
    assert printed(
        *("REAL*8 D", "X=.1", "D=.123456789", "K=16777217", "Y=K", "Z=1./3.", "W=SQRT(2.)"),
        *("PRINT 1,X,Y,Z,W,D,Z*3.", "1 FORMAT(4Z9,F19.16,F10.7)"),
        machine="ibm360",
    ) == ["40199999 47100000 40555555 4116A09E 0.1234567761421204 0.9999999"]


def awkward_words(rng, precision, exponent_bits):
    """Two words, often close together, unnormalised, zero, or at an end of the range."""
    top = (1 << exponent_bits) - 1
    first = rng.choice([rng.randint(0, top), rng.randint(0, 2), top - rng.randint(0, 2)])
    near, small_product, large_product = first, top // 2 - first, top + top // 2 - first
    second = rng.choice([near, near, small_product, large_product]) + rng.choice(
        [0, rng.randint(-3, 3), rng.randint(-70, 70)]
    )
    for exponent in (first, second % (top + 1)):
        full = rng.getrandbits(precision)
        edge = (1 << rng.randint(precision - 5, precision)) - rng.randint(0, 1)
        fraction = rng.choice([full, full, full, edge, 0, full >> rng.randint(1, precision)])
        head = rng.getrandbits(1) << exponent_bits | exponent
        yield head << precision | fraction % (1 << precision)


@pytest.mark.parametrize(
    ("machine", "kind", "field", "precision", "exponent_bits"),
    [
        ("ibm360", "REAL", "Z8", 24, 7),
        ("ibm360", "REAL*8", "Z16", 56, 7),
        ("ibm7094", "REAL", "O12", 27, 8),
    ],
)
def test_ibms_quick_sums_and_products_equal_the_general_ones(
    machine, kind, field, precision, exponent_bits, monkeypatch
):
    rng, digits = random.Random(precision), f"0{field[1:]}{'X' if field[0] == 'Z' else 'o'}"
    cards = "".join(
        " {:{digits}} {:{digits}}\n".format(
            *awkward_words(rng, precision, exponent_bits), digits=digits
        )
        for _ in range(4000)
    )
    no_limit = ["CALL ERRSET(207,256,-1,1)"] if machine == "ibm360" else []
    loop = ("1 READ(5,2,END=9) A,B", "PRINT 2,A+B,A-B,A*B", "GO TO 1", "9 STOP")
    statements = (f"{kind} A,B", *no_limit, *loop, f"2 FORMAT(3(1X,{field}))")
    quick = printed(*statements, data=cards, machine=machine)
    monkeypatch.setattr(IbmReals, "operate", Chopped.operate)
    assert len(quick) == 4000
    assert quick == printed(*statements, data=cards, machine=machine)
