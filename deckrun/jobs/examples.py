"""The bundled decks, and their descriptions in decks/README.md."""

import re
from pathlib import Path

from deckrun.diagnostics import UsageError

_PACKAGE = Path(__file__).resolve().parents[1]
_ROW = re.compile(r"^\| `([\w-]+)` \| (.+?) \|$", re.MULTILINE)


def _folder() -> Path:
    """Find the decks: inside the package in a wheel, and beside it in a checkout."""
    return _PACKAGE / "decks" if (_PACKAGE / "decks").is_dir() else _PACKAGE.parent / "decks"


def descriptions() -> dict[str, str]:
    return dict(_ROW.findall((_folder() / "README.md").read_text(encoding="utf-8")))


def deck_named(name: str) -> bytes:
    stem = name.lower().removesuffix(".dat")
    if stem not in descriptions():
        from difflib import get_close_matches

        close = get_close_matches(stem, descriptions(), n=1, cutoff=0.4)
        guess = f"did you mean {close[0]}? " if close else ""
        raise UsageError(f"no example is called {name!r}; {guess}`deckrun example` lists them")
    return (_folder() / f"{stem}.dat").read_bytes()
