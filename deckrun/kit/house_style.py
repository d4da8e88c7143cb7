"""The deck that TREND reads and the newer decks follow: options in 16I5, a FORMAT, the data."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from deckrun.diagnostics import Place
from deckrun.fortran.control import Format
from deckrun.fortran.layout import Entries, Field, Layout, Values
from deckrun.fortran.read import Reader

FLAG = range(2)
CLOSING_CARD = "    0"
PERIODS = Field("periods", "N", "number of values; 0 ends the job")
OBSERVATION = Field("observation", "X", "observation")
FIRST_PERIOD = Field("origin", "ORIGIN", "number or year of the first period; 0 is 1")


def option_card(*fields: Field) -> Layout:
    return Layout("option card", "(16I5)", PERIODS, *fields)


class Cards(NamedTuple):
    options: Entries
    format: Format
    data: Values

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
    ends_below_zero: bool = False,
) -> Iterator[Cards]:
    """`check` sees each option card first, and may say that the data are no observations."""
    while reader.hopper.has_more():
        options = reader.card(layout, may_be_blank=True)
        periods = int(options.number("periods"))
        if periods <= 0:
            _check_closing_card(reader, options, ends_below_zero)
            return
        datum = check(options) or OBSERVATION
        format = reader.format_card()
        data = reader.series(format, periods, datum)
        if data.numbers[-1] == 0:
            _check_last_card(reader, data)
        yield Cards(options, format, data)


def _check_closing_card(reader: Reader, options: Entries, ends_below_zero: bool) -> None:
    periods = options["periods"]
    card = periods.card
    if periods.value < 0 and ends_below_zero:
        message = periods.stated("that ends the job, as it did in the original")
        reader.messages.warn("closing card", message, periods.place)
        return
    periods.require_at_least(0)
    if card.statement and not card.text[:5].strip():
        message = (
            "N is blank, so this card ends the job; if it is a data card, there is one too many"
        )
        reader.messages.warn("closing card", message, card.underlined)


def _check_last_card(reader: Reader, data: Values) -> None:
    last = data[-1]
    # Under F5.0 a true zero looks the same, but then the closing card is still to come.
    if last.card.statement == CLOSING_CARD and not (last.slot.end == 5 and reader.hopper.peek(1)):
        message = (
            f"{last.name} reads 0 from what looks like the N = 0 card that ends the job; "
            "a data card may be lost, or N too large"
        )
        reader.messages.warn("closing card read", message, last.card.underlined)
