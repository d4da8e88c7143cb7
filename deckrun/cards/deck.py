"""A deck's file, opened: text or card images, as cards."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import IO, NamedTuple

from deckrun.cards import hollerith, images, records
from deckrun.cards.card import CARD_COLUMNS, STATEMENT_COLUMNS, Card, to_cards
from deckrun.cards.hollerith import Keypunch
from deckrun.cards.source import Source
from deckrun.cards.textfile import TextFile
from deckrun.diagnostics import Messages, UsageError


class Reading(NamedTuple):
    """What the user has said about the file."""

    encoding: str | None = None
    columns: int = CARD_COLUMNS
    keypunch: Keypunch | None = None
    may_be_empty: bool = False  # as the data of a program that needs none


class Deck:
    def __init__(self, stream: IO[bytes], source: Source, reading: Reading) -> None:
        name = source.name
        self.name, self.path, self.folder, self.reading = name, source.path, source.folder, reading
        start = stream.tell()
        head = stream.read(images.HEAD)
        stream.seek(start)
        self._file: TextFile | None = None
        self._record_length = 0
        try:
            self._form = images.form_of(head)
            if self._form:
                self._bytes = stream.read()
            else:
                self._file = file = TextFile(
                    stream, name, reading.encoding, may_be_empty=reading.may_be_empty
                )
                if file.has_text and not file.has_line_ends:
                    sample = next(file.records(records.SAMPLE))
                    self._record_length = records.record_length(sample, file.length)
            has_holes = self._form or (self._file and self._file.has_raw_cards)
            # This also finds a damaged card before anything is printed.
            has_holes = has_holes and any(self._punched())
            self._likely = hollerith.likely_keypunch(self._punched()) if has_holes else None
        except images.ImageError as error:
            raise UsageError(str(error), name) from None

    def sha256(self) -> str:
        import hashlib

        return self._file.sha256() if self._file else hashlib.sha256(self._bytes).hexdigest()

    def cards(self) -> Iterator[Card]:
        return to_cards(self._lines(), self.name, self.reading.columns)

    @cached_property
    def stops_at_column_72(self) -> bool:
        return all(len(line.rstrip()) <= STATEMENT_COLUMNS for line in self._lines())

    def say_how_it_is_read(self, messages: Messages) -> None:
        if self._likely:
            form = self._form.name if self._form else "~raw"
            code = self.reading.keypunch or f"{self._likely} (a guess, which --keypunch overrides)"
            messages.note(f"these are {form} card images, read in keypunch code {code}")
        if self._record_length not in (0, CARD_COLUMNS):
            messages.note(
                f"the file has no line ends, and is read as records of {self._record_length} bytes"
            )

    def _text_lines(self) -> Iterator[str]:
        assert self._file
        return (
            self._file.records(self._record_length) if self._record_length else self._file.lines()
        )

    def _punched(self) -> Iterator[images.Columns]:
        if self._form:
            yield from self._form.cards(self._bytes)
            return
        for number, line in enumerate(self._text_lines(), 1):
            try:
                yield images.raw_card(line) or ()
            except images.ImageError as error:
                raise images.ImageError(f"card {number}: {error}") from None

    def _lines(self) -> Iterator[str]:
        chosen = self.reading.keypunch
        code = chosen or self._likely or "029"
        if self._form:
            return (hollerith.text_of(columns, code) for columns in self._punched())
        lines = self._text_lines()
        if chosen == "026":
            lines = (
                line if line.startswith("/") else line.translate(hollerith.AS_026) for line in lines
            )
        if self._likely:
            return (
                hollerith.text_of(raw, code) if (raw := images.raw_card(line)) else line
                for line in lines
            )
        return lines


@contextmanager
def open_deck(source: Source, reading: Reading) -> Iterator[Deck]:
    with source.open() as stream:
        try:
            deck = Deck(stream, source, reading)
        except OSError as error:
            raise UsageError(f"cannot read it: {error.strerror}", source.name) from None
        yield deck
