"""Parse every statement, and part them into routines.

A statement that fails becomes a CONTINUE with the same label, so that one mistake makes one
message. Archived decks also hold cards that were never for the compiler: titles, commands and
routines in assembly language. Between routines, those are passed over with a warning.
"""

import re
from collections import deque
from collections.abc import Collection, Iterator, Sequence

from deckrun.cards.card import Card
from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.dialect import Extension
from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.lines import LABEL_COLUMNS, Line, label_field, lines_of
from deckrun.compiler.syntax.other_dialects import (
    ADVICE,
    disguised_feature,
    foreign_feature,
    has_026_signs,
)
from deckrun.compiler.syntax.scanner import DialectError, Scanner
from deckrun.compiler.syntax.statements import statement
from deckrun.compiler.syntax.titles import Titles
from deckrun.compiler.syntax.typos import TypoHints
from deckrun.diagnostics import DeckError, Place, counted
from deckrun.fortran_io.control import Format
from deckrun.fortran_io.syntax import FormatError

MAIN_NAME = "the main program"

_FORMAT = re.compile(r" *F *O *R *M *A *T *(?=\()", re.IGNORECASE)
_ELEMENT_OF_FORMAT = re.compile(r"\([A-GI-Z0-9,+*\- ]*\) *=")  # an array may have that name
_ASSEMBLY = re.compile(r" {4}IDENT +(\S+)")
_MAY_DECLARE = re.compile(
    r"DIMENSION|COMMON|EQUIVALENCE|EXTERNAL|IMPLICIT|NAMELIST|INTEGER|REAL|DOUBLE|COMPLEX|LOGICAL"
    r"|SUBROUTINE|FUNCTION|ENTRY|BLOCKDATA|PARAMETER|DO[0-9]|IF.*THEN$|ELSE|ENDIF"
)
_FREE_FORM = re.compile(
    r" {0,4}(?:implicit none|end(?: *(?:program|do|if|subroutine|function|module)(?: +\w+)?)?) *$",
    re.IGNORECASE,
)
_ROOT = tree.OverlayCard(0, 0)


class _KeypunchError(Exception):
    """The whole source is in another code, so one message is enough."""

    def __init__(self, place: Place) -> None:
        self.place = place


class _RoutineParser:
    def __init__(self, cards: Sequence[Card], machine: Machine, diagnostics: Diagnostics) -> None:
        self._machine, self._diagnostics = machine, diagnostics
        self._typos = TypoHints(cards)
        self._titles = Titles(cards, machine)
        self._lines = deque(lines_of(cards))
        self._parameters: set[str] = set()
        self._statements: list[tree.Statement] = []
        self._overlay, self._is_complete = _ROOT, True

    def routines(self) -> Iterator[tree.Routine]:
        foreign: list[Card] = []
        while self._lines:
            line = self._lines.popleft()
            if self._statements:
                yield from self._add_line(line)
            elif match := _ASSEMBLY.match(line.raw):
                self._pass_over_assembly(match[1], line)
            elif self._is_title(line):
                foreign += line.cards
            else:
                yield from self._add_line(line)
        if self._statements:
            last = self._statements[-1].line
            self._diagnostics.error("the source ends here, with no END statement", last.place())
            yield from self._add(tree.Statement(last, 0, tree.End()))
        if foreign:
            message = f"passed over {counted(len(foreign), 'card')} outside the routines, like this"
            self._diagnostics.warn(f"{message} one, that cannot be FORTRAN", foreign[0].underlined)

    def _is_title(self, line: Line) -> bool:
        following = self._lines[0] if self._lines else None
        return not disguised_feature(line) and self._titles.is_title(line, following)

    def _add_line(self, line: Line) -> Iterator[tree.Routine]:
        for each in self._parsed(line):
            yield from self._add(each)

    def _add(self, parsed: tree.Statement) -> Iterator[tree.Routine]:
        line, _, node = parsed
        is_start = isinstance(node, tree.Header | tree.OverlayCard) and node[0] != "ENTRY"
        if is_start and self._statements:
            self._diagnostics.error("an END statement is missing before this one", line.place())
            yield from self._add(tree.Statement(line, 0, tree.End()))
        if isinstance(node, tree.OverlayCard):
            self._overlay = node
            return
        self._statements.append(parsed)
        if isinstance(node, tree.Parameter):
            self._parameters.update(name.name for name, _ in node.definitions)
        if isinstance(node, tree.End):
            (line, _, first), *rest = self._statements
            if not isinstance(first, tree.Header) or first.kind == "ENTRY":
                first, rest = tree.Header("PROGRAM", MAIN_NAME, (0, 1)), self._statements
            yield tree.Routine(first, line, rest, self._overlay, self._is_complete)
            self._statements, self._is_complete, self._parameters = [], True, set()

    def _pass_over_assembly(self, name: str, first: Line) -> None:
        message = f"{name} is in assembly language, and is passed over"
        self._diagnostics.warn(message, first.cards[0].underlined)
        while self._lines:
            if self._lines.popleft().raw.split()[:1] == ["END"]:
                return

    def _parsed(self, line: Line) -> list[tree.Statement]:
        label = 0
        try:
            label = line.label()
            nodes = parse_line(line, self._machine, self._parameters, not self._statements)
        except DeckError as error:
            nodes = [self._failed(line, error)]
            label = label or _intended_label(line)
        else:
            if spill := self._typos.spill(line):
                self._diagnostics.warn(*spill)
        return [tree.Statement(line, 0 if k else label, node) for k, node in enumerate(nodes)]

    def _failed(self, line: Line, error: DeckError) -> tree.Node:
        """Report a syntax error, and return the node that stands in the statement's place."""
        message = str(error)
        if has_026_signs(line):
            raise _KeypunchError(line.cards[0].underlined)
        if feature := foreign_feature(line):
            message, self._is_complete = feature, False
        elif not isinstance(error, DialectError):
            message += self._typos.hint(line, error.place)
        self._diagnostics.error(message, error.place)
        if _FORMAT.match(line.raw):
            return tree.FormatStatement(Format("()"))
        self._is_complete &= bool(line.text) and not _MAY_DECLARE.match(line.text)
        is_end = re.match("END(?:PROGRAM|SUBROUTINE|FUNCTION)", line.text)
        return tree.End() if is_end or line.cards[0].statement.strip() == "END" else tree.Continue()


