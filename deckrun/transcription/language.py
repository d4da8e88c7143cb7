"""All that transcribing knows of FORTRAN. It asks the compiler's own parser."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from deckrun.cards.card import to_cards
from deckrun.compiler import machines
from deckrun.compiler.codegen.intrinsics import INTRINSICS
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.lines import Line
from deckrun.compiler.syntax.routines import parse_line
from deckrun.diagnostics import DeckError

# Costs, in the units of a glyph's.
_DIALECT = 7.0  # for what only one maker's compiler took, such as A=B=C
_UNKNOWN_NAME, _UNKNOWN_LABEL = 5.0, 4.0  # that no other statement has
_LONG_NAME, _REAL_SUBSCRIPT = 5.0, 8.0
_LONGEST_NAME = 7


class Parse(NamedTuple):
    error_at: tuple[int, int] | None  # the card, from 0, and the column
    cost: float = 0.0
    words: frozenset[str] = frozenset()  # its names and labels


class Language:
    def __init__(self) -> None:
        self._machines = [machines.load(name) for name in machines.NAMES]
        self._parsed: dict[tuple[str, ...], Parse] = {}
        self._statements_with: Counter[str] = Counter()

    def learn(self, parses: Iterable[Parse]) -> None:
        """Count the names and labels of the source as it has been read so far."""
        self._statements_with = Counter(word for each in parses for word in each.words)

    def strangeness(self, parse: Parse, counted: frozenset[str]) -> float:
        """Give a reading's cost. `counted` are the words that this statement itself has taught."""
        lone = [
            word
            for word in parse.words
            if self._statements_with[word] <= (word in counted) and word not in INTRINSICS
        ]
        return parse.cost + sum(
            _UNKNOWN_LABEL if word.isdigit() else _UNKNOWN_NAME for word in lone
        )

    def parse(self, cards: Sequence[str]) -> Parse:
        if (key := tuple(cards)) not in self._parsed:
            self._parsed[key] = self._parse(cards)
        return self._parsed[key]

    def _parse(self, texts: Sequence[str]) -> Parse:
        cards, furthest = list(to_cards(texts, "")), (0, 0)
        for machine in self._machines:
            line = Line(cards)
            try:
                label, nodes = line.label(), parse_line(line, machine, (), is_first=True)
            except DeckError as error:
                place = error.place
                if place and place.columns:
                    furthest = max(furthest, (place.card - 1, place.columns[0]))
                continue
            return _described(nodes, label, 0.0 if machine is self._machines[0] else _DIALECT)
        return Parse(furthest)


def _described(nodes: Sequence[tree.Node], label: int, cost: float) -> Parse:
    words = {str(label)} if label else set()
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
