"""Card images, as card readers and emulators store them: every hole, and no characters.

The forms are those described by SIMH's card module (Richard Cornwell) and by Douglas W. Jones,
"Emulated Punched Card Decks".
"""

import re
import struct
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from deckrun.cards.card import CARD_COLUMNS

HEAD = 4096  # bytes that are enough to tell the form

_TWO_A_COLUMN = 2 * CARD_COLUMNS
_RAW = re.compile(r"~raw((?:[0-7]{4}){1,80}) *", re.IGNORECASE)
_CBN_RECORD = re.compile(rb"[\x80-\xff][\x00-\x7f]*")
_CBN_END_OF_FILE = b"\x8f"
_SIX_SEVEN_NINE = 0o15

Columns = Sequence[int]


class ImageError(Exception):
    """The file is of a form that cannot be read, or is damaged."""


class ImageForm(NamedTuple):
    name: str
    cards: Callable[[bytes], Iterator[Columns]]


def form_of(head: bytes) -> ImageForm | None:
    """Detect the form of a file of card images. Return None for text."""
    _refuse_tapes(head)
    if head[:3] in (b"H80", b"H82") and head[3:4] >= b"\x80":
        return ImageForm("Jones's H80", _jones)
    if _is_cbn(head):
        return ImageForm("CBN", _cbn)
    # Each column is two bytes, of which four bits stand for no row.
    fits = len(head) >= _TWO_A_COLUMN and not any(byte & 0x0F for byte in head[::2])
    if fits and any(head) and not _is_text(head):
        return ImageForm("SIMH column binary", _column_binary)
    return None


def raw_card(line: str) -> Columns | None:
    """Decode a line such as `~raw0400...`, which has four octal digits to each column."""
    if line[:4].lower() != "~raw":
        return None
    if not (match := _RAW.fullmatch(line)):
        raise ImageError("a ~raw card must have four octal digits for each of up to 80 columns")
    return [int(match[1][k : k + 4], 8) for k in range(0, len(match[1]), 4)]


def _is_text(head: bytes) -> bool:
    """Tell text from column binary. Blanks, zeros and UTF-16BE leave the same bits clear."""
    for encoding in ("utf-32-be", "utf-16-be", "ascii", "cp037"):
        text = head.decode(encoding, "replace").rstrip("\0\x1a\ufffd")
        is_latin = sum(map(str.isascii, text)) > 0.9 * len(text)
        if is_latin and re.sub(r"\s", "", text).isprintable():
            return True
    return False


def _is_cbn(head: bytes) -> bool:
    """Test for odd parity throughout, in records of whole columns. A card may be cut short."""
    records = [each for each in _CBN_RECORD.findall(head) if each != _CBN_END_OF_FILE]
    if not records or head[0] < 0x80 or sum(map(len, records)) <= CARD_COLUMNS:
        return False
    return _has_parity(b"".join(records)[:_TWO_A_COLUMN], 1) and len(records[0]) % 2 == 0


def _first_record(head: bytes) -> bytes:
    match = _CBN_RECORD.match(head)
    return match[0][:_TWO_A_COLUMN] if match else b""


def _has_parity(record: bytes, parity: int) -> bool:
    return all((byte & 0x7F).bit_count() % 2 == parity for byte in record)


def _refuse_tapes(head: bytes) -> None:
    body = head[4:] if head[:4] == bytes(4) else head  # a tape may begin with a tape mark
    length = int.from_bytes(body[:4], "little")
    ends = {body[4 + length + pad : 8 + length + pad] for pad in (0, length % 2)}
    # A block too long to see the end of must at least begin with text.
    is_long = length > HEAD - 12 and 0 not in body[4:12]
    kind = None
    if head[2:4] == b"\0\0" and head[0] == 0 and 4 < head[1] <= 88 and 0 not in head[4:8]:
        kind = "a file of variable-length records, each after a 4-byte descriptor"
    elif head[2:6] == b"\0\0\xa0\0" and any(head[:2]) and 0 not in head[6:12]:
        kind = "an AWS tape image"
    elif 0 < length < 1 << 16 and (body[:4] in ends or is_long):
        kind = "a SIMH tape image (.tap)"
    elif len(record := _first_record(head)) >= 14 and _has_parity(record, 0):
        kind = "a BCD tape or card image (.p7b, .bcd)"
    if kind:
        raise ImageError(f"this is {kind}, which is not read; copy the deck out of it as text")


def _whole_cards(data: bytes, size: int) -> Iterator[bytes]:
    if left := len(data) % size:
        raise ImageError(f"card {len(data) // size + 1} is cut short, at {left} bytes of {size}")
    return (data[start : start + size] for start in range(0, len(data), size))


def _column_binary(data: bytes) -> Iterator[Columns]:
    for number, card in enumerate(_whole_cards(data, _TWO_A_COLUMN), 1):
        words = struct.unpack(f"<{CARD_COLUMNS}H", card)
        if any(word & 0x0F for word in words):
            raise ImageError(f"card {number} has bits set that stand for no row")
        yield [word >> 4 for word in words]


def _cbn(data: bytes) -> Iterator[Columns]:
    records = _CBN_RECORD.findall(data)
    sizes = [len(each) for each in records if each != _CBN_END_OF_FILE]
    if set(sizes[:-1]) == {_TWO_A_COLUMN} and len(sizes) > 2 and sizes[-1] < _TWO_A_COLUMN:
        raise ImageError(f"card {len(records)} is cut short, at {sizes[-1]} bytes of {sizes[0]}")
    for number, record in enumerate(records, 1):
        if record == _CBN_END_OF_FILE:
            yield [_SIX_SEVEN_NINE]
        elif len(record) > _TWO_A_COLUMN or len(record) % 2:
            raise ImageError(f"card {number} has {len(record)} bytes, which is not two a column")
        elif not _has_parity(record, 1):
            raise ImageError(f"card {number} has a parity error")
        else:
            halves = zip(record[::2], record[1::2], strict=True)
            yield [(high & 0x3F) << 6 | low & 0x3F for high, low in halves]


def _jones(data: bytes) -> Iterator[Columns]:
    """Read Jones's form. Three bytes describe each card's stock, and H82 adds columns 0 and 81."""
    count = int(data[1:3])
    for number, card in enumerate(_whole_cards(data[3:], 3 + 3 * count // 2), 1):
        if min(card[:3]) < 0x80:
            raise ImageError(f"card {number} does not begin as a card does")
        digits = card[3:].hex()
        columns = [int(digits[k : k + 3], 16) for k in range(0, len(digits), 3)]
        yield columns[1:-1] if count > CARD_COLUMNS else columns
