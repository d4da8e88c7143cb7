"""Figures that differ only in their last places, as they do on a machine with other arithmetic."""

from collections.abc import Iterable

from deckrun.proofreading.judge.outcome import Finding
from deckrun.proofreading.read.tokens import number, squeezed

_SAME_FIRST_DIGITS = 1e-3  # as a relative difference: three digits are in common


def relative_differences(findings: Iterable[Finding]) -> list[float]:
    """Measure the findings that agree in their first digits, or are a unit apart."""
    found = []
    for each in findings:
        ours, theirs = number(squeezed(each.printed)), number(squeezed(each.computed))
        if each.kind == "figure" and ours and theirs and ours.value != theirs.value:
            relative = abs(ours.value - theirs.value) / max(abs(ours.value), abs(theirs.value))
            is_rounding = "." in each.computed and ours.digits > 1 and ours.agrees(theirs.value, 1)
            if is_rounding or ("." in each.computed and relative < _SAME_FIRST_DIGITS):
                found.append(relative)
    return found
