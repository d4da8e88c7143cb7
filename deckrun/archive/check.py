"""Compare each deck's listing with its golden, byte for byte."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from deckrun.archive.difference import describe
from deckrun.atomic import replacing
from deckrun.diagnostics import Messages, UsageError
from deckrun.jobs.render import SUFFIXES, Output, format_of, render
from deckrun.jobs.runner import Settings

DECKS, GOLDENS = Path("decks"), Path("golden_outputs")

_DECK_SUFFIX = ".dat"
_LISTINGS = ("text", "asa")


class Pair(NamedTuple):
    """Either file may be missing."""

    deck: Path
    golden: Path


class Verdict(NamedTuple):
    status: Literal["ok", "updated", "FAILED"]
    details: Sequence[str] = ()


def find_pairs(decks: Path = DECKS, goldens: Path = GOLDENS) -> list[Pair]:
    """NAME.dat goes with NAME.txt, NAME.asa or both. Subfolders are not searched."""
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
    stream, messages = io.BytesIO(), Messages(str(deck))
    try:
        render(deck, settings, Output(format), stream, messages)
        expected = golden.read_bytes() if golden.exists() else None
    except UsageError as error:
        return Verdict("FAILED", [str(error)])
    except OSError as error:
        return Verdict("FAILED", [f"cannot read {golden}: {error.strerror}"])

    listing = stream.getvalue()
    errors = [
        str(each).split("\n")[0] for each in messages.diagnostics() if each.severity == "error"
    ]
    if errors and not listing:
        return Verdict("FAILED", ["the deck printed nothing", *errors])
    if listing == expected:
        return Verdict("ok")
    if expected is not None and not update:
        return Verdict(
            "FAILED", describe(expected, listing, "1" if format == "asa" else "\f") + errors
        )
    golden.parent.mkdir(parents=True, exist_ok=True)
    with replacing(golden) as target:
        target.write(listing)
    return Verdict("updated", errors)


def _pairs_of(deck: Path, folder: Path) -> list[Pair]:
    goldens = [folder / (deck.stem + SUFFIXES[name]) for name in _LISTINGS]
    return [Pair(deck, each) for each in [each for each in goldens if each.exists()] or goldens[:1]]
