"""Headed tables, for the listings that have no historical layout to follow."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from deckrun.fortran_io.numbers import Printable
from deckrun.fortran_io.spool import Spool
from deckrun.fortran_io.write import Form

form = lru_cache(maxsize=256)(Form)


class TableColumn(NamedTuple):
    heading: str  # `|` parts its lines
    values: Sequence[Printable]
    decimals: int | None = 4  # None for whole numbers and text
    width: int = 14


def real_edit(values: Iterable[Printable], width: int, decimals: int) -> str:
    """Choose F with those decimals if it can show the largest value, and otherwise E."""
    sizes = [abs(each) for each in values if isinstance(each, int | float) and math.isfinite(each)]
    largest = max(sizes, default=0.0)
    if largest == 0 or 10.0**-decimals <= largest < 0.99 * 10.0 ** (width - decimals - 3):
        return f"F{width}.{decimals}"
    return f"E{width}.{width - 8}"


def print_heading(spool: Spool, text: str, new_page: bool = False) -> None:
    spool.records(f"{'1' if new_page else '0'} {text}\n")


def print_figure(spool: Spool, label: str, value: Printable, decimals: int = 4) -> None:
    edit = real_edit([value], 16, decimals)
    spool.write(form(f"(2X,A40,{edit})", f"the {label.lower()}"), label, value)


def print_table(spool: Spool, *columns: TableColumn, footer: Sequence[Printable] = ()) -> None:
    """Print columns, leaving blank those that end early. A footer begins with its label."""
    headings = [column.heading.split("|") for column in columns]
    depth = max(map(len, headings))
    for level in range(-depth, 0):
        cells = [
            _justified(lines[level] if -level <= len(lines) else "", column)
            for lines, column in zip(headings, columns, strict=True)
        ]
        spool.records(f"{'0' if level == -depth else ' '} {''.join(cells)}".rstrip() + "\n")
    rows = max(len(column.values) for column in columns)
    names = [f"a value under {' '.join(lines)}" for lines in headings]
    filled = [[*column.values, *[None] * (rows - len(column.values))] for column in columns]
    spool.table(form(f"(2X,{','.join(map(_edit, columns))})", *names), *filled)
    if footer:
        label, *figures = footer
        edits = [_edit(c._replace(values=[f])) for c, f in zip(columns[1:], figures, strict=True)]
        text = f"('0 ',A{columns[0].width},{','.join(edits)})"
        spool.write(form(text, f"the {label}"), _justified(str(label), columns[0]), *figures)


def _is_text(column: TableColumn) -> bool:
    return any(isinstance(each, str) for each in column.values[:1])


def _justified(text: str, column: TableColumn) -> str:
    return text.ljust(column.width) if _is_text(column) else text.rjust(column.width)


def _edit(column: TableColumn) -> str:
    if column.decimals is not None:
        return real_edit(column.values, column.width, column.decimals)
    return f"{'A' if _is_text(column) else 'I'}{column.width}"


def period_column(periods: Sequence[int], heading: str = "PERIOD") -> TableColumn:
    return TableColumn(heading, periods, None, 7)


def starting_at(index: int, values: Iterable[Printable]) -> list[Printable]:
    """Make a column whose first `index` rows are blank."""
    return [*[None] * index, *values]


def ending_at(rows: int, values: Sequence[Printable]) -> list[Printable]:
    """Make a column of `rows` rows whose last ones are the values."""
    return starting_at(rows - len(values), values)


def words(name: str) -> str:
    return name.replace("_", " ").upper()


def stacked(name: str) -> str:
    """Turn a name into a column's heading, a word to a line."""
    return name.replace("_", "|").upper()
