"""The optional libraries, and what to tell a user who lacks one."""

from importlib import import_module
from importlib.util import find_spec

from deckrun.diagnostics import UsageError

_LIBRARIES = {
    "pdf": "reportlab",
    "plot": "matplotlib",
    "arima": "statsmodels",
    "excel": "python-calamine",
    "fortran": "llvmlite",
}
# These are only looked for, since onnxruntime must not be imported with its telemetry on.
_SCAN_MODULES = ("rapidocr", "onnxruntime", "cv2", "pypdfium2", "PIL")


def require(extra: str, purpose: str) -> None:
    in_checkout = f"`pip install '.[{extra}]'` in the checkout"
    if extra == "scan":
        if not all(map(find_spec, _SCAN_MODULES)):
            raise UsageError(
                f"{purpose} needs the extra deckrun[scan]; install it with {in_checkout}"
            )
        return
    library = _LIBRARIES[extra]
    try:
        import_module(library.replace("-", "_"))
    except ImportError:
        raise UsageError(
            f"{purpose} needs {library}, the extra deckrun[{extra}]; install it with "
            f"`pip install {library}`, or with {in_checkout}"
        ) from None
