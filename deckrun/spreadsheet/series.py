"""A series taken from a table."""

from decimal import Decimal
from typing import NamedTuple


class Calendar(NamedTuple):
    """When a series starts, where its table says so."""

    year: int
    per_year: int = 1
    first_season: int = 1


class Series(NamedTuple):
    values: tuple[Decimal, ...]
    rows: tuple[int, ...]  # the line of the file that each value stands on
    calendar: Calendar | None = None

    @property
    def origin(self) -> int:
        """A label for the first period that can be counted on from: its year, or 1."""
        return self.calendar.year if self.calendar and self.calendar.per_year == 1 else 1

    @property
    def season_length(self) -> int | None:
        return self.calendar.per_year if self.calendar and self.calendar.per_year > 1 else None
