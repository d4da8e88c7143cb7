"""TREND's faults. docs/reference/trend.md gives the evidence for each."""

from deckrun.kit.faults import Fault

GEOMETRIC_FROM_ARITHMETIC = Fault("Q1", "geometric forecasts grow from the arithmetic ones")
LOW_FIT_MISFILED = Fault("Q2", "chi-square misfiles low estimates")
ONE_PERIOD_AHEAD = Fault("Q3", "modified exponential and Gompertz run a period ahead")
PADDED_TABLES = Fault("Q4", "tables are padded from storage")
FORECAST_TIMES = Fault("Q5", "forecast times are off")
UNEQUAL_THIRDS = Fault("Q6", "Gompertz's thirds are unequal")
WHOLE_CLASS_WIDTH = Fault("Q7", "the chi-square class width is truncated")
SPELLING = Fault("Q8", "three headings are misspelled")
