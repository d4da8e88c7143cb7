"""Read the pages of a source listing into cards, and say which are in doubt.

The pages are read several times over. Each reading teaches the next: the statements that parse show
how this printer drew each character, and what names and labels the source has.
"""

import re
from collections import defaultdict
from collections.abc import Sequence

from deckrun.diagnostics import Messages, Place
from deckrun.scan.glyphs import Glyphs
from deckrun.transcription.card_columns import LAST, PrintedCard, cards_on
from deckrun.transcription.choosing import Chooser, Reading
from deckrun.transcription.language import Language
from deckrun.transcription.numbering import gaps, sequence_fields

_READINGS = 4
_POOR = 0.25  # of the statements; on pages that are read well, hardly one fails to parse
_ZERO_IN_A_WORD = re.compile(r"(?<=[A-Z])0(?=[A-Z])|(?<= )0(?=[A-Z])|(?<=[A-Z])0\b")


def read_source(pages: Sequence[Glyphs], name: str, messages: Messages) -> list[str]:
    """Return the cards. The messages point at them as lines of the file `name`."""
    cards: list[PrintedCard] = []
    for number, page in enumerate(pages, 1):
        found, others = cards_on(page)
        cards += found
        if others:
            messages.note(f"page {number}: left out, as no card: {' / '.join(others)[:200]}")
    statements = _statements(cards)
    readings = _read_statements(pages, cards, statements)
    texts = [_ZERO_IN_A_WORD.sub("O", "C" + card.likeliest()[1:LAST]) for card in cards]
    for indices, reading in zip(statements, readings, strict=True):
        for index, text in zip(indices, reading.cards, strict=True):
            texts[index] = text
    fields = sequence_fields(cards)
    texts = [(text.ljust(LAST) + field).rstrip() for text, field in zip(texts, fields, strict=True)]
    for indices, reading in zip(statements, readings, strict=True):
        _warn_of_doubt(
            reading, [Place(name, index + 1, texts[index]) for index in indices], messages
        )
    if sum(bool(each.parse.error_at) for each in readings) > _POOR * len(readings):
        message = (
            "these pages are read poorly: much of them is not FORTRAN as read, so trust none of it"
        )
        messages.warn("poor", message)
    for index, before, number in gaps(fields):
        message = f"the sequence numbers go from {before} to {number}; is a card missing?"
        messages.warn(
            index, message, Place(name, index + 1, texts[index], (LAST + 1, len(texts[index])))
        )
    return texts


def _statements(cards: Sequence[PrintedCard]) -> list[list[int]]:
    statements: list[list[int]] = []
    for index, card in enumerate(cards):
        if card.is_continuation and statements:
            statements[-1].append(index)
        elif not card.is_comment:
            statements.append([index])
    return statements


def _read_statements(
    pages: Sequence[Glyphs], cards: Sequence[PrintedCard], statements: Sequence[Sequence[int]]
) -> list[Reading]:
    language, printed = Language(), [[cards[index] for index in each] for each in statements]
    readings = [Chooser(each, language, frozenset()).choose() for each in printed]
    for _ in range(_READINGS - 1):
        language.learn(each.parse for each in readings)
        _learn_typeface(pages, printed, readings)
        readings = [
            Chooser(each, language, last.parse.words).choose()
            for each, last in zip(printed, readings, strict=True)
        ]
    return readings


def _learn_typeface(
    pages: Sequence[Glyphs],
    statements: Sequence[Sequence[PrintedCard]],
    readings: Sequence[Reading],
) -> None:
    known: dict[Glyphs, dict[int, str]] = defaultdict(dict)
    for cards, reading in zip(statements, readings, strict=True):
        for card, text, rival in zip(
            cards, reading.cards, reading.rival or reading.cards, strict=True
        ):
            if not reading.parse.error_at:
                known[card.page] |= {
                    glyph: text[k - 1]
                    for k, glyph in card.glyphs.items()
                    if k <= LAST and text[k - 1] == rival[k - 1]
                }
    for page in pages:
        page.learn(known[page])


def _warn_of_doubt(reading: Reading, places: Sequence[Place], messages: Messages) -> None:
    if error_at := reading.parse.error_at:
        place = places[min(error_at[0], len(places) - 1)]
        message = "doubtful: no likely reading of this statement is FORTRAN"
        messages.warn(place, message, place._replace(columns=(error_at[1], error_at[1])))
    for place, text, other in zip(places, reading.cards, reading.rival or (), strict=False):
        if columns := [
            k for k, pair in enumerate(zip(text, other, strict=True), 1) if pair[0] != pair[1]
        ]:
            message = f"doubtful: it may be {other.strip()}"
            messages.warn(place, message, place._replace(columns=(columns[0], columns[-1])))
