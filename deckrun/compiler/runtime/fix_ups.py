"""Count and report the faults that a job goes on from, as IBM's libraries did."""

from collections import Counter
from collections.abc import Callable

from deckrun.compiler.machines.machine import FixUps
from deckrun.compiler.protocol import Fault, Site
from deckrun.compiler.runtime.faults import RunError, place_of, where
from deckrun.diagnostics import Messages, Place

# Each fault, and what is done about it.
_WORDS = {
    Fault.OVERFLOW: ("overflow", "takes the largest number"),
    Fault.UNDERFLOW: ("underflow", "takes 0"),
    Fault.DIVISION_BY_ZERO: ("division by zero", "goes on with a wrong quotient"),
    Fault.LONG_LINE: ("a line is too long for the printer", "goes on in a new line"),
    Fault.BAD_CHARACTER: ("a field holds a bad character", "reads that as 0"),
    Fault.POWER_OF_ZERO: ("zero is raised to a power of 0 or less", "takes 0"),
    Fault.NEGATIVE_ROOT: ("the square root of a negative number", "takes the root of its size"),
    Fault.LARGE_EXPONENTIAL: ("an exponential is too large", "takes the largest number"),
    Fault.BAD_LOGARITHM: ("the logarithm of zero or less", "takes that of its size"),
    Fault.LARGE_ANGLE: ("an angle is too large", "takes a standard value"),
    Fault.NO_ANGLE: ("the angle of the point 0, 0", "takes 0"),
    Fault.BAD_SINE: ("the angle whose sine or cosine is above 1", "takes 0"),
}
_NO_LIMIT = 256  # as ERRSET's count, or any above it
_FAULT, _NO_FAULT = 1, 2  # as OVERFL and DVCHK give them


class FaultLog:
    def __init__(self, rules: FixUps, messages: Messages, site: Callable[[], Site]) -> None:
        self._rules, self._messages, self._site = rules, messages, site
        self._counts: Counter[int] = Counter()
        self._limits: dict[int, int | None] = {Fault.UNDERFLOW: None}
        self._silenced: set[int] = set()
        self._overflow = self._divide_check = _NO_FAULT

    def report(
        self, fault: Fault, variant: int = 0, detail: str = "", place: Place | None = None
    ) -> None:
        """Warn of a fault, and raise RunError if it is one too many."""
        number, (problem, remedy) = fault + variant, _WORDS[fault]
        problem = detail or problem
        self._set_indicators(fault)
        self._counts[number] += 1
        limit = self._limits.get(number, self._rules.most_faults)
        if limit and self._counts[number] >= limit:
            raise RunError(f"{problem}; the library ends a job at fault {limit} of a kind", place)
        site = self._site()
        key = number, site.card
        message = (
            ""
            if self._messages.has(key)
            else f"at {where(site)}: {problem}; like the machine, the job {remedy}"
        )
        if number in self._silenced:
            self._messages.note(message, key, place or place_of(site))
        else:
            self._messages.warn(key, message, place or place_of(site))

    def set_options(self, numbers: range, most: int, messages: int) -> None:
        """Obey ERRSET. A count of 0 leaves things as they are, and fewer messages silence them."""
        for number in numbers:
            if most > 0:
                self._limits[number] = most if most < _NO_LIMIT else None
            if messages < 0:
                self._silenced.add(number)
            elif messages:
                self._silenced.discard(number)

    def test_overflow(self) -> int:
        indicator, self._overflow = self._overflow, _NO_FAULT
        return indicator

    def test_divide_check(self) -> int:
        indicator, self._divide_check = self._divide_check, _NO_FAULT
        return indicator

    def _set_indicators(self, fault: Fault) -> None:
        if fault is Fault.OVERFLOW:
            self._overflow = _FAULT
        elif fault is Fault.DIVISION_BY_ZERO:
            self._divide_check = _FAULT
        elif fault is Fault.UNDERFLOW and self._rules.underflow_indicator != _NO_FAULT:
            self._overflow = self._rules.underflow_indicator
