"""WRITE for many rows at once, in numpy.

The fast arithmetic is trusted only where its error cannot change a digit. Every other cell (a tie
or near tie, an overflow, an unusual descriptor) goes through the one-value path, so the two agree.
"""

import struct
from collections.abc import Callable, Sequence
from contextlib import suppress
from string import Formatter
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from deckrun.fortran_io.control import LONGEST_KEPT_LIST, Slot
from deckrun.fortran_io.numbers import Printable
from deckrun.fortran_io.styles.style import NumberStyle
from deckrun.fortran_io.write import Form, Template

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
# One array row for each print column, so that each step works on contiguous memory.
Canvas: TypeAlias = NDArray[np.uint8]
# Told the row of a value that prints as asterisks, then what `write.Overflow` is told.
RowOverflow = Callable[[int, int, Slot, Printable], None]

_BLANK, _ZERO, _POINT, _MINUS, _E = b" 0.-E"
_MOST_DIGITS = 13
_RELATIVE_ERROR = 1e-13  # more than scaling can cost, or a style's first rounding to 14 digits
_LEAST_POWER = -120
_POWERS = np.array([float(f"1e{power}") for power in range(_LEAST_POWER, 1 - _LEAST_POWER)])


def can_write(form: Form, count: int) -> bool:
    """Tell whether a row of `count` values is all numbers, in fields that T leaves whole."""
    return count <= LONGEST_KEPT_LIST and all(map(_is_plain, form.lines(count)))


def write_rows(
    form: Form, columns: Sequence[Any], overflow: RowOverflow
) -> tuple[str, NDArray[np.intp]]:
    """Return what `Form.write` gives for each row, joined, and where each row ends."""
    blank_row = ""
    fields: list[tuple[int, Slot]] = []  # with the offset of the field's record
    records: list[slice] = []
    for template, slots in form.lines(len(columns)):
        offset = len(blank_row)
        fields += [(offset, slot) for slot in slots]
        blank_row += template.format(*(" " * slot.edit.width for slot in slots)) + "\n"
        records.append(slice(offset, len(blank_row) - 1))

    count = len(columns[0])
    # An odd stride: a power of two makes the final transposition fight over cache lines.
    canvas = np.empty((len(blank_row), count | 65), np.uint8)[:, :count]
    canvas[:] = np.frombuffer(blank_row.encode(), np.uint8)[:, None]
    for index, ((offset, slot), column) in enumerate(zip(fields, columns, strict=True)):
        cells = canvas[offset + slot.start : offset + slot.end]
        with np.errstate(all="ignore"):
            settled = _fill(cells, _as_array(column), slot, form.style)
        if settled.all():
            continue
        rows = np.flatnonzero(~settled).tolist()
        texts = []
        for row in rows:
            value = column[row].item() if isinstance(column, np.ndarray) else column[row]
            text = form.style.edit(value, slot.edit, slot.scale)
            if text is None:
                overflow(row, index, slot, value)
            texts.append(text or form.style.too_wide(value, slot.edit, slot.scale))
        cells[:, rows] = np.frombuffer("".join(texts).encode(), np.uint8).reshape(len(rows), -1).T

    lengths = np.full(count, len(canvas), np.intp)
    for record in records:
        _mark_trailing_blanks(canvas[record], lengths)
    return canvas.T.tobytes().replace(b"\0", b"").decode("ascii"), np.cumsum(lengths)


def _as_array(column: Any) -> Floats:
    if not isinstance(column, np.ndarray):
        with suppress(struct.error):  # several times quicker than numpy, but it takes no None
            return np.frombuffer(struct.pack(f"{len(column)}d", *column))
    return np.asarray(column, np.float64)


def _is_plain(line: Template) -> bool:
    template, slots = line
    whole_fields = {name for _, name, _, _ in Formatter().parse(template)}
    return template.isascii() and all(
        slot.edit.letter != "A" and str(index) in whole_fields for index, slot in enumerate(slots)
    )


def _mark_trailing_blanks(record: Canvas, lengths: NDArray[np.intp]) -> None:
    """Turn them into NULs, and take them off the rows' lengths."""
    trailing = np.ones(len(lengths), np.bool_)
    for column in record[::-1]:
        trailing &= column == _BLANK
        if not trailing.any():
            break
        column[trailing] = 0
        lengths -= trailing


