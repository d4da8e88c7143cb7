"""What a BOXJEN case asks for."""

from typing import NamedTuple


class Options(NamedTuple):
    periods: int
    origin: int
    forecast: int
    ar: int
    differences: int
    ma: int
    seasonal_ar: int
    seasonal_differences: int
    seasonal_ma: int
    season: int
    constant: int
    lags: int
    level: int
    hold_out: int = 0
    log: int = 0
    detail: int = 0

    @property
    def differencing_lags(self) -> list[int]:
        return [1] * self.differences + [self.season] * self.seasonal_differences

    @property
    def working_periods(self) -> int:
        """Count the periods that the model is fitted to."""
        return self.periods - self.hold_out - sum(self.differencing_lags)

    @property
    def arma_terms(self) -> int:
        return self.ar + self.ma + self.seasonal_ar + self.seasonal_ma

    @property
    def is_seasonal(self) -> bool:
        return any((self.seasonal_ar, self.seasonal_differences, self.seasonal_ma))

    @property
    def least_working_periods(self) -> int:
        """Add the model's longest lag, three values a coefficient, and five to spare."""
        longest = max(
            self.ar + self.seasonal_ar * self.season, self.ma + self.seasonal_ma * self.season
        )
        return longest + 3 * (self.arma_terms + self.constant) + 5

    @property
    def correlation_lags(self) -> int:
        usual = min(self.working_periods // 4, max(24, 3 * self.season))
        return self.lags or max(usual, self.arma_terms + 1)

    @property
    def confidence(self) -> int:
        return self.level or 95

    @property
    def model_name(self) -> str:
        name = f"ARIMA({self.ar},{self.differences},{self.ma})"
        seasonal = f"X({self.seasonal_ar},{self.seasonal_differences},{self.seasonal_ma})"
        return f"{name}{seasonal}{self.season}" if self.is_seasonal else name
