"""One routine: its entries, its statements and its return."""

from collections.abc import Sequence

from deckrun.compiler.codegen.expressions import ExpressionCompiler, TooLargeError
from deckrun.compiler.codegen.frame import Frame, Reference
from deckrun.compiler.codegen.hoisting import MOST_STATEMENTS, HoistedChecks, Hoister
from deckrun.compiler.codegen.linker import RESULT, RESULT_TYPE, Linker, Procedure
from deckrun.compiler.codegen.loops import Loop, poll_stop_flag
from deckrun.compiler.codegen.transfers import Transfers
from deckrun.compiler.dialect import Extension
from deckrun.compiler.ir import Value
from deckrun.compiler.limits import INSTRUCTIONS, NESTING
from deckrun.compiler.protocol import Halt, Request
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.lines import Line
from deckrun.compiler.types import INTEGER

# ASSIGN adds this to a label, so that an ordinary integer is not taken for one.
_ASSIGNED = 1 << 24
# LLVM's optimiser takes more than linear time, so a routine longer than this is left alone.
_MOST_OPTIMISED_STATEMENTS = 1000
_MOST_HOT = 5  # statements in a loop that is worth a copy of the arithmetic at each operation
_RETURN, _ANY_ASSIGNED = "return", "assigned"
_LOOKALIKES = str.maketrans("OI", "01")


