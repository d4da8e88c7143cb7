"""Parse the statements that declare. Each function starts after the statement's keyword."""

import re

from deckrun.compiler.dialect import Extension
from deckrun.compiler.limits import DATA_ITEMS
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.expressions import (
    COMPLEX_CONSTANT,
    constant,
    expression,
    items,
    reference,
    signed_number,
)
from deckrun.compiler.syntax.lines import Text
from deckrun.compiler.syntax.scanner import Scanner
from deckrun.compiler.types import (
    BYTE,
    COMPLEX,
    DOUBLE,
    DOUBLE_COMPLEX,
    INTEGER,
    LOGICAL,
    REAL,
    SHORT,
    Type,
)

TYPE_WORD = re.compile(r"(?:TYPE)?(INTEGER|REAL|DOUBLEPRECISION|DOUBLE|COMPLEX|LOGICAL)")

# By length in bytes, as IBM gave it. The first is for when none is given.
_TYPES = {
    "INTEGER": {4: INTEGER, 2: SHORT},
    "REAL": {4: REAL, 8: DOUBLE},
    "DOUBLEPRECISION": {8: DOUBLE},
    "DOUBLE": {8: DOUBLE},
    "COMPLEX": {8: COMPLEX, 16: DOUBLE_COMPLEX},
    "LOGICAL": {4: LOGICAL, 1: BYTE},
}
_LETTERS = re.compile(r"([A-Z$])(?:-([A-Z$]))?")
_ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZ$"
_BLOCK = re.compile(r"/([A-Z0-9$]*)/")
_COUNT = re.compile(r"([0-9]{1,10}|[A-Z][A-Z0-9]*)\*")
_SIGNED_NAME = re.compile(r"([+-]?)([A-Z][A-Z0-9]*)")
_REPEATED_LIST = re.compile(r"([0-9]{1,10})\*?(?=\()")
_PREFIXED = re.compile(r"Z([0-9A-F]{1,32})|O([0-7]{1,20})")
_MINUS_OCTAL = re.compile(r"-([0-7]{1,20})B")
_BARE_TRUTH = re.compile(r"[TF](?=[,/])")
_FILE_SIZES = re.compile(r"[0-9B]*(?:/[0-9B]+)?")
_OVERLAY = re.compile(r"\((?:[A-Z][A-Z0-9]*,)?([0-7]{1,2}),([0-7]{1,2})(?:,[A-Z0-9=]+)*\)")


def _length(scanner: Scanner, word: str, otherwise: Type | None = None) -> Type:
    start, choices = scanner.position, _TYPES[word]
    if not scanner.accept("*"):
        return otherwise or next(iter(choices.values()))
    length = scanner.integer("a length")
    if length not in choices:
        allowed = " or ".join(map(str, sorted(choices)))
        raise scanner.line.error(f"the length of a {word} is {allowed}", scanner.since(start))
    if choices[length] in (SHORT, BYTE):
        scanner.require(Extension.SMALL_TYPES, start)
    return choices[length]


# type statement = type word, ["*", length], (function | entity, {",", entity})
# entity = name, ["*", length], [dimensions], ["/", values, "/"]
def typed(scanner: Scanner, word: str, is_first: bool) -> tree.Node:
    type = _length(scanner, word)
    if is_first and scanner.accept("FUNCTION"):
        return function(scanner, word, type)
    scanner.accept(",")
    data = []

    def entity() -> tuple[tree.Name, Type, None]:
        name = _declarator(scanner)
        own_type = _length(scanner, word, type)
        if name.arguments is None and scanner.at("("):
            name = name._replace(arguments=_dimensions(scanner))
        if scanner.accept("/"):
            scanner.require(Extension.TYPED_VALUES, scanner.position - 1)
            data.append(([tree.Name(name.name, name.span)], _values(scanner, "/")))
        return name, own_type, None

    return tree.Declaration(scanner.comma_list(entity), tree.Data(data))


# function = "FUNCTION", name, ["*", length], dummies
def function(scanner: Scanner, word: str = "", type: Type | None = None) -> tree.Header:
    name = scanner.name()
    if word and scanner.at("*"):
        scanner.require(Extension.LENGTH_AFTER_NAME, scanner.position)
        type = _length(scanner, word)
    dummies, _, by_address = _dummies(scanner)
    return tree.Header("FUNCTION", name.name, name.span, dummies, (), type, by_address=by_address)


# subroutine = "SUBROUTINE", name, [dummies], [",RETURNS(", name, {",", name}, ")"]
def subroutine(scanner: Scanner) -> tree.Header:
    name = scanner.name()
    dummies, returns, by_address = _dummies(scanner)
    start = scanner.position
    if scanner.accept(",RETURNS"):
        scanner.require(Extension.RETURNS, start)
        returns = [each.name for each in scanner.parenthesised_list(scanner.name)]
    return tree.Header("SUBROUTINE", name.name, name.span, dummies, returns, by_address=by_address)


