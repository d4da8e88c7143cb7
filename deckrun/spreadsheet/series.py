"""A series taken from a table."""

from decimal import MAX_PREC, ROUND_HALF_UP, Context, Decimal
from typing import NamedTuple


class Calendar(NamedTuple):
    """When a series starts, where its table says so."""

    year: int
    per_year: int = 1
    first_season: int = 1


class Series(NamedTuple):
    values: tuple[Decimal, ...]
    places: tuple[str, ...]  # where each value stands, as a message would say it
    calendar: Calendar | None = None

    def rounded(self, decimals: int) -> "Series":
        """Round the values with ties away from zero, as a spreadsheet does."""
        unit, exact = Decimal(1).scaleb(-decimals), Context(MAX_PREC, ROUND_HALF_UP)
        values = (each.quantize(unit, context=exact) or Decimal(0) for each in self.values)
        return self._replace(values=tuple(values))

    @property
    def origin(self) -> int:
        """Give a label for the first period that can be counted on from: its year, or 1."""
        return self.calendar.year if self.calendar and self.calendar.per_year == 1 else 1

    @property
    def season_length(self) -> int | None:
        return self.calendar.per_year if self.calendar and self.calendar.per_year > 1 else None
