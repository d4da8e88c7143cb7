"""The deck that TREND reads and the newer decks follow: options in 16I5, a FORMAT, the data."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from deckrun.diagnostics import Place
from deckrun.fortran.control import Format
from deckrun.fortran.layout import Entries, Entry, Field, Layout
from deckrun.fortran.read import Reader

FLAG = range(2)
PERIODS = Field("periods", "N", "number of values; 0 ends the job")
OBSERVATION = Field("observation", "X", "observation")
FIRST_PERIOD = Field("origin", "ORIGIN", "number or year of the first period; 0 is 1")


def option_card(*fields: Field) -> Layout:
    return Layout("option card", "(16I5)", PERIODS, *fields)


class Cards(NamedTuple):
    options: Entries
    format: Format
    data: list[Entry]

    @property
    def place(self) -> Place:
        """Where messages about the whole case point."""
        return self.options["periods"].card.place()


def period_numbers(origin: int, count: int) -> range:
    """As FIRST_PERIOD sets them."""
    return range(origin or 1, (origin or 1) + count)


def read_cases(
    reader: Reader,
    layout: Layout,
    check: Callable[[Entries], Field | None],
) -> Iterator[Cards]:
    """`check` sees each option card first, and may say that the data are no observations."""
    while reader.hopper.has_more():
        options = reader.card(layout, may_be_blank=True)
        periods = options["periods"]
        if periods.value == 0:
            return
        periods.require_at_least(0)
        datum = check(options) or OBSERVATION
        format = reader.format_card()
        yield Cards(options, format, reader.series(format, int(periods.value), datum))
