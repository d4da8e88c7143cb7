"""Compile expressions: walk the tree, check the types, and emit the code that evaluates it."""

from collections.abc import Mapping

from deckrun.compiler.codegen import intrinsics
from deckrun.compiler.codegen.calls import Argument, Calls
from deckrun.compiler.codegen.frame import Frame, Reference
from deckrun.compiler.codegen.guards import Guards
from deckrun.compiler.codegen.linker import Linker
from deckrun.compiler.codegen.operands import Operand
from deckrun.compiler.dialect import Extension
from deckrun.compiler.ir import Value
from deckrun.compiler.limits import INSTRUCTIONS, NESTING
from deckrun.compiler.machines.machine import RELATIONS
from deckrun.compiler.protocol import Request
from deckrun.compiler.storage.constants import justification, stored
from deckrun.compiler.storage.layout import wrong_subscripts
from deckrun.compiler.storage.scope import Symbol
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.lines import Span, Text
from deckrun.compiler.types import BYTE, DOUBLE_COMPLEX, INTEGER, LOGICAL, REAL, TYPELESS, Type
from deckrun.diagnostics import DeckError, counted


class TooLargeError(Exception):
    """The job has passed the limit on instructions, so error recovery makes no sense."""


class ExpressionCompiler:
    def __init__(self, frame: Frame, linker: Linker) -> None:
        self.calls = Calls(frame, linker, self.argument)
        self.tests_for_end = False
        self.in_bounds_elements: frozenset[int] = frozenset()  # see `hoisting`
        self._frame, self._linker, self._ops = frame, linker, frame.operations
        self._bindings: Mapping[str, Operand] = {}  # a statement function's arguments
        self._depth = 0
        self._guards = Guards(frame, linker)

    def value(self, node: tree.Expression) -> Operand:
        return self._ops.overflow_checked(self._unchecked(node))

    def number(self, node: tree.Expression) -> Operand:
        return self._as_number(self.value(node), node.span)

    def index(self, node: tree.Expression) -> Value:
        return self._ops.index(self.number(node))

    def condition(self, node: tree.Expression) -> Value:
        operand = self.value(node)
        if operand.type.kind != "logical" and not self._has(Extension.MASKING):
            raise self._error(f"this is {operand.type}, where a LOGICAL is wanted", node.span)
        return self._ops.truth(operand)

    def assign(self, reference: Reference, operand: Operand, span: Span) -> None:
        if (
            reference.symbol.type.is_number
            and operand.type is BYTE
            and self._has(Extension.BYTE_NUMBERS)
        ):
            operand = self._as_number(operand, span)
        kinds = {reference.symbol.type.kind, operand.type.kind}
        # An INTEGER and a LOGICAL may exchange their bits, as most compilers let them.
        if "logical" in kinds and kinds & {"real", "complex"}:
            name, type = reference.symbol.name, reference.symbol.type
            raise self._error(f"{name} is {type}, and cannot take a {operand.type} value", span)
        self._frame.store(reference, operand)

    def symbol(self, name: tree.Name) -> Symbol:
        symbol = self._frame.scope.variable(name, self._frame.line)
        if symbol.is_external or name.name in self._frame.scope.statement_functions:
            raise self._error(f"{name.name} is a procedure, and no variable", name.span)
        return symbol

    def reference(self, name: tree.Name) -> Reference:
        """Resolve one variable, or one element."""
        symbol, subscripts = self.symbol(name), name.arguments or ()
        if name.arguments is None and not symbol.dimensions:
            return self._frame.whole(symbol)
        is_short = len(subscripts) < len(symbol.dimensions)
        is_allowed = is_short and self._has(Extension.FEWER_SUBSCRIPTS)
        if not symbol.dimensions or not (is_allowed or len(subscripts) == len(symbol.dimensions)):
            raise self._error(wrong_subscripts(symbol, len(subscripts)), name.span)
        values = [self.number(each) for each in subscripts]
        return self._frame.element(
            symbol, values, is_checked=id(name) not in self.in_bounds_elements
        )

    def unchecked_address(self, element: tree.Name, counter: str, value: Value) -> Value:
        """Emit the address that an element would have if the counter had that value."""
        self._bindings = {counter: self._ops.from_index(value)}
        try:
            values = [self.number(each) for each in element.arguments or ()]
        finally:
            self._bindings = {}
        address = self._frame.element(self.symbol(element), values, is_checked=False).address
        return self._frame.builder.constant(address) if isinstance(address, int) else address

    def is_intrinsic(self, name: str) -> bool:
        return self._linker.is_intrinsic(name, self._frame.scope)

    def variable(self, node: object) -> Reference | None:
        """Resolve the variable, element or whole array that a node names, if it names one."""
        if not isinstance(node, tree.Name) or node.name in self._bindings:
            return None
        if node.name in self._frame.scope.parameters:
            return None
        if node.arguments is None:
            return self._frame.whole(self.symbol(node))
        return self.reference(node) if self._frame.scope.is_array(node.name) else None

    def argument(self, node: tree.Expression) -> Argument:
        frame = self._frame
        if isinstance(node, tree.Name) and node.arguments is None:
            symbol = frame.scope.symbols.get(node.name)
            if symbol and symbol.is_external and symbol.is_dummy:
                return Argument(frame.argument(frame.whole(symbol)))
            if symbol and symbol.is_external:
                return self.calls.procedure(node)
        if reference := self.variable(node):
            return Argument(frame.argument(reference), reference.symbol)
        if isinstance(node, Text):
            return Argument(frame.temporary(*self._words_of(node)))
        operand = self.value(node)
        if operand.type is TYPELESS:
            operand = self._ops.converted(operand, INTEGER)
        return Argument(frame.temporary(operand))

    def _words_of(self, text: Text) -> list[Operand]:
        """Split text into words, with one to spare for a routine that takes double precision."""
        machine, size = self._frame.machine, self._frame.machine.integers.size
        data = machine.text_words(text.text, justification(text))
        data += machine.characters.after_text(size)
        return [
            self._ops.literal(INTEGER, data[at : at + size]) for at in range(0, len(data), size)
        ]

    def _has(self, extension: Extension) -> bool:
        return extension in self._frame.machine.extensions

    def _error(self, message: str, span: Span) -> DeckError:
        return self._frame.line.error(message, span)

    def _as_number(self, operand: Operand, span: Span) -> Operand:
        if operand.type is BYTE and self._has(Extension.BYTE_NUMBERS):
            return self._ops.converted(operand, INTEGER)
        if operand.type.kind == "logical":
            raise self._error("this is LOGICAL, where a number is wanted", span)
        return operand

    def _unchecked(self, node: tree.Expression) -> Operand:
        if isinstance(node, tree.Constant):
            return self._constant(node, node.type)
        if isinstance(node, tree.AssumedSize):  # the last extent plays no part in an address
            return self._ops.number(INTEGER, 1)
        if isinstance(node, Text | tree.BitPattern):
            text = stored(node, DOUBLE_COMPLEX, self._frame.machine, self._frame.line)
            return Operand(TYPELESS, self._constant(node, INTEGER).value, text=text)
        self._depth += 1
        try:
            if self._depth > 2 * NESTING:  # an operator and a bracket to each level
                raise self._error(f"this nests deeper than the limit of {NESTING}", node.span)
            if isinstance(node, tree.Name):
                return self._name(node)
            if isinstance(node, tree.OperatorChain):
                return self._chain(node)
            return (
                self._unary(node) if isinstance(node, tree.Unary) else self._unchecked(node.inner)
            )
        finally:
            self._depth -= 1

    def _constant(self, node: tree.Constant | Text | tree.BitPattern, type: Type) -> Operand:
        return self._ops.literal(type, stored(node, type, self._frame.machine, self._frame.line))

    def _unary(self, node: tree.Unary) -> Operand:
        # A negated literal is one constant, so that the least integer can be written.
        if isinstance(node.operand, tree.Constant) and (
            value := self._frame.scope.folder.integer(node)
        ):
            return self._constant(tree.Constant(INTEGER, value, node.span), INTEGER)
        inner = node.operand
        operand = self._unchecked(inner)
        if node.operator == ".NOT.":
            if operand.type.kind == "logical":
                return Operand(LOGICAL, ~self._ops.truth(operand))
            return Operand(TYPELESS, ~self._bits(operand, inner.span))
        operand = self._as_number(operand, inner.span)
        if node.operator == "+":
            return operand
        negated = self._ops.negated(operand)
        return negated._replace(type=TYPELESS) if operand.type is TYPELESS else negated

    def _chain(self, node: tree.OperatorChain) -> Operand:
        if node.rest[0][0] in ("+", "-") and self._has(Extension.COMPOUND_TERM_FIRST):
            node = self._with_compound_term_first(node)
        left = self._unchecked(node.first)
        for operator, other in node.rest:
            if operator in (".AND.", ".OR."):
                left = self._logical(operator, left, other, (node.span[0], other.span[1]))
            elif operator in RELATIONS:
                left = self._relation(operator, left, self._unchecked(other), node.span)
            else:
                left, right = self._as_number(left, node.first.span), self._unchecked(other)
                left = self._arithmetic(operator, left, self._as_number(right, other.span))
        return left

    def _with_compound_term_first(self, node: tree.OperatorChain) -> tree.OperatorChain:
        """Reorder a sum as IBFTC did, which began with a term that it had in the accumulator."""
        terms = [("+", node.first), *node.rest]
        index = next((k for k, (_, term) in enumerate(terms) if self._is_compound(term)), 0)
        if not index:
            return node
        sign, first = terms.pop(index)
        return node._replace(first=tree.Unary(sign, first, first.span), rest=terms)

    def _is_compound(self, term: tree.Expression) -> bool:
        if isinstance(term, tree.Name):
            return term.arguments is not None and not self._frame.scope.is_array(term.name)
        if isinstance(term, tree.Unary):
            return self._is_compound(term.operand)
        return isinstance(term, tree.OperatorChain | tree.Parenthesised)

    def _arithmetic(self, operator: str, left: Operand, right: Operand) -> Operand:
        ops = self._ops
        is_complex = "complex" in (left.type.kind, right.type.kind)
        if operator == "**" and is_complex and right.type.kind in ("real", "complex"):
            base, exponent = ops.promoted(left, right)
            product = ops.binary("*", exponent, intrinsics.library_function("log", ops, base))
            return intrinsics.library_function("exp", ops, product)
        return ops.binary(operator, left, right)

    def _relation(self, operator: str, left: Operand, right: Operand, span: Span) -> Operand:
        kinds = {left.type.kind, right.type.kind}
        if "logical" in kinds and kinds & {"real", "complex"}:
            raise self._error("a LOGICAL value cannot be compared with a number", span)
        if "complex" in kinds and operator not in (".EQ.", ".NE."):
            raise self._error("COMPLEX numbers have no order", span)
        left, right = self._ops.in_words(left), self._ops.in_words(right)
        return Operand(LOGICAL, self._ops.compare(operator, left, right))

    def _logical(self, operator: str, left: Operand, other: tree.Expression, span: Span) -> Operand:
        ops, instruction = self._ops, operator.strip(".").lower()
        if left.type.kind == "logical" and self._guards.applies_to(other):
            return Operand(
                LOGICAL, self._guards.combine(operator, ops.truth(left), other, self.condition)
            )
        right = self._unchecked(other)
        if left.type.kind == right.type.kind == "logical":
            return Operand(LOGICAL, ops.truth(left).apply(instruction, ops.truth(right)))
        return Operand(TYPELESS, self._bits(left, span).apply(instruction, self._bits(right, span)))

    def _bits(self, operand: Operand, span: Span) -> Value:
        self._frame.require(Extension.MASKING, span)
        return self._first_word(operand)

    def _first_word(self, operand: Operand) -> Value:
        return self._ops.in_words(operand).value.resized(8 * self._frame.machine.integers.size)

    def _name(self, name: tree.Name) -> Operand:
        frame, scope = self._frame, self._frame.scope
        if name.arguments is None and name.name in self._bindings:
            return self._bindings[name.name]
        if name.arguments is None and (constant := scope.parameters.get(name.name)):
            return self._constant(constant._replace(span=name.span), constant.type)
        if name.arguments is None or scope.is_array(name.name):
            return frame.load(self.reference(name))
        if name.name in scope.statement_functions:
            return self._statement_function(name)
        return self._built_in(name) if self.is_intrinsic(name.name) else self.calls.function(name)

    def _built_in(self, name: tree.Name) -> Operand:
        frame, nodes = self._frame, name.arguments or ()
        if name.name in intrinsics.INTRINSICS:
            return intrinsics.apply(frame, name, [self.value(each) for each in nodes])
        if function := frame.machine.word_functions.get(name.name):
            intrinsics.check_count(frame, name, len(nodes), function.arguments)
            words = [self._first_word(self.value(each)) for each in nodes]
            result = Operand(TYPELESS, function.body(frame.builder, *words))
            if self._has(Extension.MASKING):
                return result
            return self._ops.converted(result, frame.scope.type_of(name.name))
        intrinsics.check_count(frame, name, len(nodes), 1)
        self.tests_for_end = True
        is_at_end = frame.builder.request(Request.TEST_END, self.index(nodes[0]))
        if frame.scope.type_of("EOF") is LOGICAL:
            return Operand(LOGICAL, is_at_end.not_equals(0))
        return self._ops.converted(self._ops.from_index(is_at_end), REAL)

    def _statement_function(self, name: tree.Name) -> Operand:
        frame, scope, nodes = self._frame, self._frame.scope, name.arguments or ()
        line, dummies, body = scope.statement_functions[name.name]
        if len(nodes) != len(dummies):
            wanted = counted(len(dummies), "argument")
            raise self._error(f"{name.name} takes {wanted}, not {len(nodes)}", name.span)
        frame.builder.new_label()  # so that even an expansion that needs no code is counted
        if frame.builder.module.names > INSTRUCTIONS:
            raise TooLargeError
        bound = {
            dummy.name: self._typed(self.value(node), dummy.name, node.span)
            for dummy, node in zip(dummies, nodes, strict=True)
        }
        before = self._bindings, frame.line
        self._bindings, frame.line = bound, line
        try:
            return self._typed(self._unchecked(body), name.name, body.span)
        finally:
            self._bindings, frame.line = before

    def _typed(self, operand: Operand, name: str, span: Span) -> Operand:
        type = self._frame.scope.type_of(name)
        if operand.type is not TYPELESS and operand.type.is_number != type.is_number:
            raise self._error(f"{name} is {type}, and cannot take a {operand.type} value", span)
        return self._ops.converted(operand, type)
