"""What a proof concludes. These classes are public."""

from dataclasses import dataclass
from typing import Literal

Verdict = Literal["PASSED", "PASSED WITHIN ROUNDING", "FAILED", "INCONCLUSIVE"]
FindingKind = Literal["figure", "unreadable", "label", "misplaced", "unplaced", "stale"]


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A part of a transcript that the run does not give."""

    kind: FindingKind
    line: int
    printed: str
    computed: str  # empty if the listing has nothing there
    message: str
    reason: str | None = None  # from the erratum that explains it
    is_doubtful: bool = False  # the reader of a scan was not sure of it

    def __str__(self) -> str:
        return f"line {self.line}: {self.message}"


@dataclass(frozen=True, kw_only=True)
class Proof:
    """A run against a printout. It is true only if it passed."""

    verdict: Verdict
    summary: str  # why, in a sentence
    matched: int  # each figure of the listing once, however often the transcript repeats it
    in_listing: int
    coverage: float  # the share of the listing's figures that was checked
    explained: tuple[Finding, ...]
    unexplained: tuple[Finding, ...]
    # The largest relative difference among the figures that differ only in their last places.
    last_place_difference: float | None = None
    within_rounding: int = 0  # figures and lines that differ by no more than rounding moves them
    steady_share: float | None = None  # of the computed digits compared, those that it left still

    @property
    def ok(self) -> bool:
        return self.verdict in ("PASSED", "PASSED WITHIN ROUNDING")

    def __bool__(self) -> bool:
        return self.ok
