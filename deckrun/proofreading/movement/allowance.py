"""Find the figures of a transcript that differ from the listing by no more than they may.

A line whose figures are all noise cannot be placed by its figures. So the lines are taken in order,
and each is tried against the next few of the listing, and where the first comparison put it. A
figure that is within its allowance is then given the listing's text. The edited transcript is
compared afresh, so every other rule of a proof still holds.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from deckrun.proofreading.align.candidates import NOWHERE
from deckrun.proofreading.movement.spread import FACTOR, Spread, figures_of, key_of, spellings_of
from deckrun.proofreading.read.lines import Integers
from deckrun.proofreading.read.tokens import Figure, ListingLine, listing_line, number, squeezed
from deckrun.proofreading.read.transcript import Transcript

_LINES_AHEAD = 60  # a page, which a printout may lack
_NEAR = 3  # lines from where a run added some


class Allowed(NamedTuple):
    """A figure of the transcript that differs, and may."""

    printed: Figure
    computed: Figure
    is_clock: bool


class Allowances(NamedTuple):
    """Each is by line number."""

    figures: dict[int, list[Allowed]]
    added_lines: set[int]  # that the listing lacks, and varied runs had the like of
    original_texts: dict[int, str]

    def count(self, is_clock: bool) -> int:
        return sum(each.is_clock == is_clock for line in self.figures.values() for each in line)


class _Fit(NamedTuple):
    misfits: int
    position: int
    allowed: list[Allowed]


def allow(
    transcript: Transcript, positions: Integers, spread: Spread, slack: int
) -> tuple[Transcript, Allowances]:
    """Return the transcript with what is allowed edited out, and what that was."""
    found, texts = Allowances({}, set(), {}), {}
    following, added = 0, 0
    for index, placed_at in enumerate(positions.tolist()):
        if (
            following < len(spread.listing)
            and transcript.keys[index] == spread.listing.keys[following]
        ):
            following, added = following + 1, 0
            continue
        line, line_number = listing_line(transcript.text(index)), int(transcript.numbers[index])
        fit = _best_fit(line, following, placed_at, spread, slack)
        is_in_step = fit and not fit.misfits and fit.position == following
        if not is_in_step and _is_added(line, following, added + 1, spread):
            found.added_lines.add(line_number)
            texts[index], added = "", added + 1
        elif fit:
            following, added = fit.position + 1, 0
            if fit.allowed:
                found.figures[line_number], found.original_texts[line_number] = (
                    fit.allowed,
                    line.text,
                )
                texts[index] = _edited(line.text, fit.allowed)
    return transcript.edited(texts, {}), found


def _best_fit(
    line: ListingLine, following: int, placed_at: int, spread: Spread, slack: int
) -> _Fit | None:
    """Return the nearest line that fits, or else the expected one if most of it does."""
    likeliest = [
        each for each in (following, placed_at) if each != NOWHERE and each < len(spread.listing)
    ]
    ahead = range(following, min(following + _LINES_AHEAD, len(spread.listing)))
    for position in (*ahead[:_NEAR], *likeliest, *ahead[_NEAR:]):
        if (fit := _fit(line, position, spread, slack)) and not fit.misfits:
            return fit
    fits = [fit for position in likeliest if (fit := _fit(line, position, spread, slack))]
    best = min(fits, key=lambda fit: fit.misfits, default=None)
    return best if best and 2 * best.misfits <= len(figures_of(line)) + 1 else None


def _fit(line: ListingLine, position: int, spread: Spread, slack: int) -> _Fit | None:
    """Compare figure by figure. The transcript's line may have been cut short."""
    listed = spread.listing.line(position)
    ours, theirs, words = figures_of(line), figures_of(listed), spellings_of(line.words)
    if len(ours) > len(theirs) or words != spellings_of(listed.words)[: len(words)]:
        return None
    if not ours and theirs:
        return None
    misfits, allowed = 0, []
    for printed, computed in zip(ours, theirs, strict=False):
        reading, allowance = number(squeezed(printed.text)), spread.allowance(position, computed)
        excess = abs(printed.value - computed.value) - (reading.tolerance(slack) if reading else 0)
        if excess > allowance:
            misfits += 1
        elif excess > 0:
            allowed.append(Allowed(printed, computed, is_clock=math.isinf(allowance)))
    return _Fit(misfits, position, allowed)


def _is_added(line: ListingLine, position: int, count: int, spread: Spread) -> bool:
    """Tell whether runs added so many lines there, and such lines, by the rule for a figure."""
    runs = [
        lines
        for at in range(position - _NEAR, position + _NEAR + 1)
        for lines in spread.added.get(at, ())
    ]
    if count > FACTOR * max(map(len, runs), default=0):
        return False
    alike = list(_alike(line, [each for lines in runs for each in lines]))
    if not alike:
        return False
    before = [spread.listing.line(at) for at in range(max(position - _NEAR, 0), position)]
    samples = [*alike, *_alike(line, before)]
    for figure, *others in zip(figures_of(line), *samples, strict=True):
        least, most = min(each.value for each in others), max(each.value for each in others)
        reach = (FACTOR - 1) * (most - least)
        if not least - reach <= figure.value <= most + reach:
            return False
    return True


def _alike(line: ListingLine, others: Sequence[ListingLine]) -> Iterator[list[Figure]]:
    return (figures_of(each) for each in others if key_of(each) == key_of(line))


def _edited(text: str, allowed: Sequence[Allowed]) -> str:
    for printed, computed, _ in reversed(allowed):
        before = text[: printed.start]
        gap = " " if before[-1:].isalnum() or before.endswith(".") else ""
        text = before + gap + computed.text + text[printed.end :]
    return text
