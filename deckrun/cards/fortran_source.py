"""Tell FORTRAN source from data by the look of its cards, without compiling it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile

from deckrun.cards import update_cards
from deckrun.cards.card import Card

_COMMENT = re.compile(r"[Cc*!]|$")
# The rest are compiled when first used, since bare data never need them.
_FORM = r"[ 0-9]{5}(?:[^ 0].*|[ 0] *[A-Za-z0-9].*)"
_STARTS = r"(?i)[ 0-9]{5}[ 0] *(?:{})"
_ROUTINE = r"(?:[A-Z0-9* ]+)?FUNCTION +\w+[*0-9 ]*\(|SUBROUTINE|BLOCK *DATA|OVERLAY *\(|IDENT "
_STATEMENT = (
    r"PROGRAM|DIMENSION|COMMON|IMPLICIT|INTEGER|REAL|CALL|FORMAT *\(|WRITE *\(|READ *[(0-9*]|PRINT"
    r"|CONTINUE|STOP *[0-9]*$"
)
_HEADER, _KEYWORD, _ASSIGNMENT, _END = (
    _STARTS.replace("{}", pattern)
    for pattern in (
        _ROUTINE,
        f"{_ROUTINE}|{_STATEMENT}",
        r"[A-Z][A-Z0-9(), ]*=[^,]*$",
        r"E *N *D *$|END +(?:PROGRAM|SUBROUTINE|FUNCTION)",
    )
)
_PRINTS = r"(?m)(?:^|[)$])(?:WRITE\(|(?:PRINT|PUNCH)(?![A-Z0-9]*=))"
_PROGRAM_FILES = r"(?m)^PROGRAM[A-Z][A-Z0-9]*\([A-Z].*\)$"
_COBOL = r"(?i)\b(?:IDENTIFICATION|PROCEDURE) +DIVISION\b"
_FREE_FORM = r"(?i)program +\w+$|implicit none$"


def _is_comment(card: Card) -> bool:
    return bool(_COMMENT.match(card.statement))


def _has(pattern: str, cards: Sequence[Card]) -> bool:
    return any(re.match(pattern, card.statement) for card in cards)


def _has_form(cards: Sequence[Card]) -> bool:
    """Tell whether most of the cards are comments, or keep to FORTRAN's columns."""
    filled = [card for card in cards if card.statement]
    fitting = [card for card in filled if _is_comment(card) or re.match(_FORM, card.text)]
    return 2 * len(fitting) > len(filled)


def _routines(cards: Sequence[Card]) -> Iterator[tuple[int, Sequence[Card]]]:
    """Yield each run of cards up to and with an END, after the count of all cards so far."""
    start = 0
    for count, card in enumerate(cards, 1):
        if re.match(_END, card.statement):
            yield count, cards[start:count]
            start = count


def _leading_comments(cards: Sequence[Card]) -> Iterator[Card]:
    return takewhile(_is_comment, cards)


def _is_correction_set(cards: Sequence[Card]) -> bool:
    return any(map(update_cards.is_correction, _leading_comments(cards)))


def starts_source(cards: Sequence[Card], needs_end: bool = False) -> bool:
    """Tell whether a record that begins with these cards begins with source."""
    if _is_correction_set(cards):
        return True  # so that the compiler refuses it, and it is not read as data
    first = next((routine for _, routine in _routines(cards)), None)
    if any(re.search(_COBOL, card.text) for card in cards if not _is_comment(card)):
        return False
    if first and _has_form(first) and (_has(_KEYWORD, first) or _has(_ASSIGNMENT, first)):
        return True
    if needs_end:
        return False
    statements = [card for card in cards if not _is_comment(card)]
    is_later = any(re.match(_FREE_FORM, card.text.strip()) for card in statements[:2])
    return is_later or (_has_form(cards) and (bool(first) or _has(_KEYWORD, cards)))


def source_length(cards: Sequence[Card]) -> int:
    """Count the cards of a record that are source. Data may follow, and may hold an END."""
    length = 0
    for count, routine in _routines(cards):
        is_code = _has(_KEYWORD, routine) or _has(_ASSIGNMENT, routine)
        if not length or (is_code and _has_form(routine)):
            length = count
    rest = [card for card in cards[length:] if not _is_comment(card)]
    lacks_end = len(rest) > 1 and _has(_HEADER, rest[:1]) and _has_form(rest)
    is_update = _is_correction_set(cards[length:]) or any(
        map(update_cards.deck_started_by, _leading_comments(cards[length:]))
    )
    return len(cards) if lacks_end or is_update or not length else length


def are_only_comments(cards: Sequence[Card]) -> bool:
    return all(map(_is_comment, cards))


def _squeezed(source: Sequence[Card], with_comments: bool) -> str:
    """Return a statement to a line, in capitals, with no labels and no blanks."""
    text = ""
    for card in source:
        if not _is_comment(card):
            is_continuation = card.text[5:6] not in " 0"
            text += ("" if is_continuation else "\n") + card.statement[6:]
        elif with_comments:
            text += card.statement[1:]
    return text.upper().replace(" ", "")


def prints(source: Sequence[Card]) -> bool:
    return bool(re.search(_PRINTS, _squeezed(source, with_comments=False)))


def names_files(source: Sequence[Card]) -> bool:
    """Tell whether a PROGRAM card names files, as the CDC's did."""
    return bool(re.search(_PROGRAM_FILES, _squeezed(source, with_comments=False)))


def carries_any(source: Sequence[Card], titles: Iterable[str]) -> bool:
    """Tell whether the source holds a title. Only letters count, since one may be in pieces."""

    def letters(text: str) -> str:
        return re.sub(r"[0-9]+[HX]|[^A-Z]", "", text)

    whole = letters(_squeezed(source, with_comments=True))
    return any(letters(title.upper()) in whole for title in titles)
