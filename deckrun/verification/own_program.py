"""What a proof can excuse when it has the job's own source: the system, the clock and rounding.

Each is tried only if differences remain, so a printout that passes as it stands costs one run.
"""

from collections.abc import Callable
from typing import NamedTuple

from deckrun.cards.source import Source
from deckrun.jobs.settings import Settings, Variation
from deckrun.kit.contract import Progress
from deckrun.proofreading.align.candidates import NOWHERE
from deckrun.proofreading.judge.verdict import Comparison
from deckrun.proofreading.movement.allowance import allow
from deckrun.proofreading.movement.spread import Spread
from deckrun.proofreading.read.listing import Listing
from deckrun.proofreading.read.surroundings import Surroundings
from deckrun.verification.runs import KeptRun, run_and_keep

# A figure whose noise is near a unit of its last place is moved by only some runs. So more are made
# while they go on explaining differences.
RUNS_AT_ONCE, MOST_RUNS = 8, 64

# A disturbed run may converge slowly, or never. Each has the whole time limit, so that the result
# does not rest on the computer's speed. Once one has reached it, the user is warned, and the rest
# may take only this much longer than the true run, or a proof could last for hours.
_SLOWER, _SPARE_SECONDS = 20, 10.0
_OUT_OF_TIME = "a varied run was out of time"


class OwnProgram(NamedTuple):
    source: Source
    settings: Settings
    run: KeptRun
    seconds: float  # that the run took
    keeps_minus: bool
    compare: Callable[..., Comparison]  # given a transcript, and perhaps a movement

    def excuse(
        self, comparison: Comparison, within_rounding: bool, progress: Progress
    ) -> Comparison:
        if not comparison.proof.unexplained:
            return comparison
        plain = comparison = self._without_system(comparison)
        spread = Spread(plain.listing)
        has_read_clock = any(job.has_read_clock for job in self.run.summary.compiled)
        if comparison.proof.unexplained and has_read_clock:
            if other := self._listing_of(self._variation._replace(has_other_clock=True)):
                spread.add_other_clock(other)
            comparison = self._allowing(plain, spread)
        for first in range(0, MOST_RUNS if within_rounding else 0, RUNS_AT_ONCE):
            if not (before := len(comparison.proof.unexplained)):
                break
            for seed in range(first + 1, first + RUNS_AT_ONCE + 1):
                progress(seed - 1, first + RUNS_AT_ONCE)
                if other := self._listing_of(self._variation._replace(seed=seed)):
                    spread.add_disturbed(other)
            comparison = self._allowing(plain, spread)
            if first and len(comparison.proof.unexplained) >= before:
                break
        return comparison

    @property
    def _variation(self) -> Variation:
        return self.settings.fortran.variation

    def _without_system(self, comparison: Comparison) -> Comparison:
        listing, transcript = comparison.listing, comparison.transcript
        cards = [card.statement for job in self.run.summary.compiled for card in job.source]
        surroundings = Surroundings(cards, " ".join(shape.line.text for shape in listing.shapes))
        parts = surroundings.system_lines(transcript, _lines_of_the_job(comparison))
        return self.compare(transcript.edited({}, parts)) if parts else comparison

    def _listing_of(self, variation: Variation) -> Listing | None:
        """Run the job again. Return None if the variation has made it fail."""
        settings = self.settings.varied(variation)
        fortran = settings.fortran._replace(seconds=self._time_limit())
        run = run_and_keep(self.source, settings._replace(fortran=fortran))
        if _is_out_of_time(run) and not _is_out_of_time(self.run):
            self.run.messages.warn(
                _OUT_OF_TIME,
                "a further run of the job reached the time limit and was not used, so a faster "
                "computer may excuse more; --time-limit raises it",
            )
            return None
        if run.messages.failed and not self.run.messages.failed:
            return None
        return run.take_listing(self.keeps_minus)

    def _time_limit(self) -> float:
        seconds = self.settings.fortran.seconds
        if self.run.messages.has(_OUT_OF_TIME):
            return min(seconds, _SLOWER * self.seconds + _SPARE_SECONDS)
        return seconds

    def _allowing(self, plain: Comparison, spread: Spread) -> Comparison:
        transcript, allowances = allow(
            plain.transcript, plain.alignment.positions, spread, plain.slack
        )
        return self.compare(transcript, movement=(spread, allowances))


def _is_out_of_time(run: KeptRun) -> bool:
    return any(job.is_out_of_time for job in run.summary.compiled)


def _lines_of_the_job(comparison: Comparison) -> set[int]:
    """Return the lines that are surely the job's: they have no word that their place lacks."""
    positions, exact = comparison.alignment
    found = set()
    for index, position in enumerate(positions.tolist()):
        if exact[index]:
            found.add(index)
        elif position != NOWHERE:
            line, listed = comparison.transcript.line(index), comparison.listing.line(position)
            if set(line.spellings) <= listed.spellings and "." in line.text and "." in listed.text:
                found.add(index)
    return found
