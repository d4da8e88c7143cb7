"""Compile a routine's executable statements, in the order of the source."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from deckrun.compiler.codegen.expressions import ExpressionCompiler, TooLargeError
from deckrun.compiler.codegen.frame import Frame, Reference
from deckrun.compiler.codegen.hoisting import MOST_STATEMENTS, HoistedChecks, Hoister
from deckrun.compiler.codegen.labels import EPILOGUE, Labels
from deckrun.compiler.codegen.loops import Loop
from deckrun.compiler.codegen.transfers import Transfers
from deckrun.compiler.dialect import Extension
from deckrun.compiler.ir import Value
from deckrun.compiler.limits import INSTRUCTIONS, NESTING
from deckrun.compiler.protocol import Halt, Request
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.lines import Line
from deckrun.compiler.types import INTEGER

_MOST_HOT_STATEMENTS = 5  # in a loop that is worth inlining the machine's arithmetic in
_NAME_LIKE_A_DO = re.compile("DO[0-9]")


@dataclass
class _OpenLoop:
    last_statement: tree.Label
    line: Line
    loop: Loop | None = None  # None if its DO statement has an error


@dataclass
class _OpenIf:
    line: Line
    loop_depth: int  # of the DO loops around it
    end: str  # the block after END IF
    otherwise: str | None = None  # the block for when its last test fails; None after ELSE


def entry_block(number: int) -> str:
    return f"entry{number}"


class StatementCompiler:
    def __init__(self, frame: Frame, expressions: ExpressionCompiler, optimise: bool) -> None:
        self._frame, self._builder, self._scope = frame, frame.builder, frame.scope
        self._expressions = expressions
        self._labels = Labels(frame)
        self._transfers = Transfers(frame, expressions, self._labels.target)
        self._hoister = Hoister(frame, expressions) if optimise else None
        self._open_loops: list[_OpenLoop] = []
        self._open_ifs: list[_OpenIf] = []
        self._next_index = 0  # in the body
        self.alternate_return = self._builder.local("i64")

    def compile_body(self) -> None:
        for statement in self._scope.body:
            self._next_index += 1
            self._labels.start_statement(statement.label)
            self._statement(statement)
            self._close_loops(statement.label)
            if self._builder.module.names > INSTRUCTIONS:
                raise TooLargeError
        for each in self._open_loops:
            message = f"no statement after this DO has the label {each.last_statement.number}"
            self._frame.diagnostics.error(message, each.line.place(each.last_statement.span))
        for block in self._open_ifs:
            self._frame.diagnostics.error("this IF has no END IF", block.line.place())
        self._labels.finish()

    def _statement(self, statement: tree.Statement) -> None:
        self._frame.line = statement.line
        self._builder.site = self._frame.new_site()
        with self._frame.diagnostics.error_recovery():
            self._compile(statement.node)

    def _compile(self, node: tree.Node) -> None:
        builder, expressions = self._builder, self._expressions
        match node:
            case tree.Assignment():
                self._assignment(node)
            case tree.LogicalIf():
                with builder.when(expressions.condition(node.test)):
                    self._compile(node.action)
            case tree.GoTo():
                builder.jump(self._labels.target(node.label))
            case tree.BranchingIf():
                self._branching_if(node)
            case tree.BlockIf():
                self._block_if(node.test)
            case tree.Else():
                self._else(node.test)
            case tree.EndIf():
                self._end_if()
            case tree.Do():
                self._do(node)
            case tree.Call():
                self._call(node)
            case tree.InputOutput():
                self._transfers.transfer(node)
            case tree.Return():
                self._return(node.which)
            case tree.End():
                self._return(None)
            case tree.ComputedGoTo():
                self._computed_go_to(node)
            case tree.Assign():
                self._assign(node)
            case tree.AssignedGoTo():
                variable = self._frame.load(self._label_variable(node.variable))
                self._labels.go_to_assigned(self._frame.operations.index(variable), node)
            case tree.Stop():
                self._stop(node)
            case tree.Positioning():
                self._transfers.positioning(node)
            case tree.OpenOrClose():
                self._transfers.open_or_close(node)
            case tree.DefineFile():
                self._transfers.define_files(node)
            case tree.Header():
                number = next(k for k, each in enumerate(self._scope.entries) if each is node)
                builder.start_block(entry_block(number))

    def _assignment(self, node: tree.Assignment) -> None:
        """Assign from right to left: in A=B=C, B takes C and then A takes B."""
        first = node.targets[0]
        if _NAME_LIKE_A_DO.match(first.name) and "DO " in self._frame.line.raw:
            self._frame.warn(f"with no comma, this sets a variable {first.name}, and is no DO loop")
        operand = self._expressions.value(node.value)
        for target in reversed(node.targets):
            reference = self._expressions.reference(target)
            self._expressions.assign(reference, operand, target.span)
            if target is not first:
                operand = self._frame.load(reference)

    # Branches.

    def _branching_if(self, node: tree.BranchingIf) -> None:
        *blocks, last = map(self._labels.target, node.labels)
        is_arithmetic = len(node.labels) == 3
        tests = (
            self._sign_tests(node.test)
            if is_arithmetic
            else [self._expressions.condition(node.test)]
        )
        for test, block in zip(tests, blocks, strict=True):
            self._builder.jump_if(test, block)
        self._builder.jump(last)

    def _sign_tests(self, node: tree.Expression) -> list[Value]:
        """Test whether a number, or its real part, is negative, and whether it is zero."""
        operations, number = self._frame.operations, self._expressions.number(node)
        if number.imaginary:
            number = number.part(0)
        zero = operations.number(INTEGER, 0)
        return [operations.compare(relation, number, zero) for relation in (".LT.", ".EQ.")]

    def _computed_go_to(self, node: tree.ComputedGoTo) -> None:
        self._switch(self._expressions.index(node.choice), node.labels)
        response = self._frame.machine.stray_go_to
        if isinstance(response, Halt):
            self._builder.halt(response)
        elif response and not self._frame.is_fortran_77:
            self._builder.notice(response)

    def _switch(self, index: Value, labels: Sequence[tree.Label]) -> None:
        if labels:
            self._builder.switch(index, dict(enumerate(map(self._labels.target, labels), 1)))

    def _assign(self, node: tree.Assign) -> None:
        value = self._frame.operations.number(INTEGER, self._labels.assign(node.label))
        self._frame.store(self._label_variable(node.variable), value)

    def _label_variable(self, name: tree.Name) -> Reference:
        reference = self._expressions.reference(name)
        if reference.symbol.type is not INTEGER:
            raise self._frame.line.error(f"{name.name} must be INTEGER to hold a label", name.span)
        return reference

    # Block IFs.

    def _block_if(self, test: tree.Expression) -> None:
        if len(self._open_ifs) == NESTING:
            raise self._frame.line.error(f"block IFs nest deeper than the limit of {NESTING}")
        block = _OpenIf(self._frame.line, len(self._open_loops), self._builder.new_label())
        self._open_ifs.append(block)
        self._start_branch(block, test)

    def _start_branch(self, block: _OpenIf, test: tree.Expression) -> None:
        block.otherwise = self._builder.new_label()
        self._builder.jump_if(~self._expressions.condition(test), block.otherwise)

    def _else(self, test: tree.Expression | None) -> None:
        block = self._innermost_if("ELSE")
        if block.otherwise is None:
            raise self._frame.line.error("this IF has had its ELSE already")
        self._builder.jump(block.end)
        self._builder.start_block(block.otherwise)
        block.otherwise = None
        if test:
            self._start_branch(block, test)

    def _end_if(self) -> None:
        block = self._innermost_if("END IF")
        self._open_ifs.pop()
        if block.otherwise:
            self._builder.start_block(block.otherwise)
        self._builder.start_block(block.end)

    def _innermost_if(self, word: str) -> _OpenIf:
        line = self._frame.line
        if not self._open_ifs:
            raise line.error(f"no IF ... THEN stands before this {word}")
        if self._open_ifs[-1].loop_depth != len(self._open_loops):
            message = f"a DO loop must lie wholly inside the block IF of this {word}, or around it"
            self._frame.diagnostics.error(message, line.place())
        return self._open_ifs[-1]

    # DO loops.

    def _do(self, node: tree.Do) -> None:
        if len(self._open_loops) == NESTING:
            raise self._frame.line.error(f"DO loops nest deeper than the limit of {NESTING}")
        opened = _OpenLoop(node.last_statement, self._frame.line)
        self._open_loops.append(opened)
        loop = Loop(self._frame, self._expressions, node.counter)
        if self._hoister and (body := self._short_body(node)):
            checks = self._hoister.hoist(loop, node.counter.variable.name, body)
            if checks:
                with self._builder.when(checks.guard):
                    self._unchecked_clone(loop, body, checks)
        loop.start()
        opened.loop = loop

    def _short_body(self, node: tree.Do) -> Sequence[tree.Statement] | None:
        ahead = self._scope.body[self._next_index : self._next_index + MOST_STATEMENTS]
        for count, statement in enumerate(ahead, 1):
            if statement.label == node.last_statement.number:
                return ahead[:count]
        return None

    def _unchecked_clone(
        self, loop: Loop, body: Sequence[tree.Statement], checks: HoistedChecks
    ) -> None:
        """Emit a second version of a loop, without the bounds checks that have been hoisted."""
        do_line = self._frame.line
        self._expressions.in_bounds_elements = checks.elements
        self._builder.is_hot = len(body) <= _MOST_HOT_STATEMENTS
        with self._labels.cloned(body):
            loop.start(is_counter_invariant=True)
            for statement in body:
                self._labels.start_cloned_statement(statement.label)
                self._statement(statement)
            loop.latch(polls=not checks.is_quick, rereads_limits=False)
        self._builder.is_hot = False
        self._expressions.in_bounds_elements = frozenset()
        self._frame.line = do_line

    def _close_loops(self, label: int) -> None:
        while any(each.last_statement.number == label for each in self._open_loops):
            innermost = self._open_loops.pop()
            if innermost.last_statement.number != label:
                message = f"this DO must end before the loop around it does, at label {label}"
                place = innermost.line.place(innermost.last_statement.span)
                self._frame.diagnostics.error(message, place)
            elif innermost.loop:
                innermost.loop.close()

    # Calls and endings.

    def _call(self, node: tree.Call) -> None:
        name, arguments = node.routine, node.routine.arguments or ()
        has_overlays = Extension.OVERLAY in self._frame.machine.extensions
        if has_overlays and name.name == "OVERLAY" and len(arguments) >= 3:
            primary, secondary = map(self._expressions.index, arguments[1:3])
            is_recall = any(getattr(each, "text", "") == "RECALL" for each in arguments[3:])
            self._expressions.calls.overlay(primary, secondary, is_recall)
        else:
            self._switch(self._expressions.calls.subroutine(name), node.returns)

    def _return(self, which: tree.Expression | None) -> None:
        named_returns = self._scope.routine.header.returns
        if isinstance(which, tree.Name) and which.name in named_returns:
            number = named_returns.index(which.name) + 1
            self.alternate_return.store(self._builder.constant(number))
        elif which:
            self.alternate_return.store(self._expressions.index(which))
        self._builder.jump(EPILOGUE)

    def _stop(self, node: tree.Stop) -> None:
        if node.message or node.word == "PAUSE":
            with self._frame.about(f"{node.word} {node.message}".strip()):
                self._builder.request(Request.ANNOUNCE)
        if node.word == "STOP":
            self._builder.halt(Halt.FINISHED)
            self._builder.ret(self._builder.constant(0))
