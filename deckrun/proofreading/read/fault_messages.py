"""The messages that IBM's libraries printed among a job's results, when they fixed up a fault."""

import re
from collections.abc import Iterator, Sequence

FAULT_CUES = ("IHC", "FLOW AT", "ERROR TRACE")

_FIRST = re.compile(
    r"IHC[0-9]{3}I |(?:OVER|UNDR)FLOW AT [0-7]{5} |ERROR TRACE\. CALLS|SUMMARY OF ERRORS FOR THIS"
)
_LATER = re.compile(
    r"TRACEBACK |ENTRY POINT=|STANDARD FIXUP|\S+ +(?:[0-9]+ +)?[0-9A-F]{8}(?: +[0-9A-F]{8}){3}$"
    r"|CALLING +IFN|ROUTINE +LINE NO|[A-Z.]\S* +[0-9]+ +[0-7]{5}$"
    r"|.* NOT ALLOWED$|EXPONENTIATION ERROR|ILLEGAL |SET RESULT|EVALUATE FOR|TREAT ILLEGAL"
)
_LAST = (
    "STANDARD FIXUP",
    "SET RESULT",
    "EVALUATE FOR",
    "TREAT ILLEGAL",
    "OVERFLOW AT",
    "UNDRFLOW AT",
)
_QUOTES_A_CARD = ("IHC215I", "ILLEGAL CHAR")
_COUNT_OF_FAULTS = re.compile("2[0-9]{2} +[0-9]+$")


def fault_message_lines(lines: Sequence[str]) -> Iterator[int]:
    """Yield the index of each line of a message. Only a message's own forms can continue it."""
    first = previous = ""
    for index, line in enumerate(lines):
        if not (text := line.strip()):
            continue
        is_count = first.startswith("SUMMARY") and _COUNT_OF_FAULTS.match(text)
        if _FIRST.match(text):
            first = text
        elif not (
            first and (_LATER.match(text) or is_count or previous.startswith(_QUOTES_A_CARD))
        ):
            first = ""
            continue
        yield index
        previous = text
        if text.startswith(_LAST):
            first = ""
