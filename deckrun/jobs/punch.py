"""Make a deck from a table, and read it back before handing it over."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from deckrun.cards.source import Source
from deckrun.cards.textfile import open_text
from deckrun.diagnostics import DeckError, Messages
from deckrun.jobs import registry
from deckrun.jobs.runner import Settings, open_deck, read_deck
from deckrun.spreadsheet.reader import read_series


class Table(NamedTuple):
    source: Source
    column: str | None = None
    decimal_mark: str | None = None
    encoding: str | None = None


def punch_deck(
    program: str, table: Table, given: Mapping[str, Any], messages: Messages
) -> str | None:
    """The deck's text, or None after an error."""
    punch = registry.load(program).punch
    assert punch is not None
    try:
        with open_text(table.source, table.encoding) as file:
            series = read_series(file, table.column, table.decimal_mark, messages)
        count = given.get("periods", len(series.values))
        if not 1 <= count <= len(series.values):
            raise DeckError(f"--periods is {count}, but the table has {len(series.values)} values")
        series = series._replace(values=series.values[:count], rows=series.rows[:count])
        deck = "".join(f"{card}\n" for card in punch.cards(series, given))
    except DeckError as error:
        messages.error(str(error), error.place)
        return None

    trial = Messages("<deck>")
    with open_deck(Source(trial.file, content=deck.encode()), Settings()) as punched:
        read_deck(punched, Settings(), trial)
    for each in trial.diagnostics():
        if each.severity == "error":
            messages.error(f"the deck would not run: {each.message}")
        else:
            messages.warn(each.message, f"on card {each.card} of the deck, {each.message}")
    return None if messages.failed else deck
