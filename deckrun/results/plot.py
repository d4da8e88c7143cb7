"""Draw charts with matplotlib, a panel each."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, BinaryIO

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from deckrun.results.model import Chart, Trace

_STYLES: dict[str, dict[str, Any]] = {
    "observed": {"color": "black", "marker": ".", "markersize": 4, "linewidth": 0.5},
    "fit": {"linewidth": 1.5},
    "forecast": {"linewidth": 1.5, "linestyle": "--", "marker": ".", "markersize": 3},
    "bound": {"color": "grey", "linewidth": 0.9, "linestyle": ":"},
}
_HEADROOM = 3  # how far a curve may stretch the axis, in ranges of the observations
_LARGEST_DRAWN = 1e300  # matplotlib's own arithmetic overflows beyond this
_REPEATABLE: Any = {"svg.hashsalt": "deckrun", "svg.fonttype": "none", "text.parse_math": False}


@contextmanager
def repeatable_settings() -> Iterator[None]:
    """Set aside the user's settings, with which matplotlib may have been imported already."""
    with matplotlib.rc_context():
        defaults: Any = {k: v for k, v in matplotlib.rcParamsDefault.items() if k != "backend"}
        matplotlib.rcParams.update(defaults | _REPEATABLE)
        yield


def draw(charts: Sequence[Chart], stream: BinaryIO, kind: str) -> None:
    """Draw the charts as `kind`, which is "png" or "svg"."""
    columns = 1 if len(charts) <= 3 else 2
    rows = math.ceil(len(charts) / columns)
    with repeatable_settings():
        figure = Figure(figsize=(9 if columns == 1 else 13, 3.4 * rows), layout="constrained")
        for number, chart in enumerate(charts, 1):
            draw_panel(figure.add_subplot(rows, columns, number), chart)
        figure.savefig(stream, format=kind, dpi=110, metadata={"Date": None})


def draw_panel(axes: Axes, chart: Chart) -> None:
    for trace in chart.traces:
        if not trace.x:
            continue
        if trace.kind == "bar":
            axes.bar(trace.x, _heights(trace), width=0.5, label=trace.label)
        else:
            axes.plot(trace.x, _heights(trace), label=trace.label, **_STYLES[trace.kind])
    if chart.held_out_from is not None:
        end = max(trace.x[-1] for trace in chart.traces if trace.kind == "observed")
        axes.axvspan(chart.held_out_from - 0.5, end + 0.5, color="0.92", label="hold-out")
    clipped = _keep_observations_in_view(axes, chart)
    axes.set_title(chart.title + (" (runs off the scale)" if clipped else ""), fontsize=10)
    axes.set_xlabel(chart.x_label)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(linewidth=0.3)
    axes.legend(fontsize=8)


def _heights(trace: Trace) -> list[float]:
    return [y if y is not None and abs(y) < _LARGEST_DRAWN else math.nan for y in trace.y]


def _keep_observations_in_view(axes: Axes, chart: Chart) -> bool:
    """Cut the axis where an exploding curve would flatten the data; say whether it was cut."""
    drawn = [(trace.kind, y) for trace in chart.traces for y in _heights(trace) if y == y]
    observed = [y for kind, y in drawn if kind == "observed"]
    if not observed:
        return False
    reach = _HEADROOM * ((max(observed) - min(observed)) or abs(observed[0]) or 1.0)
    lowest, highest = min(y for _, y in drawn), max(y for _, y in drawn)
    low, high = max(lowest, min(observed) - reach), min(highest, max(observed) + reach)
    if (low, high) == (lowest, highest):
        return False
    margin = 0.05 * (high - low)
    axes.set_ylim(low - margin, high + margin)
    return True
