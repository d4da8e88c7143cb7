"""Legible words that contradict the listing. A word that is garbled, split or respelled is damage.

The words of a line are matched with the listing's, in order. What is left over between two matched
words is a change: words replaced, added or left out. Leaving words out is harmless, unless the
word is a NOT. A word that is put in counts if it is a true word, and no likeness of the right one.
"""

import re
from collections.abc import Collection, Sequence
from difflib import SequenceMatcher
from itertools import pairwise

from deckrun.proof.compare.figures import PairedCell
from deckrun.proof.read.furniture import has_furniture
from deckrun.proof.read.tokens import ListingLine, TranscriptLine, Word
from deckrun.proof.read.wording import Wording

_RESPELLED = 0.8  # so alike that even a true word is the same one: ARITHMETIC for ARITHMATIC
_GARBLED = 0.5  # so alike that an unknown word is a misreading: JAIV for JAN
_NEGATIONS = {"NOT", "NO", "NEVER", "CANNOT"}
_NEGATING = re.compile("(?:IN|IM|IR|UN|NON|DIS)(.{4,})")
# Opposites that look alike, or are too short to be told from a misreading.
_OPPOSITES = [("MAX", "MIN"), ("INCREAS", "DECREAS"), ("CONVERG", "DIVERG"), ("ACCEPT", "REJECT")]
_OPPOSITES += [("UPPER", "LOWER"), ("POSITIVE", "NEGATIVE"), ("YES", "NO"), ("INPUT", "OUTPUT")]
_SPEAKABLE = re.compile(r"(?=.*[AEIOUY])(?!.*[^AEIOUY]{4})[A-Z]{4,}")


def contradictions(
    line: TranscriptLine,
    other: ListingLine,
    wording: Wording,
    nearby: Collection[str],
    heads_columns: bool,
) -> list[PairedCell]:
    """`nearby` are the words of the lines above and below, which a scan may have run into this."""
    theirs = [word.spelling for word in other.words]
    if line.spellings == theirs:
        return []
    opcodes = SequenceMatcher(None, line.spellings, theirs, autojunk=False).get_opcodes()
    changes = [each for each in opcodes if each[0] != "equal"]
    # Column headings are often retyped in a typist's own words, but seldom just one of them.
    is_retyped = heads_columns and len(changes) > 1
    found = []
    for _, start, end, first, last in changes:
        added, lost = line.words[start:end], other.words[first:last]
        computed = " ".join(word.text for word in lost)
        if lost:
            could_count = [w for w in added if not heads_columns or wording.could_print(w)]
            wrong = [w for w in could_count if not is_retyped and _replaces(w, lost, wording)]
        else:
            strange = [w for w in added if not heads_columns and w.spelling not in nearby]
            wrong = [w for w in strange if _is_added(w, other, wording)]
        if wrong:
            found.append(PairedCell(wrong[0].start, wrong[-1].end, None, "label", computed))
        elif not added and 0 < start < len(line.words) and all(map(_negates, lost)):
            word = line.words[start]
            found.append(PairedCell(word.start, word.end, None, "label", f"{computed} {word.text}"))
    return found


def is_another_runs_line(line: TranscriptLine, wording: Wording) -> bool:
    """For a line with no place and no results, such as a notice that a step was skipped."""
    words = [word for word in line.words if _is_whole(word, line.text) and len(word.text) > 1]
    if has_furniture(line) or not all(map(wording.could_print, words)):
        return False
    is_legible = any(_is_true(word, wording) and not wording.is_listed(word) for word in words)
    return is_legible and any(map(wording.is_another_runs, pairwise(words)))


def _is_whole(word: Word, text: str) -> bool:
    return word.text.isalpha() and text[word.end : word.end + 1] not in ("~", "?")


def _negates(word: Word) -> bool:
    return word.text.upper() in _NEGATIONS


def _is_true(word: Word, wording: Wording) -> bool:
    """Two letters make a word too easily."""
    if wording.is_known(word):
        return word.text.isalpha() and len(word.text) > 2
    has_one_case = word.text.isupper() or word.text.islower() or word.text.istitle()
    return has_one_case and bool(_SPEAKABLE.fullmatch(word.text.upper()))


def _is_part_of(word: Word, others: Sequence[Word]) -> bool:
    """As a word is that a scan has split, or run into the next."""
    return word.spelling in "".join(each.spelling for each in others)


def _is_added(word: Word, other: ListingLine, wording: Wording) -> bool:
    """A typist's own note, such as `(continued)`, contradicts nothing."""
    is_the_programs = _is_true(word, wording) and wording.could_print(word)
    return word.text.upper() == "NOT" or (is_the_programs and not _is_part_of(word, other.words))


def _opposes(word: Word, lost: Sequence[Word]) -> bool:
    for each in lost:
        for one, other in ((word, each), (each, word)):
            ours, theirs = one.text.upper(), other.text.upper()
            if (negated := _NEGATING.fullmatch(ours)) and negated[1] == theirs:
                return True
            if any(ours.startswith(a) and theirs.startswith(b) for a, b in _OPPOSITES):
                return True
    return False


def _replaces(word: Word, lost: Sequence[Word], wording: Wording) -> bool:
    if _opposes(word, lost):
        return True
    if _is_part_of(word, lost) or not _is_true(word, wording):
        return False
    rights = [each.spelling for each in lost]
    if any(word.spelling.startswith(right) for right in rights if len(right) > 2):
        return False  # written out, as JANUARY for JAN
    rights += map("".join, pairwise(rights.copy()))
    likeness = max(SequenceMatcher(None, word.spelling, right).ratio() for right in rights)
    return likeness < (_RESPELLED if wording.is_known(word) else _GARBLED)
