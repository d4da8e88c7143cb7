"""Point at what a misreading leaves behind in source that compiles. It learns from ftnchek.

`names` finds what is never set or never used, `flow` labels and code that nothing reaches, and
`interfaces` what two routines disagree on.
"""

from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.lint import flow, interfaces, names
from deckrun.compiler.translate import Compilation, analysed, suggest_machines
from deckrun.diagnostics import Messages


def lint(compilation: Compilation, messages: Messages) -> None:
    diagnostics = Diagnostics()
    if analysis := analysed(compilation, diagnostics):
        names.warn_of_unset(analysis)
        for scope in analysis.scopes:
            names.warn_of_unused(scope, analysis.job.usage, diagnostics)
            flow.warn_of_unused_labels(scope, diagnostics)
            flow.warn_of_unreachable_code(scope, diagnostics)
            interfaces.check_calls(scope, analysis.linker, diagnostics)
        interfaces.check_common_blocks(analysis.scopes, analysis.job.storage, diagnostics)
    diagnostics.report_to(messages, folds_repeats=False)
    if diagnostics.failed:
        suggest_machines(compilation, messages)
