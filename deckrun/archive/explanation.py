"""Whether a deck explains a printout: what differs must be scattered, as damage is.

A wrong card shows itself otherwise, in whole rows, down a column, or in rows that have no place.
"""

from collections import Counter

from deckrun.kit.drafting import reading_of
from deckrun.proof.judge.evidence import has_lost_only_marks
from deckrun.proof.judge.verdict import Trial

MOST_DAMAGE = 0.05  # of the figures compared
LONGEST_RUN = 3  # of lines that differ in the same column


def objection(trial: Trial) -> str | None:
    """Why the differences cannot be put down to damage, or None if they can."""
    open_findings = [
        (index, finding, cell)
        for index, some in trial.findings.items()
        for finding, cell in some
        if finding.reason is None
    ]
    if any(cell is None for _, _, cell in open_findings):
        return "some rows of the printout are not the deck's"
    if reason := trial.lack_of_evidence():
        return reason
    differences = [
        (index, cell.figure)
        for index, finding, cell in open_findings
        if cell and not has_lost_only_marks(finding.printed, finding.computed)
    ]
    if len(differences) > max(MOST_DAMAGE * trial.proof.matched, 1):
        return f"over {MOST_DAMAGE:.0%} of the figures differ"
    slight = sum(_is_slight(finding.printed, finding.computed) for _, finding, _ in open_findings)
    if slight > 1 and 4 * slight >= len(differences):
        return (
            f"{slight} figures differ only slightly in their last place, so a datum may have more "
            "digits than are printed, or the arithmetic may differ"
        )
    for index, count in Counter(index for index, _ in differences).items():
        if count > 2 and 2 * count > len(trial.examined[index].cells):
            return f"most of line {trial.transcript.numbers[index]} differs"
    places = set(differences)
    for index, figure in sorted(each for each in places if each[1] is not None):
        if all((index + step, figure) in places for step in range(LONGEST_RUN + 1)):
            return f"one column differs in every line from line {trial.transcript.numbers[index]}"
    return None


def _is_slight(printed: str, computed: str) -> bool:
    ours, theirs = reading_of(printed), reading_of(computed)
    return bool(ours and theirs and ours.digits > 3 and ours.agrees(theirs.value, 3))
