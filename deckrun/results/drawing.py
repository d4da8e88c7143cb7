"""What a pen plotter drew. Lengths are in inches, and angles in degrees, anticlockwise."""

from typing import NamedTuple

Point = tuple[float, float]


class Polyline(NamedTuple):
    pen: int
    points: list[Point]


class Lettering(NamedTuple):
    """Text in which each character is as wide as it is high."""

    pen: int
    corner: Point  # the lower left of the first character
    height: float
    angle: float
    text: str


class Marker(NamedTuple):
    """One of Calcomp's centred symbols."""

    pen: int
    centre: Point
    height: float
    code: int


class Drawing(NamedTuple):
    lines: list[Polyline]
    lettering: list[Lettering]
    markers: list[Marker]
