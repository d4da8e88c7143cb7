"""Parse READ, WRITE and their kin. Each function starts after the statement's keyword."""

import re
from typing import Literal

from deckrun.compiler.dialect import Extension
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.expressions import expression, items, reference
from deckrun.compiler.syntax.scanner import Scanner

_BRANCH = re.compile(r",(END|ERR)=")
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
    unit, record = expression(scanner), _record(scanner)
    format = _format(scanner) if not scanner.peek(_BRANCH) and scanner.accept(",") else None
    branches = {}
    while match := scanner.match(_BRANCH):
        branches[match[1]] = scanner.label()
    scanner.expect(")")
    end, error = branches.get("END"), branches.get("ERR")
    return tree.InputOutput(is_read, unit, format, _list(scanner, is_read), end, error, record)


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
