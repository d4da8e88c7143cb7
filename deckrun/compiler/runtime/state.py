"""What the parts of the run-time library share during one run."""

from collections.abc import Callable

from deckrun.compiler.protocol import Executable, Member, Transfer
from deckrun.compiler.runtime.faults import place_of
from deckrun.compiler.runtime.fix_ups import FaultLog
from deckrun.compiler.runtime.memory import Memory
from deckrun.compiler.runtime.units import Units
from deckrun.compiler.types import Type
from deckrun.diagnostics import Messages
from deckrun.fortran_io.control import Format


class State:
    def __init__(
        self,
        executable: Executable,
        memory: Memory,
        units: Units,
        messages: Messages,
        check_interrupt: Callable[[], None],
    ) -> None:
        """Take `check_interrupt`, which long work calls, and which raises if it is to stop."""
        self.memory, self.machine, self.units = memory, memory.machine, units
        self.messages, self.check_interrupt = messages, check_interrupt
        self.sites, self.tests_for_end = executable.sites, executable.tests_for_end
        self.site = 0  # of the statement being served
        self.prepared = (0, 0)
        self.has_other_clock = self.has_read_clock = False
        rules = self.machine.fix_ups
        self.faults = FaultLog(rules, messages, lambda: self.sites[self.site]) if rules else None
        self.described: list[int] = []  # the addresses and extents of a NAMELIST's dummies
        self.inputs: set[float] = set()
        # On input, a FORMAT's text fields take the card's characters in place of their own.
        self.formats_read = {
            site.transfer.format
            for site in self.sites.all
            if site.transfer and site.transfer.is_read
        }
        self.texts_read: dict[Format, dict[int, str]] = {}

    def note_input(self, type: Type, data: bytes) -> None:
        """Record a datum, since a figure that the job only echoes is no evidence in a proof."""
        if type.kind == "real":
            number = self.machine.decode(type, self.machine.to_bits(data))
            if -1e308 < number < 1e308:
                self.inputs.add(float(number))

    def members_of(self, transfer: Transfer) -> list[Member]:
        """Return a NAMELIST's members, with what the code has just said of its dummies."""
        numbers, self.described = iter(self.described), []
        return [
            member._replace(address=next(numbers), shape=tuple(next(numbers) for _ in member.shape))
            if member.is_dummy
            else member
            for member in transfer.members
        ]

    def note(self, message: str) -> None:
        """Add a note, for the first place that gives it."""
        if not self.messages.has(message):
            site = self.sites[self.site]
            self.messages.note(f"in {site.routine}, {message}", message, place_of(site))

    def warn(self, message: str) -> None:
        site = self.sites[self.site]
        if not self.messages.has(key := (site.card, message)):
            self.messages.warn(key, f"in {site.routine}, {message}", place_of(site))
