"""A TREND case from its printout, which has every option, and each datum up to nine times."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from deckrun.diagnostics import UsageError, counted
from deckrun.fortran_io.control import Format
from deckrun.fortran_io.layout import show
from deckrun.fortran_io.syntax import FormatError
from deckrun.kit.drafting import (
    Draft,
    Given,
    Printed,
    after,
    exactly,
    has,
    reading_of,
    require_data,
    whole_number,
)
from deckrun.kit.punching import card
from deckrun.programs.trend import words
from deckrun.programs.trend.deck import OPTION_CARD
from deckrun.programs.trend.echo import Echoed, punched, read_echo
from deckrun.proofreading.read.tokens import LOOKALIKES, Numeral

# In the order in which to try them, since one title holds another.
_TITLES = {
    "averages": (words.OBSERVED, words.AVERAGES),
    "series": (words.SERIES, words.SERIES_COLUMN),
    "growth": (words.RATES, words.GROWTH),
    "linear": (words.LINEAR,),
    "quadratic": (words.QUADRATIC,),
    "modified_exponential": (words.MODIFIED,),
    "exponential": (words.EXPONENTIAL,),
    "gompertz": (words.AS_PRINTED.gompertz, words.SPELLED_RIGHT.gompertz),
    "logistic": (words.LOGISTIC,),
}
_PARAMETERS = ("ND1", "ND2", "NB", "IN", "NP")
_DIGIT = "[0-9lIO]"
_FIGURE = (
    rf"-?{_DIGIT}{{0,9}}[.,]?{_DIGIT}{{1,12}}(?: {_DIGIT}{{1,9}})? ?E ?[+-] ?{_DIGIT}{{2}}"
    rf"|-?[0O]?\.{_DIGIT}+[+-][0-9]{{3}}|[0O]\.(?!\d)"
)
_ROW = re.compile(rf"[^0-9A-Z-]*(-?{_DIGIT}+) ({_FIGURE})(?: ({_FIGURE}))?")
_MOST_PERIODS = 99_999


class PrintedValue(NamedTuple):
    line: int
    time: int
    value: Numeral


def case_starts(lines: Sequence[Printed]) -> list[int]:
    return [k for k, line in enumerate(lines) if _is_banner(line)]


def _is_banner(line: Printed) -> bool:
    return has(line, words.COUNT, words.ORIGIN)


def has_the_look(lines: Sequence[Printed]) -> bool:
    return any(_ROW.match(line.text) or has(line, words.FORMAT) for line in lines)


def draft_of(lines: Sequence[Printed], given: Given) -> Draft:
    head, tables = _parts(lines)
    banner = next(filter(_is_banner, lines), None)
    format = _format(lines, given)
    texts: dict[int, str] = {}

    def cards(chosen: Mapping[str, Any]) -> list[str]:
        assert format
        values = [chosen.get(f"X({k})", 0.0) for k in range(1, chosen["periods"] + 1)]
        return [card(OPTION_CARD, chosen), format.text, *punched(values, format, texts)]

    draft = Draft("trend", cards, case_number=after("CASE ?N[O0]", banner) or 1)
    last = _options(draft, head, banner, tables, given)
    draft.require(OPTION_CARD.fields, [] if format else ["--data-format, such as '(10F7.0)'"])
    assert format
    first = {key: readings[0] for key, readings in draft.choices.items()}
    count = max(draft.choices["periods"])
    if not 1 <= count <= _MOST_PERIODS:
        raise UsageError(f"N is {count}; give --periods")
    echo, found = read_echo(
        [line for line in head[last:] if re.search("[0-9*]", line.text)], format, count
    )
    texts.update(found)
    _data(draft, echo, tables, first, count, given)
    # An N for which there are no data is a misprint, if the tables offer another.
    complete = [
        n
        for n in draft.choices["periods"]
        if all(f"X({k})" in draft.choices for k in range(1, n + 1))
    ]
    require_data(draft, complete[0] if complete else first["periods"])
    if complete[0] != first["periods"]:
        draft.notes.append(
            f"N is printed as {first['periods']}, but the tables have {complete[0]} rows"
        )
    draft.choices["periods"] = complete
    draft.notes.insert(
        0, f"read TREND's 16 options, the FORMAT {format.text} and {counted(complete[0], 'value')}"
    )
    return draft


def _parts(lines: Sequence[Printed]) -> tuple[list[Printed], dict[str, list[PrintedValue]]]:
    """Return the lines of the first page, and each table's first two columns."""
    head: list[Printed] = []
    tables: dict[str, list[PrintedValue]] = {}
    title = None
    for line in lines:
        row = _ROW.match(line.text)
        if not row and re.search("[A-Z]{4}", line.text):
            title = (
                None
                if _is_banner(line)
                else next((key for key, its in _TITLES.items() if has(line, *its)), title)
            )
        if title is None:
            head.append(line)
            continue
        rows = tables.setdefault(title, [])
        time, value = (whole_number(row[1]), reading_of(row[2])) if row else (None, None)
        # A curve's table is padded with rows whose observation and estimate are both `0.`.
        is_padding = row and title != "averages" and row[2] == row[3] == "0."
        if time is not None and value and not is_padding:
            rows.append(PrintedValue(line.number, time, value))
    return head, tables


