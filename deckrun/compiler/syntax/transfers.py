"""Parse READ, WRITE and their kin. Each function starts after the statement's keyword."""

import re
from typing import Literal

from deckrun.compiler.dialect import Extension
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.expressions import expression, items, reference
from deckrun.compiler.syntax.lines import Text
from deckrun.compiler.syntax.other_dialects import ADVICE
from deckrun.compiler.syntax.scanner import DialectError, Scanner

_BRANCH = re.compile(r",(END|ERR)=")
_SPECIFIER = re.compile(r"([A-Z]+)=")
_SYNONYMS = {"NAME": "FILE", "TYPE": "STATUS", "DISP": "STATUS", "DISPOSE": "STATUS"}
_OF_NO_EFFECT = ("FORM", "RECL", "CARRIAGECONTROL")  # on a file that is held in memory
_DEFAULTS = {"ACCESS": "SEQUENTIAL", "BLANK": "ZERO"}  # any other value is refused
_RECORD_KIND = re.compile(r",([LEU]),")


# format = label | "*" | array | namelist group
def _format(scanner: Scanner) -> tree.Label | tree.Name | Literal["*"]:
    if scanner.accept("*"):
        return "*"
    return reference(scanner) if scanner.at_name() else scanner.label()


def _list(scanner: Scanner, is_read: bool) -> list[tree.Item]:
    scanner.accept(",")
    return [] if scanner.is_at_end else items(scanner, reference if is_read else expression)


# read or write = "(", unit, ["'", record], [",", format], {",", ("END" | "ERR"), "=", label}, ")",
#                 [items]
def with_unit(scanner: Scanner, is_read: bool) -> tree.InputOutput:
    scanner.expect("(")
    unit, record = _unit(scanner, is_read), _record(scanner)
    format = _format(scanner) if not scanner.peek(_BRANCH) and scanner.accept(",") else None
    branches = {}
    while match := scanner.match(_BRANCH):
        branches[match[1]] = scanner.label()
    scanner.expect(")")
    end, error = branches.get("END"), branches.get("ERR")
    return tree.InputOutput(is_read, unit, format, _list(scanner, is_read), end, error, record)


def _unit(scanner: Scanner, is_read: bool) -> tree.Expression | Literal["reader", "printer"]:
    if not scanner.accept("*"):
        return expression(scanner)
    scanner.note_fortran_77("* as a unit")
    return "reader" if is_read else "printer"


def _record(scanner: Scanner) -> tree.Expression | None:
    if not scanner.accept("'"):
        return None
    scanner.require(Extension.DIRECT_ACCESS, scanner.position - 1)
    return expression(scanner)


# read, print or punch = format, [",", items]
def with_device(
    scanner: Scanner, device: Literal["reader", "printer", "punch"]
) -> tree.InputOutput:
    format, is_read = _format(scanner), device == "reader"
    if not (scanner.is_at_end or scanner.at(",", "(")):
        raise scanner.expected("','")
    return tree.InputOutput(is_read, device, format, _list(scanner, is_read))


def read(scanner: Scanner) -> tree.InputOutput:
    return with_unit(scanner, True) if scanner.at("(") else with_device(scanner, "reader")


# encode or decode = "(", length, ",", format, ",", reference, ")", [items]
def in_storage(scanner: Scanner, is_read: bool) -> tree.InputOutput:
    scanner.require(Extension.ENCODE, 0)
    scanner.expect("(")
    length = expression(scanner)
    scanner.expect(",")
    format = _format(scanner)
    scanner.expect(",")
    text = reference(scanner)
    scanner.expect(")")
    return tree.InputOutput(is_read, length, format, _list(scanner, is_read), text=text)


# define file = file, {",", file};  file = unit, "(", records, ",", size, ",", kind, ",", name, ")"
def define_file(scanner: Scanner) -> tree.DefineFile:
    def file() -> tree.DefinedFile:
        unit = scanner.integer("a unit")
        scanner.expect("(")
        records = scanner.integer()
        scanner.expect(",")
        size = scanner.integer()
        if not (kind := scanner.match(_RECORD_KIND)):
            raise scanner.expected("L, E or U between commas")
        pointer = scanner.name()
        scanner.expect(")")
        return tree.DefinedFile(unit, records, size, kind[1] == "U", pointer)

    scanner.require(Extension.DIRECT_ACCESS, 0)
    return tree.DefineFile(scanner.comma_list(file))


def find(scanner: Scanner) -> tree.InputOutput:
    """Parse FIND, which moved a disk's arm early. It only sets the associated variable."""
    found = with_unit(scanner, True)
    if found.record is None or found.format or found.items:
        raise scanner.line.error("FIND takes only a unit and a record, as in FIND(8'K)")
    return found._replace(is_find=True)


# open or close = "(", specifier, {",", specifier}, ")";  specifier = [keyword, "="], expression
def open_or_close(scanner: Scanner, word: Literal["OPEN", "CLOSE"]) -> tree.OpenOrClose:
    scanner.note_fortran_77(word)
    given: dict[str, tree.Expression] = {}
    error_labels: list[tree.Label] = []

    def specifier() -> None:
        match = scanner.match(_SPECIFIER)
        keyword = _SYNONYMS.get(match[1], match[1]) if match else "" if given else "UNIT"
        if keyword == "ERR":
            error_labels.append(scanner.label())
        else:
            given[keyword] = expression(scanner)

    scanner.parenthesised_list(specifier)
    unit, outcome = given.pop("UNIT", None), given.pop("IOSTAT", None)
    if unit is None:
        raise scanner.line.error(f"this {word} names no unit")
    if not isinstance(outcome, tree.Name | None):
        raise scanner.line.error("IOSTAT= takes a variable", outcome.span)
    file, status = _text_of(given.pop("FILE", None)), _text_of(given.pop("STATUS", None))
    _refuse_other_specifiers(scanner, word, given)
    error = error_labels[0] if error_labels else None
    return tree.OpenOrClose(word, unit, file, status.upper(), error, outcome)


def _text_of(node: tree.Expression | None) -> str:
    return node.text.strip() if isinstance(node, Text) else ""


def _refuse_other_specifiers(
    scanner: Scanner, word: str, given: dict[str, tree.Expression]
) -> None:
    for keyword, value in given.items():
        is_bare_word = not keyword  # such as READONLY
        is_default = _text_of(value).upper() == _DEFAULTS.get(keyword)
        if not (is_bare_word or is_default or keyword in _OF_NO_EFFECT):
            message = f"this value of {keyword}= in an {word} is FORTRAN 77; {ADVICE}"
            raise DialectError(message, scanner.line.place(value.span))


# buffer = "(", unit, ",", mode, ")", "(", first, ",", last, ")"
def buffer(scanner: Scanner, routine: str) -> tree.Call:
    """Parse BUFFER IN or BUFFER OUT, as a call of the library's routine for it."""
    scanner.require(Extension.BUFFER, 0)
    arguments = scanner.parenthesised_list(lambda: expression(scanner))
    ends = scanner.parenthesised_list(lambda: reference(scanner))
    if (len(arguments), len(ends)) != (2, 2):
        raise scanner.line.error("BUFFER takes a unit and a mode, then a first and a last word")
    return tree.Call(tree.Name(routine, (0, len(routine)), [*arguments, *ends]), ())
