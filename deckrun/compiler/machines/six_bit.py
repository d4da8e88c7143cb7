"""Text on a machine whose words hold characters of six bits. Each word lies in 8 bytes."""

from collections.abc import Iterator

from deckrun.compiler.machines.machine import Characters, Integers

WORD_BYTES = 8


class SixBitCharacters(Characters):
    def __init__(self, alphabet: str, integers: Integers, blank: int) -> None:
        """Take the 64 characters in the order of their codes, and the code of a blank."""
        self._alphabet, self._integers, self._blank = alphabet, integers, blank
        self._per_word = integers.bits // 6
        self._codes = {
            each: code for code, char in enumerate(alphabet) for each in (char, char.lower())
        }
        self._codes[" "] = blank

    def count(self, size: int) -> int:
        return size // WORD_BYTES * self._per_word

    def size(self, count: int) -> int:
        return -(-count // self._per_word) * WORD_BYTES

    def encode(self, text: str, size: int, justified: str = "H") -> bytes:
        """Pack text into words. L and R fill with zeros, on the right and on the left."""
        fill = " " if justified == "H" else self._alphabet[0]
        data = b""
        for start in range(0, self.count(size), self._per_word):
            part, word = text[start : start + self._per_word], 0
            for char in (part.rjust if justified == "R" else part.ljust)(self._per_word, fill):
                word = word << 6 | self._codes.get(char, self._blank)
            data += self._integers.from_pattern(word, WORD_BYTES).to_bytes(WORD_BYTES, "little")
        return data

    def decode(self, data: bytes) -> str:
        return "".join(self._words(data))

    def _words(self, data: bytes) -> Iterator[str]:
        shifts = range(6 * self._per_word - 6, -1, -6)
        for start in range(0, len(data), WORD_BYTES):
            word = self._integers.pattern(
                int.from_bytes(data[start : start + WORD_BYTES], "little")
            )
            yield "".join(self._alphabet[word >> shift & 63] for shift in shifts)
