"""The command line: arguments, messages and exit status.

`main` picks a module by the first word: `check`, `proof`, `recover`, `transcribe`, `punch`,
`cards`, `lint` or `example`, and otherwise `run`. Only that one is imported, to keep the start
quick. Each parses its options with `arguments` or `card_options`, calls a package below, and speaks
through `console`. Read `run` first, and then `tasks`, which plans its outputs.
"""

import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from deckrun.cli.console import INTERRUPTED, PIPE_CLOSED, refuse
from deckrun.diagnostics import UsageError
from deckrun.signals import Terminated, termination_raises

_COMMANDS = ("check", "proof", "transcribe", "recover", "cards", "punch", "lint", "example")


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    name = arguments.pop(0) if arguments and arguments[0] in _COMMANDS else "run"
    _tune_process()
    try:
        if sys.stdout is None:
            raise UsageError("standard output is closed")
        _buffer_output()
        try:
            with termination_raises():
                status: int = import_module(f"deckrun.cli.{name}").main(arguments)
        finally:
            sys.stdout.flush()
    except UsageError as error:
        return refuse(error)
    except MemoryError:
        return refuse(UsageError("this computer has too little memory to go on"))
    except KeyboardInterrupt:
        _abandon_output()
        return INTERRUPTED
    except Terminated as ending:
        _abandon_output()
        return ending.status
    except BrokenPipeError:
        _abandon_output()
        return PIPE_CLOSED
    except OSError as error:
        _abandon_output()
        target = error.filename or "the output"
        return refuse(UsageError(f"cannot write {target}: {error.strerror}"))
    if argv is None:
        gc.freeze()  # the process is about to end, and a last collection would only delay that
    return status


def _tune_process() -> None:
    # Nothing here gains from BLAS threads, and starting them is slow.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A run makes many short lists and hardly any cycles.
    gc.set_threshold(1_000_000)
    # Once glibc has freed a block this large, it stops handing each block of a long listing back
    # to the kernel and faulting it in again, which is a third of a grid search's time.
    bytes(16 << 20)


def _buffer_output() -> None:
    """Add a buffer under python -u, where a write to a full disk may be cut in silence."""
    if isinstance(raw := sys.stdout.buffer, io.RawIOBase):
        sys.stdout = open(raw.fileno(), "w", encoding="utf-8", closefd=False)  # noqa: SIM115


def _abandon_output() -> None:
    """Point standard output at nothing, since Python flushes it again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
