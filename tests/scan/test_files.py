"""Where a file keeps its pages, and what it says of them."""

import io

import numpy as np
import pytest
from PIL import Image, TiffImagePlugin
from pypdf import PdfWriter
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas
from simulated_scans import encoded, grey, table

LINES, OTHERS = table(4, 2), table(4, 2, seed=5)
PAGE, OTHER = (Image.fromarray(grey(each)) for each in (LINES, OTHERS))
WORDS = " ".join(LINES).split()


def with_orientation(format, orientation, stored):
    exif = Image.Exif()
    exif[0x0112] = orientation
    return encoded(format, PAGE.transpose(stored), exif=exif)


def with_thumbnail():
    small = PAGE.resize((PAGE.width * 2 // 3, PAGE.height * 2 // 3))
    with TiffImagePlugin.AppendingTiffWriter(stream := io.BytesIO()) as file:
        for frame, is_reduced in ((PAGE, 0), (small, 1)):
            frame.save(file, "TIFF", tiffinfo={254: is_reduced})
            file.newFrame()
        return stream.getvalue()


def in_a_pdf(in_form=False, strips=1, turn=0):
    """Small, on a large page that has a stamp, and under another program's wrong text."""
    canvas = Canvas(stream := io.BytesIO(), pagesize=(612, 792))
    canvas.drawString(60, 30, "Digitized in 2011")
    if in_form:
        canvas.beginForm("scan")
    scale = 0.05 if in_form else 0.2
    for k, strip in enumerate(np.array_split(np.asarray(PAGE), strips)[::-1]):
        height = PAGE.height * scale / strips
        image = ImageReader(Image.fromarray(strip))
        canvas.drawImage(image, 10, 100 + k * height, PAGE.width * scale, height)
    if in_form:
        canvas.endForm()
        canvas.scale(4, 4)
        canvas.doForm("scan")
        canvas.scale(0.25, 0.25)
    hidden = canvas.beginText(50, 420 if in_form else 120)
    hidden.setTextRenderMode(3)
    hidden.textLine("l O.l257")
    canvas.drawText(hidden)
    canvas.save()
    writer = PdfWriter(clone_from=stream)
    writer.pages[0].rotate(turn)
    writer.write(stream := io.BytesIO())
    return stream.getvalue()


def squeezed(format):
    return encoded(format, PAGE.resize((PAGE.width * 2, PAGE.height)), dpi=(400, 200))


FILES = {
    "fax": lambda: squeezed("TIFF"),
    "png of oblong pixels": lambda: squeezed("PNG"),
    "mirrored": lambda: with_orientation("JPEG", 2, Image.Transpose.FLIP_LEFT_RIGHT),
    "mirrored tiff": lambda: with_orientation("TIFF", 5, Image.Transpose.TRANSPOSE),
    "thumbnail": with_thumbnail,
    "stamped": in_a_pdf,
    "in a form": lambda: in_a_pdf(in_form=True),
    "in strips, turned": lambda: in_a_pdf(strips=2, turn=90),
    "turned back": lambda: in_a_pdf(turn=270),
}


@pytest.mark.parametrize("name", FILES)
def test_the_page_is_read_once_and_rightly(cli, saved, name):
    assert cli("transcribe", saved("scan", FILES[name]())).out.split() == WORDS


@pytest.mark.parametrize("format", ["GIF", "WEBP", "PNG"])
def test_each_frame_is_a_page(cli, saved, format):
    out = cli("transcribe", saved("scan", encoded(format, PAGE, OTHER, lossless=True))).out
    assert [page.split() for page in out.split("\f")] == [WORDS, " ".join(OTHERS).split()]


def test_a_listing_under_a_letterhead_is_still_text(cli, saved):
    canvas = Canvas(stream := io.BytesIO())
    canvas.drawImage(ImageReader(Image.new("L", (600, 400), 90)), 50, 760, 60, 40)
    canvas.setFont("Courier", 10)
    for k, line in enumerate(lines := table(20)):
        canvas.drawString(50, 700 - 12 * k, line)
    canvas.save()
    _, out, err = cli("transcribe", saved("listing.pdf", stream.getvalue()))
    assert (out.split(), err) == (" ".join(lines).split(), "")
