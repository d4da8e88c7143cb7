"""Whether a line with no place in the listing looks like results, or like a page's furniture."""

import re
from collections.abc import Collection

from deckrun.proofreading.read.tokens import BLOT, TranscriptLine, outline

_PAGE_NUMBER = re.compile(r"[-—(\[\s]*[0-9]{1,4}[-—)\]\s]*|\s*= *[0-9]{1,4} *=\s*")
DATE = re.compile(r"\b[0-9]{1,4}([/.:-])[0-9]{1,2}\1[0-9]{2,4}\b\.?|\b[0-9]{1,2}:[0-9]{2}\b")
_FURNITURE = re.compile(
    rf"{DATE.pattern}|\b(?:doi|https?)\b[: ]*\S+"
    # A reference's number is short, or whole. So `TABLE 4.6` is one, and `TABLE 98765.4321` is not.
    r"|\b(?:page|pp?|table|fig(?:ure)?|vol(?:ume)?|no|section|chapter|version|ftn|nos|issn)\.?\s*"
    r"(?:[1-9][0-9]?(?: ?[.,][0-9]{1,2})+|[0-9]+)(?: ?[+-][0-9]+|,[0-9]{1,3})*(?![0-9]| ?[.,][0-9])"
    r"|^\s*[0-9]{1,2}(?:\.[0-9]{1,2})+\.?(?=\s+[^\W\d_]{3})",  # a section's number
    re.IGNORECASE,
)
_PAGE_NUMBER_AT_AN_END = re.compile(r"^\s*[0-9]{1,4}\s|\s[0-9]{1,4}\s*$")
_FRACTION = re.compile(r"[0-9]?\.[0-9]|[0-9],[0-9]")
_ASSIGNED = re.compile(r"= *[-+]? *\.?[0-9]")


def is_page_number(line: TranscriptLine) -> bool:
    return bool(_PAGE_NUMBER.fullmatch(line.text))


def is_page_header(line: TranscriptLine) -> bool:
    return "PAGE" in line.spellings and is_furniture(line)


def has_furniture(line: TranscriptLine) -> bool:
    """Tell whether a line has the look of a caption or a running head."""
    return bool(_FURNITURE.search(line.text) or _PAGE_NUMBER_AT_AN_END.search(line.text))


def has_fraction(text: str) -> bool:
    return bool(_FRACTION.search(_FURNITURE.sub(" ", text)))


def is_furniture(line: TranscriptLine) -> bool:
    """Tell whether its only digits are those of page numbers, dates and references."""
    return is_page_number(line) or not re.search("[0-9]", _FURNITURE.sub(" ", line.text))


def looks_like_results(line: TranscriptLine, labels: Collection[frozenset[str]]) -> bool:
    """Tell whether a line holds results. `labels` are the words of the listing's rows."""
    if is_page_number(line):
        return False
    text = _FURNITURE.sub(" ", line.text)
    if text != line.text:
        line = TranscriptLine(line.number, text)
    if _FRACTION.search(text) or _ASSIGNED.search(text):
        return True
    blots = [token for token in text.split() if BLOT.fullmatch(token) and token[0] != "*"]
    figures = len(line.pieces) + sum(not any(map(str.isdigit, each)) for each in blots)
    words = {word.spelling for word in line.words if len(word.text) > 2}
    named = (frozenset(map(outline, some)) for some in (words, line.spellings[:1]) if some)
    if figures and len(words) <= 4 and any(label in labels for label in named):
        return True
    if not words and text.rstrip().endswith(".") and figures:
        return True
    return figures >= 2 * len(words) + 2
