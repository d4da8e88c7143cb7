"""Turn a request to terminate into an exception, so that drafts are removed on the way out."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


class Terminated(BaseException):
    def __init__(self, number: int) -> None:
        self.status = 128 + number


@contextmanager
def termination_raises() -> Iterator[None]:
    """Raise Terminated at a signal. One that is ignored, as under nohup, stays so."""
    before = {}
    with suppress(ValueError):  # only the main thread may set a handler
        for number in ENDINGS:
            if signal.getsignal(number) not in (signal.SIG_IGN, None):
                before[number] = signal.signal(number, _raise)
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _raise(number: int, _frame: object) -> NoReturn:
    # A second signal would interrupt the tidying up.
    for each in ENDINGS:
        signal.signal(each, lambda *_: None)
    raise Terminated(number)
