"""Compare each deck's listing with its golden, byte for byte."""

import shutil
from collections.abc import Sequence
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import BinaryIO, Literal, NamedTuple, cast

from deckrun.atomic import replacing
from deckrun.cards.source import Source
from deckrun.diagnostics import Messages, UsageError
from deckrun.jobs.inputs import refuse_to_overwrite
from deckrun.jobs.render import SUFFIXES, Output, format_of, render
from deckrun.jobs.settings import Settings
from deckrun.verification.difference import are_equal, describe

DECKS, GOLDENS = Path("decks"), Path("golden_outputs")

_DECK_SUFFIX = ".dat"
_HELD_IN_MEMORY, _LARGEST_GOLDEN = 4 << 20, 1 << 40
_LISTINGS = ("text", "asa")


class Pair(NamedTuple):
    """Either file may be missing."""

    deck: Path
    golden: Path


class Verdict(NamedTuple):
    status: Literal["ok", "updated", "FAILED"]
    details: Sequence[str] = ()


def find_pairs(decks: Path = DECKS, goldens: Path = GOLDENS) -> list[Pair]:
    """Pair NAME.dat with NAME.txt, NAME.asa or both. Subfolders are not searched."""
    if not decks.exists():
        raise UsageError("no such deck or folder of decks", str(decks))
    if not decks.is_dir():
        in_folder = goldens.is_dir() or goldens == GOLDENS
        return _pairs_of(decks, goldens) if in_folder else [Pair(decks, goldens)]
    if goldens.is_file():
        raise UsageError("a folder of decks needs a folder of goldens", str(goldens))
    found = [path for path in sorted(decks.iterdir()) if path.suffix.lower() == _DECK_SUFFIX]
    pairs = [pair for deck in found for pair in _pairs_of(deck, goldens)]
    claimed = {pair.golden for pair in pairs}
    pairs += [
        Pair(decks / (golden.stem + _DECK_SUFFIX), golden)
        for name in _LISTINGS
        for golden in sorted(goldens.glob("*" + SUFFIXES[name]))
        if golden not in claimed
    ]
    if not pairs:
        raise UsageError(f"the folder holds no {_DECK_SUFFIX} decks", str(decks))
    return pairs


def check(pair: Pair, settings: Settings, update: bool = False) -> Verdict:
    deck, golden = pair
    if not deck.exists():
        return Verdict("FAILED", [f"{golden} has no deck; restore {deck} or remove the golden"])
    if not update and not golden.exists():
        return Verdict("FAILED", [f"it has no golden; --update writes {golden}"])
    format = "asa" if format_of(golden) == "asa" else "text"
    messages = Messages(str(deck))
    with SpooledTemporaryFile(_HELD_IN_MEMORY) as spool:
        listing = cast(BinaryIO, spool)
        try:
            rendered = render(
                Source.at(deck), settings.read_only(), Output(format), listing, messages
            )
        except UsageError as error:
            return Verdict("FAILED", [str(error)])
        errors = [
            str(each).split("\n")[0] for each in messages.diagnostics() if each.severity == "error"
        ]
        if errors and rendered.is_empty:
            return Verdict("FAILED", ["the deck printed nothing", *errors])
        try:
            if golden.exists():
                with Source.at(golden).open(_LARGEST_GOLDEN) as expected:
                    if are_equal(expected, listing):
                        return Verdict("ok")
                    if not update:
                        page_mark = "1" if format == "asa" else "\f"
                        return Verdict("FAILED", describe(expected, listing, page_mark) + errors)
        except UsageError as error:
            return Verdict("FAILED", [str(error)])
        golden.parent.mkdir(parents=True, exist_ok=True)
        listing.seek(0)
        with replacing(golden) as target:
            shutil.copyfileobj(listing, target)
    return Verdict("updated", errors)


def protect_inputs(pairs: Sequence[Pair], settings: Settings) -> None:
    """Call this before updating any golden."""
    decks = [Source.at(pair.deck) for pair in pairs if pair.deck.is_file()]
    goldens = [pair.golden for pair in pairs if pair.deck.exists()]
    refuse_to_overwrite(goldens, decks=decks, settings=settings)


def _pairs_of(deck: Path, folder: Path) -> list[Pair]:
    goldens = [folder / (deck.stem + SUFFIXES[name]) for name in _LISTINGS]
    return [Pair(deck, each) for each in [each for each in goldens if each.exists()] or goldens[:1]]
