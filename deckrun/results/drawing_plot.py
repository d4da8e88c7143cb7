"""Draw a plotter's sheets with matplotlib, one above another, to one scale."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import BinaryIO, NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from deckrun.results.drawing import Drawing, Lettering, Point
from deckrun.results.plot import repeatable_settings

_PENS = ("black", "tab:red", "tab:blue", "tab:green")
# The nearest that matplotlib has to Calcomp's symbols 0 to 13. Any other is drawn as a dot.
_MARKERS = ("s", "o", "^", "+", "x", "D", "$↑$", "$⊼$", "$Z$", "$Y$", "$¤$", "*", "$⋈$", "|")
_MARGIN = 0.25  # inches
# A drawing is shown at its true size, unless its longer side is outside these, in inches.
_SHORTEST, _LONGEST = 6.0, 40.0
_FURTHEST = 1e6  # inches; no roll was so long, so a point beyond is a fault of the job's
_POINTS_TO_THE_INCH = 72
_CAPITAL_HEIGHT = 0.729  # of DejaVu Sans Mono, as a part of its size
_LINE_POINTS = 0.7


class _Box(NamedTuple):
    left: float
    bottom: float
    width: float
    height: float


def draw_sheets(drawings: Sequence[Drawing], stream: BinaryIO, kind: str) -> None:
    """Draw the sheets as `kind`, which is "png" or "svg"."""
    boxes = list(map(_bounding_box, drawings))
    width, height = max(box.width for box in boxes), sum(box.height for box in boxes)
    longest = max(width, height)
    scale = min(max(longest, _SHORTEST), _LONGEST) / longest
    with repeatable_settings():
        figure, top = Figure(figsize=(width * scale, height * scale)), 1.0
        for drawing, box in zip(drawings, boxes, strict=True):
            top -= box.height / height
            axes = figure.add_axes((0, top, box.width / width, box.height / height))
            axes.set_axis_off()
            axes.set_xlim(box.left, box.left + box.width)
            axes.set_ylim(box.bottom, box.bottom + box.height)
            _draw_sheet(axes, drawing, scale * _POINTS_TO_THE_INCH)
        figure.savefig(stream, format=kind, dpi=110, metadata={"Date": None})


def _draw_sheet(axes: Axes, drawing: Drawing, points_to_the_inch: float) -> None:
    paths = [
        [each if _is_near(each) else (math.nan, math.nan) for each in line.points]
        for line in drawing.lines
    ]
    colours = [_colour(line.pen) for line in drawing.lines]
    lines = LineCollection(paths, colors=colours, linewidths=_LINE_POINTS, capstyle="round")
    axes.add_collection(lines, autolim=False)
    alike = defaultdict(list)
    for pen, centre, height, code in drawing.markers:
        if _is_near(centre) and height < _FURTHEST:
            alike[pen, height, code].append(centre)
    for (pen, height, code), centres in alike.items():
        axes.plot(
            *zip(*centres, strict=True),
            linestyle="none",
            marker=_MARKERS[code] if 0 <= code < len(_MARKERS) else ".",
            markersize=height * points_to_the_inch,
            markeredgewidth=_LINE_POINTS,
            fillstyle="none",
            color=_colour(pen),
        )
    for lettering in drawing.lettering:
        if all(map(_is_near, _corners(lettering))):
            _draw_lettering(axes, lettering, points_to_the_inch)


def _draw_lettering(axes: Axes, lettering: Lettering, points_to_the_inch: float) -> None:
    """Centre the text on the space that it took, since the font is narrower than the pen's."""
    text = lettering.text
    middle = (len(text) - len(text.lstrip()) + len(text.rstrip())) / 2
    axes.text(
        *_point_in(lettering, middle, 0),
        text.strip(),
        family="DejaVu Sans Mono",
        size=lettering.height / _CAPITAL_HEIGHT * points_to_the_inch,
        color=_colour(lettering.pen),
        rotation=lettering.angle,
        rotation_mode="anchor",
        horizontalalignment="center",
        verticalalignment="baseline",
    )


def _colour(pen: int) -> str:
    return _PENS[(max(pen, 1) - 1) % len(_PENS)]


def _point_in(lettering: Lettering, along: float, up: float) -> Point:
    """Return a point that is so many characters along the text and up from it."""
    direction = cmath.rect(lettering.height, math.radians(lettering.angle))
    point = complex(*lettering.corner) + complex(along, up) * direction
    return point.real, point.imag


def _corners(lettering: Lettering) -> list[Point]:
    return [
        _point_in(lettering, along, up)
        for along in (0, len(lettering.text.rstrip()))
        for up in (0, 1)
    ]


def _is_near(point: Point) -> bool:
    return abs(point[0]) < _FURTHEST and abs(point[1]) < _FURTHEST


def _inked_points(drawing: Drawing) -> Iterator[Point]:
    for line in drawing.lines:
        yield from line.points
    for lettering in drawing.lettering:
        yield from _corners(lettering)
    for _, (x, y), height, _ in drawing.markers:
        yield from ((x - height / 2, y - height / 2), (x + height / 2, y + height / 2))


def _bounding_box(drawing: Drawing) -> _Box:
    points = list(filter(_is_near, _inked_points(drawing))) or [(0.0, 0.0)]
    xs, ys = zip(*points, strict=True)
    width, height = max(xs) - min(xs), max(ys) - min(ys)
    margin = max(_MARGIN, max(width, height) * _MARGIN / _LONGEST)
    return _Box(min(xs) - margin, min(ys) - margin, width + 2 * margin, height + 2 * margin)
