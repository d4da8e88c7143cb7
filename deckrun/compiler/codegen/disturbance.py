"""Disturb the last bits of results, so that several runs show which digits rest on rounding.

This is Monte Carlo arithmetic (D. S. Parker, 1997). A result gains -1, 0 or 1 in its last bit. The
choice is a hash of the result and the run's seed, so equal expressions stay equal and a run
repeats. A result whose last bits are all alike is probably exact, or nearly a whole number, and is
left alone.
"""

from functools import partial

from deckrun.compiler.ir import Builder, Value
from deckrun.compiler.machines.machine import Reals
from deckrun.compiler.protocol import Control

# How many last bits must be alike. A function's value is seldom exact, so it is spared less often.
_SPARED_BITS_OF_OPERATION, _SPARED_BITS_OF_FUNCTION = 4, 8
_STEPS_OF_FUNCTION = 2
_MIXERS = (-0x40A7B892E31B1A47, -0x6B2FB644ECCEEE15)  # SplitMix64's multipliers, as signed words


def after_operation(reals: Reals, result: Value) -> Value:
    return _step(reals, result, _SPARED_BITS_OF_OPERATION, 0)


def before_function(reals: Reals, argument: Value) -> Value:
    """Disturb an argument, since near a function's zero a library's error is absolute."""
    return _step(reals, argument, _SPARED_BITS_OF_FUNCTION, 1)


def after_function(reals: Reals, result: Value) -> Value:
    for salt in range(2, 2 + _STEPS_OF_FUNCTION):
        result = _step(reals, result, _SPARED_BITS_OF_FUNCTION, salt)
    return result


def _step(reals: Reals, number: Value, spared_bits: int, salt: int) -> Value:
    builder = number.builder
    constants = builder.constant((1 << spared_bits) - 1), builder.constant(salt)
    return builder.helper(
        f"disturb.{reals.register}", partial(_disturbed, reals), number, *constants
    )


def _disturbed(reals: Reals, builder: Builder, number: Value, mask: Value, salt: Value) -> Value:
    is_native = number.type[0] != "i"
    bits = number.cast("bitcast", f"i{8 * reals.size}") if is_native else number
    last_word = (bits >> reals.last_bit).resized(64)
    mixed = last_word ^ (builder.control(Control.SEED).load("i64") << 4 | salt) * _MIXERS[1]
    for multiplier in _MIXERS:
        mixed = (mixed ^ mixed >> 29) * multiplier
    change = ((mixed >> 32) * 3 >> 32) - 1
    is_spared = (last_word + 1 & mask).unsigned_less(2)
    changed = bits + (change.resized(bits.bits, signed=True) << reals.last_bit)
    result = is_spared.select(bits, changed)
    return result.cast("bitcast", number.type) if is_native else result
