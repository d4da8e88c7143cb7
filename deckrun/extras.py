"""The optional libraries, and what to tell a user whose copy is missing or broken."""

import mmap
import os
from importlib import import_module
from importlib.util import find_spec

from deckrun.diagnostics import UsageError

# The very modules that are used, since a library may load while a part of it does not.
_MODULES = {
    "pdf": ("reportlab.pdfgen.canvas",),
    "plot": ("matplotlib.figure",),
    "arima": ("statsmodels.tsa.arima.model", "statsmodels.stats.diagnostic"),
    "excel": ("python_calamine",),
    "fortran": ("llvmlite.binding",),
    "scan": ("rapidocr", "onnxruntime", "cv2", "pypdfium2", "PIL.Image"),
}
_ONLY_ITS_FILES = "rapidocr"  # its model is used, and its code never runs
_LARGEST_LIBRARY_BYTES = 200 << 20  # LLVM


def require(extra: str, purpose: str) -> None:
    """Import an extra's libraries, or raise UsageError with how to install them."""
    if extra == "scan":
        os.environ["ORT_DISABLE_TELEMETRY"] = "1"  # onnxruntime reads it during the import
    whole = f"`pip install '.[{extra}]'` in the checkout"
    for module in _MODULES[extra]:
        library = module.partition(".")[0]
        needs = f"{purpose} needs {library}, of the extra deckrun[{extra}]"
        if not find_spec(library):
            alone = f"`pip install {library}`, or with " if extra != "scan" else ""
            raise UsageError(f"{needs}; install it with {alone}{whole}")
        try:
            if module != _ONLY_ITS_FILES:
                import_module(module)
        except Exception as error:  # a library built for other versions may raise anything
            cause = f"{type(error).__name__}: {' '.join(str(error).split())[:200]}"
            advice = f"make a new virtual environment, and run {whole}"
            if not has_memory(_LARGEST_LIBRARY_BYTES):
                raise UsageError(f"{needs}, and there is too little memory to load it") from None
            raise UsageError(f"{needs}, but it does not load ({cause}); {advice}") from None


def has_memory(size: int) -> bool:
    """Tell whether so many bytes are to be had. A native library may abort if they are not."""
    try:
        mmap.mmap(-1, size).close()
    except OSError:
        return False
    return True
