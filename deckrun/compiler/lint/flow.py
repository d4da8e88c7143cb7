"""Labels that nothing refers to, and code that cannot be reached."""

from itertools import pairwise

from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.lint.names import unparsed_text
from deckrun.compiler.storage.scope import Scope
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.lines import LABEL_COLUMNS

_MOST_STRAY_LABELS = 3  # in a routine; more are its author's habit, and get one warning
_LEAVES = (tree.GoTo, tree.BranchingIf, tree.AssignedGoTo, tree.Return)
# These do nothing, or are only a habit after a jump.
_HARMLESS = (tree.End, tree.Header, tree.Else, tree.EndIf, tree.Return, tree.Stop, tree.Continue)


def warn_of_unused_labels(scope: Scope, diagnostics: Diagnostics) -> None:
    used = {node.number for node in scope.nodes if isinstance(node, tree.Label)}
    unparsed = unparsed_text(scope)
    unused = [
        each
        for each in scope.routine.statements
        if each.label and each.label not in used and str(each.label) not in unparsed
    ]
    if len(unused) > _MOST_STRAY_LABELS:
        listed = ", ".join(str(each.label) for each in unused[:8]) + (", ..." if unused[8:] else "")
        message = f"nothing refers to {len(unused)} labels of {scope.name}: {listed}"
        diagnostics.warn(message, unused[0].line.cards[0].place(1, LABEL_COLUMNS))
        return
    for line, label, node in unused:
        what = "FORMAT" if isinstance(node, tree.FormatStatement) else "the label"
        diagnostics.warn(f"nothing refers to {what} {label}", line.cards[0].place(1, LABEL_COLUMNS))


def warn_of_unreachable_code(scope: Scope, diagnostics: Diagnostics) -> None:
    used = {node.number for node in scope.nodes if isinstance(node, tree.Label)}
    unparsed = unparsed_text(scope)
    for before, (line, label, node) in pairwise(scope.body):
        is_target = label in used or (label and str(label) in unparsed)
        if (
            _leaves(before)
            and before.label not in _loop_ends(scope)
            and not (is_target or isinstance(node, _HARMLESS))
        ):
            diagnostics.warn(
                "this statement cannot be reached; has it lost its label?", line.place()
            )


def _leaves(statement: tree.Statement) -> bool:
    node = statement.node
    return isinstance(node, _LEAVES) or (isinstance(node, tree.Stop) and node.word == "STOP")


def _loop_ends(scope: Scope) -> set[int]:
    return {
        each.node.last_statement.number for each in scope.body if isinstance(each.node, tree.Do)
    }
