"""The syntax tree. A span is where a node stands in its statement's text, for messages."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from deckrun.compiler.syntax.lines import Line, Span, Text
from deckrun.compiler.types import Type
from deckrun.fortran_io.control import Format

# Expressions.


class Constant(NamedTuple):
    type: Type
    value: Fraction | int
    span: Span
    imaginary: Fraction | int = 0


class BitPattern(NamedTuple):
    """An octal or hexadecimal constant."""

    bits: int
    span: Span


class Name(NamedTuple):
    """A variable, an element of an array or a call of a function: the syntax cannot tell."""

    name: str
    span: Span
    arguments: "Sequence[Expression] | None" = None


class Unary(NamedTuple):
    operator: str
    operand: "Expression"
    span: Span


class OperatorChain(NamedTuple):
    """Operators of one precedence, from left to right. It is flat, so a long sum is not deep."""

    first: "Expression"
    rest: "Sequence[tuple[str, Expression]]"
    span: Span

    @property
    def operands(self) -> "list[Expression]":
        return [self.first, *(operand for _, operand in self.rest)]


class Parenthesised(NamedTuple):
    inner: "Expression"
    span: Span


class AssumedSize(NamedTuple):
    """The * of DIMENSION A(*)."""

    span: Span


Expression: TypeAlias = (
    AssumedSize | Constant | Text | BitPattern | Name | Unary | OperatorChain | Parenthesised
)


class Label(NamedTuple):
    """A reference to a statement's label."""

    number: int
    span: Span


class LoopControl(NamedTuple):
    variable: Name
    first: Expression
    last: Expression
    step: Expression | None


class ImpliedDo(NamedTuple):
    items: "Sequence[Item]"
    counter: LoopControl


Item: TypeAlias = Expression | ImpliedDo

# Statements that declare.


class Header(NamedTuple):
    kind: Literal["PROGRAM", "SUBROUTINE", "FUNCTION", "BLOCK DATA", "ENTRY"]
    name: str
    span: Span
    dummies: Sequence[Name] | None = None
    returns: Sequence[str] = ()  # the names of its alternate returns, or * for each
    type: Type | None = None
    files: Mapping[str, str] = {}  # each file of a PROGRAM card, with the one that it stands for
    by_address: Sequence[str] = ()  # the dummies that stand between slashes


class OverlayCard(NamedTuple):
    primary: int
    secondary: int


class RepeatedConstant(NamedTuple):
    times: int | Name  # a name is a PARAMETER
    constant: Constant | Text | BitPattern | Name | Unary


class Data(NamedTuple):
    groups: Sequence[tuple[Sequence[Item], Sequence[RepeatedConstant]]]


class Declaration(NamedTuple):
    """A type statement, DIMENSION or COMMON. The arguments of a name are its dimensions."""

    names: Sequence[tuple[Name, Type | None, str | None]]  # with a type, or a COMMON block
    data: Data = Data(())


class Equivalence(NamedTuple):
    groups: Sequence[Sequence[Name]]


class External(NamedTuple):
    names: Sequence[Name]


class Implicit(NamedTuple):
    types: Mapping[str, Type]


class Namelist(NamedTuple):
    groups: Sequence[tuple[str, Sequence[Name]]]


class Parameter(NamedTuple):
    definitions: Sequence[tuple[Name, Expression]]


class FormatStatement(NamedTuple):
    format: Format


# Statements that run.


class Assignment(NamedTuple):
    targets: Sequence[Name]
    value: Expression


class Assign(NamedTuple):
    label: Label
    variable: Name


class GoTo(NamedTuple):
    label: Label


class ComputedGoTo(NamedTuple):
    labels: Sequence[Label]
    choice: Expression


class AssignedGoTo(NamedTuple):
    variable: Name
    labels: Sequence[Label]


class BranchingIf(NamedTuple):
    """To one of three labels by the sign, or to one of two by truth."""

    test: Expression
    labels: Sequence[Label]


class LogicalIf(NamedTuple):
    test: Expression
    action: "Node"


class BlockIf(NamedTuple):
    test: Expression


class Else(NamedTuple):
    test: Expression | None  # that of an ELSE IF


class EndIf(NamedTuple):
    pass


class Do(NamedTuple):
    last_statement: Label
    counter: LoopControl


class Continue(NamedTuple):
    pass


class Stop(NamedTuple):
    word: Literal["STOP", "PAUSE"]
    message: str


class Call(NamedTuple):
    routine: Name
    returns: Sequence[Label]


class Return(NamedTuple):
    which: Expression | None


class End(NamedTuple):
    pass


class InputOutput(NamedTuple):
    is_read: bool
    unit: Expression | Literal["reader", "printer", "punch"]  # or the length of `text`
    format: Label | Name | Literal["*"] | None
    items: Sequence[Item]
    end: Label | None = None
    error: Label | None = None
    record: Expression | None = None
    text: Name | None = None  # for ENCODE and DECODE
    is_find: bool = False


class Positioning(NamedTuple):
    word: Literal["REWIND", "BACKSPACE", "ENDFILE"]
    unit: Expression


class OpenOrClose(NamedTuple):
    word: Literal["OPEN", "CLOSE"]
    unit: Expression
    file: str = ""  # if its name is a constant
    status: str = ""
    error: Label | None = None
    outcome: Name | None = None  # IOSTAT


class DefinedFile(NamedTuple):
    unit: int
    records: int
    size: int
    in_words: bool
    pointer: Name


class DefineFile(NamedTuple):
    files: Sequence[DefinedFile]


Node: TypeAlias = (
    Header
    | OverlayCard
    | Data
    | Declaration
    | Equivalence
    | External
    | Implicit
    | Namelist
    | FormatStatement
    | Assignment
    | Assign
    | GoTo
    | ComputedGoTo
    | AssignedGoTo
    | BranchingIf
    | LogicalIf
    | BlockIf
    | Else
    | EndIf
    | OpenOrClose
    | Parameter
    | Do
    | Continue
    | Stop
    | Call
    | Return
    | End
    | InputOutput
    | Positioning
    | DefineFile
)
DECLARING = (
    Data,
    Declaration,
    Equivalence,
    External,
    Implicit,
    Namelist,
    Parameter,
    FormatStatement,
)


class Statement(NamedTuple):
    line: Line
    label: int  # or 0
    node: Node


class Routine(NamedTuple):
    header: Header
    line: Line  # its first
    statements: Sequence[Statement]  # after the header, up to and with END
    overlay: OverlayCard
    is_complete: bool  # false if a declaration is lost, so that its names cannot be trusted

    @property
    def entry_names(self) -> list[str]:
        entries = [each.node for each in self.statements if isinstance(each.node, Header)]
        return [header.name for header in (self.header, *entries)]


def walk(nodes: Sequence[object]) -> Iterator[object]:
    """Yield these nodes, and all that is inside them."""
    pending = list(nodes)
    while pending:
        yield (node := pending.pop())
        if isinstance(node, Name):
            pending += node.arguments or ()
        elif isinstance(node, tuple | list) and not isinstance(node, Constant | Text | Label):
            pending += [each for each in node if isinstance(each, tuple | list)]


def spelling(node: Expression) -> str:
    """Return text that is equal for two integer expressions just when they are written alike."""
    match node:
        case Name(name, _, arguments):
            return name + ("" if arguments is None else f"({','.join(map(spelling, arguments))})")
        case OperatorChain(first, rest):
            return spelling(first) + "".join(sign + spelling(each) for sign, each in rest)
        case Parenthesised(inner):
            return f"({spelling(inner)})"
    return str(node.value) if isinstance(node, Constant) else repr(node)
