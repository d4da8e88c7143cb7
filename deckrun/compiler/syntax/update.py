"""Obey the directives of CDC's UPDATE, which kept a program as decks and common decks.

*CALL is replaced by the cards of its *COMDECK. To the compiler all of them look like comments, so
one that is not obeyed must be refused: the source would otherwise compile, and be another program.
"""

from collections.abc import Iterator, Mapping, Sequence

from deckrun.cards import update_cards
from deckrun.cards.card import Card
from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.limits import NESTING, SOURCE_CARDS
from deckrun.diagnostics import DeckError

_Decks = Mapping[str, Sequence[Card]]


def expand_update(cards: Sequence[Card], diagnostics: Diagnostics) -> list[Card]:
    """Return the source as UPDATE would have given it to the compiler, or none after an error."""
    expanded: list[Card] = []
    with diagnostics.error_recovery():
        _refuse_corrections(cards)
        if not any(map(update_cards.deck_started_by, cards)):
            _warn_of_calls(cards, diagnostics)
            return list(cards)
        _refuse_conditions(cards)
        source, common_decks = _split(cards)
        # Calls are counted too, or decks that only call others could take any time.
        for count, card in enumerate(_expand(source, common_decks, ())):
            if count == SOURCE_CARDS:
                message = f"with its common decks, the source passes the limit of {count:,} cards"
                raise DeckError(message, card.underlined)
            expanded.append(card)
        return expanded
    return []


def _refuse_corrections(cards: Sequence[Card]) -> None:
    for card in filter(update_cards.is_correction, cards):
        raise DeckError(
            "this is a correction set for UPDATE, which deckrun does not apply; give the source "
            "as UPDATE wrote it out, with the corrections made",
            card.underlined,
        )


def _refuse_conditions(cards: Sequence[Card]) -> None:
    for card in filter(update_cards.is_conditional, cards):
        raise DeckError("UPDATE's *IF is not obeyed, so the source is in doubt", card.underlined)


def _warn_of_calls(cards: Sequence[Card], diagnostics: Diagnostics) -> None:
    for card in cards:
        if name := update_cards.deck_called_by(card):
            message = f"if this is UPDATE's *CALL, then *COMDECK {name} is missing from the source"
            diagnostics.warn(message, card.underlined)


def _split(cards: Sequence[Card]) -> tuple[list[Card], _Decks]:
    source: list[Card] = []
    common_decks: dict[str, list[Card]] = {}
    current = source
    for card in cards:
        if deck := update_cards.deck_started_by(card):
            if deck.is_common and deck.name in common_decks:
                raise DeckError(f"there is a *COMDECK {deck.name} already", card.underlined)
            current = common_decks.setdefault(deck.name, []) if deck.is_common else source
        current.append(card)
    return source, common_decks


def _expand(
    cards: Sequence[Card], common_decks: _Decks, open_calls: Sequence[str]
) -> Iterator[Card]:
    for card in cards:
        yield card
        if not (name := update_cards.deck_called_by(card)):
            continue
        if name not in common_decks:
            raise DeckError(f"the source has no *COMDECK {name} for this *CALL", card.underlined)
        if name in open_calls or len(open_calls) == NESTING:
            raise DeckError(
                f"the common deck {name} calls itself, or nests too deep", card.underlined
            )
        yield from _expand(common_decks[name], common_decks, (*open_calls, name))
