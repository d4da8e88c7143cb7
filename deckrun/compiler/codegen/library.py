"""The routines that deckrun supplies. They are FORTRAN, and are linked as the job's own are."""

from functools import cached_property

from deckrun.cards.card import to_cards
from deckrun.compiler.codegen.intrinsics import INTRINSICS
from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.routines import parse

_ON_EVERY_MACHINE = """\
      SUBROUTINE EXIT
      STOP
      END
"""


class Library:
    def __init__(self, machine: Machine, diagnostics: Diagnostics) -> None:
        self._machine, self._diagnostics = machine, diagnostics

    def routine(self, name: str) -> tree.Routine | None:
        """Return the routine that has an entry of that name."""
        return self._wrapped_intrinsic(name) or self._by_entry.get(name)

    @cached_property
    def _by_entry(self) -> dict[str, tree.Routine]:
        routines = self._parse(_ON_EVERY_MACHINE + self._machine.library)
        return {name: routine for routine in routines for name in routine.entry_names}

    def _wrapped_intrinsic(self, name: str) -> tree.Routine | None:
        """Wrap an intrinsic function in a routine, so that it can be passed as an argument."""
        intrinsic = INTRINSICS.get(name)
        if not (intrinsic and intrinsic.takes and intrinsic.arguments):
            return None
        dummies = ",".join("AB"[: intrinsic.arguments])
        is_real_of_complex = name.endswith(("ABS", "IMAG"))
        result = intrinsic.gives or (
            intrinsic.takes.part if is_real_of_complex else intrinsic.takes
        )
        statements = [
            f"{result} FUNCTION F({dummies})",
            f"{intrinsic.takes} A,B",
            f"F={name}({dummies})",
            "END",
        ]
        (routine,) = self._parse("".join(f"      {each}\n" for each in statements))
        return routine

    def _parse(self, source: str) -> list[tree.Routine]:
        cards = list(to_cards(source.splitlines(), "<library>"))
        return parse(cards, self._machine, self._diagnostics)
