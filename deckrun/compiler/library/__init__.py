"""The routines that deckrun supplies. They are FORTRAN, and are linked as the job's own are."""

import re
from functools import cached_property
from pathlib import Path

from deckrun.cards.card import to_cards
from deckrun.compiler.codegen.intrinsics import INTRINSICS
from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.routines import parse

HOST = "HOST"  # what a library routine calls to hand its work to Python

_ON_EVERY_MACHINE = ("every_machine.f", "calcomp.f")
# Sites gave these names to other routines too, which only the count of arguments tells apart.
_CALCOMP = ("PLOT", "FACTOR", "WHERE", "NEWPEN", "SYMBOL", "NUMBER", "SCALE", "AXIS", "LINE")
_END = re.compile(r"(?<=\n      END\n)")
_HEADING = re.compile(r"(?m)^      [A-Z ]*(?:SUBROUTINE|FUNCTION|ENTRY) ([A-Z0-9]+)")


def has_fixed_arguments(name: str) -> bool:
    return name in _CALCOMP


def source_of(file: str) -> str:
    return Path(__file__).with_name(file).read_text(encoding="ascii")


class Library:
    def __init__(self, machine: Machine, diagnostics: Diagnostics) -> None:
        self._machine, self._diagnostics = machine, diagnostics

    def routine(self, name: str) -> tree.Routine | None:
        """Return the routine that has an entry of that name."""
        if wrapper := self._wrapped_intrinsic(name):
            return wrapper
        return self._parse(self._sources[name])[0] if name in self._sources else None

    @cached_property
    def _sources(self) -> dict[str, str]:
        """Give each routine's text by the names of its entries, so that few need be parsed."""
        files = (*_ON_EVERY_MACHINE, *self._machine.library_files)
        routines = _END.split("".join(map(source_of, files)))
        return {name: text for text in routines for name in _HEADING.findall(text)}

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
