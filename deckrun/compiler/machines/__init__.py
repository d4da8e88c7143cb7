"""The machines. Each is a description that the rest of the compiler asks, and never names.

Read `machine` for the questions and `ieee` for the plainest answers. `chopped` is the arithmetic
that the old machines share. `cdc_reals` adds the CDC's own, and `ibm_reals` what IBM's two have in
common, with `double_double` for their long functions. `rounding` makes constants.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from deckrun.compiler.machines.machine import Machine

NAMES = ("ieee", "cdc", "ibm360", "ibm7094")


def load(name: str) -> "Machine":
    machine: Machine = import_module(f"{__name__}.{name}").MACHINE
    return machine
