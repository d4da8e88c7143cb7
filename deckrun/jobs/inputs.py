"""Keep every output off every file that the run reads."""

import os
import stat
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from deckrun.cards.deck import open_deck
from deckrun.cards.source import Source
from deckrun.diagnostics import UsageError
from deckrun.jobs import registry
from deckrun.jobs.settings import Settings


def refuse_to_overwrite(
    targets: Iterable[Path | None],
    files: Sequence[Source] = (),
    decks: Sequence[Source] = (),
    settings: Settings | None = None,
) -> None:
    """Raise if a target is an input. None is standard output. Buffer pipes first.

    Files are told apart by identity, so a link or a redirect cannot disguise one.
    """
    at_risk = {}
    for target in targets:
        with suppress(OSError, ValueError):
            found = target.stat() if target else os.fstat(sys.stdout.fileno())
            if stat.S_ISREG(found.st_mode) and (target or found.st_size):
                at_risk[found.st_dev, found.st_ino] = target or "standard output"
    if not at_risk:
        return
    inputs = [
        (each, "is an input") for each in (*decks, *files, *(settings or Settings()).fortran.files)
    ]
    inputs += [
        (Source.at(path), f"is a data file that {deck.name} reads")
        for deck in decks
        for path in _data_files(deck, settings or Settings())
    ]
    for source, why in inputs:
        with suppress(OSError, ValueError, AttributeError):
            found = source.status()
            if name := at_risk.get((found.st_dev, found.st_ino)):
                raise UsageError(f"refusing to overwrite {name}, which {why}; choose another name")


def _data_files(deck: Source, settings: Settings) -> Iterator[Path]:
    """Yield the files that any card names, even one that a fault would leave unread."""
    finders = [find for name in registry.NAMES if (find := registry.load(name).file_named)]
    with suppress(UsageError), open_deck(deck, settings.reading) as opened:
        for card in opened.cards():
            for find in finders:
                if deck.folder and (name := find(card)):
                    yield deck.folder / name
