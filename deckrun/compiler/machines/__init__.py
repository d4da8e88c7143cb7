"""The machines. Each is a description that the rest of the compiler asks, and never names.

Read `machine` for the questions and `ieee` for the plainest answers. `chopped` is the arithmetic
that `ibm360` and `cdc` share, to which `cdc_reals` adds the CDC's own. `rounding` makes constants.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from deckrun.compiler.machines.machine import Machine

NAMES = ("ieee", "cdc", "ibm360")


def load(name: str) -> "Machine":
    machine: Machine = import_module(f"{__name__}.{name}").MACHINE
    return machine
