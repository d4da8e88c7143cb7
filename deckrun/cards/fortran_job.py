"""What a job gives its own program: source, data, and the units that its control cards assign."""

from deckrun.cards.card import Card

READER, PRINTER = "reader", "printer"


class FortranJob:
    """Every card of the data counts, blank or not. None stands between two records."""

    def __init__(self) -> None:
        self.system = ""  # as `whole_job` names them
        self.source: list[Card] = []
        self.data: list[Card | None] = []
        # READER, PRINTER, the name of a tape, or cards that are the unit's own.
        self.units: dict[int, str | list[Card | None]] = {}
        self.is_chosen = False  # whether it is already known that no restored program stands in
        self._receiver: list[Card | None] | None = None
        self._starts_record = False

    @property
    def is_open(self) -> bool:
        """Tell whether a card that came now would be data."""
        return self._receiver is not None

    @property
    def has_data(self) -> bool:
        own = [each for each in self.units.values() if isinstance(each, list)]
        return any(card and card.text for cards in (self.data, *own) for card in cards)

    def open(self, unit: int | None = None) -> None:
        """Start a record of data, for the card reader or for a unit."""
        self._receiver, self._starts_record = self.data, True
        if unit is not None:
            known = self.units.get(unit)
            self._receiver = self.units[unit] = known if isinstance(known, list) else []

    def close(self) -> None:
        self._receiver = None

    def add(self, card: Card) -> None:
        if self._receiver is None:
            self.open()
        assert self._receiver is not None
        if self._starts_record and self._receiver:
            self._receiver.append(None)
        self._starts_record = False
        self._receiver.append(card)
