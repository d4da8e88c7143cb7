"""Re-run historical forecasting jobs from their punched-card decks.

`api` and `cli` are two faces on the same work. To follow a deck, read `cards`, `jobs`, one of the
`programs` and `printer`, in that order. docs/design/architecture.md has the map of all packages.

The names in `__all__` are the whole public interface; the submodules may change in any release.
"""

from deckrun.api import Run, check, proof, run
from deckrun.diagnostics import Diagnostic, UsageError
from deckrun.proofreading.judge.outcome import Finding, Proof
from deckrun.results.model import Result, Table
from deckrun.verification.outcomes import Check
from deckrun.version import __version__

__all__ = [
    "Check",
    "Diagnostic",
    "Finding",
    "Proof",
    "Result",
    "Run",
    "Table",
    "UsageError",
    "__version__",
    "check",
    "proof",
    "run",
]