def parse_line(
    line: Line, machine: Machine, parameters: Collection[str], is_first: bool
) -> list[tree.Node]:
    """Parse one statement, or several with $ between. Raise DeckError at the first mistake."""
    if (match := _FORMAT.match(line.raw)) and not _ELEMENT_OF_FORMAT.match(line.raw, match.end()):
        if not line.label():
            raise DeckError("a FORMAT needs a label", line.raw_place(*match.span()))
        return [tree.FormatStatement(_format(line, match.end(), machine))]
    line.squeeze()
    if feature := disguised_feature(line):
        raise DialectError(feature, line.place())
    is_parted = Extension.SEPARATOR in machine.extensions
    parts = re.finditer(r"[^$]+" if is_parted else r".+", line.text)
    scanners = [Scanner(line, machine, part.span(), parameters) for part in parts]
    if not scanners:
        raise DeckError("this card has no statement", line.cards[0].underlined)
    return [statement(each, is_first) for each in scanners]


def _format(line: Line, start: int, machine: Machine) -> Format:
    try:
        format = Format(line.raw[start:], machine.formats)
    except FormatError as error:
        at = start + max(error.column - 1, 0)
        raise DeckError(f"in this FORMAT, {error}", line.raw_place(at, at + 1)) from None
    if rest := line.raw[start + len(format.text) :].lstrip():
        place = line.raw_place(len(line.raw) - len(rest), len(line.raw))
        raise DeckError("this FORMAT goes on after its closing parenthesis", place)
    return format


def _intended_label(line: Line) -> int:
    digits = label_field(line.cards[0]).upper().replace("O", "0")
    return int(digits) if re.fullmatch("[0-9]+", digits) else 0


def _free_form(cards: Sequence[Card]) -> Place | None:
    """Find a card that ends a block in columns 1 to 5, where the source has no END in its place."""
    if any(card.statement[LABEL_COLUMNS:].replace(" ", "").upper() == "END" for card in cards):
        return None
    return next((card.underlined for card in cards if _FREE_FORM.match(card.text)), None)


def parse(cards: Sequence[Card], machine: Machine, diagnostics: Diagnostics) -> list[tree.Routine]:
    if place := _free_form(cards):
        diagnostics.error(f"this card is in the free form of Fortran 90; {ADVICE}", place)
        return []
    try:
        return list(_RoutineParser(cards, machine, diagnostics).routines())
    except _KeypunchError as error:
        signs = "% < # & are what an 026 keypunch's ( ) = + became"
        diagnostics.error(f"{signs}, so try --keypunch 026", error.place)
        return []
