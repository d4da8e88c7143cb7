"""Parse a FORMAT into a tree. Repeat counts stay counts and are never expanded."""

import re
from typing import NamedTuple, TypeAlias

MAX_WIDTH = 255
MAX_NESTING = 16

_DIGITS = "0123456789"
_TO_THE_EDGE = -(10**2000)  # further than any repeat counts can go
_EXPONENT_DIGITS = re.compile(r" *E[ 0-9]*+(?!\.)", re.IGNORECASE)  # E9.2E9.2 is two fields


class Repertoire(NamedTuple):
    """What a FORMAT may hold. The default suits the data of the restored programs."""

    letters: str = "IFEDGA"  # of the fields that carry a value
    quotes: str = "'\"*"  # CDC FORTRAN also took text between asterisks
    idle_steps: int = 255  # the most that a repeated group with no data field may take
    has_least_digits: bool = False  # Iw.m, which fills out with zeros


class FormatError(Exception):
    def __init__(self, message: str, column: int = 0) -> None:
        super().__init__(message)
        self.column = column


class Edit(NamedTuple):
    """A field that carries a value: a number, a truth (L), text (A, R) or a word's bits (O, Z)."""

    letter: str
    width: int
    decimals: int = 0  # or the m of Iw.m
    exponent_digits: int = 0  # the e of Ew.dEe, or 0

    @property
    def is_real(self) -> bool:
        return self.letter in "FEDG"

    def __str__(self) -> str:
        decimals = f".{self.decimals}" if self.is_real else ""
        exponent = f"E{self.exponent_digits}" if self.exponent_digits else ""
        return f"{self.letter}{self.width}{decimals}{exponent}"


class FormatText(NamedTuple):
    text: str
    column: int  # where it stands in the FORMAT, which tells one H field from another


class Move(NamedTuple):
    """X, TR, TL or T: on by `columns`, but not to the left of `least`, counted from 0."""

    columns: int
    least: int

    def after(self, column: int) -> int:
        return max(column + self.columns, self.least)


class Scale(NamedTuple):
    power: int


class Blanks(NamedTuple):
    are_zeros: bool


class NewRecord:
    pass


class Colon:
    """The format ends here if no value is left."""


class Group(NamedTuple):
    repeat: int
    items: "tuple[FormatItem, ...]"
    bracketed: bool = True  # False for the repeat count of a single descriptor


FormatItem: TypeAlias = Edit | FormatText | Move | Scale | Blanks | NewRecord | Colon | Group


def parse(text: str, repertoire: Repertoire) -> tuple[tuple[FormatItem, ...], int]:
    """Return the items of a FORMAT, and the column of its closing parenthesis."""
    parser = _FormatParser(text, repertoire)
    if not parser.accept("("):
        raise parser.error("it must begin with a parenthesis, as in (10F7.0)")
    return parser.group(depth=1), parser.position


def edits_in(items: tuple[FormatItem, ...]) -> list[Edit]:
    found: list[Edit] = []
    for item in items:
        if isinstance(item, Edit):
            found.append(item)
        elif isinstance(item, Group):
            found += edits_in(item.items)
    return found


