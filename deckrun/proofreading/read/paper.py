"""Undo what keeping a printout in a file has done to it, so that each line is as it was printed.

A printout that was kept on cards is folded at 80 columns, or cut at 72 and numbered. A spool file
has carriage control in column 1, or in column 2 if it was shifted for listing. Each is decided
once for a file, from its first lines. A fold that has lost its blanks is known only by the lengths
of the listing's own lines. No line is removed, so each keeps the number an editor shows.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import chain, islice, pairwise

_LINES_AT_ONCE = 20_000  # bounds the memory for a file of any length
_CARD, _CARD_TEXT = 80, 72
_CONTROLS = " 01+-"
_STRAY_LINES = 50  # one line in so many may begin with anything, such as a tape's last block
_BEFORE_TEXT = re.compile(r"[01](?: *[A-Za-z*&$]| *$)")
_DETACHED = re.compile("[01]  ")
_NEGATIVE = re.compile(r"-\.?[0-9]")
_RUN_ON = re.compile(r"[^ 01+\f-]|[01-][0-9.]")
_SEQUENCE = re.compile(r" *[A-Z]* *([0-9]+) *")
_WIDE = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: 0x20}
_FOREIGN_DIGIT = re.compile(r"(?![0-9])\d")


class Paper:
    def __init__(self) -> None:
        self.left_out: Counter[str] = Counter()  # by what it is
        self.wide_records: Callable[[], Iterable[str]] = tuple  # gives those of the listing
        self.shows_column_one = False  # which a printer takes for itself, minus signs included

    def as_printed(self, records: Iterable[str]) -> Iterator[list[str]]:
        """Yield runs of one file's lines, as printed. A form feed marks the top of a page."""
        records = iter(records)
        head = list(islice(records, _LINES_AT_ONCE))
        is_folded, is_numbered = _is_folded(head), _is_numbered(head)
        is_cut = is_numbered and any(map(_ends_in_part_of_a_figure, head))
        may_be_folded = _CARD_TEXT <= max(map(len, head), default=0) <= _CARD and not is_numbered
        folds = _folds(self.wide_records()) if may_be_folded else set()
        margin = None
        for block in chain([head], iter(lambda: list(islice(records, _LINES_AT_ONCE)), [])):
            if is_folded or folds:
                block = _unfolded(block, is_folded, folds)
            if is_numbered:
                block = [self._unnumbered(line, is_cut) for line in block]
            if margin is None:
                margin = _control_columns(block)
                self.shows_column_one |= margin > 0 or all(line[:1] in " -" for line in block)
            if margin:
                block = [_without_control(line[margin - 1 :]) for line in block]
            yield [line if line.isascii() else narrowed(line) for line in block]

    def _unnumbered(self, line: str, is_cut: bool) -> str:
        if not _SEQUENCE.fullmatch(line, _CARD_TEXT):
            return line
        self.left_out["sequence numbers"] += 1
        line = line[:_CARD_TEXT]
        if is_cut and not line.endswith(" "):
            self.left_out["words and figures that column 72 may have cut"] += 1
            return line.rpartition(" ")[0]
        return line


def narrowed(line: str) -> str:
    """Replace full-width forms and other scripts' digits, a character for a character."""
    return _FOREIGN_DIGIT.sub(lambda digit: str(unicodedata.digit(digit[0])), line.translate(_WIDE))


def _ends_in_part_of_a_figure(card: str) -> bool:
    """Tell whether the last figure lacks the exponent that the one before has."""
    return bool(re.search(r"[ED][+-][0-9]+ +-?[0-9]*\.[0-9]+[ED]?[+-]?$", card[:_CARD_TEXT]))


def _is_folded(lines: list[str]) -> bool:
    """Tell whether print begins in column 1 only where a long card runs on into the next."""
    if max(map(len, lines), default=0) != _CARD:
        return False
    before = [len(one) for one, then in pairwise(lines) if _RUN_ON.match(then)]
    return len(before) > 1 and min(before) >= _CARD_TEXT and _CARD in before


def _folds(records: Iterable[str]) -> set[tuple[int, int]]:
    """Return the lengths of the two cards that each wide record would be folded into."""
    lengths = set()
    for record in records:
        for copy in (record[1:], record, f" {record}"):  # as column 1 is lost, kept or shifted
            if len(copy) > _CARD:
                lengths.add((len(copy[:_CARD].rstrip()), len(copy) - _CARD))
    return lengths


def _unfolded(cards: list[str], is_folded: bool, folds: Collection[tuple[int, int]]) -> list[str]:
    """Join each folded line. A card may have lost the blanks at its end."""
    lines = list(cards)
    for k in range(len(lines) - 1):
        first, second = lines[k : k + 2]
        runs_on = len(first) == _CARD or (len(first) >= _CARD_TEXT and _RUN_ON.match(second))
        has_lengths = (len(first.rstrip()), len(second.rstrip())) in folds
        if (is_folded and runs_on) or (has_lengths and first.strip()):
            lines[k : k + 2] = first.ljust(_CARD) + second, ""
    return lines


def _is_numbered(lines: list[str]) -> bool:
    """Tell whether most lines end in numbers that rise evenly, even those with no figure."""
    if any(len(line.rstrip()) > _CARD for line in lines):
        return False
    found = [match for line in lines if (match := _SEQUENCE.fullmatch(line, _CARD_TEXT))]
    steps = Counter(int(then[1]) - int(one[1]) for one, then in pairwise(found))
    step, count = max(steps.items(), key=lambda pair: pair[1], default=(0, 0))
    is_even = step > 0 and 2 * count > sum(map(bool, map(str.strip, lines)))
    return is_even and any(not re.search("[0-9]", each.string[1:_CARD_TEXT]) for each in found)


def _control_columns(lines: list[str]) -> int:
    """Count the columns that stand before the print."""
    lines = [line for line in lines if line.strip()]
    is_shifted = sum(line[0] != " " for line in lines[1:]) <= len(lines) // _STRAY_LINES
    if is_shifted and _has_control([line[1:] or " " for line in lines]):
        return 2
    return int(_has_control(lines))


def _has_control(lines: list[str]) -> bool:
    """Tell carriage control from row numbers, which do not stand before headings."""
    controls = Counter(line[0] for line in lines)
    strays = len(lines) - sum(controls[each] for each in _CONTROLS)
    if strays > len(lines) // _STRAY_LINES or not controls[" "]:
        return False
    marked = [line for line in lines if line[0] in "01"]
    plain = sum(bool(_BEFORE_TEXT.match(line) or _DETACHED.match(line)) for line in marked)
    return any(map(_BEFORE_TEXT.match, marked)) and 2 * plain > len(marked)


def _without_control(line: str) -> str:
    if line[:1] not in _CONTROLS or _NEGATIVE.match(line):
        return line
    return "\f" + line[1:] if line[:1] == "1" else line[1:]
