"""Find legible words that contradict the listing. A garbled, split or respelled one is damage.

The words of a line are matched with the listing's, in order. What is left over between two matched
words is a change: words replaced, added or left out. Leaving words out is harmless, unless the
word is a NOT. A word that is put in counts if it is a real word, and no likeness of the right one.
"""

import re
from collections.abc import Collection, Sequence
from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple

from deckrun.proofreading.compare.figures import PairedCell
from deckrun.proofreading.compare.labels import WordFault
from deckrun.proofreading.read.furniture import has_furniture
from deckrun.proofreading.read.tokens import ListingLine, TranscriptLine, Word
from deckrun.proofreading.read.wording import Wording

_RESPELLED = 0.8  # so alike that even a real word is the same one: ARITHMETIC for ARITHMATIC
_GARBLED = 0.5  # so alike that an unknown word is a misreading: JAIV for JAN
_NEGATIONS = {"NOT", "NO", "NEVER", "CANNOT"}
_NEGATING = re.compile("(?:IN|IM|IR|UN|NON|DIS)(.{4,})")
# Opposites that look alike, or are too short to be told from a misreading.
_OPPOSITES = [("MAX", "MIN"), ("INCREAS", "DECREAS"), ("CONVERG", "DIVERG"), ("ACCEPT", "REJECT")]
_OPPOSITES += [("UPPER", "LOWER"), ("POSITIVE", "NEGATIVE"), ("YES", "NO"), ("INPUT", "OUTPUT")]
_SPEAKABLE = re.compile(r"(?=.*[AEIOUY])(?!.*[^AEIOUY]{4})[A-Z]{4,}")


def contradictions(
    line: TranscriptLine,
    listed: ListingLine,
    wording: Wording,
    nearby: Collection[str],
    heads_columns: bool,
) -> list[PairedCell]:
    """Return a cell for each change that contradicts the listing.

    `nearby` are the words of the lines above and below, which a scan may have run into this one.
    """
    changes = _changes(line, listed)
    # Column headings are often retyped in a typist's own words, but seldom just one of them.
    is_retyped = heads_columns and len(changes) > 1
    found = []
    for start, added, lost in changes:
        if not added:
            cell = _lost_negation(line, start, lost)
        elif not lost:
            cell = None if heads_columns else _addition(added, listed, wording, nearby)
        else:
            cell = None if is_retyped else _replacement(added, lost, wording, heads_columns)
        if cell:
            found.append(cell)
    return found


class _Change(NamedTuple):
    start: int  # among the words of the transcript line
    added: Sequence[Word]
    lost: Sequence[Word]


def _changes(line: TranscriptLine, listed: ListingLine) -> list[_Change]:
    listed_spellings = [word.spelling for word in listed.words]
    if line.spellings == listed_spellings:
        return []
    matcher = SequenceMatcher(None, line.spellings, listed_spellings, autojunk=False)
    return [
        _Change(start, line.words[start:stop], listed.words[listed_start:listed_stop])
        for operation, start, stop, listed_start, listed_stop in matcher.get_opcodes()
        if operation != "equal"
    ]


def _lost_negation(line: TranscriptLine, start: int, lost: Sequence[Word]) -> PairedCell | None:
    if not (0 < start < len(line.words) and all(map(_negates, lost))):
        return None
    following = line.words[start]
    return _cell([following], [*lost, following], WordFault.NEGATION_LOST)


def _addition(
    added: Sequence[Word], listed: ListingLine, wording: Wording, nearby: Collection[str]
) -> PairedCell | None:
    strange = [word for word in added if word.spelling not in nearby]
    wrong = [word for word in strange if _is_added(word, listed, wording)]
    return _cell(wrong, [], WordFault.ADDED) if wrong else None


def _replacement(
    added: Sequence[Word], lost: Sequence[Word], wording: Wording, heads_columns: bool
) -> PairedCell | None:
    if heads_columns:
        added = [word for word in added if wording.could_print(word)]
    wrong = [word for word in added if _replaces(word, lost, wording)]
    return _cell(wrong, lost, WordFault.REPLACED) if wrong else None


def _cell(printed: Sequence[Word], computed: Sequence[Word], fault: WordFault) -> PairedCell:
    text = " ".join(word.text for word in computed)
    return PairedCell(printed[0].start, printed[-1].end, None, "label", text, fault)


def is_another_runs_line(line: TranscriptLine, wording: Wording) -> bool:
    """Tell whether a line with no place and no results is a notice that this run lacks."""
    words = [word for word in line.words if _is_whole(word, line.text) and len(word.text) > 1]
    if has_furniture(line) or not all(map(wording.could_print, words)):
        return False
    is_legible = any(_is_real_word(word, wording) and not wording.is_listed(word) for word in words)
    return is_legible and any(map(wording.is_another_runs, pairwise(words)))


def _is_whole(word: Word, text: str) -> bool:
    return word.text.isalpha() and text[word.end : word.end + 1] not in ("~", "?")


def _negates(word: Word) -> bool:
    return word.text.upper() in _NEGATIONS


def _is_real_word(word: Word, wording: Wording) -> bool:
    """Tell whether it is a word and no misreading. Two letters make a word too easily."""
    if wording.is_known(word):
        return word.text.isalpha() and len(word.text) > 2
    has_one_case = word.text.isupper() or word.text.islower() or word.text.istitle()
    return has_one_case and bool(_SPEAKABLE.fullmatch(word.text.upper()))


def _is_part_of(word: Word, others: Sequence[Word]) -> bool:
    """Tell whether a scan may have split it from the others, or run them into it."""
    return word.spelling in "".join(each.spelling for each in others)


def _is_added(word: Word, listed: ListingLine, wording: Wording) -> bool:
    """Tell whether an extra word is the program's. A typist's `(continued)` is not."""
    is_the_programs = _is_real_word(word, wording) and wording.could_print(word)
    return word.text.upper() == "NOT" or (is_the_programs and not _is_part_of(word, listed.words))


def _are_opposites(one: str, other: str) -> bool:
    return _is_negation_of(one, other) or _is_negation_of(other, one)


def _is_negation_of(word: str, base: str) -> bool:
    if (negated := _NEGATING.fullmatch(word)) and negated[1] == base:
        return True
    return any(word.startswith(first) and base.startswith(second) for first, second in _OPPOSITES)


def _replaces(word: Word, lost: Sequence[Word], wording: Wording) -> bool:
    if any(_are_opposites(word.text.upper(), each.text.upper()) for each in lost):
        return True
    if _is_part_of(word, lost) or not _is_real_word(word, wording):
        return False
    spellings = [each.spelling for each in lost]
    if any(word.spelling.startswith(each) for each in spellings if len(each) > 2):
        return False  # written out, as JANUARY for JAN
    run_together = [first + second for first, second in pairwise(spellings)]
    similarity = max(
        SequenceMatcher(None, word.spelling, each).ratio() for each in spellings + run_together
    )
    return similarity < (_RESPELLED if wording.is_known(word) else _GARBLED)
