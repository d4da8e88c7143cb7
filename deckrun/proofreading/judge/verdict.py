"""The rule: every part of a transcript that looks like a result is matched, explained or counted
against the pass, and what is matched must be enough.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from deckrun.diagnostics import counted
from deckrun.proofreading.align.candidates import NOWHERE
from deckrun.proofreading.align.search import align
from deckrun.proofreading.compare.figures import PairedCell
from deckrun.proofreading.compare.lines import ComparedLine, LineComparer
from deckrun.proofreading.compare.misplacement import MisplacementFinder
from deckrun.proofreading.compare.words import is_another_runs_line
from deckrun.proofreading.judge.evidence import (
    LEAST_DIGITS,
    LEAST_FIGURES,
    LEAST_STEADY_SHARE,
    Evidence,
)
from deckrun.proofreading.judge.last_places import relative_differences
from deckrun.proofreading.judge.outcome import Finding, FindingKind, Proof, Verdict
from deckrun.proofreading.movement.allowance import Allowances
from deckrun.proofreading.movement.spread import Spread
from deckrun.proofreading.read.errata import Errata, Erratum
from deckrun.proofreading.read.furniture import looks_like_results
from deckrun.proofreading.read.inputs import Inputs
from deckrun.proofreading.read.listing import Listing
from deckrun.proofreading.read.tokens import Figure, number, squeezed
from deckrun.proofreading.read.transcript import Transcript
from deckrun.proofreading.read.wording import Phrases, Wording

_COUNTED: dict[FindingKind, str] = {
    "figure": "differing figure",
    "label": "wrong word",
    "misplaced": "misplaced row",
    "unplaced": "unplaced row",
    "stale": "stale erratum",
    "unreadable": "unreadable figure",
}
_LONGEST_QUOTE = 100
_LOOKALIKE_LETTERS = frozenset("lIOo")


class Comparison:
    """A transcript held to a listing, with all that a report may want to show."""

    def __init__(
        self,
        listing: Listing,
        inputs: Inputs,
        transcript: Transcript,
        errata: Errata,
        slack: int,
        keeps_cells: bool = False,
        phrases: Phrases | None = None,
        movement: tuple[Spread, Allowances] | None = None,
    ) -> None:
        """Take the `movement` that the transcript has been edited for, if it has."""
        self.spread = movement[0] if movement else None
        self.allowances = movement[1] if movement else Allowances({}, set(), {})
        self._weighed_figures: dict[tuple[int, int], tuple[Figure, str]] = {}
        self.listing, self.transcript, self.errata, self.slack = listing, transcript, errata, slack
        self._inputs = inputs
        self._unused: dict[tuple[int, str, str], list[Erratum]] = defaultdict(list)
        misprints = defaultdict(set)
        for each in errata.entries:
            self._unused[each.line, squeezed(each.printed), squeezed(each.computed)].append(each)
            misprints[each.line].add((squeezed(each.printed), squeezed(each.computed)))
        self.alignment = alignment = align(transcript, listing, slack, misprints)
        self._wording = Wording(listing, phrases)
        self.comparer = LineComparer(
            transcript, listing, alignment, slack, misprints, self._wording
        )

        # By transcript line. A finding about a whole line has no cell.
        self.findings: dict[int, list[tuple[Finding, PairedCell | None]]] = defaultdict(list)
        self.compared: dict[int, ComparedLine] = {}  # the inexact lines, if they are kept
        self.garbled: list[int] = []  # the numbers of lines whose own number or year is garbled
        self.passed_over: list[int] = []  # transcript lines with no place and no results
        self.dated: set[int] = set()  # the numbers of titles that have another date or time
        self.by_lookalike = 0
        self._evidence = Evidence(inputs, slack)
        # For each listing line, a bit for each figure.
        self._matched: dict[int, int] = defaultdict(int)
        self._compared: dict[int, int] = defaultdict(int)
        self._copied = np.zeros(len(listing), np.bool_)
        self._copied[alignment.positions[alignment.exact]] = True

        for compared in self.comparer.inexact_lines():
            self._take(compared)
            if keeps_cells:
                self.compared[compared.index_in_transcript] = compared
        self._take_unplaced()
        for index, message, *_ in MisplacementFinder(
            transcript, listing, alignment, inputs
        ).misplacements():
            self._add_line(index, "misplaced", message)
        self.proof = self._conclude()

    def _take(self, compared: ComparedLine) -> None:
        line = compared.line
        # Where each figure is in the listing, since the scan may have joined several lines.
        origins = [
            (position, index)
            for position in compared.positions
            for index in range(len(self.listing.line(position).figures))
        ]
        for cell in compared.cells:
            if cell.status == "garbled":
                self.garbled.append(line.number)
                continue
            if cell.status == "date":
                self.dated.add(line.number)
                continue
            printed = line.text[cell.start : cell.end]
            if cell.status != "matched":
                finding = self._finding(cell.status, line.number, printed, cell)
                self.findings[compared.index_in_transcript].append((finding, cell))
            if cell.figure is not None and not compared.listed.figures[cell.figure].in_word:
                is_matched = cell.status == "matched"
                self._count_figure(*origins[cell.figure], printed, is_matched)
                if not self.spread:
                    self._weigh(compared.listed.figures[cell.figure], printed, is_matched)
                elif is_matched:
                    position, index = origins[cell.figure]
                    self._weighed_figures[position, index] = (
                        self.listing.line(position).figures[index],
                        printed,
                    )

    def _count_figure(self, position: int, index: int, printed: str, is_matched: bool) -> None:
        bit = 1 << index
        self._compared[position] |= bit
        if not is_matched:
            return
        is_new = not (self._matched[position] & bit or self._copied[position])
        if is_new and _LOOKALIKE_LETTERS.intersection(printed):
            self.by_lookalike += 1
        self._matched[position] |= bit

    def _weigh(self, figure: Figure, printed: str, is_matched: bool) -> None:
        if self._evidence.is_enough:
            return
        if is_matched:
            self._evidence.add(figure, printed)
        else:
            self._evidence.add_misprint(figure, printed)

    def _finding(self, kind: FindingKind, line: int, printed: str, cell: PairedCell) -> Finding:
        message = f"printed {printed}, computed {cell.computed or 'nothing'}"
        if kind == "unreadable":
            message += "; the printed figure cannot be read"
        elif cell.word_fault:
            message += f"; {cell.word_fault.value}"
        errata = self._unused.get((line, squeezed(printed), squeezed(cell.computed)))
        return Finding(
            kind=kind,
            line=line,
            printed=printed,
            computed=cell.computed,
            message=message,
            reason=errata.pop().reason if errata else None,
        )

    def _take_unplaced(self) -> None:
        for index in np.flatnonzero(self.alignment.positions == NOWHERE).tolist():
            line = self.transcript.line(index)
            if looks_like_results(line, self.listing.labels):
                self._add_line(index, "unplaced", "the listing has no such line")
            elif is_another_runs_line(line, self._wording):
                self._add_line(index, "unplaced", "this run does not print these words")
            else:
                self.passed_over.append(index)

    def _add_line(self, index: int, kind: FindingKind, why: str) -> None:
        line = self.transcript.line(index)
        text = " ".join(line.text.split())
        message = f"{'not placed' if kind == 'unplaced' else kind}: {text[:_LONGEST_QUOTE]}; {why}"
        finding = Finding(kind=kind, line=line.number, printed=text, computed="", message=message)
        self.findings[index].append((finding, None))

    def _stale(self) -> Iterator[Finding]:
        for line, printed, computed, _ in sorted(e for left in self._unused.values() for e in left):
            message = (
                f"the erratum for {printed} (computed {computed or 'nothing'}) no longer applies"
            )
            yield Finding(
                kind="stale", line=line, printed=printed, computed=computed, message=message
            )

    def _count(self, bits: dict[int, int]) -> int:
        singly = sum(each.bit_count() for at, each in bits.items() if not self._copied[at])
        return int(self.listing.sizes[self._copied].sum()) + singly

    def _conclude(self) -> Proof:
        found = [finding for index in sorted(self.findings) for finding, _ in self.findings[index]]
        unexplained = [each for each in found if each.reason is None] + list(self._stale())
        matched, in_listing = self._count(self._matched), int(self.listing.sizes.sum())
        allowances = self.allowances
        matched -= allowances.count(is_clock=True) + allowances.count(is_clock=False)
        self._within_rounding = allowances.count(is_clock=False) + len(allowances.added_lines)
        self._steady_share = self._weigh_steady_digits(self.spread) if self.spread else None
        verdict, summary = self._verdict(unexplained)
        self.last_places = relative_differences(unexplained)
        return Proof(
            verdict=verdict,
            summary=summary,
            matched=matched,
            in_listing=in_listing,
            coverage=self._count(self._compared) / (in_listing or 1),
            explained=tuple(each for each in found if each.reason is not None),
            unexplained=tuple(unexplained),
            last_place_difference=max(self.last_places, default=None),
            within_rounding=self._within_rounding,
            steady_share=self._steady_share if self.spread and self.spread.runs else None,
        )

    def _weigh_steady_digits(self, spread: Spread) -> float:
        """Take as evidence only the digits that no run moved, and return their share."""
        figures = dict(self._weighed_figures)
        for position in np.flatnonzero(self._copied).tolist():
            for index, figure in enumerate(self.listing.line(position).figures):
                figures[position, index] = figure, figure.text
        steady = whole = 0
        for (position, _), (figure, printed) in figures.items():
            reading = number(squeezed(figure.text))
            if reading and self._evidence.is_computed(figure):
                digits = spread.steady_digits(position, figure)
                self._evidence.add(figure, printed, digits)
                steady, whole = steady + digits, whole + reading.digits
        return steady / (whole or 1)

    def _verdict(self, unexplained: list[Finding]) -> tuple[Verdict, str]:
        kinds = [each.kind for each in unexplained]
        if kinds:
            counts = [
                counted(kinds.count(kind), noun) for kind, noun in _COUNTED.items() if kind in kinds
            ]
            summary = ", ".join(counts).replace("erratums", "errata")
            return "INCONCLUSIVE" if set(kinds) == {"unreadable"} else "FAILED", summary
        if reason := self.lack_of_evidence():
            return "INCONCLUSIVE", reason
        if self._within_rounding:
            return "PASSED WITHIN ROUNDING", "all that differs is within what rounding moves it by"
        return "PASSED", "every result in the transcript is matched or explained"

    def lack_of_evidence(self) -> str | None:
        if not (matched := self._count(self._matched)):
            return "no figure of the transcript could be aligned with the listing"
        if self.spread:
            return self._lack_of_steady_evidence()
        evidence = self._weighed(self._evidence, self._copied)
        if evidence.is_enough or matched == self.listing.sizes.sum():
            return None
        # A short listing may have less to show than the rule asks; then all of it will do.
        whole = self._weighed(Evidence(self._inputs, 0), np.ones_like(self._copied))
        if not whole.is_enough and 0 < whole.digits <= evidence.digits:
            return None
        return _too_little(evidence)

    def _lack_of_steady_evidence(self) -> str | None:
        if not self._evidence.is_enough:
            return _too_little(self._evidence) + "; only digits that stayed still count"
        if (share := self._steady_share or 0) < LEAST_STEADY_SHARE:
            return (
                f"nothing contradicts the run, but only {share:.0%} of the computed digits stayed "
                f"still, where a pass takes {LEAST_STEADY_SHARE:.0%}"
            )
        return None

    def _weighed(self, evidence: Evidence, lines: NDArray[np.bool_]) -> Evidence:
        for position in np.flatnonzero(lines):
            if evidence.is_enough:
                break
            for figure in self.listing.line(int(position)).figures:
                evidence.add(figure, figure.text)
        return evidence


def _too_little(evidence: Evidence) -> str:
    return (
        f"too little evidence: {counted(evidence.digits, 'digit')} in "
        f"{counted(evidence.figures, 'computed figure')}, where a pass takes "
        f"{LEAST_DIGITS} in {LEAST_FIGURES} or more"
    )