def _format(lines: Sequence[Printed], given: Given) -> Format | None:
    line = next((each for each in lines if has(each, words.FORMAT)), None)
    text = given.data_format or (line.text[line.text.find("(") :] if line else "")
    for spelling in (text.replace("l", "L"), text.translate(LOOKALIKES)):
        try:
            format = Format(spelling.upper())
            list(format.records(200))
        except FormatError as error:
            problem = error
            continue
        if format.edits and format.is_all_real:
            return format
        problem = FormatError("its fields must be real")
    if given.data_format:
        raise UsageError(f"--data-format is malformed: {problem}")
    return None


def _options(
    draft: Draft,
    head: list[Printed],
    banner: Printed | None,
    tables: dict[str, list[PrintedValue]],
    given: Given,
) -> int:
    """Offer what is printed, then what the tables show. Return where in `head` the echo begins."""
    end = next((k for k, line in enumerate(head) if _is_line_of_parameters(line)), len(head))
    printed = {"N": after("OF ?DATA", banner), "ORIGIN": after("PERI[O0]D", banner)}
    printed |= _printed_flags(head[:end])
    if end < len(head):
        printed |= _printed_parameters(head[end])
    is_smoothed = printed.get("OP(1)") == 1 and printed.get("OP(2)") in (1, 2, 3)
    shown = _options_shown_by(tables, is_smoothed)
    for field in OPTION_CARD.fields:
        draft.offer(field, given, printed.get(field.name), shown.get(field.key))
    return end + 1


def _is_line_of_parameters(line: Printed) -> bool:
    return has(line, "ND2") or line.text.count("=") > 3


def _printed_flags(lines: Sequence[Printed]) -> dict[str, int | None]:
    flags: dict[str, int | None] = {}
    for line in lines:
        if match := re.fullmatch(rf"[^0-9A-Z]*({_DIGIT}) (-?{_DIGIT}+)\W*", line.text):
            flags.setdefault(f"OP({whole_number(match[1])})", whole_number(match[2]))
    return flags


def _printed_parameters(line: Printed) -> dict[str, int | None]:
    """Read them in order if all are there, and otherwise by their names."""
    values = re.findall(rf"= ?(-? ?{_DIGIT}+)(?![0-9A-Z])", line.text)
    if len(values) == len(_PARAMETERS):
        return dict(zip(_PARAMETERS, map(whole_number, values), strict=True))
    return {name: after(rf"\b{name}", line) for name in _PARAMETERS}


def _options_shown_by(tables: dict[str, list[PrintedValue]], is_smoothed: bool) -> dict[str, int]:
    shown = dict.fromkeys(tables, 1)
    whole = tables.get("averages") or ([] if is_smoothed else tables.get("series", []))
    if whole:
        shown |= {"origin": whole[0].time, "periods": whole[-1].time - whole[0].time + 1}
    if forecasts := tables.get("growth"):
        shown["forecast"] = len(forecasts)
    if tables.get("averages") and tables.get("series"):
        shown["smoothing"] = tables["series"][0].time - whole[0].time
    return shown


def _data(
    draft: Draft,
    echo: dict[int, Echoed],
    tables: dict[str, list[PrintedValue]],
    options: Mapping[str, int],
    count: int,
    given: Given,
) -> None:
    is_smoothed = options["averages"] == 1 and options["smoothing"] in (1, 2, 3)
    rows = [
        row
        for title, some in tables.items()
        for row in some
        if title == "averages" or not (is_smoothed or title == "growth")
    ]
    # The tables' own times say where they start, even if ORIGIN is misprinted.
    origin = max(
        draft.choices["origin"],
        key=lambda first: sum(0 <= row.time - first < count for row in rows),
    )
    printings: dict[int, list[PrintedValue]] = defaultdict(list)
    for row in rows:
        printings[row.time - origin + 1].append(row)
    from_tables = 0
    for k in range(1, count + 1):
        if k in given.values:
            draft.choices[f"X({k})"] = [float(given.values[k])]
        elif ranked := _vote(draft, k, echo.get(k), printings[k]):
            draft.choices[f"X({k})"] = ranked
            if k not in echo or ranked[0] not in echo[k].values():
                from_tables += 1
    if from_tables:
        draft.notes.append(
            f"the echo does not give {counted(from_tables, 'value')} in full; each is assumed to "
            "have no more digits than the tables show"
        )


def _digits(value: float) -> int:
    return len(exactly(value).normalize().as_tuple().digits)


def _vote(
    draft: Draft, subscript: int, echo: Echoed | None, rows: list[PrintedValue]
) -> list[float]:
    """Return the value that most printings show, and any rival that as many show."""
    candidates = dict.fromkeys(
        [*(echo.values() if echo else ()), *(row.value.value for row in rows)]
    )

    def dissent(value: float) -> tuple[int, ...]:
        lines = [row.line for row in rows if not row.value.agrees(value, 0)]
        return (*lines, *([echo.line] if echo and not echo.shows(value) else []))

    # Of values that the same printings show, the one with the most digits is the best witness.
    by_dissent: dict[tuple[int, ...], float] = {}
    for value in sorted(candidates, key=_digits, reverse=True):
        by_dissent.setdefault(dissent(value), value)
    ranked = sorted(by_dissent, key=len)
    if ranked and ranked[0]:
        total = len(rows) + bool(echo)
        lines = ", ".join(map(str, sorted(ranked[0])))
        draft.notes.append(
            f"X({subscript}) is {show(by_dissent[ranked[0]])} in {total - len(ranked[0])} of its "
            f"{total} printings, against line{'s' if len(ranked[0]) > 1 else ''} {lines}"
        )
    return [by_dissent[each] for each in ranked if len(each) == len(ranked[0])]
