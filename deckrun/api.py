"""The Python interface."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Literal

from deckrun.cards.source import Source
from deckrun.diagnostics import Diagnostic, Messages, UsageError
from deckrun.jobs import registry
from deckrun.jobs.runner import Settings, open_deck, run_deck
from deckrun.printer.text import to_text
from deckrun.results.model import Result


@dataclass(frozen=True, kw_only=True)
class Run:
    """Everything that a deck produced."""

    asa: str
    results: tuple[Result, ...]
    diagnostics: tuple[Diagnostic, ...]

    @property
    def listing(self) -> str:
        """The listing as the command line prints it by default."""
        return to_text(self.asa)

    @property
    def ok(self) -> bool:
        return not any(each.severity == "error" for each in self.diagnostics)


def run(
    deck: str | bytes | PathLike[str],
    *,
    program: str | None = None,
    corrected: bool = False,
    blanks: Literal["zero", "ignore"] = "zero",
    encoding: str | None = None,
) -> Run:
    """Run a deck, given as its text, its bytes or a `pathlib.Path`.

    A fault in a job is reported in the diagnostics. UsageError is raised for a bad argument,
    or a deck that is missing, empty or binary.
    """
    name = registry.canonical(program) if program else None
    if program and not name:
        raise UsageError(f"{program!r} is no program; choose from {registry.CHOICES}")
    if blanks not in ("zero", "ignore"):
        raise UsageError(f"blanks must be 'zero' or 'ignore', not {blanks!r}")
    settings = Settings(name, corrected, blanks, encoding)
    if isinstance(deck, str):
        deck, settings = deck.encode(errors="replace"), settings._replace(encoding="utf-8")
    source = Source("<deck>", content=deck) if isinstance(deck, bytes) else Source.at(Path(deck))
    records: list[str] = []
    results: list[Result] = []
    messages = Messages(source.name)
    with open_deck(source, settings) as opened:
        run_deck(
            opened,
            settings,
            messages,
            emit=records.append,
            collect=lambda result, _charts: results.append(result),
        )
    return Run(asa="".join(records), results=tuple(results), diagnostics=messages.diagnostics())
