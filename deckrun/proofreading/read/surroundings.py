"""Find what any system printed around a job, from the job's own source and with no known banner.

A compiler echoes the source, and does so before the job runs. So a stretch of lines that holds an
echo, and nothing of the listing, is the system's. So is a last page after the listing. But a line
of results could stand there too, so each line must also be one that this program cannot print: it
has a word that is in none of its FORMATs, or an address. A decimal fraction is let pass only
before the echo ends, or in a heading that was seen there. Where there is doubt a line stays.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

from deckrun.proofreading.read.furniture import has_fraction
from deckrun.proofreading.read.system import SOURCE_LISTING
from deckrun.proofreading.read.transcript import Transcript

_FEWEST_ECHOES = 3
_SEQUENCE_COLUMN = 70  # what stands from here on may be a card's number, or the compiler's
_WORD = re.compile(r"(?<![0-9.])[A-Z]{2,}|(?<![0-9.A-Z])[A-Z](?![A-Z])")
_ADDRESS = re.compile(r"(?<!\S)(?:0[0-9A-F]{3,}|[0-9]+[A-F][0-9A-F]*)(?!\S)")
_BLOCK_LETTERS = re.compile(r"(?=.*[A-Z]{2})(?:\s*([A-Z0-9$#@])\1+(?!\S))+\s*")
_FORMAT = re.compile(r"[ 0-9]{5}[ 0] *(?:FORMAT|DATA)")
_VALUE = re.compile(r"(?<![0-9A-Z])[0-9]*\.[0-9]|= *[-+]?[0-9]")


class Surroundings:
    def __init__(self, source: Sequence[str], printed: str) -> None:
        """Take the source's cards, and all else whose words the program is known to print."""
        cards = [each.upper() for each in source]
        self._cards = {"".join(each.split()) for each in cards if re.search("[A-Z].", each)}
        self._printable = set(_WORD.findall(printed.upper()))
        # A FORMAT's words run into its descriptors, as in 5HTOTAL, so parts of it are sought.
        self._formats = " ".join(_texts(cards))

    def system_lines(self, transcript: Transcript, placed: Collection[int]) -> dict[int, str]:
        """Return, by index, what each of the system's lines is. `placed` lines are the job's."""
        echoes = {
            k
            for k in range(len(transcript))
            if k not in placed and self._is_echo(transcript.text(k))
        }
        known = [
            number for number, part in transcript.system_lines.items() if part == SOURCE_LISTING
        ]
        if len(echoes) + len(known) < _FEWEST_ECHOES:
            return {}
        found = dict.fromkeys(echoes, SOURCE_LISTING)
        echo_ends = sorted(echoes.union(transcript.numbers.searchsorted(known).tolist()))
        for is_placed, indices in groupby(range(len(transcript)), key=placed.__contains__):
            if not is_placed:
                for index in self._in_stretch(transcript, list(indices), echo_ends):
                    found.setdefault(index, "system's other")
        return found

    def _in_stretch(
        self, transcript: Transcript, stretch: list[int], echoes: Sequence[int]
    ) -> Iterator[int]:
        last_echo = max((k for k in echoes if stretch[0] <= k <= stretch[-1] + 1), default=-1)
        is_open = last_echo >= 0 and stretch[0] == 0  # until a new page, the job may be going on
        has_system = last_echo >= 0 or stretch[-1] == len(transcript) - 1
        headings = set()
        for index in stretch:
            text = transcript.text(index).upper()
            is_open |= has_system and (index in transcript.page_tops or index in echoes)
            words = tuple(_WORD.findall(text))
            foreign = [word for word in words if not self._may_print(word)]
            if has_system and _BLOCK_LETTERS.fullmatch(text):
                yield index
            elif not is_open:
                continue
            elif not (has_fraction(text) and _VALUE.search(text)) and "=" not in text:
                if foreign or _ADDRESS.search(text):
                    yield index
            elif len(foreign) > 1 and (
                index < last_echo or words in headings or _is_no_value(text)
            ):
                headings.add(words)
                yield index

    def _may_print(self, word: str) -> bool:
        return word in self._printable or (len(word) > 2 and word in self._formats)

    def _is_echo(self, text: str) -> bool:
        """Tell whether a line is a card, but for numbers that the compiler put at its ends."""
        tokens = list(re.finditer(r"\S+", text.upper()))
        firsts = [0, *(k for k in (1, 2, 3) if all(map(_is_count, tokens[:k])))]
        lasts = [
            k
            for k in range(max(len(tokens) - 3, 1), len(tokens) + 1)
            if all(map(_is_margin, tokens[k:]))
        ]
        words = [token[0] for token in tokens]
        return any("".join(words[first:last]) in self._cards for first in firsts for last in lasts)


def _is_count(token: re.Match[str]) -> bool:
    return token[0].isdigit() or token[0] == "ISN"


def _is_margin(token: re.Match[str]) -> bool:
    return token.start() >= _SEQUENCE_COLUMN and "." not in token[0]


def _is_no_value(text: str) -> bool:
    return not _VALUE.search(text)


def _texts(cards: Sequence[str]) -> Iterator[str]:
    """Yield the cards that may hold text to print, with their continuations."""
    is_text = False
    for card in cards:
        if card[:1] in "C*":
            continue
        if card[5:6] in " 0":
            is_text = bool(_FORMAT.match(card) or re.search("['\"]|[0-9]H", card))
        if is_text:
            yield card[6:]
