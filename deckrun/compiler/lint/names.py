"""Names that are never set, or never used."""

from collections import Counter

from deckrun.compiler.codegen.linker import ROOT
from deckrun.compiler.codegen.program import Analysis
from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.lookalikes import likely_meant
from deckrun.compiler.storage.scope import Scope, Symbol
from deckrun.compiler.syntax import tree
from deckrun.compiler.usage import Usage


def unparsed_text(scope: Scope) -> str:
    """Return the statements with a syntax error, in which any name or label may be used."""
    failed = (line for line, _, node in scope.routine.statements if isinstance(node, tree.Continue))
    return " ".join(
        line.raw.upper().replace(" ", "") for line in failed if "CONTINUE" not in line.text
    )


def warn_of_unset(analysis: Analysis) -> None:
    """Warn as a run would. With no main program, a routine that is not here may set COMMON."""
    has_all = ROOT in analysis.linker.programs and not analysis.job.diagnostics.failed

    def is_excused(symbol: Symbol, scope: Scope) -> bool:
        return (symbol.is_shared and not has_all) or symbol.name in unparsed_text(scope)

    analysis.job.usage.warn_of_unset(analysis.scopes, analysis.job.diagnostics, is_excused)


def warn_of_unused(scope: Scope, usage: Usage, diagnostics: Diagnostics) -> None:
    """Warn of a variable that is assigned and never read, or only declared beside its double."""
    mentions = Counter(node.name for node in scope.nodes if isinstance(node, tree.Name))
    assignments = [node for node in scope.nodes if isinstance(node, tree.Assignment)]
    assigned = Counter(target.name for each in assignments for target in each.targets)
    spared = {*scope.routine.entry_names, *scope.statement_functions}
    spared |= {symbol.name for group in scope.namelists.values() for symbol in group}
    read = [each for each in scope.symbols.values() if usage.may_be_read(each)]
    unparsed = unparsed_text(scope)
    for name, symbol in scope.symbols.items():
        is_local = not (symbol.is_shared or symbol.is_dummy or symbol.is_external)
        if not is_local or name in spared or name in unparsed or mentions[name] > assigned[name]:
            continue
        rivals = [each for each in read if assigned[name] or not (each.is_typed or each.dimensions)]
        meant = likely_meant(name, {each.name for each in rivals})
        if assigned[name] or (meant and len(name) > 2):
            problem = "is given a value that is never used" if assigned[name] else "is never used"
            hint = f"; is {meant} meant?" if meant and meant[0].isalpha() else ""
            diagnostics.warn(f"{name} {problem}{hint}", symbol.line.place(symbol.span))
