"""WINTERS' faults. docs/reference/winters.md gives the evidence for each."""

from deckrun.kit.faults import Fault

SEARCH_SEES_HOLD_OUT = Fault("W2", "the search scores periods beyond N1")
ZERO_RESIDUALS_COUNT = Fault("W3", "the first LT residuals count as zeros")
TREND_DIVISOR = Fault("W4", "the initial trend's divisor is too large")
RUN_TOGETHER = Fault("W6", "two words of a heading run together")
