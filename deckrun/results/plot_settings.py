"""matplotlib takes the user's settings as it is imported, and some of them make it fail."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, chdir, contextmanager, suppress
from pathlib import Path


@contextmanager
def without_user_settings() -> Iterator[None]:
    """Import matplotlib inside this. It looks in the current folder, then at these variables."""
    hidden = {name: os.environ.pop(name, None) for name in ("MPLBACKEND", "MATPLOTLIBRC")}
    os.environ["MATPLOTLIBRC"] = os.devnull
    try:
        with ExitStack() as stack:
            with suppress(OSError):  # the current folder may have been removed
                stack.enter_context(chdir(Path(__file__).parent))
            yield
    finally:
        del os.environ["MATPLOTLIBRC"]
        os.environ.update({name: value for name, value in hidden.items() if value is not None})