def _fill(cells: Canvas, values: Floats, slot: Slot, style: NumberStyle) -> Mask:
    """Print what can be printed for certain, and say which rows those are."""
    letter, width, decimals, exponent_digits = slot.edit
    if letter == "I" and not decimals:
        is_minus_zero = (values == 0) & np.signbit(values)
        settled: Mask = (np.abs(values) < 10.0**_MOST_DIGITS) & ~is_minus_zero
        number = _integers(np.abs(values), settled)
        return settled & _put_whole(cells, number, values <= -1, True)
    if not (slot.scale or exponent_digits) and decimals <= _MOST_DIGITS:
        if letter == "F" and width > decimals + 1:
            return _fill_fixed(cells, values, decimals, style) | _fill_zeros(
                cells, values, slot, style
            )
        if letter == "E" and decimals and width > decimals + 5:
            return _fill_floating(cells, values, slot, style) | _fill_zeros(
                cells, values, slot, style
            )
    return np.zeros(len(values), np.bool_)


def _fill_fixed(cells: Canvas, values: Floats, decimals: int, style: NumberStyle) -> Mask:
    number, settled = _rounded(np.abs(values) * 10.0**decimals)
    settled &= number > 0  # the styles differ most over zero
    point = len(cells) - decimals - 1
    whole = _put_digits(cells[point + 1 :], number)
    cells[point] = _POINT
    return settled & _put_whole(cells[:point], whole, values < 0, style.has_zero_before_point)


def _fill_floating(cells: Canvas, values: Floats, slot: Slot, style: NumberStyle) -> Mask:
    decimals = slot.edit.decimals
    size = np.abs(values)
    # log10 only proposes the exponent: the range test below rejects a wrong one.
    proposed = np.floor(np.log10(size)) + 1
    in_range = np.abs(proposed) < 99
    exponent = np.where(in_range, proposed, 0).astype(np.int32)
    scaled = size * _POWERS[decimals - _LEAST_POWER - exponent]
    number, settled = _rounded(scaled)
    settled &= in_range & (scaled >= 10.0 ** (decimals - 1)) & (number < 10**decimals)

    point = len(cells) - decimals - 5
    _put_digits(cells[-2:], np.abs(exponent))
    cells[-3] = np.where(exponent < 0, _MINUS, ord(style.exponent_plus))
    cells[-4] = _E
    _put_digits(cells[point + 1 : -4], number)
    cells[point] = _POINT
    settled &= _put_whole(
        cells[:point], np.zeros_like(number), values < 0, style.has_zero_before_point
    )
    return settled


def _fill_zeros(cells: Canvas, values: Floats, slot: Slot, style: NumberStyle) -> Mask:
    zeros: Mask = (values == 0) & ~np.signbit(values)
    if not (zeros.any() and (text := style.edit(0.0, slot.edit))):
        return np.zeros(len(values), np.bool_)
    cells[:, zeros] = np.frombuffer(text.encode(), np.uint8)[:, None]
    return zeros


def _rounded(scaled: Floats) -> tuple[NDArray[Any], Mask]:
    nearest = np.rint(scaled)
    settled = np.abs(scaled - nearest) < 0.5 - scaled * _RELATIVE_ERROR
    return _integers(nearest, settled), settled


def _integers(sizes: Floats, settled: Mask) -> NDArray[Any]:
    safe = sizes if settled.all() else np.where(settled, sizes, 0.0)
    return safe.astype(np.int32 if safe.max() < 2**31 else np.int64)


def _put_digits(cells: Canvas, number: NDArray[Any]) -> NDArray[Any]:
    """Fill every column with a digit from the right, and return what is left of the number."""
    for column in cells[::-1]:
        rest = number // 10
        column[:] = number - rest * 10 + _ZERO
        number = rest
    return number


def _put_whole(
    cells: Canvas, number: NDArray[Any], negative: Mask, shows_zero: Mask | bool
) -> Mask:
    """Right-justify a signed whole number, and say in which rows it had room."""
    has_digit = (number > 0) | shows_zero
    wants_sign = negative
    for column in cells[::-1]:
        if not (has_digit.any() or wants_sign.any()):
            break
        rest = number // 10
        column[:] = np.where(has_digit, number - rest * 10 + _ZERO, _BLANK)
        column[wants_sign & ~has_digit] = _MINUS
        wants_sign = wants_sign & has_digit
        number = rest
        has_digit = number > 0
    fitted: Mask = ~(has_digit | wants_sign)
    return fitted
