"""FORECAST.A's deck: its commands, and the data that READ and RTRDAY bring in."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from deckrun.cards.card import Card, to_cards
from deckrun.cards.hopper import Hopper
from deckrun.cards.source import Source
from deckrun.cards.textfile import open_text
from deckrun.diagnostics import DeckError, UsageError
from deckrun.fortran_io.control import Format, Slot
from deckrun.fortran_io.free import read_free
from deckrun.fortran_io.layout import Field, Values, values_of
from deckrun.fortran_io.syntax import FormatError
from deckrun.kit.contract import Job
from deckrun.kit.house_style import OBSERVATION
from deckrun.programs.forecast_a import commands
from deckrun.programs.forecast_a.commands import PROMPT, WEIGHTS, Command, Keyword

_TRADING_DAYS = Field("trading_days", "DAYS", "trading days")
_NEXT_CARDS = "*SOURCE*"
_LEAST_CUTOFF, _MOST_CUTOFF = 0.1, 100


class Instruction(NamedTuple):
    command: Command
    numbers: dict[str, float]  # its keywords other than FMT
    data: Sequence[float] = ()


def recognises(cards: Sequence[Card]) -> bool:
    for card in cards:
        word, _, rest = card.text.upper().strip().partition(" ")
        if word.startswith("$") and "FORECAST" in rest:
            return True
        if commands.expand(word, commands.KEYWORDS) == ["READ"] and ("=" in rest or word == "READ"):
            return True
    return False


def read(job: Job) -> Iterator[Instruction]:
    periods = 0
    while True:
        if job.terminal:
            job.terminal.prompt(PROMPT)
        if not (card := job.reader.command()):
            return
        try:
            step = _step(card, periods, job)
        except DeckError as error:
            if not job.terminal:
                raise
            job.terminal.complain(error)
            continue
        if step.command.name == "READ":
            periods = len(step.data)
        yield step
        if step.command.name == "STOP":
            return


def _step(card: Card, periods: int, job: Job) -> Instruction:
    """Read one command. `periods` is the length of the series read so far."""
    command = commands.parse(card)
    numbers = {key: _number(each) for key, each in command.arguments.items() if key != "format"}
    job.reader.show(card, _explained(command))
    if command.name not in ("READ", "MTS", "STOP") and not periods:
        raise DeckError(f"{command.name} needs a series: READ one first", card.underlined)
    if command.name == "READ":
        periods = _required(command, "periods").whole_number()
    return Instruction(command, numbers, _read_data(command, periods, job) if command.file else ())


def _number(argument: Keyword) -> float:
    if argument.field.key in WEIGHTS:
        return argument.real(0, 1)
    if argument.field.key == "cutoff":
        return argument.real(_LEAST_CUTOFF, _MOST_CUTOFF)
    return argument.whole_number()


def _explained(command: Command) -> str:
    given = [each for each in (command.file, *command.arguments.values()) if each]
    details = (f"{each.field.name} = {each.text} ({each.field.meaning})" for each in given)
    return "; ".join([f"{command.name} command", *details])


def _required(command: Command, key: str) -> Keyword:
    if key not in command.arguments:
        (field,) = (each for each in commands.KEYWORDS[command.name] if each.key == key)
        raise DeckError(
            f"{command.name} needs {field.name}= ({field.meaning})", command.card.underlined
        )
    return command.arguments[key]


def _read_data(command: Command, count: int, job: Job) -> Sequence[float]:
    assert command.file is not None
    given = command.arguments.get("per_line")
    per_line = given.whole_number() if given else 1
    quoted = command.arguments.get("format")
    if quoted and (len(quoted.text) < 2 or quoted.text[0] != "'" or quoted.text[-1] != "'"):
        raise quoted.error("it must stand in single quotes, as in FMT='(F10.2)'")
    field = OBSERVATION if command.name == "READ" else _TRADING_DAYS

    def read_from(hopper: Hopper | None) -> Values:
        # MTS files were made of lines, not cards: the guide's own example is 132 columns wide.
        lines = job.reader.of_lines(hopper)
        if not quoted:
            job.messages.note("with no FMT, the values are read as parted by blanks or commas")
            return read_free(lines, count, field, per_line, "give NUMVAR, or a FMT to pick columns")
        format = lines.data_format(
            command.card, quoted.start + 1, quoted.start + len(quoted.text) - 1
        )
        if not given and count > 1 and _fields_on_first_line(format) > 1:
            message = (
                "the FORMAT has several fields, but without NUMVAR only one is read from a line"
            )
            job.messages.warn("NUMVAR", message, command.card.underlined)
        return lines.series(format, count, field, per_line)

    if command.file.text.upper() == _NEXT_CARDS:
        data = read_from(None)
    else:
        try:
            with open_text(Source.at(_beside_deck(command.file, job.folder))) as file:
                data = read_from(Hopper(to_cards(file.lines(), file.name)))
        except UsageError as error:
            raise command.file.error(error.message) from None
    if field is _TRADING_DAYS:
        for entry in data:
            entry.require(entry.value > 0, "it must be above zero")
    return values_of(data)


def _fields_on_first_line(format: Format) -> int:
    try:
        return sum(isinstance(part, Slot) for part in next(iter(format.records(2))))
    except FormatError:
        return 1


def _beside_deck(name: Keyword, folder: Path | None) -> Path:
    """Resolve a file, which must be in or below the deck's folder, whatever links it has."""
    if folder is None:
        raise name.error(f"a deck that is not itself a file can read only {_NEXT_CARDS}")
    path = folder / name.text
    if not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder)):
        raise name.error("a deck may not read outside its own folder")
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on an overlong name)
        raise name.error(f"there is no such file in the deck's folder, {folder.resolve()}")
    return path
