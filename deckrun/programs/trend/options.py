"""What a TREND case asks for."""

from typing import NamedTuple


class Options(NamedTuple):
    """The option card as punched. A curve's flag asks for it only when it is 1."""

    periods: int
    origin: int
    averages: int
    smoothing: int
    forecast: int
    linear: int
    quadratic: int
    exponential: int
    modified_exponential: int
    modified_exponential_drop: int
    gompertz: int
    gompertz_drop: int
    logistic: int
    logistic_first: int
    logistic_gap: int
    logistic_span: int

    @property
    def horizon(self) -> int:
        return max(self.forecast, 0)

    @property
    def flags(self) -> tuple[int, ...]:
        """Give OP(1) to OP(9)."""
        return (*self[2:9], self.gompertz, self.logistic)
