"""Choose a statement's characters among the recogniser's candidates.

A reading is the likeliest text with a few characters changed. The search is best first. While a
reading does not parse, changes are tried near where the parser stopped, and getting further counts
in a reading's favour. Once one parses, each single change is tried, to see if it makes the names
and labels more familiar. The best other reading that parses shows whether the statement is in
doubt.
"""

import heapq
import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from deckrun.scan.glyphs import CHARACTERS
from deckrun.transcription.card_columns import LAST, MARK, PrintedCard
from deckrun.transcription.language import Language, Parse

# Costs, in the units of a glyph's.
_DEAREST_CANDIDATE = 14.0  # beyond this the page does not support a character
_CLOSE_CALL = 7.0  # another reading that costs less than this more leaves the statement in doubt
_UNPARSED_GLYPH = 0.6  # for each glyph that the parser has not reached
_CANDIDATES, _MOST_TRIED = 4, 500
_BEFORE_AN_ERROR, _AFTER_AN_ERROR = 12, 4  # glyphs; a statement's first few are tried too

Place = tuple[int, int]  # a card, from 0, and a column
Changes = frozenset[tuple[Place, str]]


class Reading(NamedTuple):
    cards: list[str]
    parse: Parse
    rival: list[str] | None = None  # another that parses, and is nearly as likely


class Chooser:
    def __init__(
        self, cards: Sequence[PrintedCard], language: Language, counted: frozenset[str]
    ) -> None:
        self._language, self._counted = language, counted
        self._first = [[" "] * LAST for _ in cards]
        self._others: dict[Place, dict[str, float]] = {}
        for index, card in enumerate(cards):
            for column in (each for each in sorted(card.glyphs) if each <= LAST):
                costs = dict(
                    zip(CHARACTERS, card.page.costs[card.glyphs[column]].tolist(), strict=True)
                )
                ranked = sorted(
                    filter(str.isdigit, costs) if column < MARK else costs, key=costs.__getitem__
                )
                best, *rest = (
                    each for each in ranked if (column, each) != (MARK, "0") or not index
                )
                self._first[index][column - 1] = best
                extra = {
                    each: costs[each] - costs[best] for each in rest[:_CANDIDATES] if column != MARK
                }
                self._others[index, column] = {
                    each: cost for each, cost in extra.items() if cost < _DEAREST_CANDIDATE
                }
        self._places = list(self._others)

    def choose(self) -> Reading:
        best = self._first_that_parses()
        if best is None:
            return Reading(self._text(frozenset()), self._parse(frozenset()))
        while True:
            rivals = [
                each
                for each in self._neighbours(best, self._places)
                if not self._parse(each).error_at
            ]
            rival = min(rivals, key=self._score, default=None)
            if rival is None or self._score(rival) >= self._score(best):
                break
            best = rival
        is_close = rival is not None and self._score(rival) < self._score(best) + _CLOSE_CALL
        return Reading(
            self._text(best),
            self._parse(best),
            self._text(rival) if rival is not None and is_close else None,
        )

    def _first_that_parses(self) -> Changes | None:
        start: Changes = frozenset()
        queue, seen = [(0.0, 0, start)], {start}
        while queue and len(seen) < _MOST_TRIED:
            _, _, changes = heapq.heappop(queue)
            if not (error_at := self._parse(changes).error_at):
                return changes
            reached = self._reached(error_at)
            near = self._places[max(reached - _BEFORE_AN_ERROR, 0) : reached + _AFTER_AN_ERROR]
            for each in self._neighbours(
                changes, dict.fromkeys([*self._places[: _AFTER_AN_ERROR * 2], *near])
            ):
                if each not in seen:
                    seen.add(each)
                    heapq.heappush(queue, (self._priority(each), len(seen), each))
        return min(
            (each for each in seen if not self._parse(each).error_at), key=self._score, default=None
        )

    def _reached(self, error_at: Place) -> int:
        return bisect_left(self._places, error_at)

    def _priority(self, changes: Changes) -> float:
        parse = self._parse(changes)
        if not parse.error_at:
            return self._cost(changes) + parse.cost
        unparsed = len(self._places) - self._reached(parse.error_at)
        return self._cost(changes) + _DEAREST_CANDIDATE / 2 + _UNPARSED_GLYPH * unparsed

    def _neighbours(self, changes: Changes, places: Iterable[Place]) -> Iterator[Changes]:
        for place in places:
            rest = frozenset(each for each in changes if each[0] != place)
            if rest != changes:
                yield rest
            yield from (
                rest | {(place, each)}
                for each in self._others[place]
                if (place, each) not in changes
            )

    def _cost(self, changes: Changes) -> float:
        return math.fsum(self._others[place][character] for place, character in changes)

    def _score(self, changes: Changes) -> float:
        return self._cost(changes) + self._language.strangeness(self._parse(changes), self._counted)

    def _parse(self, changes: Changes) -> Parse:
        return self._language.parse(self._text(changes))

    def _text(self, changes: Changes) -> list[str]:
        cards = [list(each) for each in self._first]
        for (index, column), character in changes:
            cards[index][column - 1] = character
        return ["".join(each).rstrip() for each in cards]
