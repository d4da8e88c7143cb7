"""Warn of a constant that has more digits than its type, and no exponent to say that it knows."""

import re
from collections.abc import Iterable
from fractions import Fraction

from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.storage.scope import Scope
from deckrun.compiler.syntax import tree
from deckrun.compiler.types import REAL

_SURE_DIGITS = 7
_LONG_NUMERAL = re.compile(rf"[-+]?[0-9.]{{{_SURE_DIGITS + 2},}}")


def warn_of_long_constants(
    scopes: Iterable[Scope], machine: Machine, diagnostics: Diagnostics
) -> None:
    for scope in scopes:
        for line, _, node in scope.routine.statements:
            for each in tree.walk([node]) if _LONG_NUMERAL.search(line.text) else ():
                if isinstance(each, tree.Constant) and _loses_digits(each, line.text, machine):
                    message = (
                        "with no D exponent this constant is single precision, so its last digits "
                        "are lost"
                    )
                    diagnostics.warn(message, line.place(each.span))


def _loses_digits(constant: tree.Constant, text: str, machine: Machine) -> bool:
    numeral = text[slice(*constant.span)]
    if constant.type is not REAL or not _LONG_NUMERAL.fullmatch(numeral):
        return False
    if len(numeral.replace(".", "").strip("+-0")) <= _SURE_DIGITS or len(numeral) > 60:
        return False
    return Fraction(machine.decode(REAL, machine.encode(REAL, constant.value))) != constant.value
