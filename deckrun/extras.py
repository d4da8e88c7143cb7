"""The optional libraries, and what to tell a user who lacks one."""

from importlib import import_module

from deckrun.diagnostics import UsageError

_LIBRARIES = {"pdf": "reportlab", "plot": "matplotlib", "arima": "statsmodels"}


def require(extra: str, purpose: str) -> None:
    library = _LIBRARIES[extra]
    try:
        import_module(library)
    except ImportError:
        raise UsageError(
            f"{purpose} needs {library}, the extra deckrun[{extra}]; install it with "
            f"`pip install {library}`, or with `pip install '.[{extra}]'` in the checkout"
        ) from None
