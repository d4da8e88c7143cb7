"""The words beside a row's figures. Another row's label is a difference; a garbled one is not."""

import re
from collections import Counter
from collections.abc import Collection

from deckrun.proof.read.tokens import ListingLine, TranscriptLine, Word, outline

_NUMBERED = re.compile(r"([A-Za-z]+)[0-9][0-9. ,]*")


def shared_words(line: TranscriptLine, other: ListingLine) -> list[tuple[Word, Word]]:
    """Words that both lines have equally often, in the transcript's order."""
    if not (line.words and other.words):
        return []
    ours, theirs = Counter(line.spellings), Counter(word.spelling for word in other.words)
    partners = {
        spelling: iter([word for word in other.words if word.spelling == spelling])
        for spelling, count in ours.items()
        if len(spelling) > 1 and count == theirs[spelling]
    }
    return [
        (word, next(partners[word.spelling])) for word in line.words if word.spelling in partners
    ]


def exchanged(line: TranscriptLine, other: ListingLine) -> tuple[Word, Word] | None:
    """A word that stands in the place of another of the same line, and that other."""
    if Counter(line.spellings) != Counter(word.spelling for word in other.words):
        pairs = shared_words(line, other)
        in_order = sorted((theirs for _, theirs in pairs), key=lambda word: word.start)
        ours = [word for word, _ in pairs]
    else:
        ours, in_order = line.words, list(other.words)
    return next(
        (pair for pair in zip(ours, in_order, strict=True) if pair[0].spelling != pair[1].spelling),
        None,
    )


def renumbered(line: TranscriptLine, other: ListingLine) -> tuple[Word, Word] | None:
    """Such as YR4 for YR3."""
    for ours in line.words:
        if ours.spelling not in other.spellings and (stem := _stem(ours)):
            for theirs in other.words:
                # A scan can run a label into the figure after it, which then has three digits.
                run_on = ours.spelling.startswith(theirs.spelling) and ours.digits >= 3
                if _stem(theirs) == stem and theirs.spelling not in line.spellings and not run_on:
                    return ours, theirs
    return None


def wrong_label(
    line: TranscriptLine, other: ListingLine, labels: Collection[frozenset[str]]
) -> tuple[Word, Word] | None:
    """The word printed and the word computed. `labels` are the words of every row."""
    if found := exchanged(line, other) or renumbered(line, other):
        return found
    strange = [word for word in line.words if word.spelling not in other.spellings]
    missing = [word for word in other.words if word.spelling not in line.spellings]
    if not strange or not (missing or other.words):
        return None
    ours = frozenset(map(outline, line.spellings))
    is_another = any(ours <= label and 2 * len(ours) > len(label) for label in labels)
    if is_another and any(len(word.text) > 1 for word in strange):
        return strange[0], (missing or other.words)[0]
    return None


def _stem(word: Word) -> str | None:
    match = _NUMBERED.fullmatch(word.text)
    return match[1].upper() if match else None
