"""A position in a statement's text.

There are no tokens, because with the blanks gone only the parser knows where a word ends:
`DO10E1=1,5` holds no real number.
"""

import re
from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager
from typing import TypeVar

from deckrun.compiler.dialect import Extension
from deckrun.compiler.limits import NESTING
from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.syntax.lines import TEXT, Line, Span
from deckrun.compiler.syntax.tree import Label, Name
from deckrun.diagnostics import DeckError

Parsed = TypeVar("Parsed")

_NAME = re.compile(r"[A-Z$][A-Z0-9$]*")
_DIGITS = re.compile(r"[0-9]{1,20}(?![0-9])")
_BRACKET_OR_MARK = re.compile(r"[(),=]")
_HIGHEST_LABEL = 99_999


class DialectError(DeckError):
    """The statement is understood, but it is another machine's."""


def require(machine: Machine, extension: Extension, line: Line, span: Span | None) -> None:
    if extension not in machine.extensions:
        message = f"{extension.value} is not in the FORTRAN of the machine {machine.name}"
        raise DialectError(message, line.place(span))


class Scanner:
    def __init__(
        self, line: Line, machine: Machine, span: Span, parameters: Container[str] = ()
    ) -> None:
        """Take the routine's `parameters` so far, which DATA must tell from constants like Z1F."""
        self.line, self.machine, self.parameters = line, machine, parameters
        self.position, self.text = span[0], line.text[: span[1]]
        self._depth = 0

    @property
    def is_at_end(self) -> bool:
        return self.position >= len(self.text)

    def since(self, start: int) -> Span:
        return start, self.position

    def at(self, *words: str) -> bool:
        return self.text.startswith(words, self.position)

    def accept(self, word: str) -> bool:
        found = self.text.startswith(word, self.position)
        if found:
            self.position += len(word)
        return found

    def expect(self, word: str) -> None:
        if not self.accept(word):
            raise self.expected(f"'{word}'")

    def peek(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self.text, self.position)

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self.text, self.position):
            self.position = match.end()
        return match

    def require(self, extension: Extension, start: int) -> None:
        require(self.machine, extension, self.line, self.since(start))

    def note_fortran_77(self, feature: str) -> None:
        self.line.later_touch = self.line.later_touch or feature

    def expected(self, what: str) -> DeckError:
        char = self.text[self.position : self.position + 1]
        found = {"": "the end of the statement", TEXT: "text"}.get(char, f"'{char}'")
        return self.error(f"expected {what} and found {found}")

    def error(self, message: str) -> DeckError:
        return self.line.error(message, (self.position, self.position + 1))

    @contextmanager
    def nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > NESTING:
            raise self.error(f"this nests deeper than the limit of {NESTING}")
        yield
        self._depth -= 1

    def name(self) -> Name:
        if not (match := self.match(_NAME)):
            raise self.expected("a name")
        if "$" in match[0]:
            self.require(Extension.DOLLAR_IN_NAMES, match.start())
        return Name(match[0], match.span())

    def at_name(self) -> bool:
        return bool(self.peek(_NAME))

    def at_digit(self) -> bool:
        return bool(self.peek(_DIGITS))

    def integer(self, what: str = "a whole number") -> int:
        if not (match := self.match(_DIGITS)):
            raise self.expected(what)
        return int(match[0])

    def label(self) -> Label:
        start, number = self.position, self.integer("a statement's label")
        if not 0 < number <= _HIGHEST_LABEL:
            raise self.line.error(f"a label is from 1 to {_HIGHEST_LABEL}", self.since(start))
        return Label(number, self.since(start))

    def comma_list(self, parse: Callable[[], Parsed]) -> list[Parsed]:
        """Parse one or more, with commas between."""
        found = [parse()]
        while self.accept(","):
            found.append(parse())
        return found

    def parenthesised_list(self, parse: Callable[[], Parsed]) -> list[Parsed]:
        self.expect("(")
        with self.nested():
            found = self.comma_list(parse)
        self.expect(")")
        return found

    def top_level_marks(self) -> Iterator[tuple[str, int]]:
        """Yield each comma, = and closing bracket from here on that no bracket encloses."""
        depth = 0
        for match in _BRACKET_OR_MARK.finditer(self.text, self.position):
            depth += (match[0] == "(") - (match[0] == ")")
            if depth <= 0:
                yield match[0], match.start()

    def after_bracket(self) -> str:
        """Return the character after the bracket that closes the one here."""
        end = next((at for _, at in self.top_level_marks()), len(self.text))
        return self.text[end + 1 : end + 2]
