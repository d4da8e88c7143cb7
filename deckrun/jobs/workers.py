"""Work in several processes, any of which may be killed.

The standard pools cannot say which task a dead worker had: one waits for ever, and the other
gives up on every task.
"""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any, NamedTuple, TypeVar

from deckrun.signals import Terminated, termination_raises

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_SECONDS_TO_TIDY_UP = 2


class Death(NamedTuple):
    process: int
    cause: str  # completes "its process ..."


class _Worker:
    def __init__(self, work: Callable[[Any], object]) -> None:
        self.pipe, theirs = multiprocessing.Pipe()
        self._process = multiprocessing.Process(target=_serve, args=(work, theirs), daemon=True)
        self._process.start()
        theirs.close()
        self.task: int | None = None

    def stop(self) -> Death:
        process = self._process
        process.terminate()
        process.join(_SECONDS_TO_TIDY_UP)
        process.kill()
        process.join()
        self.pipe.close()
        code = process.exitcode or 0
        names = {-each.value: each.name for each in signal.Signals}
        cause = f"was killed by {names[code]}" if code in names else f"ended with status {code}"
        return Death(process.pid or 0, cause)


def in_parallel(
    work: Callable[[Task], Outcome],
    tasks: Sequence[Task],
    count: int,
    lost: Callable[[Task, Death], Outcome],
) -> Iterator[Outcome]:
    """Yield the outcomes in order. `lost` makes that of a task whose process has died."""
    waiting = deque(range(len(tasks)))
    finished: dict[int, Outcome] = {}
    workers: list[_Worker] = []
    try:
        for index in range(len(tasks)):
            while index not in finished:
                while len(workers) < min(count, len(tasks)) and waiting:
                    workers.append(_Worker(work))
                for worker in workers:
                    if worker.task is None and waiting:
                        worker.task = waiting.popleft()
                        with suppress(OSError):  # a dead worker is found below
                            worker.pipe.send(tasks[worker.task])
                busy = [(each, each.task) for each in workers if each.task is not None]
                ready = wait([each.pipe for each, _ in busy])
                for worker, task in busy:
                    if worker.pipe in ready:
                        try:
                            finished[task], worker.task = worker.pipe.recv(), None
                        except (EOFError, OSError):
                            finished[task] = lost(tasks[task], worker.stop())
                            workers.remove(worker)
            yield finished.pop(index)
    finally:
        for worker in workers:
            death = worker.stop()
            if worker.task is not None:
                lost(tasks[worker.task], death)


def _serve(work: Callable[[Any], object], pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then stops us
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    try:
        with termination_raises(), suppress(EOFError, ConnectionError):
            threading.Thread(target=_end_with_parent, daemon=True).start()
            while True:
                pipe.send(work(pipe.recv()))
    except Terminated as ending:
        os._exit(ending.status)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        if hasattr(signal, "pthread_kill"):
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)
        else:
            signal.raise_signal(signal.SIGTERM)
