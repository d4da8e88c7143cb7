"""Escape analysis: find the variables whose address is used after the call that was given it.

An ENTRY may use an argument that an earlier call gave, and LOCF hands an address to the job. Such a
variable must stay in storage, and cannot be kept in a register.
"""

from collections.abc import Iterator, Sequence

from deckrun.compiler.codegen.linker import Linker
from deckrun.compiler.storage.scope import Scope
from deckrun.compiler.syntax import tree

# Library routines that keep an address.
_KEEP_ADDRESSES = ("LOCF", "OPENMS", "STINDX")


def mark_escaping_variables(linker: Linker) -> None:
    scopes = [routine.scope for routine in linker.routines]
    keepers = {
        routine.scope
        for routine in linker.routines
        if _keeps_addresses(routine.scope, routine.is_library)
    }
    count = 0
    while len(keepers) > count:  # a routine that passes its own dummy to a keeper is one too
        count = len(keepers)
        has_indirect_keeper = _is_any_passed(keepers, scopes, linker)
        for scope in scopes:
            scope.escaping.update(_passed_to(keepers, scope, linker, has_indirect_keeper))
            if any(map(scope.is_dummy, scope.escaping)):
                keepers.add(scope)


def _keeps_addresses(scope: Scope, is_library: bool) -> bool:
    if is_library:
        return scope.name in _KEEP_ADDRESSES
    lists = {frozenset(name.name for name in scope.dummies_of(each)) for each in scope.entries}
    return len(lists) > 1


def _is_any_passed(keepers: set[Scope], scopes: Sequence[Scope], linker: Linker) -> bool:
    for scope in scopes:
        for name, symbol in scope.symbols.items():
            routine = linker.find(name, scope) if symbol.is_external else None
            if routine and routine.scope in keepers:
                return True
    return False


def _passed_to(
    keepers: set[Scope], scope: Scope, linker: Linker, has_indirect_keeper: bool
) -> Iterator[str]:
    """Yield the names that a routine gives as arguments to one of the keepers."""
    for node in scope.nodes:
        if not isinstance(node, tree.Name) or not node.arguments or scope.is_array(node.name):
            continue
        callee = linker.find(node.name, scope)
        is_direct_keeper = callee is not None and callee.scope in keepers
        if has_indirect_keeper if scope.is_dummy(node.name) else is_direct_keeper:
            yield from (each.name for each in node.arguments if isinstance(each, tree.Name))