class _FormatParser:
    """Blanks mean nothing outside text, and a comma may be left out where the meaning is plain."""

    def __init__(self, text: str, repertoire: Repertoire) -> None:
        self.text = text
        self.repertoire = repertoire
        self.position = 0

    def peek(self) -> str:
        while self.text[self.position : self.position + 1] == " ":
            self.position += 1
        char = self.text[self.position : self.position + 1]
        return char.upper() if char.isascii() else char

    def accept(self, choices: str) -> str:
        char = self.peek()
        if char and char in choices:
            self.position += 1
            return char
        return ""

    def error(self, message: str) -> FormatError:
        self.peek()
        return FormatError(message, min(self.position, len(self.text.rstrip())) + 1)

    def number(self) -> int | None:
        digits = ""
        while len(digits) < 100 and (digit := self.accept(_DIGITS)):
            digits += digit
        return int(digits) if digits else None

    def bounded(self, value: int | None, what: str, least: int = 1) -> int:
        if value is None:
            raise self.error(f"{what} is missing")
        if not least <= value <= MAX_WIDTH:
            raise FormatError(
                f"{what} is {value}; the limit is {least} to {MAX_WIDTH}", self.position
            )
        return value

    def group(self, depth: int) -> tuple[FormatItem, ...]:
        if depth > MAX_NESTING:
            raise self.error(f"its parentheses nest past the limit of {MAX_NESTING}")
        items: list[FormatItem] = []
        while not self.accept(")"):
            if not self.peek():
                raise self.error("a closing parenthesis is missing")
            if not self.accept(","):
                items.append(self.item(depth))
        return tuple(items)

    def item(self, depth: int) -> FormatItem:
        sign = self.accept("+-")
        count = self.number()
        if self.accept("P"):
            power = self.bounded(count, "the scale factor before P", least=0)
            return Scale(-power if sign == "-" else power)
        if sign:
            raise self.error("a sign belongs only before a scale factor, as in -2P")
        if count == 0:
            raise FormatError("a count of 0 is not allowed", self.position)
        if self.accept("X"):
            return Move(count or 1, 0)
        if self.accept("H"):
            return self.hollerith(self.bounded(count, "the length before H"))
        if self.accept("("):
            return self.repeated(count or 1, self.group(depth + 1), bracketed=True)
        single = self.descriptor()
        return self.repeated(count, (single,), bracketed=False) if count else single

    def descriptor(self) -> FormatItem:
        if self.accept("/"):
            return NewRecord()
        if self.accept(":"):
            return Colon()
        if self.accept("B"):
            if not (mode := self.accept("NZ")):
                raise self.error("B must be BN or BZ")
            return Blanks(mode == "Z")
        if self.accept("T"):
            if way := self.accept("LR"):
                columns = self.bounded(self.number(), f"the count after T{way}")
                return Move(columns if way == "R" else -columns, 0)
            return Move(_TO_THE_EDGE, self.bounded(self.number(), "the column after T") - 1)
        if quote := self.accept(self.repertoire.quotes):
            return self.quoted(quote)
        letter = self.accept(self.repertoire.letters)
        if not letter:
            found = repr(self.peek()) if self.peek() else "the end of the card"
            letters = " ".join(self.repertoire.letters)
            raise self.error(f"expected one of {letters} X T P H BN BZ : / ( ) and found {found}")
        edit = Edit(letter, self.bounded(self.number(), f"the field width after {letter}"))
        if edit.is_real:
            if not self.accept("."):
                raise self.error(f"{letter}{edit.width} needs its decimals, as in {edit}")
            edit = edit._replace(decimals=self.bounded(self.number(), "the count of decimals", 0))
            if letter in "EG" and _EXPONENT_DIGITS.match(self.text, self.position):
                self.accept("E")
                edit = edit._replace(
                    exponent_digits=self.bounded(self.number(), "the exponent's width")
                )
        elif letter in "IOZ" and self.repertoire.has_least_digits and self.accept("."):
            edit = edit._replace(decimals=self.bounded(self.number(), "the count of digits", 0))
        if self.peek() and self.peek() in "XHP":
            raise self.error(f"the digits before {self.peek()} run together; put a comma in")
        return edit

    def hollerith(self, length: int) -> FormatText:
        start = self.position
        if start + length > len(self.text):
            raise FormatError(f"the {length}H text runs past the end", start)
        self.position += length
        return FormatText(self.text[start : self.position], start)

    def quoted(self, quote: str) -> FormatText:
        start = self.position
        pieces = []
        while True:
            end = self.text.find(quote, self.position)
            if end < 0:
                raise FormatError(f"the text opened by {quote} is never closed", start)
            pieces.append(self.text[self.position : end])
            self.position = end + 1
            if not self.text.startswith(quote, self.position):
                return FormatText(quote.join(pieces), start)
            self.position += 1

    def repeated(self, count: int, items: tuple[FormatItem, ...], bracketed: bool) -> Group:
        """Build a group. One that uses no value is folded to its net effect, or is bounded."""
        if edits_in(items):
            return Group(count, items, bracketed)
        if (net := _net_effect(items)) is not None:
            move, *settings = net
            assert isinstance(move, Move)
            least = max(move.least, move.least + (count - 1) * move.columns)
            return Group(1, (Move(move.columns * count, least), *settings), bracketed)
        group = Group(count, items, bracketed)
        if _steps(group) > (most := self.repertoire.idle_steps):
            raise FormatError(
                f"a group with no data field takes more than the limit of {most:,} steps",
                self.position,
            )
        return group


def _net_effect(items: tuple[FormatItem, ...]) -> list[FormatItem] | None:
    """Reduce items to one move, the last P and the last BN or BZ. None if they do more."""
    move = Move(0, 0)
    settings: dict[type, FormatItem] = {}
    pending = list(reversed(items))
    while pending:
        item = pending.pop()
        if isinstance(item, Move):
            move = Move(move.columns + item.columns, item.after(move.least))
        elif isinstance(item, Scale | Blanks):
            settings[type(item)] = item
        elif isinstance(item, Group) and item.repeat == 1:
            pending += reversed(item.items)
        else:
            return None
    return [move, *settings.values()]


def _steps(item: FormatItem) -> int:
    return item.repeat * sum(map(_steps, item.items)) if isinstance(item, Group) else 1
