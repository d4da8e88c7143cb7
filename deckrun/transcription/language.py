"""All that transcribing knows of FORTRAN. It asks the compiler's own parser."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from deckrun.cards.card import Card, to_cards
from deckrun.compiler import machines
from deckrun.compiler.codegen.intrinsics import INTRINSICS
from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.lines import Line
from deckrun.compiler.syntax.routines import parse_line
from deckrun.diagnostics import DeckError

# Costs, in the units of a glyph's.
_DIALECT = 7.0  # for what only one maker's compiler took, such as A=B=C
_UNKNOWN_WORD = 7.0  # a name or a label that no other statement has
_FAMILIARITY = 2.5  # taken off that, times the logarithm of how many others have it
_LONG_NAME, _REAL_SUBSCRIPT = 5.0, 8.0
_LONGEST_NAME = 7


class Parse(NamedTuple):
    error_at: tuple[int, int] | None  # the card, from 0, and the column
    cost: float = 0.0
    words: frozenset[str] = frozenset()  # its names and labels


class Language:
    def __init__(self) -> None:
        self._ieee, self._cdc, self._ibm = map(machines.load, ("ieee", "cdc", "ibm360"))
        self._parsed: dict[tuple[str, ...], Parse] = {}
        self._statements_with: Counter[str] = Counter()

    def learn(self, parses: Iterable[Parse]) -> None:
        """Count the names and labels of the source as it has been read so far."""
        self._statements_with = Counter(word for each in parses for word in each.words)

    def strangeness(self, parse: Parse, counted: frozenset[str]) -> float:
        """Give a reading's cost. `counted` are the words that this statement itself has taught."""
        cost = parse.cost
        for word in sorted(parse.words - INTRINSICS.keys()):
            others = self._statements_with[word] - (word in counted)
            cost += max(_UNKNOWN_WORD - _FAMILIARITY * math.log1p(others), 0)
        return cost

    def parse(self, cards: Sequence[str]) -> Parse:
        if (key := tuple(cards)) not in self._parsed:
            self._parsed[key] = self._parse(cards)
        return self._parsed[key]

    def _parse(self, texts: Sequence[str]) -> Parse:
        """Try the two makers' dialects, which between them take nearly all that the others do."""
        cards = list(to_cards(texts, ""))
        first = _parse_on(self._cdc, cards)
        second = _parse_on(self._ibm, cards) if first.error_at else first
        if first.error_at and second.error_at:
            return Parse(max(first.error_at, second.error_at))
        plain = _parse_on(self._ieee, cards)
        return second._replace(cost=second.cost + _DIALECT) if plain.error_at else plain


def _parse_on(machine: Machine, cards: list[Card]) -> Parse:
    line = Line(cards)
    try:
        return _described(parse_line(line, machine, (), is_first=True), line.label())
    except DeckError as error:
        place = error.place
        return Parse((place.card - 1, place.columns[0]) if place and place.columns else (0, 1))


def _described(nodes: Sequence[tree.Node], label: int) -> Parse:
    words, cost = {str(label)} if label else set(), 0.0
    for node in tree.walk(nodes):
        if isinstance(node, tree.Label):
            words.add(str(node.number))
        elif isinstance(node, tree.Name):
            words.add(node.name)
            cost += _LONG_NAME if len(node.name) > _LONGEST_NAME else 0
        elif isinstance(node, tree.Declaration | tree.Assignment):
            targets = (
                node.targets
                if isinstance(node, tree.Assignment)
                else [each[0] for each in node.names]
            )
            cost += _REAL_SUBSCRIPT * sum(map(_has_real_subscript, targets))
    return Parse(None, cost, frozenset(words))


def _has_real_subscript(name: tree.Name) -> bool:
    constants = (
        each for each in tree.walk(name.arguments or ()) if isinstance(each, tree.Constant)
    )
    return any(each.type.kind == "real" for each in constants)
