"""Print a listing on simulated green-bar paper, and scan it, badly."""

import io
from pathlib import Path

import matplotlib
import numpy as np
import reportlab
from PIL import Image, ImageDraw, ImageFilter, ImageFont

_MATPLOTLIB = Path(matplotlib.get_data_path(), "fonts", "ttf")
TYPEFACES = {
    "DejaVu Sans Mono": _MATPLOTLIB / "DejaVuSansMono.ttf",
    "Computer Modern Typewriter": _MATPLOTLIB / "cmtt10.ttf",
    "Courier": Path(reportlab.__file__).with_name("fonts") / "cob_____.pfb",
}


def sheets(listing):
    pages = [page.rstrip("\n").split("\n") for page in listing.split("\f") if page.strip()]
    return [page[start : start + 64] for page in pages for start in range(0, len(page), 64)]


def scanned(lines, typeface="DejaVu Sans Mono", dpi=300, skew=0.7, turn=0, seed=0, inches=11):
    """10 characters and 6 lines to the inch, with bars, sprocket holes, uneven ink and specks."""
    rng = np.random.default_rng(seed)
    width, height = round(14.875 * dpi), round(inches * dpi)
    page = Image.new("RGB", (width, height), (247, 244, 232))
    draw = ImageDraw.Draw(page)
    for top in range(0, height, dpi):
        draw.rectangle((dpi / 2, top, width - dpi / 2, top + dpi / 2), (200, 228, 200))
    for x in (dpi / 4, width - dpi / 4):
        for y in range(dpi // 4, height, dpi // 2):
            draw.circle((x, y), 5 / 64 * dpi, (25, 25, 25))

    path = str(TYPEFACES.get(typeface, typeface))
    font = ImageFont.truetype(path, 100)
    font = ImageFont.truetype(path, round(100 * min(dpi / 10 / font.getlength("0"), dpi / 560)))
    for row, line in enumerate(lines):
        for column, char in enumerate(line):
            if char != " ":
                x, y = (0.85 + column / 10) * dpi, (0.3 + row / 6 + rng.normal(0, 0.002)) * dpi
                draw.text((x, y), char, (int(rng.integers(20, 70)),) * 3, font, "ms")
    for x, y in rng.random((60, 2)) * (width, height):
        draw.circle((x, y), dpi / 300, (90, 90, 90))

    page = page.rotate(skew, Image.Resampling.BILINEAR, fillcolor=(235, 235, 235))
    page = page.filter(ImageFilter.GaussianBlur(dpi / 400))
    noise = rng.integers(-8, 9, (height, width, 1), np.int16)
    noisy = (np.asarray(page, np.int16) + noise).clip(0, 255).astype(np.uint8)
    return Image.fromarray(noisy).rotate(turn, expand=True)


def grey(lines, typeface="DejaVu Sans Mono", dpi=200, columns=None, **options):
    """As an array, on plain paper just large enough."""
    page = scanned(lines, typeface, dpi, inches=len(lines) / 6 + 0.5, **{"skew": 0} | options)
    right = 1.2 + (columns or max(map(len, lines))) / 10
    return np.asarray(page)[:, dpi // 2 : round(right * dpi), 1]


def encoded(format, *pages, **options):
    pages = [Image.fromarray(each) if isinstance(each, np.ndarray) else each for each in pages]
    stream = io.BytesIO()
    more = {"save_all": True, "append_images": pages[1:]} if pages[1:] else {}
    pages[0].save(stream, format, **more, **options)
    return stream.getvalue()


def table(rows=12, columns=5, seed=0):
    """Signed figures of many sizes, which no program printed."""
    rng = np.random.default_rng(seed)
    values = rng.normal(0, 1, (rows, columns)) * 10.0 ** rng.integers(0, 3, (rows, columns))
    return [f"{k:3}" + "".join(f"{x:11.4f}" for x in row) for k, row in enumerate(values, 1)]