class RoutineCompiler:
    def __init__(self, frame: Frame, linker: Linker, routine: Procedure) -> None:
        self._frame, self._builder, self._scope = frame, frame.builder, frame.scope
        self._linker, self._routine = linker, routine
        self.expressions = ExpressionCompiler(frame, linker)
        self._transfers = Transfers(frame, self.expressions, self._target)
        self._labels = {each.label for each in self._scope.body}
        self._passed: set[int] = set()  # the labels so far
        self._back_edges: list[tuple[str, int, Value]] = []  # a block, its label and its site
        self._loops: list[tuple[tree.Label, Line, Loop | None]] = []
        self._assigned: set[int] = set()
        is_short = len(self._scope.body) <= _MOST_OPTIMISED_STATEMENTS
        self._is_optimised = self._builder.module.optimise and is_short
        self._hoister = Hoister(frame, self.expressions) if self._is_optimised else None
        self._copied: dict[int, str] = {}  # the blocks of the labels ahead, in a loop's copy
        self._count = 0  # of the statements so far
        self._alternate, self._goal, self._goal_site = (
            self._builder.local("i64") for _ in range(3)
        )

    def write(self) -> None:
        builder, diagnostics = self._builder, self._frame.diagnostics
        is_active = builder.static(f"{self._routine.function_name}.active", "i1")
        self._enter(is_active)
        for statement in self._scope.body:
            self._count += 1
            self._statement(statement)
        for label, line, _ in self._loops:
            message = f"no statement after this DO has the label {label.number}"
            diagnostics.error(message, line.place(label.span))
        self._go_to_any_assigned()
        for block, number, builder.site in self._back_edges:
            builder.start_block(block)
            poll_stop_flag(builder)
            builder.jump(f"L{number}")
        builder.start_block(_RETURN)
        self._give_result()
        self._frame.spill_all()
        is_active.store(builder.constant(0, "i1"))
        attributes = "" if self._is_optimised else "noinline optnone"
        builder.define(self._routine.function_name, self._alternate.load("i64"), attributes)
        self._look_for_lookalikes()

    def _enter(self, is_active: Value) -> None:
        frame, builder, scope = self._frame, self._builder, self._scope
        entry, builder.site, *words = builder.parameters
        with builder.in_entry_block():
            self._bind_arguments(entry, words)
        with builder.when(is_active.load("i1"), is_unlikely=True):
            builder.halt(Halt.RECURSION)
        poll_stop_flag(builder)
        is_active.store(builder.constant(1, "i1"))
        may_lack, frame.may_lack_arguments = frame.may_lack_arguments, False
        for symbol in list(scope.symbols.values()):
            if len(symbol.shape) < len(symbol.dimensions):
                frame.line = symbol.line
                frame.extents[symbol] = [builder.constant(1)] * len(symbol.dimensions)
                with frame.diagnostics.error_recovery():
                    frame.extents[symbol] = list(map(self.expressions.index, symbol.dimensions))
        frame.may_lack_arguments = may_lack
        builder.switch(entry, {k: f"entry{k}" for k in range(1, len(scope.entries))})

    def _bind_arguments(self, entry: Value, words: list[Value]) -> None:
        """An argument that this entry lacks is the one that an earlier call gave."""
        scope, builder = self._scope, self._builder
        lists = [[name.name for name in scope.dummies_of(each)] for each in scope.entries]
        for name in dict.fromkeys(name for names in lists for name in names):
            if len(lists) == 1:
                word = words[lists[0].index(name)]
            else:
                kept = builder.static(f"{self._routine.function_name}.argument.{name}")
                word = kept.load("i64")
                for number, names in enumerate(lists):
                    if name in names:
                        word = entry.equals(number).select(words[names.index(name)], word)
                kept.store(word)
            self._frame.bind(scope.symbols[name], word)

    def _give_result(self) -> None:
        if not self._scope.is_function:
            return
        frame, result = self._frame, self._builder.static(RESULT, RESULT_TYPE)
        names = [self._scope.symbols[entry.name] for entry in self._scope.entries]
        longest = max(names, key=lambda symbol: frame.machine.size_of(symbol.type))
        frame.operations.store(result, frame.load(frame.whole(longest)))

    def _look_for_lookalikes(self) -> None:
        """A variable that nothing sets is zero here, which would hide a slip of the typist's."""
        symbols = self._scope.symbols.values()
        meant = {each.name.translate(_LOOKALIKES): each.name for each in symbols if each.is_set}
        for symbol in symbols:
            if symbol in self._frame.read and not symbol.is_set:
                as_digits = symbol.name.translate(_LOOKALIKES)
                is_number = as_digits.isdigit() and "O" in symbol.name
                if other := meant.get(as_digits, as_digits if is_number else None):
                    message = f"nothing gives {symbol.name} a value, so it is 0; is {other} meant?"
                    self._frame.diagnostics.warn(message, symbol.line.place(symbol.span))

    # Statements.

    def _statement(self, statement: tree.Statement) -> None:
        frame, builder = self._frame, self._builder
        frame.line, label, node = statement
        builder.site = frame.new_site()
        # A block for each keeps LLVM's time in proportion to the routine's length.
        builder.start_block(
            f"L{label}" if label and label not in self._passed else builder.new_label()
        )
        self._passed.add(label)
        with frame.diagnostics.error_recovery():
            self._action(node)
        if any(each[0].number == label for each in self._loops):
            self._close_loops(label)
        if builder.module.names > INSTRUCTIONS:
            raise TooLargeError

    def _close_loops(self, label: int) -> None:
        while any(each[0].number == label for each in self._loops):
            last, line, loop = self._loops.pop()
            if last.number != label:
                message = f"this DO must end before the loop around it does, at label {label}"
                self._frame.diagnostics.error(message, line.place(last.span))
            elif loop:
                loop.close()

    def _target(self, label: tree.Label) -> str:
        if label.number not in self._labels:
            is_format = label.number in self._scope.formats
            problem = "is a FORMAT, so no place to go" if is_format else "is on no statement"
            raise self._frame.line.error(f"the label {label.number} {problem}", label.span)
        if label.number not in self._passed:
            return self._copied.get(label.number, f"L{label.number}")
        self._back_edges.append((self._builder.new_label(), label.number, self._builder.site))
        return self._back_edges[-1][0]

    def _action(self, node: tree.Node) -> None:
        builder, expressions = self._builder, self.expressions
        match node:
            case tree.Assignment():
                self._assignment(node)
            case tree.LogicalIf():
                with builder.when(expressions.condition(node.test)):
                    self._action(node.action)
            case tree.GoTo():
                builder.jump(self._target(node.label))
            case tree.BranchingIf():
                self._branch(node)
            case tree.Do():
                self._do(node)
            case tree.Call():
                self._call(node)
            case tree.InputOutput():
                self._transfers.transfer(node)
            case tree.Return() | tree.End():
                self._return(node.which if isinstance(node, tree.Return) else None)
            case tree.ComputedGoTo():
                self._switch(expressions.index(node.choice), node.labels)
            case tree.Assign():
                self._assign(node)
            case tree.AssignedGoTo():
                self._go_to_assigned(node)
            case tree.Stop():
                self._stop(node)
            case tree.Positioning():
                self._transfers.positioning(node)
            case tree.DefineFile():
                self._transfers.define_files(node)
            case tree.Header():
                number = next(k for k, each in enumerate(self._scope.entries) if each is node)
                builder.start_block(f"entry{number}")

    def _assignment(self, node: tree.Assignment) -> None:
        """In A=B=C, B takes C and then A takes B."""
        first = node.targets[0]
        if first.name[:2] == "DO" and first.name[2:3].isdigit() and "DO " in self._frame.line.raw:
            self._frame.warn(f"with no comma, this sets a variable {first.name}, and is no DO loop")
        operand = self.expressions.value(node.value)
        for target in reversed(node.targets):
            reference = self.expressions.reference(target)
            self.expressions.assign(reference, operand, target.span)
            if target is not first:
                operand = self._frame.load(reference)

    def _branch(self, node: tree.BranchingIf) -> None:
        operations = self._frame.operations
        *labels, last = map(self._target, node.labels)
        if len(labels) == 1:
            tests = [self.expressions.condition(node.test)]
        else:
            number = self.expressions.number(node.test)
            number = number.part(0) if number.imaginary else number
            zero = operations.number(INTEGER, 0)
            tests = [operations.compare(relation, number, zero) for relation in (".LT.", ".EQ.")]
        for test, label in zip(tests, labels, strict=True):
            self._builder.jump_if(test, label)
        self._builder.jump(last)

    def _switch(self, index: Value, labels: Sequence[tree.Label]) -> None:
        if labels:
            self._builder.switch(index, dict(enumerate(map(self._target, labels), 1)))

    def _do(self, node: tree.Do) -> None:
        if len(self._loops) == NESTING:
            raise self._frame.line.error(f"DO loops nest deeper than the limit of {NESTING}")
        self._loops.append((node.last_statement, self._frame.line, None))  # in case of an error
        loop = Loop(self._frame, self.expressions, node.counter)
        ahead = self._scope.body[self._count : self._count + MOST_STATEMENTS]
        labels = [each.label for each in ahead]
        if self._hoister and node.last_statement.number in labels:
            body = ahead[: labels.index(node.last_statement.number) + 1]
            if hoisted := self._hoister.hoist(loop, node.counter.variable.name, body):
                with self._builder.when(hoisted.holds):
                    self._unchecked_copy(loop, body, hoisted)
        loop.start()
        self._loops[-1] = (*self._loops[-1][:2], loop)

    def _unchecked_copy(
        self, loop: Loop, body: Sequence[tree.Statement], hoisted: HoistedChecks
    ) -> None:
        frame, builder, own_line = self._frame, self._builder, self._frame.line
        self._copied = {each.label: builder.new_label() for each in body if each.label}
        self.expressions.in_bounds_elements, builder.is_hot = (
            hoisted.elements,
            len(body) <= _MOST_HOT,
        )
        loop.start(is_counter_fixed=True)
        for frame.line, label, node in body:
            builder.site = frame.new_site()
            builder.start_block(self._copied.pop(label, builder.new_label()))
            with frame.diagnostics.error_recovery():
                self._action(node)
        loop.latch()
        frame.line, self.expressions.in_bounds_elements, builder.is_hot = (
            own_line,
            frozenset(),
            False,
        )

    def _call(self, node: tree.Call) -> None:
        name, arguments = node.routine, node.routine.arguments or ()
        has_overlays = Extension.OVERLAY in self._frame.machine.extensions
        if has_overlays and name.name == "OVERLAY" and len(arguments) >= 3:
            primary, secondary = map(self.expressions.index, arguments[1:3])
            is_recall = any(getattr(each, "text", "") == "RECALL" for each in arguments[3:])
            self.expressions.calls.overlay(primary, secondary, is_recall)
        else:
            self._switch(self.expressions.calls.subroutine(name), node.returns)

    def _return(self, which: tree.Expression | None) -> None:
        header = self._scope.routine.header
        if isinstance(which, tree.Name) and which.name in header.returns:
            self._alternate.store(self._builder.constant(header.returns.index(which.name) + 1))
        elif which:
            self._alternate.store(self.expressions.index(which))
        self._builder.jump(_RETURN)

    def _stop(self, node: tree.Stop) -> None:
        if node.message or node.word == "PAUSE":
            with self._frame.about(f"{node.word} {node.message}".strip()):
                self._builder.request(Request.ANNOUNCE)
        if node.word == "STOP":
            self._builder.halt(Halt.FINISHED)
            self._builder.ret(self._builder.constant(0))

    def _assign(self, node: tree.Assign) -> None:
        if node.label.number not in self._labels:
            self._target(node.label)
        self._assigned.add(node.label.number)
        value = self._frame.operations.number(INTEGER, _ASSIGNED + node.label.number)
        self._frame.store(self._label_variable(node.variable), value)

    def _label_variable(self, name: tree.Name) -> Reference:
        reference = self.expressions.reference(name)
        if reference.symbol.type is not INTEGER:
            raise self._frame.line.error(f"{name.name} must be INTEGER to hold a label", name.span)
        return reference

    def _go_to_assigned(self, node: tree.AssignedGoTo) -> None:
        """The compilers of the day took any label that had been assigned, listed or not."""
        goal = self._frame.operations.index(self._frame.load(self._label_variable(node.variable)))
        self._builder.switch(
            goal, {_ASSIGNED + each.number: self._target(each) for each in node.labels}
        )
        self._goal.store(goal)
        self._goal_site.store(self._frame.new_site(node.variable.name))
        self._builder.jump(_ANY_ASSIGNED)

    def _go_to_any_assigned(self) -> None:
        builder = self._builder
        builder.jump(_RETURN)
        builder.start_block(_ANY_ASSIGNED)
        builder.site = self._goal_site.load("i64")
        poll_stop_flag(builder)
        builder.switch(
            self._goal.load("i64"), {_ASSIGNED + k: f"L{k}" for k in sorted(self._assigned)}
        )
        builder.halt(Halt.NO_LABEL)
        builder.jump(_RETURN)
