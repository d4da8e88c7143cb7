"""Read a table's series by its description, and say in one note how it was read."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import filterfalse

from deckrun.cards.source import Source
from deckrun.cards.textfile import TextFile
from deckrun.diagnostics import Messages, UsageError, counted
from deckrun.spreadsheet import order, workbook
from deckrun.spreadsheet.axis import SECONDS_A_DAY, Axis
from deckrun.spreadsheet.body import Entry, entries_of
from deckrun.spreadsheet.layout import Layout, describe
from deckrun.spreadsheet.numerals import is_failure, is_missing, is_number, parse, proven_mark
from deckrun.spreadsheet.series import Calendar, Series
from deckrun.spreadsheet.sheet import Choices, Sheet
from deckrun.spreadsheet.text import split
from deckrun.spreadsheet.unpack import NO_RESULT

_CODE = re.compile(r"-9+([.,]9*0*)?|9{3,}([.,][09]+)?")  # as -999 or 9999.9 marks a gap
_DOTTED_DATE = re.compile(r"[0-9]{1,2}[.,][12][0-9]{3}|[12][0-9]{3}[.,][0-9]{1,2}")
_EVERY = {"1 month": "monthly", "3 months": "quarterly", "12 months": "yearly", "1 day": "daily"}


def read_series(source: Source, choices: Choices, messages: Messages) -> Series:
    layout = describe(_open(source, choices, messages), choices)
    entries = entries_of(layout, messages)
    if axis := layout.axis if order.is_one_series(layout, entries, messages) else None:
        if axis.unit == "month":
            entries = order.with_fiscal_years(layout, entries, messages)
        entries = order.oldest_first(source.name, axis, entries, messages)
        axis = axis._replace(expected=12 // len(layout.months) if layout.months else axis.step)
    entries = _without_empty_ends(layout, entries, choices.missing, messages)
    mark = choices.decimal_mark or _decimal_mark(layout, entries, messages)
    values = tuple(_value(each, mark, choices.missing) for each in entries)
    if axis:
        order.check_steps(entries, axis, messages)
    _check_likeness(layout, dict(zip(entries, values, strict=True)), messages)
    when, calendar = _when(axis, entries[0].tick)
    (along, noun), lines = layout.sheet.nouns, [each.row.line for each in entries]
    first, *rest = (layout.header.cell(k) or layout.listed([k]) for k in layout.values)
    whence = f"{noun}s {first} to {rest[-1]}" if rest else f"{noun} {first}"
    whence += f", {along}s {min(lines)} to {max(lines)}"
    ends = f"{values[0]:g} ... {values[-1]:g}"
    messages.note(f"{counted(len(values), 'value')} from {whence}, {when}: {ends}")
    return Series(values, tuple(each.name for each in entries), calendar)


def _open(source: Source, choices: Choices, messages: Messages) -> Sheet:
    name = source.name
    with source.open() as stream:
        try:
            start, head = stream.tell(), stream.read(8)
            if head.startswith(workbook.MARKS):
                return workbook.read_sheet(name, head + stream.read(), choices.sheet)
            if choices.sheet:
                raise UsageError("--sheet is for workbooks, and this is none", name)
            stream.seek(start)
            return split(name, list(TextFile(stream, name, choices.encoding).lines()), messages)
        except OSError as error:
            raise UsageError(f"cannot read it: {error.strerror}", name) from None


def _is_coded(text: str, codes: Sequence[str]) -> bool:
    value = parse(text.replace(",", "."), ".")
    return any(text == code or (value is not None and value == parse(code, ".")) for code in codes)


def _without_empty_ends(
    layout: Layout, entries: list[Entry], codes: Sequence[str], messages: Messages
) -> list[Entry]:
    """A series may start late or end early where other series explain why its row is there."""
    others = [k for k in layout.numeric() if not layout.column(k).is_counter]
    is_shared = layout.axis and (layout.sheet.turned or layout.months or others[1:])

    def is_empty(text: str) -> bool:
        has_failed = is_failure(text) and not layout.sheet.delimiter
        return _is_coded(text, codes) or bool(is_shared and is_missing(text) and not has_failed)

    filled = [index for index, each in enumerate(entries) if not is_empty(each.text)]
    kept = entries[filled[0] : filled[-1] + 1] if filled else entries
    if dropped := len(entries) - len(kept):
        ends = f"from {kept[0].name} to {kept[-1].name}"
        messages.note(f"the series runs {ends}, with {counted(dropped, 'empty cell')} outside it")
    return kept


def _decimal_mark(layout: Layout, entries: Sequence[Entry], messages: Messages) -> str:
    """The values settle it, or else the other columns of numbers do. A date settles nothing."""
    if mark := next(filter(None, (proven_mark(each.text) for each in entries)), None):
        return mark
    beside = (each.row.cell(k) for k in (*layout.numeric(), *layout.times) for each in entries)
    usual = "," if layout.sheet.delimiter == ";" else "."
    shown = next(filter(None, map(proven_mark, filterfalse(_DOTTED_DATE.fullmatch, beside))), None)
    mark, other = ",." if (shown or usual) == "," else ".,"
    for each in entries if shown != usual else ():
        value, alternative = parse(each.text, mark), parse(each.text, other)
        if value != alternative and not ("." in each.text and layout.sheet.delimiter == ","):
            word = "point" if other == "." else "comma"
            message = f"{each.text} is read as {value}; --decimal {word} reads {alternative}"
            messages.warn("decimal mark", message, each.place)
    return mark


def _value(entry: Entry, mark: str, codes: Sequence[str]) -> Decimal:
    text, value = entry.text, parse(entry.text, mark)
    if _is_coded(text, codes) or not text:
        raise entry.error("has no value: a gap in the series")
    if value is not None:
        return value
    if text == NO_RESULT:
        raise entry.error("holds a formula with no stored result; open the workbook and save it")
    if is_number(text):
        raise entry.error(f"holds {text!r}, but the table's decimal mark is {mark!r}")
    raise entry.error(f"holds {text[:80]!r}, which is no number: a gap in the series")


def _check_likeness(layout: Layout, values: dict[Entry, Decimal], messages: Messages) -> None:
    """Some numbers are in another unit than the rest, or are no values at all."""
    bare = [abs(value) for each, value in values.items() if "%" not in each.text]
    if bare and (odd := next((each for each in values if "%" in each.text), None)):
        problem = f"holds {odd.text}, and other values have no per cent sign"
        if max(bare) <= 1 or not layout.sheet.delimiter:  # they may be fractions
            raise odd.error(f"{problem}; write them all in one way")
        messages.warn("unit", f"{odd.name} {problem}; all are read as per cents", odd.place)
    plain = sorted(value for each, value in values.items() if not _CODE.fullmatch(each.text))
    for each, value in values.items() if plain else ():
        if abs(2 * value - plain[0] - plain[-1]) > 2 * (plain[-1] - plain[0]):  # far outside them
            advice = f"if it marks a missing value, give --missing {each.text}"
            messages.warn("code", f"{each.name} holds {each.text}; {advice}", each.place)


def _when(axis: Axis | None, first: int | None) -> tuple[str, Calendar | None]:
    if not axis or axis.unit in ("step", "row") or first is None:
        return "with no dates", None
    step, (year, month) = axis.step, divmod(first, 12)
    every = _EVERY.get(span := counted(step, axis.unit), f"every {span}")
    century = " (years of two digits are taken to end by 2029)" * axis.guesses_century
    if axis.unit != "month":
        day = date.fromordinal(first // (SECONDS_A_DAY if axis.unit == "second" else 1))
        return f"{every} from {day}{century}", None
    name = f"{date(2000, month + 1, 1):%B} " if month or step % 12 else ""
    calendar = Calendar(year, 12 // step, month // step + 1) if step in (1, 3, 6, 12) else None
    return f"{every} from {name}{year}{century}", calendar
