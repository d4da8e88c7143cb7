"""The deck that TREND reads and the newer decks follow: options in 16I5, a FORMAT, the data."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from deckrun.diagnostics import Place
from deckrun.fortran_io.control import Format
from deckrun.fortran_io.layout import CardEntry, CardLayout, Entries, Field, Values, integers_of
from deckrun.fortran_io.read import Reader

FLAG = range(2)
CLOSING_CARD = "    0"
MORE = "MORE"
PERIODS = Field("periods", "N", "number of values; 0 ends the job")
OBSERVATION = Field("observation", "X", "observation")
FIRST_PERIOD = Field("origin", "ORIGIN", "number or year of the first period; 0 is 1")


def option_card(*fields: Field) -> CardLayout:
    return CardLayout("option card", "(16I5)", PERIODS, *fields)


def more_card(*fields: Field) -> CardLayout:
    """Declare an optional card after the option card.

    An older deck may use any column that its option card leaves free, for a remark or a sequence
    number, so new fields cannot go there.
    """
    return CardLayout(f"{MORE} card", "(5X,13I5)", *fields)


class Cards(NamedTuple):
    options: Entries
    more: Mapping[str, CardEntry]  # empty if there is no such card
    format: Format
    data: Values

    @property
    def integers(self) -> dict[str, int]:
        return integers_of(self.options) | integers_of(self.more)

    @property
    def place(self) -> Place:
        """Give the place that messages about the whole case point to."""
        return self.options["periods"].card.place()


def period_numbers(origin: int, count: int) -> range:
    """Number the periods as FIRST_PERIOD sets them."""
    return range(origin or 1, (origin or 1) + count)


def read_cases(
    reader: Reader,
    layout: CardLayout,
    check: Callable[[Entries, Mapping[str, CardEntry]], Field | None],
    more_layout: CardLayout | None = None,
    ends_below_zero: bool = False,
) -> Iterator[Cards]:
    """Yield each case. `check` sees its options first, and may say its data are no series."""
    while reader.hopper.has_more():
        options = reader.card(layout, may_be_blank=True)
        periods = int(options.number("periods"))
        if periods <= 0:
            _check_closing_card(reader, options, ends_below_zero)
            return
        more = _more(reader, more_layout) if more_layout else {}
        datum = check(options, more) or OBSERVATION
        format = reader.format_card()
        data = reader.series(format, periods, datum)
        if data.numbers[-1] == 0:
            _check_last_card(reader, data)
        yield Cards(options, more, format, data)


def _more(reader: Reader, layout: CardLayout) -> Mapping[str, CardEntry]:
    if not any(card.text[:5].strip().upper() == MORE for card in reader.hopper.peek(1)):
        return {}
    entries = reader.card(layout)
    for entry in entries.values():
        assert entry.field.usual
        entry.require_between(entry.field.usual[0], entry.field.usual[-1])
    return entries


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
