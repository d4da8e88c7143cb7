"""Choose the routines that are worth optimising, from samples of where the job spends its time.

Most of a job is over in less time than LLVM's optimiser would take. So all starts without it, and a
routine is optimised once it has used a share of what that will cost. Later calls then reach the new
code. A routine that stays in one call cannot gain so, and for that the job is started again.
"""

from collections import defaultdict
from collections.abc import Sequence

from deckrun.compiler.protocol import Executable
from deckrun.compiler.runtime.engine import ObjectFile, compile_code

# The time that a routine must use first: about a tenth of what optimising it costs.
_SECONDS, _SECONDS_A_STATEMENT = 0.01, 0.0004
_NEARLY = 0.2  # a routine that has used this share of it goes with another, which is cheaper


class Tiers:
    """A job's native code, which grows as routines are optimised, and serves every run of it."""

    def __init__(self, executable: Executable) -> None:
        self._executable = executable
        self.files = [compile_code(executable.code)]
        self._seconds: dict[int, float] = defaultdict(float)
        self._tried: set[int] = set()

    def note(self, routine: int, seconds: float) -> None:
        self._seconds[routine] += seconds

    def is_optimised(self, routine: int) -> bool:
        return any(routine in file.routines for file in self.files)

    def is_due(self, routine: int, share: float = 1) -> bool:
        threshold = _SECONDS + _SECONDS_A_STATEMENT * self._executable.routine_sizes[routine]
        return routine not in self._tried and self._seconds[routine] >= share * threshold

    def optimise_due(self) -> ObjectFile | None:
        return self.optimise([each for each in sorted(self._seconds) if self.is_due(each, _NEARLY)])

    def optimise(self, routines: Sequence[int]) -> ObjectFile | None:
        self._tried.update(routines)
        if not (code := self._executable.optimised(routines)):
            return None
        self.files.append(compile_code(code, routines))
        return self.files[-1]
