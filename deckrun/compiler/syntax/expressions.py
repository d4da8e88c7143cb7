"""Parse expressions, by precedence climbing, and constants. Each rule stands above its function."""

import re
from collections.abc import Callable
from fractions import Fraction

from deckrun.compiler.dialect import Extension
from deckrun.compiler.syntax.lines import TEXT, Text
from deckrun.compiler.syntax.scanner import Scanner
from deckrun.compiler.syntax.tree import (
    BitPattern,
    Constant,
    Expression,
    ImpliedDo,
    Item,
    LoopControl,
    Name,
    OperatorChain,
    Parenthesised,
    Unary,
)
from deckrun.compiler.types import COMPLEX, DOUBLE, DOUBLE_COMPLEX, INTEGER, LOGICAL, REAL

# In 1.EQ.2 the first point belongs to the operator.
_NUMERAL = r"([0-9]+(?:\.(?![A-Z]+\.)[0-9]*)?|\.[0-9]+)(?:([ED])([+-]?[0-9]+))?"
_NUMBER = re.compile(_NUMERAL)
_OCTAL = re.compile(r"([0-7]{1,40})B")
_OLD_OCTAL = re.compile(r"O([0-7]{7,20})(?![A-Z0-9])")  # too long to be a name
_TRUTH = re.compile(r"\.(TRUE|FALSE|T|F)\.")
_NOT = re.compile(r"\.N(?:OT)?\.")
_OPERATOR = re.compile(r"\*\*|[-+*/]|\.(?:EQ|NE|LT|LE|GT|GE|AND|OR|A|O)\.")
_COUNTER = re.compile(r"[A-Z$][A-Z0-9$]*=")
COMPLEX_CONSTANT = re.compile(rf"\([+-]?{_NUMERAL},[+-]?{_NUMERAL}\)")

