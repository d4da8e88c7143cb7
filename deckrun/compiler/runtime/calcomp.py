"""Calcomp's basic routines for a pen plotter. The layout of an axis's lettering is deckrun's."""

import math
from fractions import Fraction

from deckrun.compiler.runtime.arguments import Argument
from deckrun.compiler.runtime.faults import RunError
from deckrun.compiler.runtime.plotter import Plotter
from deckrun.compiler.runtime.state import State
from deckrun.compiler.types import REAL
from deckrun.results.drawing import Point

_PEN_AS_IT_IS, _PEN_DOWN, _PEN_UP, _END_OF_PLOT = 1, 2, 3, 999
_GOES_ON = 999.0  # as a coordinate of lettering: from the end of the last
_MOST_DECIMALS = 9
_STEPS = (1, 2, 4, 5, 8)  # SCALE's units to the inch, times a power of ten
_SLACK = Fraction(1, 100)  # of an inch, so that rounding does not push SCALE to the next step
# The sizes that AXIS and LINE use, in inches.
_TICK, _FIGURE_HEIGHT, _TITLE_HEIGHT, _MARKER_HEIGHT, _GAP = 0.07, 0.105, 0.14, 0.08, 0.06


class Calcomp:
    def __init__(self, plotter: Plotter, state: State) -> None:
        self._plotter, self._state = plotter, state
        self._end_of_lettering: Point = (0.0, 0.0)

    def plot(self, x: Argument, y: Argument, pen: Argument) -> None:
        """Move the pen. A negative code then makes that point the origin."""
        plotter, code = self._plotter, pen.integer()
        if abs(code) == _END_OF_PLOT:
            plotter.start()
            return
        if abs(code) not in (_PEN_AS_IT_IS, _PEN_DOWN, _PEN_UP):
            self._state.warn(f"PLOT has no pen code {code}, so the pen moves without drawing")
        draws = plotter.is_pen_down if abs(code) == _PEN_AS_IT_IS else abs(code) == _PEN_DOWN
        plotter.move((x.real(), y.real()), draws)
        if code < 0:
            plotter.set_origin()

    def factor(self, factor: Argument) -> None:
        self._plotter.factor = factor.real()

    def where(self, x: Argument, y: Argument, factor: Argument) -> None:
        values = (*self._plotter.position, self._plotter.factor)
        for argument, value in zip((x, y, factor), values, strict=True):
            argument.set(REAL, value)

    def new_pen(self, pen: Argument) -> None:
        self._plotter.pen = pen.integer()

    def symbol(
        self,
        x: Argument,
        y: Argument,
        height: Argument,
        text: Argument,
        angle: Argument,
        length: Argument,
    ) -> None:
        """Letter text. A length of 0 takes a word's last character, and one below 0 a symbol."""
        corner, count = self._corner(x, y), length.integer()
        if count < 0:
            self._plotter.move(corner, draws=count < -1)
            self._plotter.mark(height.real(), text.integer())
            return
        machine = self._state.machine
        letters = (
            text.text(count)
            if count
            else text.text(machine.characters.count(machine.integers.size))[-1]
        )
        self._letter(corner, height.real(), angle.real(), letters)

    def number(
        self,
        x: Argument,
        y: Argument,
        height: Argument,
        value: Argument,
        angle: Argument,
        decimals: Argument,
    ) -> None:
        text = _figure(Fraction(value.real()), decimals.integer())
        self._letter(self._corner(x, y), height.real(), angle.real(), text)

    def scale(
        self, array: Argument, inches: Argument, points: Argument, increment: Argument
    ) -> None:
        """Put an axis's first value, and its units to the inch, after the array's points."""
        stride, length = abs(increment.integer()), inches.real()
        if length <= 0 or points.integer() < 1 or not stride:
            raise RunError("SCALE needs a length, a count of points and an increment")
        values = self._values(array, points.integer(), stride)
        sign = -1 if increment.integer() < 0 else 1
        first, step = _scale([sign * Fraction(each) for each in values], Fraction(length))
        array.set(REAL, sign * first, len(values) * stride)
        array.set(REAL, sign * step, (len(values) + 1) * stride)

    def axis(
        self,
        x: Argument,
        y: Argument,
        title: Argument,
        length: Argument,
        inches: Argument,
        angle: Argument,
        first: Argument,
        step: Argument,
    ) -> None:
        """Draw an axis with a tick to the inch. A negative length puts the words on its right."""
        plotter, origin, turn = self._plotter, (x.real(), y.real()), angle.real()
        side = -1 if length.integer() < 0 else 1

        def letter(along: float, distance: float, height: float, text: str) -> None:
            across = distance if side > 0 else -distance - height
            corner = _turned(origin, along, across, turn)
            plotter.letter(corner, height, turn, text)

        plotter.move(origin, draws=False)
        plotter.move(_turned(origin, inches.real(), 0, turn), draws=True)
        power = _axis_power(step.real())
        for inch in range(int(inches.real()) + 1):
            if plotter.is_full:
                break
            plotter.move(_turned(origin, inch, 0, turn), draws=False)
            plotter.move(_turned(origin, inch, side * _TICK, turn), draws=True)
            value = (Fraction(first.real()) + inch * Fraction(step.real())) / Fraction(10) ** power
            letter(inch - _FIGURE_HEIGHT, _TICK + _GAP, _FIGURE_HEIGHT, _figure(value, 2))
        words = title.text(abs(length.integer())) + (f" *10**{power}" if power else "")
        letter(
            (inches.real() - _TITLE_HEIGHT * len(words)) / 2,
            _TICK + _FIGURE_HEIGHT + 2 * _GAP,
            _TITLE_HEIGHT,
            words,
        )

    def line(
        self,
        xs: Argument,
        ys: Argument,
        points: Argument,
        increment: Argument,
        kind: Argument,
        code: Argument,
    ) -> None:
        """Join scaled points, and mark every so many. A negative kind only marks them."""
        count, stride, every = points.integer(), abs(increment.integer()), kind.integer()
        places = zip(self._inches(xs, count, stride), self._inches(ys, count, stride), strict=True)
        for index, place in enumerate(places):
            self._plotter.move(place, draws=index > 0 and every >= 0)
            if every and index % every == 0:
                self._plotter.mark(_MARKER_HEIGHT, code.integer())

    def _values(self, array: Argument, count: int, stride: int) -> list[float]:
        values = []
        for index in range(count):
            self._state.check_interrupt()
            values.append(array.real(index * stride))
        return values

    def _inches(self, array: Argument, count: int, stride: int) -> list[float]:
        *values, first, step = self._values(array, max(count, 0) + 2, stride or 1)
        if not step:
            raise RunError("LINE finds no scale after the array's points; SCALE puts it there")
        return [(each - first) / step for each in values]

    def _corner(self, x: Argument, y: Argument) -> Point:
        last_x, last_y = self._end_of_lettering
        return (
            last_x if x.real() == _GOES_ON else x.real(),
            last_y if y.real() == _GOES_ON else y.real(),
        )

    def _letter(self, corner: Point, height: float, angle: float, text: str) -> None:
        self._plotter.letter(corner, height, angle, text)
        self._end_of_lettering = _turned(corner, height * len(text), 0, angle)
        self._plotter.move(self._end_of_lettering, draws=False)


