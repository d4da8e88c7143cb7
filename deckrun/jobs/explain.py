"""Show each card under a column ruler, with what the program read from it."""

from collections.abc import Callable, Sequence

from deckrun.cards.card import CARD_COLUMNS, Card
from deckrun.cards.deck import open_deck
from deckrun.cards.source import Source
from deckrun.diagnostics import Messages, printable
from deckrun.fortran_io.layout import CardEntry, show
from deckrun.jobs.runner import read_deck
from deckrun.jobs.settings import Settings

RULER = "".join(f"....+....{tens}" for tens in range(1, CARD_COLUMNS // 10 + 1))


def explain(
    source: Source, settings: Settings, messages: Messages, write: Callable[[str], object]
) -> None:
    def describe(card: Card, role: str, entries: Sequence[CardEntry]) -> None:
        where = "" if card.file == messages.file else f" of {printable(card.file)}"
        lines = [
            f"card {card.number}{where}: {role}",
            RULER,
            card.whole_text,
            *map(_field, entries),
        ]
        write("\n".join(lines) + "\n\n")

    with open_deck(source, settings.reading) as deck:
        read_deck(deck, settings, messages, observer=describe)


def _field(entry: CardEntry) -> str:
    columns = f"{entry.slot.start + 1}-{entry.slot.end}"
    return (
        f"{columns:>7}  {entry.slot.edit!s:<6} {entry.name:<8}= {show(entry.value):<10} "
        f"{entry.field.meaning}"
    )