def entry(scanner: Scanner) -> tree.Header:
    name = scanner.name()
    shares = scanner.is_at_end and Extension.SHARED_ARGUMENTS in scanner.machine.extensions
    dummies, returns, by_address = _dummies(scanner)
    return tree.Header(
        "ENTRY", name.name, name.span, None if shares else dummies, returns, by_address=by_address
    )


# dummies = "(", [dummy, {",", dummy}], ")";  dummy = name | "/", name, "/" | "*"
def _dummies(scanner: Scanner) -> tuple[list[tree.Name], list[str], list[str]]:
    """Return the dummies, a * for each alternate return, and the names between slashes."""
    by_address = []

    def dummy() -> tree.Name | None:
        if scanner.accept("*"):
            return None
        is_by_address = scanner.accept("/")
        name = scanner.name()
        if is_by_address:
            scanner.expect("/")
            by_address.append(name.name)
        return name

    found = (
        scanner.parenthesised_list(dummy) if not scanner.accept("()") and scanner.at("(") else []
    )
    return [each for each in found if each], ["*"] * found.count(None), by_address


# program = "PROGRAM", name, ["(", file, {",", file}, ")"];  file = name, ["=", (name | sizes)]
def program(scanner: Scanner) -> tree.Header:
    def file() -> tuple[str, str]:
        name = scanner.name().name
        if scanner.accept("=") and scanner.at_name():
            return name, scanner.name().name
        scanner.match(_FILE_SIZES)
        return name, name

    name, start = scanner.name(), scanner.position
    files = dict(scanner.parenthesised_list(file)) if scanner.at("(") else {}
    if files:
        scanner.require(Extension.PROGRAM_FILES, start)
    return tree.Header("PROGRAM", name.name, name.span, files=files)


def block_data(scanner: Scanner) -> tree.Header:
    span = scanner.name().span if scanner.at_name() else scanner.since(0)
    return tree.Header("BLOCK DATA", "BLOCK DATA", span)


# overlay = "OVERLAY(", [file, ","], level, ",", level, {",", option}, ")"
def overlay(scanner: Scanner) -> tree.OverlayCard:
    scanner.require(Extension.OVERLAY, 0)
    if not (match := scanner.match(_OVERLAY)):
        raise scanner.expected("a file and two levels in octal, as in (MAIN,1,0),")
    return tree.OverlayCard(int(match[1], 8), int(match[2], 8))


# declarator = name, [dimensions]
def _declarator(scanner: Scanner) -> tree.Name:
    name = scanner.name()
    if not scanner.at("("):
        return name
    dimensions = _dimensions(scanner)
    return tree.Name(name.name, scanner.since(name.span[0]), dimensions)


# dimensions = "(", (expression | "*"), {",", (expression | "*")}, ")"
def _dimensions(scanner: Scanner) -> list[tree.Expression]:
    def extent() -> tree.Expression:
        if not scanner.accept("*"):
            return expression(scanner)
        scanner.note_fortran_77("* as a dimension")
        return tree.AssumedSize(scanner.since(scanner.position - 1))

    return [] if scanner.accept("()") else scanner.parenthesised_list(extent)


# parameter = "PARAMETER(", name, "=", expression, {",", name, "=", expression}, ")"
def parameter(scanner: Scanner) -> tree.Parameter:
    def definition() -> tuple[tree.Name, tree.Expression]:
        name = scanner.name()
        scanner.expect("=")
        return name, expression(scanner)

    scanner.note_fortran_77("PARAMETER")
    return tree.Parameter(scanner.parenthesised_list(definition))


# save = "SAVE", [(name | "/", block, "/"), {",", (name | "/", block, "/")}]
def save(scanner: Scanner) -> tree.Declaration:
    """Parse SAVE, and drop it, since every variable keeps its value."""
    scanner.note_fortran_77("SAVE")
    if not scanner.is_at_end:
        scanner.comma_list(lambda: scanner.match(_BLOCK) or scanner.name())
    return tree.Declaration(())


def dimension(scanner: Scanner) -> tree.Declaration:
    def array() -> tuple[tree.Name, None, None]:
        name = _declarator(scanner)
        if name.arguments is None:
            raise scanner.expected(f"the dimensions of {name.name}")
        return name, None, None

    return tree.Declaration(scanner.comma_list(array))


# common = "COMMON", {["/", [block], "/"], declarator, {",", declarator}}
def common(scanner: Scanner) -> tree.Declaration:
    names: list[tuple[tree.Name, None, str]] = []
    block = ""
    while not (names and scanner.is_at_end):
        if match := scanner.match(_BLOCK):
            block = match[1]
        names.append((_declarator(scanner), None, block))
        if not (scanner.accept(",") or scanner.at("/") or scanner.is_at_end):
            raise scanner.expected("','")
    return tree.Declaration(names)


