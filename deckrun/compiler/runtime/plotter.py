"""A pen plotter, which records what it is made to draw."""

from deckrun.compiler import limits
from deckrun.compiler.runtime.state import State
from deckrun.results.drawing import Drawing, Lettering, Marker, Point, Polyline

_STROKES_IN_A_CHARACTER = 10  # about what the real pen made


class Plotter:
    """Points are given as the job gives them: from its origin, before its factor."""

    def __init__(self, state: State) -> None:
        self._state = state
        self.pen, self.is_pen_down = 1, False
        self._sheets: list[Drawing] = []
        self._strokes, self._has_moved = 0, False
        self.start()

    def start(self) -> None:
        """Take a new sheet of paper."""
        if not self._sheets or any(self._sheets[-1]):
            self._sheets.append(Drawing([], [], []))
        self.factor = 1.0
        self._origin = self._on_paper = (0.0, 0.0)

    def drawings(self) -> list[Drawing]:
        """Return the sheets that have ink, or else one blank one if the pen has moved."""
        inked = [sheet for sheet in self._sheets if any(sheet)]
        return inked or (self._sheets if self._has_moved else [])

    @property
    def is_full(self) -> bool:
        return self._strokes > limits.STROKES

    @property
    def position(self) -> Point:
        (x, y), (left, bottom), factor = self._on_paper, self._origin, self.factor or 1.0
        return (x - left) / factor, (y - bottom) / factor

    def move(self, point: Point, draws: bool) -> None:
        start, self._on_paper = self._on_paper, self._placed(point)
        self.is_pen_down, self._has_moved = draws, True
        if not (draws and self._count(1)):
            return
        lines = self._sheets[-1].lines
        if lines and lines[-1].pen == self.pen and lines[-1].points[-1] == start:
            lines[-1].points.append(self._on_paper)
        else:
            lines.append(Polyline(self.pen, [start, self._on_paper]))

    def set_origin(self) -> None:
        self._origin = self._on_paper

    def letter(self, corner: Point, height: float, angle: float, text: str) -> None:
        if text.strip() and self._count(_STROKES_IN_A_CHARACTER * len(text)):
            size = abs(height * self.factor)
            self._sheets[-1].lettering.append(
                Lettering(self.pen, self._placed(corner), size, angle, text)
            )

    def mark(self, height: float, code: int) -> None:
        """Draw a centred symbol where the pen is."""
        if self._count(_STROKES_IN_A_CHARACTER):
            size = abs(height * self.factor)
            self._sheets[-1].markers.append(Marker(self.pen, self._on_paper, size, code))

    def _placed(self, point: Point) -> Point:
        (x, y), (left, bottom) = point, self._origin
        return left + x * self.factor, bottom + y * self.factor

    def _count(self, strokes: int) -> bool:
        """Count strokes against the limit, and tell whether they are to be kept."""
        self._strokes += strokes
        if self.is_full and self._strokes - strokes <= limits.STROKES:
            self._state.warn(
                f"the drawing reaches the limit of {limits.STROKES:,} strokes, and the rest is lost"
            )
        return not self.is_full
