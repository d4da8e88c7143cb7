"""I1MACH, R1MACH and D1MACH, as Fox, Hall and Schryer defined them for the PORT library."""

from decimal import Context
from fractions import Fraction

from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.runtime.arguments import Argument
from deckrun.compiler.runtime.faults import RunError
from deckrun.compiler.types import INTEGER, Type

_UNITS = (5, 6, 7, 6)  # the reader, the printer, the punch, and where errors are told
_LOGARITHM_DIGITS = 40  # more than any machine's DOUBLE PRECISION


def integer_constant(machine: Machine, result: Argument, which: Argument) -> None:
    integers, single, double = machine.integers, machine.single.model, machine.double.model
    word = (integers.bits, machine.characters.count(integers.size))
    whole = (2, integers.magnitude_bits, 2**integers.magnitude_bits - 1)
    constants = (*_UNITS, *word, *whole, single.base, *single[1:], *double[1:])
    result.set(INTEGER, constants[_index(which, len(constants))])


def real_constant(machine: Machine, type: Type, result: Argument, which: Argument) -> None:
    model = machine.reals(type).model
    base = Fraction(model.base)
    constants = (
        base ** (model.least_exponent - 1),
        model.largest,
        base**-model.digits,
        base ** (1 - model.digits),
        Fraction(Context(_LOGARITHM_DIGITS).log10(model.base)),
    )
    result.set(type, constants[_index(which, len(constants))])


def _index(which: Argument, count: int) -> int:
    number = which.integer()
    if not 1 <= number <= count:
        raise RunError(
            f"the machine's constants are numbered from 1 to {count}, and {number} is asked for"
        )
    return number - 1
