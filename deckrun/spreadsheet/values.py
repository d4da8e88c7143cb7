"""Turn the cells of a series into numbers, and warn of those that may mean something else."""

import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from deckrun.diagnostics import Messages, counted
from deckrun.spreadsheet.body import Entry
from deckrun.spreadsheet.layout import Layout
from deckrun.spreadsheet.numerals import is_error_cell, is_missing, is_number, parse, proven_mark
from deckrun.spreadsheet.unpack import NO_RESULT

_SENTINEL = re.compile(r"-9+([.,]9*0*)?|9{3,}([.,][09]+)?")  # as -999 or 9999.9 marks a gap
_DOTTED_DATE = re.compile(r"[0-9]{1,2}[.,][12][0-9]{3}|[12][0-9]{3}[.,][0-9]{1,2}")


def trim_empty_ends(
    layout: Layout, entries: list[Entry], missing_codes: Sequence[str], messages: Messages
) -> list[Entry]:
    """Let a series start late or end early, where other series explain why its rows are there."""
    series = [k for k in layout.numeric_columns() if not layout.column(k).is_row_counter]
    shares_rows = layout.axis and (layout.sheet.is_transposed or layout.months or len(series) > 1)

    def is_empty(text: str) -> bool:
        if _is_missing_code(text, missing_codes):
            return True
        is_failed_formula = is_error_cell(text) and not layout.sheet.delimiter
        return bool(shares_rows) and is_missing(text) and not is_failed_formula

    filled = [index for index, each in enumerate(entries) if not is_empty(each.text)]
    kept = entries[filled[0] : filled[-1] + 1] if filled else entries
    if dropped := len(entries) - len(kept):
        ends = f"from {kept[0].name} to {kept[-1].name}"
        messages.note(f"the series runs {ends}, with {counted(dropped, 'empty cell')} outside it")
    return kept


def _is_missing_code(text: str, codes: Sequence[str]) -> bool:
    value = parse(text.replace(",", "."), ".")
    return any(text == code or (value is not None and value == parse(code, ".")) for code in codes)


def decimal_mark(layout: Layout, entries: Sequence[Entry], messages: Messages) -> str:
    """Detect the mark from the values, or else from the other numbers, or else the delimiter."""
    if mark := _first_proven_mark(each.text for each in entries):
        return mark
    columns = (*layout.numeric_columns(), *layout.time_columns)
    neighbours = (each.row.cell(index) for index in columns for each in entries)
    shown = _first_proven_mark(cell for cell in neighbours if not _DOTTED_DATE.fullmatch(cell))
    usual = "," if layout.sheet.delimiter == ";" else "."
    mark = shown or usual
    if shown != usual:
        _warn_of_other_mark(layout, entries, mark, messages)
    return mark


def _first_proven_mark(cells: Iterable[str]) -> str | None:
    return next(filter(None, map(proven_mark, cells)), None)


def _warn_of_other_mark(
    layout: Layout, entries: Sequence[Entry], mark: str, messages: Messages
) -> None:
    other, word = (".", "point") if mark == "," else (",", "comma")
    for each in entries:
        value, alternative = parse(each.text, mark), parse(each.text, other)
        is_plain_csv = "." in each.text and layout.sheet.delimiter == ","
        if value != alternative and not is_plain_csv:
            message = f"{each.text} is read as {value}; --decimal {word} reads {alternative}"
            messages.warn("decimal mark", message, each.place)


def parse_value(entry: Entry, mark: str, missing_codes: Sequence[str]) -> Decimal:
    text, value = entry.text, parse(entry.text, mark)
    if _is_missing_code(text, missing_codes) or not text:
        raise entry.error("has no value: a gap in the series")
    if value is not None:
        return value
    if text == NO_RESULT:
        raise entry.error("holds a formula with no stored result; open the workbook and save it")
    if is_number(text):
        raise entry.error(f"holds {text!r}, but the table's decimal mark is {mark!r}")
    raise entry.error(f"holds {text[:80]!r}, which is no number: a gap in the series")


def check_values(layout: Layout, values: Mapping[Entry, Decimal], messages: Messages) -> None:
    """Look for numbers that are in another unit than the rest, or are no values at all."""
    _check_per_cents(layout, values, messages)
    _check_sentinels(values, messages)


def _check_per_cents(layout: Layout, values: Mapping[Entry, Decimal], messages: Messages) -> None:
    with_sign = [each for each in values if "%" in each.text]
    sizes_without = [abs(value) for each, value in values.items() if "%" not in each.text]
    if not (with_sign and sizes_without):
        return
    odd = with_sign[0]
    problem = f"holds {odd.text}, and other values have no per cent sign"
    may_be_fractions = max(sizes_without) <= 1 or not layout.sheet.delimiter
    if may_be_fractions:
        raise odd.error(f"{problem}; write them all in one way")
    messages.warn("unit", f"{odd.name} {problem}; all are read as per cents", odd.place)


def _check_sentinels(values: Mapping[Entry, Decimal], messages: Messages) -> None:
    ordinary = [value for each, value in values.items() if not _SENTINEL.fullmatch(each.text)]
    if not ordinary:
        return
    least, greatest = min(ordinary), max(ordinary)
    for each, value in values.items():
        is_far_outside = abs(2 * value - least - greatest) > 2 * (greatest - least)
        if is_far_outside:
            advice = f"if it marks a missing value, give --missing {each.text}"
            messages.warn("code", f"{each.name} holds {each.text}; {advice}", each.place)