def level(scanner: Scanner) -> tree.Declaration:
    """Parse LEVEL, and drop it. It chose among the machine's memories, and here there is one."""
    scanner.require(Extension.LEVEL, 0)
    scanner.integer()
    scanner.expect(",")
    scanner.comma_list(scanner.name)
    return tree.Declaration(())


def equivalence(scanner: Scanner) -> tree.Equivalence:
    return tree.Equivalence(
        scanner.comma_list(lambda: scanner.parenthesised_list(lambda: reference(scanner)))
    )


def external(scanner: Scanner) -> tree.External:
    def name() -> tree.Name:
        scanner.accept("&")  # IBM's mark for the job's own routine, which always comes first here
        return scanner.name()

    return tree.External(scanner.comma_list(name))


# implicit = "IMPLICIT", rule, {",", rule};  rule = type, "(", letters, {",", letters}, ")"
def implicit(scanner: Scanner) -> tree.Implicit:
    def letters() -> str:
        if not (match := scanner.match(_LETTERS)):
            raise scanner.expected("a letter")
        return _ALPHABET[_ALPHABET.index(match[1]) : _ALPHABET.index(match[2] or match[1]) + 1]

    def rule() -> list[tuple[str, Type]]:
        if not (match := scanner.match(TYPE_WORD)):
            raise scanner.expected("a type")
        type = _length(scanner, match[1])
        return [(letter, type) for letter in "".join(scanner.parenthesised_list(letters))]

    return tree.Implicit(dict(pair for pairs in scanner.comma_list(rule) for pair in pairs))


# namelist = "NAMELIST", {"/", name, "/", name, {",", name}}
def namelist(scanner: Scanner) -> tree.Namelist:
    groups: list[tuple[str, list[tree.Name]]] = []
    while not (groups and scanner.is_at_end):
        scanner.expect("/")
        group = scanner.name().name
        scanner.expect("/")
        groups.append((group, scanner.comma_list(scanner.name)))
    return tree.Namelist(groups)


# data = "DATA", {(items, "/", values, "/" | "(", items, "=", values, ")"), [","]}
def data(scanner: Scanner) -> tree.Data:
    groups: list[tuple[list[tree.Item], list[tree.RepeatedConstant]]] = []
    while not (groups and scanner.is_at_end):
        start = scanner.position
        is_bracketed = scanner.at("(") and "/" not in scanner.text[start:]
        if is_bracketed:
            scanner.expect("(")
            scanner.require(Extension.BRACKETED_DATA, start)
        targets = items(scanner, reference)
        if is_bracketed and scanner.accept(","):
            targets.append(scanner.name())
        scanner.expect("=" if is_bracketed else "/")
        groups.append((targets, _values(scanner, ")" if is_bracketed else "/")))
        scanner.accept(",")
    return tree.Data(groups)


# values = value, {",", value};  value = [count, "*"], constant | count, ["*"], "(", values, ")"
def _values(scanner: Scanner, closing: str) -> list[tree.RepeatedConstant]:
    def value() -> list[tree.RepeatedConstant]:
        group = scanner.peek(_REPEATED_LIST)
        if not group or COMPLEX_CONSTANT.match(scanner.text, group.end()):
            return [tree.RepeatedConstant(_repeat_count(scanner), _datum(scanner))]
        scanner.position = group.end() + 1
        scanner.require(Extension.BRACKETED_DATA, group.start())
        with scanner.nested():
            inner = _values(scanner, ")")
        if len(inner) * int(group[1]) > DATA_ITEMS:
            raise scanner.line.error(f"this is past the limit of {DATA_ITEMS:,}", group.span())
        return inner * int(group[1])

    found = [each for values in scanner.comma_list(value) for each in values]
    scanner.expect(closing)
    return found


def _repeat_count(scanner: Scanner) -> int | tree.Name:
    if not (match := scanner.match(_COUNT)):
        return 1
    return int(match[1]) if match[1].isdigit() else tree.Name(match[1], match.span(1))


def _datum(scanner: Scanner) -> tree.Constant | Text | tree.BitPattern | tree.Name | tree.Unary:
    start = scanner.position
    if (match := scanner.peek(_SIGNED_NAME)) and match[2] in scanner.parameters:
        scanner.position = match.end()
        name = tree.Name(match[2], match.span(2))
        return tree.Unary(match[1], name, match.span()) if match[1] else name
    if match := scanner.match(_PREFIXED):
        scanner.require(Extension.HEXADECIMAL if match[1] else Extension.OCTAL_DATA, start)
        return tree.BitPattern(int(match[1], 16) if match[1] else int(match[2], 8), match.span())
    if match := scanner.match(_MINUS_OCTAL):
        scanner.require(Extension.OCTAL, start)
        return tree.BitPattern(~int(match[1], 8), match.span())
    if match := scanner.match(_BARE_TRUTH):
        return tree.Constant(LOGICAL, int(match[0] == "T"), match.span())
    return constant(scanner) or signed_number(scanner)
