"""Put records on paper: 132 columns by 66 lines, at 10 characters and 6 lines to the inch."""

from typing import BinaryIO, NamedTuple

from reportlab.lib.pagesizes import A4, LETTER, landscape
from reportlab.pdfgen.canvas import Canvas

COLUMNS = 132
LINES = 66

_INCH = 72
_WIDTH, _HEIGHT = 14.875 * _INCH, 11.0 * _INCH
_PITCH, _LEADING = _INCH / 10, _INCH / 6
_FONT_SIZE = 12  # Courier is 0.6 of its size wide, which gives the pitch
_BASELINE = 3.2  # above the foot of a line, to leave room for descenders
_STRIP = _INCH / 2  # the tractor strip, the height of a bar and the spacing of the holes
_HOLE_RADIUS = 5 / 64 * _INCH
_ADVANCES = {"0": 2, "-": 3, "+": 0}


class Stationery(NamedTuple):
    size: tuple[float, float]
    margin: float = 0.0
    bars: bool = False


PAPERS = {
    "greenbar": Stationery((_WIDTH, _HEIGHT), bars=True),
    "plain": Stationery((_WIDTH, _HEIGHT)),
    "a4": Stationery(landscape(A4), margin=0.4 * _INCH),
    "letter": Stationery(landscape(LETTER), margin=0.4 * _INCH),
}


class PdfRenderer:
    """Feed it runs of whole records in order, then call `finish`."""

    def __init__(self, stream: BinaryIO, paper: str) -> None:
        self._paper = PAPERS[paper]
        # No dates, random ids or compression (zlib builds differ), so the bytes are repeatable.
        self._canvas = Canvas(stream, pagesize=self._paper.size, invariant=True, pageCompression=0)
        self._canvas.setTitle("Line-printer listing")
        self._canvas.setCreator("deckrun")
        if self._paper.bars:
            self._draw_stationery()
        self.is_blank = True
        self._page: list[tuple[int, str]] = []
        self._line = 0  # the line last printed on, or 0 on a fresh page

    def render(self, records: str) -> None:
        self.is_blank = False
        for record in records[:-1].split("\n"):
            control, text = record[:1], record[1:]
            if control == "1" and self._line:
                self._eject()
            advance = _ADVANCES.get(control, 1)
            # A line too long for the printer continues below, so that nothing is lost.
            for start in range(0, max(len(text), 1), COLUMNS):
                self._advance(1 if start else advance)
                self._page.append((self._line, text[start : start + COLUMNS]))

    def finish(self) -> None:
        self._eject()
        self._canvas.save()

    def _advance(self, lines: int) -> None:
        line = max(self._line + lines, 1)
        if line > LINES:
            self._eject()
            line -= LINES
        self._line = line

    def _eject(self) -> None:
        canvas, (width, height), margin = self._canvas, self._paper.size, self._paper.margin
        if self._paper.bars:
            canvas.doForm("stationery")
        print_width = COLUMNS * _PITCH
        scale = min(1.0, (width - 2 * margin) / print_width, (height - 2 * margin) / _HEIGHT)
        canvas.translate((width - scale * print_width) / 2, (height - scale * _HEIGHT) / 2)
        canvas.scale(scale, scale)
        text = canvas.beginText()
        text.setFont("Courier", _FONT_SIZE)
        for line, characters in self._page:
            if characters:
                text.setTextOrigin(0, _HEIGHT - line * _LEADING + _BASELINE)
                # Courier has only these characters; another font's would not keep the pitch.
                text.textOut(characters.encode("cp1252", "replace").decode("cp1252"))
        canvas.drawText(text)
        canvas.showPage()
        self._page, self._line = [], 0

    def _draw_stationery(self) -> None:
        canvas = self._canvas
        canvas.beginForm("stationery")
        canvas.setFillColorRGB(0.84, 0.93, 0.84)
        for top in range(0, int(_HEIGHT), 2 * int(_STRIP)):
            canvas.rect(_STRIP, _HEIGHT - top - _STRIP, _WIDTH - 2 * _STRIP, _STRIP, 0, 1)
        canvas.setLineWidth(0.5)
        canvas.setStrokeGray(0.65)
        canvas.setFillGray(0.86)
        for x in (_STRIP / 2, _WIDTH - _STRIP / 2):
            for hole in range(int(_HEIGHT / _STRIP)):
                canvas.circle(x, (hole + 0.5) * _STRIP, _HOLE_RADIUS, 1, 1)
        canvas.setDash(2, 3)
        for x in (_STRIP, _WIDTH - _STRIP):
            canvas.line(x, 0, x, _HEIGHT)
        canvas.endForm()
