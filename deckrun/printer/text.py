"""Turn records into what the paper showed, by the conventions of POSIX `asa`."""

import re

_CONTROL = re.compile(r"\n([^\n])")
_MOTIONS = {"1": "\n\f", "0": "\n\n", "-": "\n\n\n", "+": "\r"}


class TextRenderer:
    """Feed it runs of whole records in order, then call `finish`."""

    def __init__(self) -> None:
        self._started = False

    def render(self, records: str) -> str:
        # Each line end is held back until the next record shows whether it overprints.
        text = _block(records) or _line_by_line(records)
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
    """A short cut for a long table: records of one length, all with a blank control."""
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


def _motion(match: re.Match[str]) -> str:
    return _MOTIONS.get(match[1], "\n")


def to_text(records: str) -> str:
    renderer = TextRenderer()
    return renderer.render(records) + renderer.finish() if records else ""
