"""IBM's machines print what IBM's own compilers printed, or differ for a stated cause."""

import re
from functools import cache
from itertools import pairwise

import pytest
from helpers import ORIGINALS, only, said

import deckrun

# The library's messages hold addresses, so deckrun gives warnings in their place.
MESSAGES = re.compile(
    r"^0IHC\d+I.*?(?:^0STANDARD FIXUP[^\n]*\n|\Z)|^1SUMMARY OF ERRORS.*"
    r"|^0(?:OVERFLOW|UNDRFLOW) AT[^\n]*\n|^0ERROR TRACE.*?^0EVALUATE[^\n]*\n",
    re.DOTALL | re.MULTILINE,
)
# By job, the most that a result may differ by, in units of its last bit. These are the distances
# of IBM's own functions, and of its long conversions, from the exact value.
LAST_BITS = {
    **{"c_sqrt": 1, "c_exp": 1, "c_alog": 1, "c_alog10": 5, "c_sin": 5, "c_cos": 12},
    **{"c_atan": 4, "c_tanh": 3, "b_const_d1": 4, "b_const_d2": 5, "b_read_d": 4},
}
SIXTEENTH_DIGIT = ["a_d", "a_g_double", "a_random_double", "a_wide", "a_wide_double"]
# Their functions' last bits are magnified, or are printed in full.
NEAR = [
    *("c_pow", "c_exact", "c_identities", "d_alog", "f_growth", "f_period", "f_winters_article"),
    *("c_datan", "c_dcos", "c_dexp", "c_dlog", "c_dlog10", "c_dpow", "c_dsin", "c_dtanh"),
]
ALL_360 = sorted(path.stem for path in (ORIGINALS / "ibm360").glob("*.job"))
EXACT = [name for name in ALL_360 if name not in (*LAST_BITS, *SIXTEENTH_DIGIT, *NEAR)]


@cache
def run_of(machine, name):
    return deckrun.run(ORIGINALS / machine / f"{name}.job")


def original(machine, name):
    """Where G and H differ, deckrun does as H does, but calls a guarded function as G does."""
    under_h = ORIGINALS / machine / f"{name}.h.out"
    path = under_h if under_h.exists() else ORIGINALS / machine / f"{name}.out"
    if name == "e_guard":
        path = ORIGINALS / machine / "e_guard.out"
    return MESSAGES.sub("", path.read_text())


def pairs_of_words(machine, name):
    texts = run_of(machine, name).asa, original(machine, name)
    return list(zip(*(re.findall(r"[^\s/]+", each) for each in texts), strict=True))


def rank(word):
    """Number the System/360's normalised magnitudes in order."""
    exponent, fraction = int(word[:2], 16) % 128, int(word[2:], 16)
    return exponent * 15 * 16 ** (len(word) - 3) + fraction


@pytest.mark.parametrize("name", EXACT)
def test_the_system_360_prints_the_same_bytes(name):
    run, messages = run_of("ibm360", name), (ORIGINALS / "ibm360" / f"{name}.out").read_text()
    assert run.asa == original("ibm360", name)
    assert run.ok == ("EXECUTION TERMINATING" not in messages)
    if name.startswith("d_") and "STANDARD FIXUP" in messages:
        assert all(each.card for each in said(run, "warning")) and said(run, "warning")


@pytest.mark.parametrize("name", LAST_BITS)
def test_a_function_or_a_long_constant_is_within_its_last_bits(name):
    distances = [abs(rank(a) - rank(b)) for a, b in pairs_of_words("ibm360", name) if a != b]
    assert 0 < max(distances) <= LAST_BITS[name]


@pytest.mark.parametrize("name", SIXTEENTH_DIGIT)
def test_only_the_sixteenth_digit_differs(name):
    for ours, theirs in pairs_of_words("ibm360", name):
        if ours != theirs:
            assert float(ours.replace("D", "E").rstrip("E")) == pytest.approx(
                float(theirs.replace("D", "E").rstrip("E")), rel=2e-15
            )


def test_a_power_is_the_exponential_of_a_product():
    assert (
        run_of("ibm360", "c_identities").asa.split()[:6]
        == original("ibm360", "c_identities").split()[:6]
    )
    assert run_of("ibm360", "c_exact").asa.splitlines()[2].split()[3] == "418FFFF7"


def test_a_long_constant_gets_a_warning():
    assert "single precision" in only(run_of("ibm360", "b_long"), "warning").message
    assert not said(run_of("ibm360", "b_const_d1"), "warning")


@pytest.mark.parametrize("name", ["words", "decimals", "order", "growth", "faults"])
def test_the_7094_prints_the_same_bytes(name):
    run = run_of("ibm7094", name)
    assert (run.ok, run.asa) == (True, original("ibm7094", name))


def test_the_7094_has_its_own_styles_but_for_a_last_digit():
    edges = [1, 9, 15, 20, 36, 45, 57, 61, 73, 97, 110]
    texts = run_of("ibm7094", "styles").asa, original("ibm7094", "styles")
    rows = zip(*(each.splitlines() for each in texts), strict=True)
    same = [ours[a:b] == theirs[a:b] for ours, theirs in rows for a, b in pairwise(edges)]
    assert (len(same), sum(same)) == (180, 171)
    assert "lost its leading" in only(run_of("ibm7094", "styles"), "warning").message


def test_the_7094s_functions_are_within_their_last_bits():
    distances = [abs(int(a, 8) - int(b, 8)) for a, b in pairs_of_words("ibm7094", "functions")]
    powers = distances[8::9]  # which magnify the last bit of a logarithm
    del distances[8::9]
    assert (max(distances), powers.count(0)) == (3, 190)
