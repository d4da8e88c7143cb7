"""Ranges of lines or pages, as users write them."""

import re


def parse_span(text: str) -> range | None:
    """Parse FIRST-LAST, or one number, counted from 1."""
    match = re.fullmatch(r" *([0-9]{1,12})(?: *- *([0-9]{1,12}))? *", text)
    if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]):
        return None
    return range(int(match[1]), int(match[2] or match[1]) + 1)
