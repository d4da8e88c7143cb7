"""Make a deck from a table, and read it back before handing it over."""

from collections.abc import Mapping
from typing import Any

from deckrun.cards.deck import open_deck
from deckrun.cards.source import Source
from deckrun.diagnostics import DeckError, Messages, counted
from deckrun.jobs import registry
from deckrun.jobs.runner import read_deck
from deckrun.jobs.settings import Settings
from deckrun.spreadsheet.reader import read_series
from deckrun.spreadsheet.sheet import Choices


def punch_deck(
    program: str,
    table: Source,
    choices: Choices,
    decimals: int | None,
    given: Mapping[str, Any],
    messages: Messages,
) -> str | None:
    """Return the deck's text, or None after an error. Values are rounded to `decimals`."""
    punch = registry.load(program).punch
    assert punch is not None
    try:
        series = read_series(table, choices, messages)
        count = given.get("periods", len(series.values))
        if not 1 <= count <= len(series.values):
            raise DeckError(f"--periods is {count}, but the table has {len(series.values)} values")
        series = series._replace(values=series.values[:count], places=series.places[:count])
        if decimals is not None:
            exact, series = series.values, series.rounded(decimals)
            changed = sum(a != b for a, b in zip(exact, series.values, strict=True))
            messages.note(f"--round {decimals} changed {counted(changed, 'value')}")
        deck = "".join(f"{card}\n" for card in punch.cards(series, given, messages))
    except DeckError as error:
        messages.error(str(error), error.place)
        return None

    trial = Messages("<deck>")
    with open_deck(Source(trial.file, content=deck.encode()), Settings().reading) as punched:
        read_deck(punched, Settings(), trial)
    for each in trial.diagnostics():
        if each.severity == "error":
            messages.error(f"the deck would not run: {each.message}")
        else:
            messages.warn(each.message, f"on card {each.card} of the deck, {each.message}")
    return None if messages.failed else deck
