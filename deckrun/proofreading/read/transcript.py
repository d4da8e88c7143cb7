"""The lines of a printout that are to be proved."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

import numpy as np

from deckrun.proofreading.read.lines import Lines
from deckrun.proofreading.read.system import blank_system_lines
from deckrun.proofreading.read.tokens import TranscriptLine


class Transcript(Lines):
    def __init__(self, blocks: Iterable[tuple[int, list[str]]], aside: Sequence[range] = ()):
        """Take runs of lines, each with the number of its first."""
        super().__init__()
        numbers, tops = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
        count = 0
        self.system_lines: dict[int, str] = {}  # by number, with what each is part of
        for first, lines in blocks:
            for span in aside:
                for index in range(max(span.start - first, 0), min(span.stop - first, len(lines))):
                    lines[index] = "\f"
            lines = list(lines)
            self.system_lines |= {first + k: part for k, part in blank_system_lines(lines).items()}
            text = "\n".join(lines) + "\n"
            own = np.arange(first, first + len(lines))
            pages = [index for index, line in enumerate(lines) if "\f" in line]
            if any("\f" in lines[index].strip() for index in pages):
                # A form feed also ends a line. Both parts keep the number that an editor shows.
                parts = [
                    (number, ("\f" if k else "") + part)
                    for number, line in enumerate(lines, first)
                    for k, part in enumerate(line.split("\f"))
                ]
                own = np.array([number for number, _ in parts])
                pages = [index for index, (_, part) in enumerate(parts) if "\f" in part]
                text = "".join(f"{part}\n" for _, part in parts)
            kept = self.add(text.replace("\f", "").encode(errors="replace"))
            numbers.append(own[kept])
            tops.append(count + kept.searchsorted(pages))
            count += len(kept)
        self.close()
        self.numbers = np.concatenate(numbers)
        self.page_tops = frozenset(np.concatenate(tops).tolist())
        self.line = lru_cache(maxsize=4096)(self._parsed)

    def edited(self, texts: Mapping[int, str], system_parts: Mapping[int, str]) -> "Transcript":
        """Return a copy in which some lines, by index, have another text or are the system's."""
        numbers = self.numbers.tolist()
        lines = [""] * max(numbers, default=1)
        for index, number in enumerate(numbers):
            text = "" if index in system_parts else texts.get(index, self.text(index))
            lines[number - 1] += ("\f" if index in self.page_tops else "") + text
        copy = Transcript([(1, lines)])
        copy.system_lines |= self.system_lines
        copy.system_lines |= {numbers[index]: part for index, part in system_parts.items()}
        return copy

    def _parsed(self, index: int) -> TranscriptLine:
        return TranscriptLine(int(self.numbers[index]), self.text(index))
