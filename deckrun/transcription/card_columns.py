"""Find a card's columns on a page, and the rows that are cards."""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from deckrun.scan.glyphs import Glyphs

MARK, FIRST, LAST, WIDTH = 6, 7, 72, 80  # a continuation's column, the statement's, and the card's

_STRETCHES = np.linspace(0.985, 1.015, 121)  # since the pitch must hold across 80 columns
_MOST_IN_MARGIN = 12  # characters, such as a compiler's ISN 0012
_DIGIT = "[0-9OBSIAR]"  # as it may be read before anything is known
_STATEMENT_NUMBER = re.compile(rf"ISN {_DIGIT}{{4}} ")  # the one margin that looks like a statement
_HEAD = re.compile(r"\bPAGE\b|\bFTN *[0-9]|^[- ]*[0-9]+[- ]*$")


class PrintedCard(NamedTuple):
    page: Glyphs
    glyphs: dict[int, int]  # by column, counted from 1
    is_comment: bool

    @property
    def is_continuation(self) -> bool:
        return MARK in self.glyphs and not self.is_comment

    def likeliest(self) -> str:
        return "".join(
            self.page.likeliest(self.glyphs[k]) if k in self.glyphs else " "
            for k in range(1, WIDTH + 1)
        ).rstrip()


def cards_on(page: Glyphs) -> tuple[list[PrintedCard], list[str]]:
    """Return a page's cards, and the text of its other rows."""
    rows = _grid(page)
    texts = [
        "".join(page.likeliest(row[k]) if k in row else " " for k in range(max(row) + 1))
        for row in rows
    ]
    starts = {match.start() for text in texts for match in re.finditer(r"(?<!\S)[A-Z]", text)}
    first = max(
        sorted(starts) or [FIRST], key=lambda start: sum(_fit(text, start) for text in texts)
    )
    cards, others = [], []
    for index, (row, text) in enumerate(zip(rows, texts, strict=True)):
        glyphs = {
            k - first + FIRST: glyph for k, glyph in row.items() if 1 <= k - first + FIRST <= WIDTH
        }
        is_comment = 1 in glyphs and page.likeliest(glyphs[1]) in "CG(*"
        is_at_an_end = index < 2 or index >= len(rows) - 2
        is_head = (
            is_at_an_end
            and not is_comment
            and (_fit(text, first) < 0 or _HEAD.search(text.strip()))
        )
        if is_comment or (
            any(MARK <= k <= LAST for k in glyphs)
            and not (is_head and not _has_card_form(text, first))
        ):
            cards.append(PrintedCard(page, glyphs, is_comment))
        else:
            others.append(" ".join(text.split()))
    return cards, others


def _grid(page: Glyphs) -> list[dict[int, int]]:
    """Return each row's glyphs by column. A margin is left, so that column 1 is on the page."""
    waves = np.exp(2j * np.pi * np.outer(_STRETCHES, page.places)).sum(axis=1)
    best = np.abs(waves).argmax()
    places, phase = page.places * _STRETCHES[best], np.angle(waves[best]) / (2 * np.pi)
    rows: dict[int, dict[int, int]] = defaultdict(dict)
    for glyph, (row, place) in enumerate(zip(page.rows.tolist(), places.tolist(), strict=True)):
        column = round(place - phase) + 2 * FIRST
        rows[row][max(column, max(rows[row], default=0) + 1)] = glyph
    return list(rows.values())


def _fit(text: str, first: int) -> int:
    """Score a row for whether a statement's first column could be there."""
    card = text[first - MARK :].ljust(FIRST)
    margin = text[: first - MARK]
    if (margin[-1:].strip() and card[0] != " ") or len(margin.replace(" ", "")) > _MOST_IN_MARGIN:
        return -1
    if _STATEMENT_NUMBER.match(card.lstrip()):
        return -1
    if re.match(rf"(?: |{_DIGIT}){{5}} [A-Z].*[=(]", card):
        return 2
    if re.match(rf"C |(?: |{_DIGIT}){{5}} [A-Z]", card):
        return 1
    return 0 if re.match(rf"C|(?: |{_DIGIT}){{5}} | {{5}}", card) else -1


def _has_card_form(text: str, first: int) -> bool:
    """Tell a statement that has the word PAGE, or a last continuation, from a running head."""
    card = text[first - MARK :]
    return _fit(text, first) >= 0 and bool(re.search("[=(]", card) or re.match(r" {5}\S", card))
