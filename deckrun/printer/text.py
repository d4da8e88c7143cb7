"""Turn records into what the paper showed, by the conventions of POSIX `asa`."""

import re

_CONTROL = re.compile(r"\n([^\n])")
_MOTIONS = {"1": "\n\f", "0": "\n\n", "-": "\n\n\n", "+": "\r"}
# What follows the line end, with NUL for nothing. An empty record begins with its own line end.
_IN_PLACE = bytes({ord("1"): ord("\f"), ord("0"): ord("\n"), 10: 10}.get(k, 0) for k in range(256))
_LEAST_BULK = 500_000


class TextRenderer:
    """Feed it runs of whole records in order, then call `finish`."""

    def __init__(self) -> None:
        self._started = False

    def render(self, records: str) -> str:
        # Each line end is held back until the next record shows whether it overprints.
        text = _block(records) or _in_bulk(records) or _line_by_line(records)
        if self._started:
            return text
        self._started = True
        return text[1:]

    def finish(self) -> str:
        return "\n" if self._started else ""


def _line_by_line(records: str) -> str:
    runs = ("\n" + records[:-1]).split("\n ")
    return "\n".join([_CONTROL.sub(_motion, run) if "\n" in run else run for run in runs])


def _block(records: str) -> str | None:
    """Take a short cut for a long table: records of one length, all with a blank control."""
    width = records.index("\n")
    count, rest = divmod(len(records), width + 1)
    if rest or not records.isascii() or records[:: width + 1] != " " * count:
        return None
    if records[width :: width + 1] != "\n" * count:
        return None
    text = bytearray(records, "ascii")
    del text[width :: width + 1]
    if b"\n" in text:
        return None
    text[::width] = b"\n" * count
    return text.decode("ascii")


def _in_bulk(records: str) -> str | None:
    """Take a short cut for a long run in which each control becomes at most one character."""
    if len(records) < _LEAST_BULK or not records.isascii() or "\0" in records:
        return None
    import numpy as np  # whatever printed so much has loaded it

    text = bytearray("\n" + records[:-1], "ascii")
    codes = np.frombuffer(text, np.uint8)
    starts = np.flatnonzero(codes[:-1] == ord("\n")) + 1
    controls = codes[starts].tobytes()
    if b"+" in controls or b"-" in controls:
        return None
    codes[starts] = np.frombuffer(controls.translate(_IN_PLACE), np.uint8)
    return text.replace(b"\0", b"").decode("ascii")


def _motion(match: re.Match[str]) -> str:
    return _MOTIONS.get(match[1], "\n")


def to_text(records: str) -> str:
    renderer = TextRenderer()
    return renderer.render(records) + renderer.finish() if records else ""
