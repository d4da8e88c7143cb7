"""An optional library that is there, but does not load."""

import os

import pytest
from helpers import DECKS, ENVIRONMENT, ROOT, launch

TREND = DECKS / "trend-1977.dat"
USES = {
    "statsmodels": ("arima", [DECKS / "boxjen-sunspots.dat"]),
    "reportlab": ("pdf", [TREND, "-o", "listing.pdf"]),
    "matplotlib": ("plot", [TREND, "--plot", "fit.png"]),
    "llvmlite": ("fortran", [DECKS / "cdc-line.dat"]),
    "python_calamine": ("excel", ["punch", "trend", "book.xlsx"]),
    "cv2": ("scan", ["transcribe", ROOT / "docs" / "greenbar.png"]),
    "onnxruntime": ("scan", ["transcribe", ROOT / "docs" / "greenbar.png"]),
}


@pytest.mark.parametrize("library", USES)
@pytest.mark.parametrize(
    "code", ["raise TypeError('made for\\nanother')", "import made_for_another"]
)
def test_a_broken_library_is_named_with_its_cause(library, code, saved, tmp_path):
    extra, arguments = USES[library]
    saved(f"broken/{library}/__init__.py", code)
    saved("book.xlsx", b"PK\x03\x04")
    path = os.pathsep.join([str(tmp_path / "broken"), ENVIRONMENT["PYTHONPATH"]])
    done = launch(*arguments, cwd=tmp_path, env=ENVIRONMENT | {"PYTHONPATH": path}, text=True)
    assert done.returncode == (1 if extra == "arima" else 2)  # other jobs in its deck may run
    assert f"needs {library}, of the extra deckrun[{extra}], but it does not load" in done.stderr
    assert "made for another" in done.stderr.replace("_", " ")
    assert "Traceback" not in done.stderr
