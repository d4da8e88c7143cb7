"""The old machines' arithmetic, against exact fractions."""

import math
import operator
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from deckrun.fortran_io.write import Form
from deckrun.numerics.cdc import Cdc
from deckrun.numerics.neac import Neac
from deckrun.numerics.neac_array import NeacArray

OPERATIONS = [operator.add, operator.sub, operator.mul, operator.truediv]


def exact(base, digits):
    """Numbers that the machine holds, often close together or at the edge of a power."""
    least = base ** (digits - 1)
    sizes = st.integers(least, base * least - 1) | st.sampled_from(
        [0, least, least + 1, base * least - 1]
    )
    exponents = st.integers(-3, 3) | st.integers(-2 * digits - 9, 2 * digits + 9)
    return st.builds(
        lambda size, sign, exponent: sign * size * Fraction(base) ** (exponent - digits),
        *(sizes, st.sampled_from([1, -1]), exponents),
    )


def unit(value, base, digits):
    """Of the last place."""
    size = Fraction(1)
    while abs(value) >= size * base**digits:
        size *= base
    while value and abs(value) < size * base ** (digits - 1):
        size /= base
    return size


def chop(value, size):
    return math.trunc(value / size) * size


def expected(operation, left, right, base, digits):
    if operation in (operator.add, operator.sub) and left and right:
        last = unit(max(abs(left), abs(right)), base, digits)
        kept = last if base == 10 else last / 2**48  # no guard digit; or 48 more bits
        result = chop(operation(chop(left, kept), chop(right, kept)), last)
    else:
        result = operation(left, right)
    return chop(result, unit(result, base, digits))


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.parametrize(("kind", "base", "digits"), [(Cdc, 2, 48), (Neac, 10, 7)])
@given(data=st.data())
def test_each_operation(kind, base, digits, operation, data):
    left, right = data.draw(exact(base, digits)), data.draw(exact(base, digits))
    if operation is operator.truediv and not right:
        with pytest.raises(ZeroDivisionError):
            kind(float(left)) / kind(0)
        return
    wanted = expected(operation, left, right, base, digits)
    for ours, theirs in ((kind, kind), (float, kind), (kind, float)):
        result = operation(ours(float(left)), theirs(float(right)))
        assert (type(result), Fraction(*result.as_integer_ratio())) == (kind, wanted)


@pytest.mark.parametrize("operation", OPERATIONS)
@given(pairs=st.lists(st.tuples(exact(10, 7), exact(10, 7).filter(bool)), min_size=1, max_size=9))
def test_an_array_does_as_its_numbers_do(operation, pairs):
    left, right = (np.array([float(pair[side]) for pair in pairs]) for side in (0, 1))
    wanted = [float(expected(operation, *pair, 10, 7)) for pair in pairs]
    assert np.asarray(operation(NeacArray.of(left), NeacArray.of(right))).tolist() == wanted
    assert np.asarray(operation(Neac(float(left[0])), NeacArray.of(right)))[0] == wanted[0]
    assert np.asarray(operation(NeacArray.of(left), float(right[0])))[0] == wanted[0]


def test_an_array_remembers_a_division_by_zero():
    result = np.asarray(0 * (1 / NeacArray.of(np.array([0.0, 2.0]))) + 1)
    assert (math.isnan(result[0]), result[1]) == (True, 1)


@given(st.decimals(-(10**6), 10**6, places=6))
def test_conversions(decimal):
    value = Fraction(decimal)
    assert Fraction(*Neac(float(decimal)).as_integer_ratio()) == chop(value, unit(value, 10, 7))
    assert abs(Fraction(Cdc(float(decimal))) - value) <= unit(value, 2, 48) / 2


def test_what_sets_each_machine_apart():
    assert Neac(1) - Neac(0.9999999) == 0.000001  # a guard digit would leave 0.0000001
    assert Neac(2) / 3 == 0.6666666
    assert Cdc(1) - Cdc(2**-60) == 1 - 2**-47  # normalising first would leave 1 - 2**-48
    assert Cdc(1) - Cdc(2**-100) == 1


@pytest.mark.parametrize("kind", [Cdc, Neac])
def test_signs_and_overflow_keep_the_type(kind):
    results = [-kind(2), abs(kind(-2)), kind(1e300) * 1e300, kind(math.inf) - 1]
    assert (results, set(map(type, results))) == ([-2, 2, math.inf, math.inf], {kind})


def test_a_decimal_tie_prints_away_from_zero():
    assert [Form("(F8.4)").write([kind(33.16665)]) for kind in (Neac, float)] == [
        " 33.1667\n",
        " 33.1666\n",
    ]
