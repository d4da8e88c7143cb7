"""Whether a deck explains a printout: what differs must be scattered, as damage is.

A wrong card shows itself otherwise: in whole rows, down a column, or in rows that have no place.
So does another version of the program, in the same statistic or the same column throughout.
"""

import re
from collections import Counter, defaultdict
from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from deckrun.kit.drafting import reading_of
from deckrun.proofreading.align.candidates import NOWHERE
from deckrun.proofreading.judge.evidence import has_lost_only_marks
from deckrun.proofreading.judge.outcome import Finding
from deckrun.proofreading.judge.verdict import Comparison
from deckrun.proofreading.read.listing import Role

MOST_DAMAGE = 0.05  # of the figures compared
LONGEST_RUN = 3  # of lines that differ in the same column

ANOTHER_VERSION = "so another version of the program may have printed it"
_SPACING_SAMPLE = 2000  # lines, which is the first few cases


class Difference(NamedTuple):
    line: int  # in the transcript
    figure: int | None  # in the listing's line
    finding: Finding

    @property
    def is_a_lost_mark(self) -> bool:
        """Tell whether it lacks only a point or a minus, which a scan loses first."""
        return has_lost_only_marks(self.finding.printed, self.finding.computed)


def objection(comparison: Comparison) -> str | None:
    """Say why the differences cannot be put down to damage, or return None if they can."""
    found = [(k, each, cell) for k, some in comparison.findings.items() for each, cell in some]
    found = [each for each in found if each[1].reason is None]
    if any(cell is None for _, _, cell in found):
        return "some rows of the printout are not the deck's"
    differences = [Difference(k, cell.figure, each) for k, each, cell in found if cell]
    tests = (_too_many, _slight, _in_a_line, _in_a_column, _reversed, _in_a_statistic)
    reasons = (test(comparison, differences) for test in tests)
    return (
        next(filter(None, reasons), None) or comparison.lack_of_evidence() or _respaced(comparison)
    )


def _too_many(comparison: Comparison, differences: list[Difference]) -> str | None:
    count = sum(not each.is_a_lost_mark for each in differences)
    if count <= max(MOST_DAMAGE * comparison.proof.matched, 1):
        return None
    first = min(each.finding.line for each in differences)
    return f"over {MOST_DAMAGE:.0%} of the figures differ, from line {first} on"


def _slight(comparison: Comparison, differences: list[Difference]) -> str | None:
    def is_slight(finding: Finding) -> bool:
        ours, theirs = reading_of(finding.printed), reading_of(finding.computed)
        return bool(ours and theirs and ours.digits > 3 and ours.agrees(theirs.value, 3))

    slight = sum(is_slight(each.finding) for each in differences)
    if slight < 2 or 4 * slight < sum(not each.is_a_lost_mark for each in differences):
        return None
    return (
        f"{slight} figures differ only slightly in their last place, so a datum may have more "
        "digits than are printed, or the arithmetic may differ"
    )


def _in_a_line(comparison: Comparison, differences: list[Difference]) -> str | None:
    for line, count in Counter(d.line for d in differences if not d.is_a_lost_mark).items():
        if count > 2 and 2 * count > len(comparison.compared[line].cells):
            return f"most of line {comparison.transcript.numbers[line]} differs"
    return None


def _in_a_column(comparison: Comparison, differences: list[Difference]) -> str | None:
    places = {
        (d.line, d.figure) for d in differences if d.figure is not None and not d.is_a_lost_mark
    }
    for line, figure in sorted(places):
        if all((line + step, figure) in places for step in range(LONGEST_RUN + 1)):
            return (
                f"one column differs in every line from line {comparison.transcript.numbers[line]}"
            )
    return None


def _reversed(comparison: Comparison, differences: list[Difference]) -> str | None:
    """Object to a column that has gained minus signs, which a scan seldom adds."""
    positions, listing = comparison.alignment.positions, comparison.listing
    placed = positions[positions != NOWHERE]
    rows = Counter(listing.sections[placed[listing.roles[placed] == Role.ROW]].tolist())
    gained: dict[tuple[int, int | None], list[bool]] = defaultdict(list)
    for line, figure, finding in differences:
        ours, theirs = reading_of(finding.printed), reading_of(finding.computed)
        if ours and theirs and ours.agrees(-theirs.value, comparison.slack):
            gained[int(listing.sections[positions[line]]), figure].append(ours.value < 0)
    for (section, _), signs in gained.items():
        if sum(signs) > 1 and 2 * len(signs) > rows[section] > 0:
            return f"most of a column has the other sign, {ANOTHER_VERSION}"
    return None


def _in_a_statistic(comparison: Comparison, differences: list[Difference]) -> str | None:
    """Object to a labelled figure that is mostly wrong, or has few digits right."""
    positions, listing = comparison.alignment.positions, comparison.listing
    placed = positions[positions != NOWHERE]
    statements = placed[listing.roles[placed] == Role.STATEMENT].tolist()
    printings = Counter(label for at in statements for label in _labels(listing.text(at)))
    wrong: Counter[str] = Counter()
    for each in differences:
        other = comparison.compared[each.line].listed
        if each.figure is None or each.is_a_lost_mark or each.finding.kind != "figure":
            continue
        before = other.text[: other.figures[each.figure].start]
        if not before.rstrip().endswith("=") or not (labels := _labels(before)):
            continue
        label = labels[-1]
        wrong[label] += 1
        if wrong[label] > 1 and 2 * wrong[label] > printings[label]:
            return f"{label} differs in most of its printings, {ANOTHER_VERSION}"
        if _is_another_number(each.finding):
            return f"{label} is another number altogether, {ANOTHER_VERSION}"
    return None


def _labels(text: str) -> list[str]:
    return re.findall(r"((?:[A-Z]+ )*[A-Z]{2,}) ?=", text)


def _is_another_number(finding: Finding) -> bool:
    ours, theirs = (re.sub("[^0-9]", "", each) for each in (finding.printed, finding.computed))
    return min(len(ours), len(theirs)) > 3 and SequenceMatcher(None, ours, theirs).ratio() < 0.5


def _respaced(comparison: Comparison) -> str | None:
    """Object to a row of another pitch, and so another FORMAT, where spacing is kept."""
    positions, exact = comparison.alignment
    lines = np.flatnonzero(exact)[:_SPACING_SAMPLE].tolist()
    pairs = [
        (k, comparison.transcript.text(k), comparison.listing.text(positions[k])) for k in lines
    ]
    respaced = [each for each in pairs if each[1].strip() != each[2].strip()]
    if 2 * len(respaced) > sum("  " in theirs.strip() for _, _, theirs in pairs):
        return None
    for line, *texts in respaced:
        ours, theirs = map(_pitch, texts)
        if ours and theirs and ours != theirs:
            return (
                f"the figures of line {comparison.transcript.numbers[line]} are {ours} columns "
                f"wide, and the deck prints them {theirs} wide; if its FORMAT is misread, "
                "give --data-format"
            )
    return None


def _pitch(text: str) -> int | None:
    points = [each.start() for each in re.finditer(r"\.", text)]
    steps = {then - one for one, then in pairwise(points)}
    return steps.pop() if len(steps) == 1 and len(points) > 2 else None
