"""The Python interface."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Literal

from deckrun.cards.deck import Reading, open_deck
from deckrun.cards.hollerith import Keypunch
from deckrun.cards.source import Source
from deckrun.compiler.limits import DEFAULT_SECONDS
from deckrun.diagnostics import Diagnostic, Messages, UsageError
from deckrun.jobs import registry
from deckrun.jobs.runner import run_deck
from deckrun.jobs.settings import ARITHMETICS, Settings
from deckrun.printer.text import to_text
from deckrun.proofreading.judge.outcome import Proof
from deckrun.results.model import Result
from deckrun.verification.outcomes import Check

File = str | bytes | PathLike[str]
Arithmetic = Literal["binary64", "period"]
MachineName = Literal["ieee", "cdc", "ibm360", "ibm7094"]
Units = Mapping[int, str | PathLike[str]]
Blanks = Literal["zero", "ignore"]


@dataclass(frozen=True, kw_only=True)
class Run:
    """Everything that a deck produced."""

    asa: str
    results: tuple[Result, ...]
    diagnostics: tuple[Diagnostic, ...]

    @property
    def listing(self) -> str:
        """Give the listing as the command line prints it by default."""
        return to_text(self.asa)

    @property
    def ok(self) -> bool:
        return not any(each.severity == "error" for each in self.diagnostics)


def run(
    deck: File,
    *,
    program: str | None = None,
    corrected: bool = False,
    blanks: Blanks = "zero",
    encoding: str | None = None,
    columns: Literal[72, 80] = 80,
    keypunch: Keypunch | None = None,
    arithmetic: Arithmetic = "binary64",
    fortran: File | Sequence[File] = (),
    machine: MachineName | None = None,
    unit: Units | None = None,
    time_limit: float = DEFAULT_SECONDS,
    ignore_routine: str | Sequence[str] = (),
) -> Run:
    """Run a deck, given as its text, its bytes or a `pathlib.Path`.

    A fault in a job is reported in the diagnostics. UsageError is raised for a bad argument,
    or a deck that is missing, empty or binary.
    """
    reading = Reading(encoding, columns, keypunch)
    settings = _settings(program, corrected, blanks, reading, arithmetic).with_fortran(
        _sources(fortran, "<fortran>"), machine, unit or {}, time_limit, ignore_routine
    )
    source, settings = _deck(deck, settings)
    records: list[str] = []
    results: list[Result] = []
    messages = Messages(source.name)
    with open_deck(source, settings.reading) as opened:
        run_deck(
            opened,
            settings,
            messages,
            emit=records.append,
            collect=lambda result, _charts: results.append(result),
        )
    return Run(asa="".join(records), results=tuple(results), diagnostics=messages.diagnostics())


def check(
    decks: str | PathLike[str] = "decks",
    goldens: str | PathLike[str] = "golden_outputs",
    *,
    program: str | None = None,
    corrected: bool = False,
    blanks: Blanks = "zero",
    encoding: str | None = None,
    columns: Literal[72, 80] = 80,
    keypunch: Keypunch | None = None,
    arithmetic: Arithmetic = "binary64",
    fortran: File | Sequence[File] = (),
    machine: MachineName | None = None,
    unit: Units | None = None,
    time_limit: float = DEFAULT_SECONDS,
    ignore_routine: str | Sequence[str] = (),
) -> Check:
    """Compare a deck with its golden, or a folder of them with another, byte for byte."""
    from deckrun.verification import check as checking

    reading = Reading(encoding, columns, keypunch)
    settings = _settings(program, corrected, blanks, reading, arithmetic).with_fortran(
        _sources(fortran, "<fortran>"), machine, unit or {}, time_limit, ignore_routine
    )
    pairs = checking.find_pairs(Path(decks), Path(goldens))
    verdicts = {pair.golden: checking.check(pair, settings) for pair in pairs}
    return Check(
        passed=tuple(path for path, each in verdicts.items() if each.status == "ok"),
        failed={
            path: "\n".join(each.details) for path, each in verdicts.items() if each.status != "ok"
        },
    )


def proof(
    deck: File | None = None,
    transcript: File | Sequence[File] | None = None,
    *,
    listing: File | None = None,
    errata: File | None = None,
    slack: int = 0,
    lines: tuple[int, int] | None = None,
    within_rounding: bool = False,
    program: str | None = None,
    corrected: bool = False,
    blanks: Blanks = "zero",
    encoding: str | None = None,
    columns: Literal[72, 80] = 80,
    keypunch: Keypunch | None = None,
    arithmetic: Arithmetic = "binary64",
    fortran: File | Sequence[File] = (),
    machine: MachineName | None = None,
    unit: Units | None = None,
    time_limit: float = DEFAULT_SECONDS,
    ignore_routine: str | Sequence[str] = (),
) -> Proof:
    """Hold the run of a deck, or a listing from anywhere, to a printout or a list of its pages.

    Each file is given as a path, its bytes or its text. A `str` with no line end is a path.
    """
    from deckrun.verification.proving import ProofRequest, prove

    given = deck if listing is None else listing
    if given is None or transcript is None or (deck is not None and listing is not None):
        raise UsageError("call proof(deck, transcript) or proof(listing=..., transcript=...)")
    if not isinstance(slack, int) or not 0 <= slack < 10**18:
        raise UsageError(f"slack must be a whole number of 0 or more, not {slack!r}")
    if lines is not None and not (len(lines) == 2 and 1 <= lines[0] <= lines[1]):
        raise UsageError(f"lines must be the first and the last, counted from 1, not {lines!r}")
    if not (pages := _sources(transcript, "<transcript>")):
        raise UsageError("the list of transcripts is empty")
    reading = Reading(encoding, columns, keypunch)
    settings = _settings(program, corrected, blanks, reading, arithmetic).with_fortran(
        _sources(fortran, "<fortran>"), machine, unit or {}, time_limit, ignore_routine
    )
    if listing is None:
        source, settings = _deck(_named(given), settings)
    else:
        source = _source(_named(given), "<listing>")
    request = ProofRequest(
        source,
        pages,
        settings,
        None if errata is None else _source(_named(errata), "<errata>"),
        slack,
        range(lines[0], lines[1] + 1) if lines else None,
        is_listing=listing is not None,
        within_rounding=within_rounding,
    )
    return prove(request).comparison.proof


def _settings(
    program: str | None, corrected: bool, blanks: str, reading: Reading, arithmetic: str
) -> Settings:
    name = registry.chosen(program) if program else None
    if program and not name:
        raise UsageError(f"{program!r} is no program; choose from {registry.CHOICES}")
    if blanks not in ("zero", "ignore"):
        raise UsageError(f"blanks must be 'zero' or 'ignore', not {blanks!r}")
    if reading.columns not in (72, 80):
        raise UsageError(f"columns must be 72 or 80, not {reading.columns!r}")
    if reading.keypunch not in (None, "026", "029"):
        raise UsageError(f"keypunch must be '026' or '029', not {reading.keypunch!r}")
    if arithmetic not in ARITHMETICS:
        raise UsageError(f"arithmetic must be 'binary64' or 'period', not {arithmetic!r}")
    return Settings(name, corrected, blanks, reading, arithmetic)


def _deck(deck: File, settings: Settings) -> tuple[Source, Settings]:
    if isinstance(deck, str):
        settings = settings._replace(reading=settings.reading._replace(encoding="utf-8"))
    return _source(deck, "<deck>"), settings


def _named(file: File) -> File:
    return Path(file) if isinstance(file, str) and "\n" not in file else file


def _sources(files: File | Sequence[File] | None, name: str) -> list[Source]:
    listed = [files] if isinstance(files, str | bytes | PathLike) else files or ()
    return [_source(_named(each), name) for each in listed]


def _source(file: File, name: str) -> Source:
    if isinstance(file, str):
        file = file.encode(errors="replace")
    return Source(name, content=file) if isinstance(file, bytes) else Source.at(Path(file))