def _turned(origin: Point, along: float, across: float, degrees: float) -> Point:
    cosine, sine = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return origin[0] + along * cosine - across * sine, origin[1] + along * sine + across * cosine


def _figure(value: Fraction, decimals: int) -> str:
    """Edit as NUMBER does. -1 decimals drop the point, and each one fewer drops a digit too."""
    places = min(max(decimals, 0), _MOST_DECIMALS)
    whole, fraction = divmod(math.floor(abs(value) * 10**places + Fraction(1, 2)), 10**places)
    sign = "-" if value < 0 and (whole or fraction) else ""
    if decimals < 0:
        return sign + (str(whole)[: decimals + 1 or None] or "0")
    return f"{sign}{whole}." + (f"{fraction:0{places}}" if places else "")


def _scale(values: list[Fraction], inches: Fraction) -> tuple[Fraction, Fraction]:
    """Return the least step with which an axis holds the values, and a multiple to start at."""
    least, greatest = min(values), max(values)
    span = greatest - least or abs(least) or Fraction(1)
    rough = span / inches
    lowest_power = len(str(rough.numerator)) - len(str(rough.denominator)) - 1
    steps = [each * Fraction(10) ** (lowest_power + rise) for rise in range(3) for each in _STEPS]
    wide_enough = [step for step in steps if span / step <= inches + _SLACK]
    for step in wide_enough:
        first = step * math.floor(least / step + _SLACK)
        if (greatest - first) / step <= inches + _SLACK:
            return first, step
    return least, wide_enough[0]  # on an axis of an inch, no multiple may serve


def _axis_power(step: float) -> int:
    """Return the power of ten to take out of an axis's figures, so that two decimals serve."""
    size = abs(step)
    if not size or 0.01 - 1e-6 <= size < 100:
        return 0
    power = math.floor(math.log10(size) + 1e-6)
    return power - 1 if size >= 100 else power + 2
