"""The lines that a computer's own system adds to a job's output. They are no results.

A dayfile's lines and a banner are each known by their form. A source listing runs from a
compiler's banner to an END statement. A map runs from its title to the end of the page, or to
the first line that has a result's look. Where there is doubt a line stays, to be proved.
"""

import re
from collections.abc import Iterator, Sequence

from deckrun.proofreading.read.fault_messages import FAULT_CUES, fault_message_lines
from deckrun.proofreading.read.furniture import has_fraction

SOURCE_LISTING = "source listing"

_CLOCK = r"(?:[01][0-9]|2[0-3])[.:][0-5][0-9][.:][0-5][0-9]"
_DAYFILE = re.compile(
    rf"\s*(?:{_CLOCK}(?:\.(?![0-9]+\.)|\s+JOB\s*[0-9]).*[A-Z]{{2}}"
    r"|[0-9.]+\s+C[PM] SECONDS\b|[0-7]+B?\s+MAXIMUM EXECUTION FL"
    r"|(?:IE[FW]|IHC00)[0-9]{1,4}[A-Z]?\s|\$HASP[0-9]"
    r"|(?:[0-9]+\s+)?(?://|XX)\S*\s+(?:JOB|EXEC|DD|PROC)\s)"
)
_COMPILER = re.compile(
    r"\bFTN ?[0-9]\.[0-9]|FORTRAN IV [GH]1?\s+(?:LEVEL|RELEASE)|OS/360\s+FORTRAN H"
)
_BANNER = re.compile(
    r"\b(?:NOS(?:/BE)?|SCOPE|KRONOS) [0-9]\.[0-9]|\*(?:OPTIONS IN EFFECT|STATISTICS)\*"
)
_VERSION = re.compile(
    r"\b(?:FTN|NOS|BE|SCOPE|KRONOS|LEVEL|RELEASE|LOADER|COMPASS)\s*[0-9]+\.[0-9.]+"
)
_MAP = re.compile(
    r"\b(?:LOAD|MODULE|REFERENCE|SCALAR|ARRAY|STATEMENT) MAP\b|SUBPROGRAMS CALLED|LINKAGE EDITOR"
)
_NUMBERS = r"\s*(?:ISN\s*)?(?:[0-9]+\s+){0,2}"  # the compiler's count of lines, and a label
_STATEMENT = re.compile(
    rf"{_NUMBERS}(?:[C*](?![A-Z])|(?:PROGRAM|SUBROUTINE|FUNCTION|BLOCK DATA|DIMENSION|COMMON"
    r"|IMPLICIT|REAL|INTEGER|DOUBLE|LOGICAL|COMPLEX|DATA|READ|CALL)\b)"
)
_END = re.compile(rf"{_NUMBERS}END(?:\s+[A-Z]*\s*[0-9]+)?\s*")
_SENTENCE = re.compile(r"(?:\b[A-Z]{2,} ){4}|= *[-.0-9]")
# A run of lines with none of these has no system line, which saves looking at each.
_CUES = ("FTN", "FORTRAN", " MAP", "SECONDS", "NOS", "SCOPE", "IEF", "IEW", "IHC", "//", "$HASP")
_MORE_CUES = ("EXECUTION FL", "LINKAGE", "*OPTIONS", "*STATISTICS", "SUBPROGRAMS")
_POINT = re.compile(r"(?<=[0-9]) ?[.,](?=[0-9])")  # as a scan may have it
_CLOCK_CUE = re.compile(r"[.:][0-5][0-9][.:][0-5][0-9]")


def blank_system_lines(lines: list[str]) -> dict[int, str]:
    """Leave only the form feed of each, and say by index what each was part of."""
    parts = dict(_system_lines(lines))
    for index in parts:
        lines[index] = "\f" if "\f" in lines[index] else ""
    return parts


def _system_lines(lines: Sequence[str]) -> Iterator[tuple[int, str]]:
    """Yield the index of each of the system's lines, and what it is part of."""
    text = "\n".join(lines).upper()
    if not (any(cue in text for cue in _CUES + _MORE_CUES + FAULT_CUES) or _CLOCK_CUE.search(text)):
        return
    lines = _POINT.sub(".", text.replace("\t", " ")).split("\n")
    source_end, in_map = -1, False
    fault_messages = set(fault_message_lines(lines))
    for index, line in enumerate(lines):
        is_banner = _is_banner(line)
        in_map = (in_map and ("\f" not in line or is_banner)) or bool(_MAP.search(line))
        if not line.strip():
            continue
        if index <= source_end:
            yield index, SOURCE_LISTING
        elif index in fault_messages:
            yield index, "fault message"
        elif _DAYFILE.match(line):
            yield index, "dayfile"
        elif is_banner:
            yield index, "banner"
            source_end = _end_of_source(lines, index) if _COMPILER.search(line) else -1
            in_map &= source_end < 0
        elif in_map := in_map and _may_be_in_a_map(line):
            yield index, "map"


def _is_banner(line: str) -> bool:
    names_a_system = _COMPILER.search(line) or _BANNER.search(line)
    return bool(names_a_system) and not has_fraction(_VERSION.sub(" ", line))


def _may_be_in_a_map(line: str) -> bool:
    if has_fraction(_VERSION.sub(" ", line)):
        return False
    is_addressed = re.search(r"\s[0-9A-F]*[0-9][0-9A-F]*\s*$", line) and "=" not in line
    return bool(_MAP.search(line) or is_addressed or not _SENTENCE.search(line))


def _end_of_source(lines: Sequence[str], banner: int) -> int:
    """Return where the routine below a banner ends, or -1 if none begins there."""
    following = (k for k in range(banner + 1, len(lines)) if lines[k].strip())
    if not _STATEMENT.match(lines[next(following, banner)]):
        return -1
    for index in following:
        if _END.fullmatch(lines[index]):
            return index
        if "\f" in lines[index] and not _COMPILER.search(lines[index]):
            break
    return -1
