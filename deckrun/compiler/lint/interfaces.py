"""What two routines disagree on: a COMMON block, or the arguments of a call."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from deckrun.compiler.codegen.linker import Linker, Procedure
from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.lookalikes import are_alike
from deckrun.compiler.storage.layout import Storage
from deckrun.compiler.storage.scope import Scope, Symbol
from deckrun.compiler.syntax import tree
from deckrun.compiler.types import Type
from deckrun.diagnostics import counted


def check_common_blocks(
    scopes: Sequence[Scope], storage: Storage, diagnostics: Diagnostics
) -> None:
    """Hold each block to the form that most routines give it."""
    users: dict[str, list[Scope]] = defaultdict(list)
    for scope in scopes:
        for block in scope.blocks:
            users[block].append(scope)
    for block, each_scope in users.items():
        forms = [
            [(each.name, storage.size_of(each)) for each in scope.blocks[block]]
            for scope in each_scope
        ]
        model = each_scope[forms.index(max(forms, key=forms.count))]
        for scope in each_scope:
            if found := _difference(scope.blocks[block], model.blocks[block], bool(block), storage):
                symbol, problem = found
                name = f"COMMON /{block}/" if block else "blank COMMON"
                diagnostics.warn(
                    f"{name} {problem} in {model.name}", symbol.line.place(symbol.span)
                )


def _difference(
    ours: Sequence[Symbol], theirs: Sequence[Symbol], is_named: bool, storage: Storage
) -> tuple[Symbol, str] | None:
    """Find a difference that is no mere renaming. Blank COMMON may have any length."""
    pairs = list(zip(ours, theirs, strict=False))
    if 2 * sum(one.name == other.name for one, other in pairs) >= len(pairs):
        for one, other in pairs:
            if are_alike(one.name, other.name):
                return one, f"has {one.name} here, and {other.name}"
            if one.name == other.name and (one.type, one.shape) != (other.type, other.shape):
                return one, f"has {one.name} as {_form(one)} here, and as {_form(other)}"
    word = storage.machine.integers.size
    here, there = (sum(map(storage.size_of, each)) // word for each in (ours, theirs))
    if is_named and here != there:
        return ours[0], f"has {counted(here, 'word')} here, and {there:,}"
    return None


def _form(symbol: Symbol) -> str:
    return str(symbol.type) + (f"({','.join(map(str, symbol.shape))})" if symbol.shape else "")


def check_calls(scope: Scope, linker: Linker, diagnostics: Diagnostics) -> None:
    for line, _, statement in scope.body:
        if isinstance(statement, tree.Header):
            continue
        for call in tree.walk([statement]):
            if not (isinstance(call, tree.Name) and call.arguments):
                continue
            is_own = (
                scope.is_array(call.name)
                or scope.is_dummy(call.name)
                or call.name in scope.statement_functions
            )
            callee = None if is_own else linker.find(call.name, scope)
            if callee and not callee.is_library:
                for problem, node in _disagreements(call, scope, callee):
                    diagnostics.warn(problem, line.place(node.span))


def _disagreements(
    call: tree.Name, scope: Scope, callee: Procedure
) -> Iterator[tuple[str, tree.Expression]]:
    """Yield what is wrong with a call. The compiler itself tells of too few arguments."""
    arguments = call.arguments or ()
    if len(arguments) > len(callee.dummies):
        wanted = counted(len(callee.dummies), "argument")
        yield f"{call.name} takes {wanted}, and this call gives {len(arguments)}", call
    if len(arguments) != len(callee.dummies):
        return
    for argument, dummy in zip(arguments, callee.dummies, strict=True):
        given, symbol = _scalar_type(argument, scope), callee.scope.symbols[dummy.name]
        # Arrays were often passed as mere room to work in, or as text.
        if given and given is not symbol.type and not (symbol.dimensions or symbol.is_external):
            yield f"{call.name} takes {dummy.name} as {symbol.type}, and this is {given}", argument


def _scalar_type(node: tree.Expression, scope: Scope) -> Type | None:
    if isinstance(node, tree.Constant):
        return node.type
    if not isinstance(node, tree.Name) or node.arguments:
        return None
    symbol = scope.symbols.get(node.name)
    return symbol.type if symbol and not (symbol.dimensions or symbol.is_external) else None
