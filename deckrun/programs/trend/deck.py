"""TREND's cards."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from deckrun.cards.card import Card
from deckrun.diagnostics import Place
from deckrun.fortran_io.control import Format, Slot
from deckrun.fortran_io.layout import Entries, Field, show
from deckrun.fortran_io.read import Reader
from deckrun.fortran_io.styles.cdc import CDC
from deckrun.kit.contract import Job
from deckrun.kit.house_style import FLAG, Cards, option_card, read_cases
from deckrun.programs.trend.options import Options

_DROP = "values left out: the first ones if negative, the last if positive"
OPTION_CARD = option_card(
    Field("origin", "ORIGIN", "time of the first value"),
    Field("averages", "OP(1)", "1 prints the moving averages", FLAG),
    Field("smoothing", "OP(2)", "1, 2 or 3 fits the 3, 5 or 7-period average", range(4)),
    Field("forecast", "OP(3)", "periods to forecast", range(100_000)),
    Field("linear", "OP(4)", "1 fits the straight line", FLAG),
    Field("quadratic", "OP(5)", "1 fits the quadratic", FLAG),
    Field("exponential", "OP(6)", "1 fits the exponential", FLAG),
    Field("modified_exponential", "OP(7)", "1 fits the modified exponential", FLAG),
    Field("modified_exponential_drop", "ND1", f"modified exponential {_DROP}"),
    Field("gompertz", "OP(8)", "1 fits the Gompertz curve", FLAG),
    Field("gompertz_drop", "ND2", f"Gompertz {_DROP}"),
    Field("logistic", "OP(9)", "1 fits the logistic", FLAG),
    Field("logistic_first", "NB", "position of the logistic's first point in the series"),
    Field("logistic_gap", "IN", "periods between the logistic's three points"),
    Field("logistic_span", "NP", "values in the geometric mean at each logistic point"),
)

_FORMAT_CARD = re.compile(r" *\(|[ 0-9]*[FEDG][0-9]+\.[0-9]+.*\)", re.IGNORECASE)
_RIGHT_JUSTIFIED = re.compile(r" *-?[0-9]*")


class Case(NamedTuple):
    options: Options
    format: Format
    texts: dict[int, str]  # what the FORMAT's H fields took from the data cards
    observations: tuple[float, ...]
    place: Place


def recognises(cards: Sequence[Card]) -> bool:
    if len(cards) > 1 and _FORMAT_CARD.match(cards[1].text):
        return True
    # Without its FORMAT, only a card of three or more well-set I5 fields is convincing.
    text = cards[0].text
    fields = [text[start : start + 5] for start in range(0, len(text), 5)]
    aligned = len(text) % 5 == 0 and all(map(_RIGHT_JUSTIFIED.fullmatch, fields))
    return aligned and (len(fields) >= 3 or text == "    0")


def read(job: Job) -> Iterator[Case]:
    reader = job.reader
    for cards in read_cases(reader, OPTION_CARD, partial(_check, reader), ends_below_zero=True):
        options = Options(**cards.integers)
        _check_echo(job, cards)
        yield Case(options, cards.format, reader.texts_read, job.numbers(cards.data), cards.place)


def _check(reader: Reader, entries: Entries, _more: object) -> None:
    reader.check_flags(entries)
    if 1 <= entries.number("smoothing") <= 3 and entries.number("averages") != 1:
        smoothing = entries["smoothing"]
        message = smoothing.stated("it has no effect unless OP(1) is 1")
        reader.messages.warn("smoothing ignored", message, smoothing.place)


def _check_echo(job: Job, cards: Cards) -> None:
    """Warn if the data's own FORMAT, used to echo them, puts a digit in carriage control."""
    for index, slot in _in_first_column(cards.format, len(cards.data)):
        value = cards.data.numbers[index]
        text = CDC.edit(value, slot.edit, slot.scale)
        if text and text[0] != " " and text[0] != "0":
            job.messages.note(
                f"the echo of the data shows {show(value)} as {text[1:].strip()}, because "
                "column 1 is carriage control, as on the original; the value itself is read whole",
                kind="echo",
                place=cards.data[index].place,
            )


@lru_cache(maxsize=32)
def _in_first_column(format: Format, count: int) -> list[tuple[int, Slot]]:
    slots = (part for record in format.records(count) for part in record if isinstance(part, Slot))
    return [(index, slot) for index, slot in enumerate(slots) if slot.start == 0]
