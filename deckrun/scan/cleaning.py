"""Make a page black on white: no shadows, bars or ruled lines, and faded print restored."""

import math

import cv2
import numpy as np

from deckrun.scan.marks import HEIGHT, Grey, ink_on

_LONGEST_SIDE = 5_000  # pixels; a larger page has no more to show
_CLEAR = 14  # times the noise, by which ink must differ from paper to need no smoothing
_BLURS = (0.7, 1.0, 1.4, 2.0)  # in pixels, tried in turn
_FAINTEST = 30  # levels of grey; less is paper, or print that shows through from the back
_DARKEST_PAPER = 110
_RULE = 12  # a ruled line is longer than this part of the page, and no run of print is


def cleaned(page: Grey) -> Grey:
    if (shrink := _LONGEST_SIDE / max(page.shape)) < 1:
        page = scaled(page, shrink)
    return _restored(_unruled(_whitened(page)))


def unsmudged(page: Grey) -> Grey:
    """Remove grey patches wider than any stroke, which needs the page's scale."""
    square = np.ones((HEIGHT * 2 // 3,) * 2, np.uint8)
    shade = cv2.morphologyEx(cv2.blur(page, (5, 5)), cv2.MORPH_CLOSE, square)
    return np.asarray(cv2.divide(page, np.maximum(shade, _DARKEST_PAPER), scale=255), np.uint8)


def scaled(page: Grey, scale: float) -> Grey:
    size = [max(round(side * scale), 1) for side in page.shape[::-1]]
    method = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
    return np.asarray(cv2.resize(page, size, interpolation=method), np.uint8)


def _whitened(page: Grey) -> Grey:
    """Divide by the paper's own shade, which takes out bars, shadows and black borders."""
    reach = max(max(page.shape) // 50, 25)  # wider than a sprocket hole, which must stay whole
    square, smooth = np.ones((reach, reach), np.uint8), cv2.blur(page, (3, 3))
    if _is_negative(smooth):
        page, smooth = 255 - page, 255 - smooth
    paper = cv2.morphologyEx(smooth, cv2.MORPH_CLOSE, square)
    # Or the grain of a dark desk would become ink.
    depth = cv2.divide(cv2.subtract(paper, page), np.maximum(paper, _DARKEST_PAPER), scale=255)
    return np.asarray(255 - depth, np.uint8)


def _is_negative(page: cv2.typing.MatLike) -> bool:
    """Tell microfilm from a page on a dark desk, whose fine strokes are not light."""
    around = cv2.medianBlur(np.ascontiguousarray(page[::2, ::2]), 31).astype(np.int16)
    lighter = page[::2, ::2] - around
    return bool(np.median(around) < 128 and (lighter > 50).sum() > (lighter < -50).sum())


def _restored(page: Grey) -> Grey:
    """Smooth until the ink stands clear of the grain, then stretch each part to full contrast."""
    smooth = page
    for blur in _BLURS:
        paper, noise, contrast = _levels(smooth)
        if contrast > _CLEAR * noise:
            break
        smooth = np.asarray(cv2.GaussianBlur(page, (0, 0), blur), np.uint8)
    paper, noise, contrast = _levels(smooth)
    reach = max(max(page.shape) // 25, 50)
    small = scaled(
        np.asarray(cv2.erode(cv2.blur(smooth, (2, 2)), np.ones((8, 8))), np.uint8), 1 / 8
    )
    darkest = cv2.blur(cv2.erode(small, np.ones((reach // 8,) * 2)), (reach // 8,) * 2)
    depth = np.maximum(paper - darkest.astype(np.float32), max(contrast / 2, 8 * noise, _FAINTEST))
    gain = cv2.resize(255 / (depth - noise), page.shape[::-1])
    return np.asarray((255 - (np.float32(paper - noise) - smooth) * gain).clip(0, 255), np.uint8)


def _levels(page: Grey) -> tuple[float, float, float]:
    """Measure the paper's level, its grain, and how much darker the ink is."""
    sample = page[::3, ::3]
    low, paper = np.percentile(sample, [16, 50])
    noise = float(max(min(paper - low, np.percentile(sample, 84) - paper), 0.5))
    ink = sample[sample < paper - 5 * noise]
    return float(paper), noise, float(paper - np.percentile(ink, 25)) if len(ink) > 50 else 0.0


def _unruled(page: Grey) -> Grey:
    """Remove ruled lines, which join characters. The page is turned to lie along them."""
    length = max(max(page.shape) // _RULE, 150)
    _, labels, sizes, _ = cv2.connectedComponentsWithStats(ink_on(page), connectivity=8)
    is_long = (sizes[:, 2:4].max(axis=1) > length) & (np.arange(len(sizes)) > 0)
    # A mere border is left alone.
    if sizes[is_long, 4].sum() < 0.15 * sizes[1:, 4].sum() or not is_long.any():
        return page
    coarse = (scaled(is_long.astype(np.uint8)[labels] * 255, 1 / 4) > 40).astype(np.uint8)
    found = cv2.HoughLinesP(coarse, 1, math.pi / 720, length // 4, None, length // 2, 3)
    if found is None:
        return page
    left, top, right, bottom = found.reshape(-1, 4).T
    angles = (np.degrees(np.arctan2(bottom - top, right - left)) + 45) % 90 - 45
    longest = np.argsort(np.hypot(bottom - top, right - left))[-len(angles) // 4 :]
    page = _turned(page, float(np.median(angles[longest])))
    for along in ((1, length), (length, 1)):
        across = tuple(3 if side == 1 else 1 for side in along)
        # A line may wander by a pixel.
        rules = cv2.morphologyEx(cv2.erode(page, np.ones(across)), cv2.MORPH_CLOSE, np.ones(along))
        # What is left where a stroke crosses is as dark as the stroke on both sides.
        strokes = cv2.morphologyEx(
            page, cv2.MORPH_CLOSE, np.ones([side * 3 - 2 for side in across])
        )
        page = np.where(rules < 225, np.where(page < 0.8 * rules, page, strokes), page)
    return page


def _turned(page: Grey, angle: float) -> Grey:
    height, width = page.shape
    sine = abs(math.sin(math.radians(angle)))
    margins = [round(side * sine / 2) for side in (height, width)]
    matrix = cv2.getRotationMatrix2D((width / 2, height / 2), angle, 1.0)
    matrix[:, 2] += margins
    size = (width + 2 * margins[0], height + 2 * margins[1])
    return np.asarray(cv2.warpAffine(page, matrix, size, borderValue=(255,)), np.uint8)