_IN_FULL = {".A.": ".AND.", ".O.": ".OR."}
_OR, _AND, _RELATION, _SUM, _PRODUCT, _POWER = range(6)
_PRECEDENCE = {".OR.": _OR, ".AND.": _AND, "+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT}
_PRECEDENCE |= {"**": _POWER}
_LONGEST_NUMERAL, _LONGEST_EXPONENT = 200, 5  # characters; no machine can use more


# expression = operand, {operator, operand}
def expression(scanner: Scanner, min_precedence: int = _OR) -> Expression:
    """Parse operands joined by operators of `min_precedence` and above."""
    start = scanner.position
    left = _operand(scanner, min_precedence)
    while (precedence := _next_precedence(scanner)) >= min_precedence:
        rest = []
        while _next_precedence(scanner) == precedence:
            operator = _operator(scanner)
            if precedence == _POWER:  # which alone goes from right to left
                with scanner.nested():
                    rest.append((operator, expression(scanner, _POWER)))
            else:
                rest.append((operator, expression(scanner, precedence + 1)))
        left = OperatorChain(left, rest, scanner.since(start))
    return left


def _next_precedence(scanner: Scanner) -> int:
    match = scanner.peek(_OPERATOR)
    return _PRECEDENCE.get(_IN_FULL.get(match[0], match[0]), _RELATION) if match else -1


def _operator(scanner: Scanner) -> str:
    match = scanner.match(_OPERATOR)
    assert match
    if match[0] in _IN_FULL:
        scanner.require(Extension.SHORT_OPERATORS, match.start())
    return _IN_FULL.get(match[0], match[0])


# operand = ("+" | "-" | ".NOT."), operand | constant | reference | "(", expression, ")"
def _operand(scanner: Scanner, min_precedence: int) -> Expression:
    start = scanner.position
    if Extension.OCTAL in scanner.machine.extensions and (match := scanner.match(_OLD_OCTAL)):
        return BitPattern(int(match[1], 8), match.span())
    if scanner.at_name():
        return reference(scanner)
    if found := constant(scanner):
        return found
    with scanner.nested():
        if scanner.accept("("):
            inner = expression(scanner)
            scanner.expect(")")
            return Parenthesised(inner, scanner.since(start))
        if scanner.accept("-") or scanner.accept("+"):
            operand = expression(scanner, max(min_precedence, _PRODUCT))
            return Unary(scanner.text[start], operand, scanner.since(start))
        if match := scanner.match(_NOT):
            if match[0] == ".N.":
                scanner.require(Extension.SHORT_OPERATORS, start)
            return Unary(".NOT.", expression(scanner, _RELATION), scanner.since(start))
    raise scanner.expected("a name, a number or '('")


# reference = name, ["(", [expression, {",", expression}], ")"]
def reference(scanner: Scanner) -> Name:
    name = scanner.name()
    if not scanner.at("("):
        return name
    arguments = (
        [] if scanner.accept("()") else scanner.parenthesised_list(lambda: expression(scanner))
    )
    return Name(name.name, scanner.since(name.span[0]), arguments)


# constant = text | octal | number | truth | "(", signed number, ",", signed number, ")"
def constant(scanner: Scanner) -> Constant | Text | BitPattern | None:
    start = scanner.position
    if scanner.accept(TEXT):
        text = scanner.line.texts[start]
        if text.form in "LR":
            scanner.require(Extension.JUSTIFIED_TEXT, start)
        return text
    if match := scanner.match(_OCTAL):
        scanner.require(Extension.OCTAL, start)
        return BitPattern(int(match[1], 8), match.span())
    if match := scanner.match(_NUMBER):
        return _number(scanner, match)
    if match := scanner.match(_TRUTH):
        if len(match[1]) == 1:
            scanner.require(Extension.SHORT_OPERATORS, start)
        return Constant(LOGICAL, int(match[1][0] == "T"), match.span())
    if scanner.peek(COMPLEX_CONSTANT):
        real, imaginary = scanner.parenthesised_list(lambda: signed_number(scanner))
        type = DOUBLE_COMPLEX if DOUBLE in (real.type, imaginary.type) else COMPLEX
        return Constant(type, real.value, scanner.since(start), imaginary.value)
    return None


def signed_number(scanner: Scanner) -> Constant:
    start, is_negative = scanner.position, scanner.accept("-")
    scanner.accept("+")
    if not (match := scanner.match(_NUMBER)):
        raise scanner.expected("a constant")
    type, value, _, _ = _number(scanner, match)
    return Constant(type, -value if is_negative else value, scanner.since(start))


def _number(scanner: Scanner, match: re.Match[str]) -> Constant:
    digits, letter, exponent = match.groups("")
    if len(digits) > _LONGEST_NUMERAL or len(exponent) > _LONGEST_EXPONENT:
        raise scanner.line.error("this number has too many digits", match.span())
    if not letter and "." not in digits:
        return Constant(INTEGER, int(digits), match.span())
    value = Fraction(f"{digits}E{exponent or 0}")
    return Constant(DOUBLE if letter == "D" else REAL, value, match.span())


# counter = name, "=", expression, ",", expression, [",", expression]
def counter(scanner: Scanner) -> LoopControl:
    variable = scanner.name()
    scanner.expect("=")
    first = expression(scanner)
    scanner.expect(",")
    last = expression(scanner)
    return LoopControl(variable, first, last, expression(scanner) if scanner.accept(",") else None)


# items = item, {",", item};  item = element | "(", items, [",", counter], ")"
def items(scanner: Scanner, element: Callable[[Scanner], Expression]) -> list[Item]:
    """Parse the list of a READ, WRITE or DATA, up to a comma that a loop's counter follows."""
    found: list[Item] = []
    while True:
        is_group = scanner.at("(") and not scanner.peek(COMPLEX_CONSTANT)
        if is_group and (element is reference or scanner.after_bracket() in ("", ",", ")")):
            found += _group(scanner, element)
        else:
            found.append(element(scanner))
        if not scanner.at(",") or _is_counter_next(scanner):
            return found
        scanner.expect(",")
        if scanner.is_at_end:  # a comma too many, which compilers let pass
            return found


def _is_counter_next(scanner: Scanner) -> bool:
    """Tell whether `,I=` comes next. In `DATA (A,B=1.,2.)` the caller knows better."""
    return bool(_COUNTER.match(scanner.text, scanner.position + 1))


def _group(scanner: Scanner, element: Callable[[Scanner], Expression]) -> list[Item]:
    scanner.expect("(")
    with scanner.nested():
        found = items(scanner, element)
        if scanner.accept(","):
            found = [ImpliedDo(found, counter(scanner))]
    scanner.expect(")")
    return found
