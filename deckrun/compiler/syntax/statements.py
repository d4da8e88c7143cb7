"""Tell a statement's kind, and parse those that run.

No word is reserved, so the shape decides. A statement with an = outside all brackets is an
assignment, unless a comma follows at that level, which makes it a DO. Any other starts with its
keyword.
"""

import re
from collections.abc import Callable
from functools import partial
from typing import Literal

from deckrun.compiler.dialect import Extension
from deckrun.compiler.syntax import declarations, transfers, tree
from deckrun.compiler.syntax.expressions import counter, expression, reference
from deckrun.compiler.syntax.lines import TEXT
from deckrun.compiler.syntax.scanner import Scanner

_END_TEST = re.compile(r"\((?:EOF,|ENDFILE(?=[0-9]))")
_LABEL_ARGUMENT = re.compile(r"[*&$](?=[0-9])")
_LABEL_MARKS = {"&": Extension.AMPERSAND_LABEL, "$": Extension.DOLLAR_LABEL}
_STOP_CODE = re.compile(r"[0-9]{0,6}")
_NEVER_AFTER_IF = (
    *tree.DECLARING,
    tree.Do,
    tree.End,
    tree.Header,
    tree.OverlayCard,
    tree.BlockIf,
    tree.Else,
    tree.EndIf,
)
_DO = re.compile(r"DO[0-9]")


def statement(scanner: Scanner, is_first: bool = False) -> tree.Node:
    """Parse a statement. In a routine's first, REAL FUNCTION F(X) declares no array."""
    node = _any_statement(scanner, is_first)
    if not scanner.is_at_end:
        raise scanner.expected("the end of the statement")
    return node


def _any_statement(scanner: Scanner, is_first: bool) -> tree.Node:
    start, marks = scanner.position, "".join(mark for mark, _ in scanner.top_level_marks())
    if scanner.accept("IF") and scanner.at("(") and scanner.after_bracket() != "=":
        return _if(scanner)
    scanner.position = start
    if "=" in marks:
        if scanner.peek(_DO) and "," in marks:
            return _do(scanner)
        return _assignment(scanner, marks.count("="))
    if match := scanner.match(declarations.TYPE_WORD):
        return declarations.typed(scanner, match[1], is_first)
    if match := scanner.match(_KEYWORD):
        return _PARSERS[match[0]](scanner)
    raise scanner.line.error("this is no statement of FORTRAN IV", (start, len(scanner.text)))


# assignment = reference, "=", {reference, "="}, expression
def _assignment(scanner: Scanner, count: int) -> tree.Assignment:
    targets = []
    for index in range(count):
        targets.append(reference(scanner))
        scanner.expect("=")
        if index:
            scanner.require(Extension.MULTIPLE_ASSIGNMENT, scanner.position - 1)
    return tree.Assignment(targets, expression(scanner))


# do = "DO", label, [","], counter
def _do(scanner: Scanner) -> tree.Do:
    scanner.expect("DO")
    label = scanner.label()
    scanner.accept(",")
    return tree.Do(label, counter(scanner))


# if = "IF(", (expression | "EOF,", unit), ")", action
# action = label, ",", label, [",", label] | "THEN" | statement
def _if(scanner: Scanner) -> tree.Node:
    start = scanner.position
    if scanner.match(_END_TEST):
        scanner.require(Extension.END_TEST, start)
        test: tree.Expression = tree.Name("EOF", scanner.since(start), [expression(scanner)])
    else:
        scanner.expect("(")
        test = expression(scanner)
    scanner.expect(")")
    start = scanner.position
    if scanner.text[start:] == "THEN":
        scanner.expect("THEN")
        scanner.note_fortran_77("a block IF")
        return tree.BlockIf(test)
    if scanner.at_digit():
        labels = scanner.comma_list(scanner.label)
        if scanner.is_at_end and len(labels) not in (2, 3):
            raise scanner.line.error("an arithmetic IF has three labels", scanner.since(start))
        if scanner.is_at_end and len(labels) == 2:
            scanner.require(Extension.TWO_WAY_IF, start)
        return tree.BranchingIf(test, labels)
    with scanner.nested():
        action = _any_statement(scanner, False)
    if isinstance(action, _NEVER_AFTER_IF):
        raise scanner.line.error("this statement may not follow an IF", scanner.since(start))
    return tree.LogicalIf(test, action)


# else = "ELSE", ["IF(", expression, ")THEN"]
def _else(scanner: Scanner) -> tree.Else:
    if not scanner.accept("IF("):
        return tree.Else(None)
    test = expression(scanner)
    scanner.expect(")THEN")
    return tree.Else(test)


