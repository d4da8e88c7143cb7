"""Compare the words beside a row's figures. A wrong label is a difference; a garbled one is not."""

import re
from collections import Counter
from collections.abc import Collection
from enum import Enum
from typing import NamedTuple

from deckrun.proofreading.read.tokens import ListingLine, TranscriptLine, Word, outline

_NUMBERED = re.compile(r"([A-Za-z]+)[0-9][0-9. ,]*")
_RUN_ON_DIGITS = 3  # a scan can run a label into the figure after it, which gives it so many


class WordFault(Enum):
    """What is wrong with a word of the transcript. Each value ends a finding's message."""

    EXCHANGED = "two words of the line have changed places"
    RENUMBERED = "the label has another number"
    OTHER_ROW = "that is the label of another row"
    REPLACED = "the run has another word here"
    ADDED = "the run does not print that here"
    NEGATION_LOST = "the printout lacks the negation"


class WrongLabel(NamedTuple):
    printed: Word
    computed: Word
    fault: WordFault


def shared_words(line: TranscriptLine, listed: ListingLine) -> list[tuple[Word, Word]]:
    """Pair the words that both lines have equally often, in the transcript's order."""
    if not (line.words and listed.words):
        return []
    ours, theirs = Counter(line.spellings), Counter(word.spelling for word in listed.words)
    partners = {
        spelling: iter([word for word in listed.words if word.spelling == spelling])
        for spelling, count in ours.items()
        if len(spelling) > 1 and count == theirs[spelling]
    }
    return [
        (word, next(partners[word.spelling])) for word in line.words if word.spelling in partners
    ]


def wrong_label(
    line: TranscriptLine, listed: ListingLine, row_labels: Collection[frozenset[str]]
) -> WrongLabel | None:
    """Find the first wrong word of a row. `row_labels` has the words of each row of the listing."""
    return (
        exchanged(line, listed)
        or renumbered(line, listed)
        or _label_of_another_row(line, listed, row_labels)
    )


def exchanged(line: TranscriptLine, listed: ListingLine) -> WrongLabel | None:
    """Find a word that stands in the place of another of the same line."""
    if Counter(line.spellings) == Counter(word.spelling for word in listed.words):
        ours, theirs = line.words, list(listed.words)
    else:
        pairs = shared_words(line, listed)
        ours = [word for word, _ in pairs]
        theirs = sorted((word for _, word in pairs), key=lambda word: word.start)
    for printed, computed in zip(ours, theirs, strict=True):
        if printed.spelling != computed.spelling:
            return WrongLabel(printed, computed, WordFault.EXCHANGED)
    return None


def renumbered(line: TranscriptLine, listed: ListingLine) -> WrongLabel | None:
    """Find a label that has another number, such as YR4 for YR3."""
    for printed in _not_listed(line, listed):
        if not (stem := _stem(printed)):
            continue
        for computed in _not_printed(line, listed):
            starts_alike = printed.spelling.startswith(computed.spelling)
            is_run_on = starts_alike and printed.digits >= _RUN_ON_DIGITS
            if _stem(computed) == stem and not is_run_on:
                return WrongLabel(printed, computed, WordFault.RENUMBERED)
    return None


def _label_of_another_row(
    line: TranscriptLine, listed: ListingLine, row_labels: Collection[frozenset[str]]
) -> WrongLabel | None:
    strange = _not_listed(line, listed)
    if not listed.words or all(len(word.text) == 1 for word in strange):
        return None
    ours = frozenset(map(outline, line.spellings))
    if not any(ours <= label and 2 * len(ours) > len(label) for label in row_labels):
        return None
    computed = (_not_printed(line, listed) or listed.words)[0]
    return WrongLabel(strange[0], computed, WordFault.OTHER_ROW)


def _not_listed(line: TranscriptLine, listed: ListingLine) -> list[Word]:
    return [word for word in line.words if word.spelling not in listed.spellings]


def _not_printed(line: TranscriptLine, listed: ListingLine) -> list[Word]:
    return [word for word in listed.words if word.spelling not in line.spellings]


def _stem(word: Word) -> str | None:
    match = _NUMBERED.fullmatch(word.text)
    return match[1].upper() if match else None
