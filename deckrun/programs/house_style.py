"""The deck that TREND reads and the newer decks follow: options in 16I5, a FORMAT, the data."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from deckrun.fortran.control import Format
from deckrun.fortran.layout import Entries, Entry, Field, Layout
from deckrun.fortran.read import Reader

FLAG = range(2)
PERIODS = Field("periods", "N", "number of values; 0 ends the job")
OBSERVATION = Field("observation", "X", "observation")


def option_card(*fields: Field) -> Layout:
    return Layout("option card", "(16I5)", PERIODS, *fields)


class Cards(NamedTuple):
    options: Entries
    format: Format
    data: list[Entry]


def read_cases(
    reader: Reader,
    layout: Layout,
    check: Callable[[Entries], None],
    datum: Field = OBSERVATION,
) -> Iterator[Cards]:
    """`check` sees each option card before the data are read."""
    while reader.hopper.has_more():
        options = reader.card(layout, may_be_blank=True)
        periods = options["periods"]
        if periods.value == 0:
            return
        periods.require_at_least(0)
        check(options)
        format = reader.format_card(int(periods.value))
        yield Cards(options, format, reader.series(format, int(periods.value), datum))