# go to = "GOTO", (label | labels, [","], expression | name, [[","], labels])
def _go_to(scanner: Scanner) -> tree.Node:
    if scanner.at("("):
        labels = scanner.parenthesised_list(scanner.label)
        scanner.accept(",")
        return tree.ComputedGoTo(labels, expression(scanner))
    if not scanner.at_name():
        return tree.GoTo(scanner.label())
    variable = scanner.name()
    scanner.accept(",")
    return tree.AssignedGoTo(
        variable, [] if scanner.is_at_end else scanner.parenthesised_list(scanner.label)
    )


def _assign(scanner: Scanner) -> tree.Assign:
    label = scanner.label()
    scanner.expect("TO")
    return tree.Assign(label, scanner.name())


# call = "CALL", name, ["(", [argument, {",", argument}], ")"], [",RETURNS", labels]
# argument = expression | ("*" | "&" | "$"), label
def _call(scanner: Scanner) -> tree.Call:
    name = scanner.name()
    arguments: list[tree.Expression] = []
    returns: list[tree.Label] = []

    def argument() -> None:
        if match := scanner.match(_LABEL_ARGUMENT):
            if extension := _LABEL_MARKS.get(match[0]):
                scanner.require(extension, match.start())
            returns.append(scanner.label())
        else:
            arguments.append(expression(scanner))

    if not scanner.accept("()") and scanner.at("("):
        scanner.parenthesised_list(argument)
    start = scanner.position
    if scanner.accept(",RETURNS"):
        scanner.require(Extension.RETURNS, start)
        returns += scanner.parenthesised_list(scanner.label)
    return tree.Call(name._replace(arguments=arguments), returns)


def _stop(scanner: Scanner, word: Literal["STOP", "PAUSE"]) -> tree.Stop:
    if scanner.accept(TEXT):
        return tree.Stop(word, scanner.line.texts[scanner.position - 1].text)
    code = scanner.match(_STOP_CODE)
    return tree.Stop(word, code[0] if code else "")


_PARSERS: dict[str, Callable[[Scanner], tree.Node]] = {
    "ASSIGN": _assign,
    "BACKSPACE": lambda scanner: tree.Positioning("BACKSPACE", expression(scanner)),
    "BLOCKDATA": declarations.block_data,
    "BUFFERIN": partial(transfers.buffer, routine="BUFFERIN"),
    "BUFFEROUT": partial(transfers.buffer, routine="BUFFEROUT"),
    "CALL": _call,
    "CLOSE": partial(transfers.open_or_close, word="CLOSE"),
    "COMMON": declarations.common,
    "CONTINUE": lambda _: tree.Continue(),
    "DATA": declarations.data,
    "DECODE": partial(transfers.in_storage, is_read=True),
    "DEFINEFILE": transfers.define_file,
    "DIMENSION": declarations.dimension,
    "ELSE": _else,
    "ENCODE": partial(transfers.in_storage, is_read=False),
    "ENDFILE": lambda scanner: tree.Positioning("ENDFILE", expression(scanner)),
    "ENDIF": lambda _: tree.EndIf(),
    "END": lambda _: tree.End(),
    "ENTRY": declarations.entry,
    "EQUIVALENCE": declarations.equivalence,
    "EXTERNAL": declarations.external,
    "FIND": transfers.find,
    "FUNCTION": declarations.function,
    "GOTO": _go_to,
    "IMPLICIT": declarations.implicit,
    "LEVEL": declarations.level,
    "NAMELIST": declarations.namelist,
    "OPEN": partial(transfers.open_or_close, word="OPEN"),
    "OVERLAY": declarations.overlay,
    "PARAMETER": declarations.parameter,
    "PAUSE": partial(_stop, word="PAUSE"),
    "PRINT": partial(transfers.with_device, device="printer"),
    "PROGRAM": declarations.program,
    "PUNCH": partial(transfers.with_device, device="punch"),
    "READ": transfers.read,
    "RETURN": lambda scanner: tree.Return(None if scanner.is_at_end else expression(scanner)),
    "REWIND": lambda scanner: tree.Positioning("REWIND", expression(scanner)),
    "SAVE": declarations.save,
    "STOP": partial(_stop, word="STOP"),
    "SUBROUTINE": declarations.subroutine,
    "WRITE": partial(transfers.with_unit, is_read=False),
}
KEYWORDS = tuple(_PARSERS)
_KEYWORD = re.compile("|".join(KEYWORDS))  # ENDFILE and ENDIF stand before END, so are tried first
