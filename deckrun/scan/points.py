"""Find where a column of figures has its decimal point, from the figures above and below.

A point's offset is counted from the end of its figure: 1 for the last character, and 0 for a column
of whole numbers.
"""

from collections import Counter
from collections.abc import Mapping, Sequence

from deckrun.scan.columns import heights_of
from deckrun.scan.sighting import Sighting

_ROWS_AROUND = 3  # above and below, which are asked
_LEAST_VOTES = 2
_LEAST_AGREEMENT = 0.7  # of the neighbours, so that one or two may be misread

_Grid = Mapping[tuple[int, int], Sighting]  # by row, and by the print column where a figure ends


def point_offsets(cells: Sequence[Sighting]) -> dict[Sighting, int]:
    """Return the offset of the point for each cell that stands in a column of figures."""
    grid = {(cell.row, _last_column(cell)): cell for cell in cells if _is_one_figure(cell)}
    offsets = {}
    for cell in cells:
        if cell.is_in_columns and not cell.is_too_low_for_a_digit and not _is_heading(cell):
            offset = _agreed_offset(_neighbours(cell, grid))
            if offset is not None and offset <= len(cell.text):
                offsets[cell] = offset
    return offsets


def take_as_figure(cell: Sighting, offset: int) -> None:
    """Treat the whole cell as one figure, if its ink bears out what its column says."""
    heights = heights_of(cell.pictures)
    has_its_point = offset > 0 and heights[-offset] in ("low", "odd")
    is_missed_integer = offset == 0 and heights[0] == "tall" and not cell.figures
    if has_its_point or is_missed_integer:
        cell.figures = [range(len(cell.text))]


def _is_one_figure(cell: Sighting) -> bool:
    return cell.figures == [range(len(cell.text))]


def _is_heading(cell: Sighting) -> bool:
    return not cell.figures and cell.is_sure and "." not in cell.text


def _last_column(cell: Sighting) -> int:
    return int(cell.run.box.right // cell.run.pitch)


def _neighbours(cell: Sighting, grid: _Grid) -> list[Sighting]:
    """Return the figures in nearby rows that end where this cell does."""
    right, column, half_pitch = cell.run.box.right, _last_column(cell), cell.run.pitch / 2
    found = []
    for row in range(cell.row - _ROWS_AROUND, cell.row + _ROWS_AROUND + 1):
        for near in (column - 1, column, column + 1):
            other = grid.get((row, near))
            if other and other is not cell and abs(other.run.box.right - right) < half_pitch:
                found.append(other)
    return found


def _agreed_offset(neighbours: Sequence[Sighting]) -> int | None:
    if not neighbours:
        return None
    offset, votes = Counter(map(_own_offset, neighbours)).most_common(1)[0]
    return offset if votes >= max(_LEAST_VOTES, _LEAST_AGREEMENT * len(neighbours)) else None


def _own_offset(cell: Sighting) -> int:
    backwards = "".join(reversed(cell.text)).replace(",", ".")
    return backwards.find(".") + 1
