"""Compare the placed lines with the listing, a table at a time."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from deckrun.proofreading.align.candidates import NOWHERE
from deckrun.proofreading.align.search import Alignment
from deckrun.proofreading.compare.blots import BlotFinder, with_garbled_label
from deckrun.proofreading.compare.columns import ColumnVotes, PairedRow
from deckrun.proofreading.compare.figures import PairedCell, Pairing
from deckrun.proofreading.compare.labels import renumbered, wrong_label
from deckrun.proofreading.compare.signs import with_signs
from deckrun.proofreading.compare.words import contradictions
from deckrun.proofreading.read.furniture import DATE, has_furniture, looks_like_results
from deckrun.proofreading.read.lines import Integers
from deckrun.proofreading.read.listing import Listing, Role
from deckrun.proofreading.read.tokens import (
    ListingLine,
    Misprints,
    TranscriptLine,
    listing_line,
    squeezed,
)
from deckrun.proofreading.read.transcript import Transcript
from deckrun.proofreading.read.wording import Wording

_MOST_JOINED_LINES = 3  # that a scan runs into one
_MOST_STEP_BACK = 2  # lines; a longer step back starts the table again
_MOST_ROWS_AT_ONCE = 2000  # bounds the memory for a long table


class ComparedLine(NamedTuple):
    index_in_transcript: int
    line: TranscriptLine
    positions: range  # in the listing; several if the scan has joined lines
    listed: ListingLine  # those lines as one
    cells: list[PairedCell]


class LineComparer:
    def __init__(
        self,
        transcript: Transcript,
        listing: Listing,
        alignment: Alignment,
        slack: int,
        misprints: Mapping[int, Misprints],
        wording: Wording,
    ) -> None:
        """Take the `misprints` by line number."""
        self._transcript, self._listing, self._slack, self._misprints = (
            transcript,
            listing,
            slack,
            misprints,
        )
        self._positions, self._exact = alignment
        self._wording = wording
        self._used = set() if self._exact.all() else set(self._positions.tolist())

    def inexact_lines(self) -> Iterator[ComparedLine]:
        for lines in self._inexact_tables():
            inexact = lines[~self._exact[lines]].tolist()
            yield from self._compare_table(inexact, self._count_complete_rows(lines))

    def _inexact_tables(self) -> Iterator[Integers]:
        """Yield the placed lines of each table that has a line that is not exact."""
        placed = np.flatnonzero(self._positions != NOWHERE)
        positions = self._positions[placed]
        changes_table = np.diff(self._listing.sections[positions]) != 0
        # A table that is printed in two halves, or again, may have other columns the second time.
        starts_again = np.diff(positions) < -_MOST_STEP_BACK
        starts = np.ones(len(placed), np.bool_)
        starts[1:] = changes_table | starts_again
        starts[::_MOST_ROWS_AT_ONCE] = True
        edges = np.append(np.flatnonzero(starts), len(placed))
        table_numbers = np.cumsum(starts) - 1
        for number in np.unique(table_numbers[~self._exact[placed]]).tolist():
            yield placed[edges[number] : edges[number + 1]]

    def _count_complete_rows(self, lines: Integers) -> int:
        """Count the lines that are exact copies of rows with every column."""
        listing = self._listing
        copied = self._positions[lines[self._exact[lines]]]
        copied_rows = copied[listing.roles[copied] == Role.ROW]
        widest = listing.sizes[self._positions[lines]].max()
        return int((listing.sizes[copied_rows] == widest).sum())

    def paired(self, index: int) -> ComparedLine:
        """Pair a line's figures. If some are left over, try the free neighbouring lines too."""
        line, position = self._transcript.line(index), int(self._positions[index])
        alone = self._pair_with(index, range(position, position + 1))
        if len(line.pieces) <= len(alone.listed.figures) or _match_count(alone) == len(alone.cells):
            return alone
        joined = (self._pair_with(index, run) for run in self._runs_around(position))
        return max([alone, *joined], key=_match_count)

    def _pair_with(self, index: int, positions: range) -> ComparedLine:
        listing, line = self._listing, self._transcript.line(index)
        if len(positions) == 1:
            listed = listing.line(positions.start)
        else:
            listed = listing_line("  ".join(map(listing.text, positions)))
        return ComparedLine(index, line, positions, listed, self._pairing(line, listed).cells())

    def _pairing(self, line: TranscriptLine, listed: ListingLine) -> Pairing:
        return Pairing(line, listed, self._slack, self._misprints.get(line.number, ()))

    def _runs_around(self, position: int) -> Iterator[range]:
        end = len(self._listing)
        for length in range(2, _MOST_JOINED_LINES + 1):
            for first in range(max(position - length + 1, 0), min(position, end - length) + 1):
                run = range(first, first + length)
                if all(at == position or at not in self._used for at in run):
                    yield run

    def _compare_table(self, indices: Sequence[int], complete: int) -> Iterator[ComparedLine]:
        lines = list(map(self.paired, indices))
        rows = {
            each.index_in_transcript: self._paired_row(each) for each in lines if self._is_row(each)
        }
        votes = ColumnVotes(list(rows.values()), complete)
        for each in lines:
            yield each._replace(
                cells=self._final_cells(each, rows.get(each.index_in_transcript), votes)
            )

    def _is_row(self, each: ComparedLine) -> bool:
        return len(each.positions) == 1 and self._listing.roles[each.positions.start] == Role.ROW

    def _paired_row(self, each: ComparedLine) -> PairedRow:
        left = right = each.cells
        if len(each.cells) < each.listed.size:
            pairing = self._pairing(each.line, each.listed)
            left, right = pairing.shifted(each.cells, -1), pairing.shifted(each.cells, 1)
        return PairedRow(each.listed, self._listing.columns(each.positions.start), left, right)

    def _final_cells(
        self, each: ComparedLine, row: PairedRow | None, votes: ColumnVotes
    ) -> list[PairedCell]:
        """Check the line's figures and then its words. `row` is None unless it is a table's row."""
        line = each.line
        if not each.listed.figures and not looks_like_results(line, self._listing.labels):
            # A page's header may have the words of a title, and the page's number.
            return [] if has_furniture(line) else self._contradictions(each)
        cells = self._figure_cells(each, row, votes)
        if label := self._wrong_label_cell(each):
            return [label, *cells]
        words = [word for word in self._contradictions(each) if not _overlaps(word, cells)]
        return [*words, *(cells if row else _with_dates(each, cells))]

    def _figure_cells(
        self, each: ComparedLine, row: PairedRow | None, votes: ColumnVotes
    ) -> list[PairedCell]:
        line, listed = each.line, each.listed

        def is_expected(figure: int) -> bool:
            return row is None or votes.is_transcribed(row.columns[figure])

        has_blanks = row is not None and self._listing.has_blank_cells(each.positions.start)
        cells = votes.enforce(row) if row else each.cells
        cells = with_signs(line, listed, cells, has_blanks)
        cells = BlotFinder(line, listed, is_expected, self._slack).add_to(cells)
        if cells and self._has_erratum(line, cells[0]):
            return cells
        return with_garbled_label(line, listed, cells)

    def _has_erratum(self, line: TranscriptLine, cell: PairedCell) -> bool:
        text = squeezed(line.text[cell.start : cell.end])
        return any(printed == text for printed, _ in self._misprints.get(line.number, ()))

    def _wrong_label_cell(self, each: ComparedLine) -> PairedCell | None:
        if self._listing.roles[each.positions.start] == Role.HEADING:
            wrong = renumbered(each.line, each.listed)
        else:
            wrong = wrong_label(each.line, each.listed, self._listing.labels)
        if not wrong:
            return None
        printed, computed, fault = wrong
        return PairedCell(printed.start, printed.end, None, "label", computed.text, fault)

    def _contradictions(self, each: ComparedLine) -> list[PairedCell]:
        if not each.line.words:
            return []
        listing, first = self._listing, each.positions.start
        shape = listing.shapes[listing.shape_ids[first]]
        heads_columns = shape.role == Role.HEADING and not (shape.is_title or each.listed.size)
        around = range(max(first - 1, 0), min(each.positions.stop + 1, len(listing)))
        nearby = {spelling for at in around for spelling in listing.line(at).spellings}
        return contradictions(each.line, each.listed, self._wording, nearby, heads_columns)


def _overlaps(cell: PairedCell, others: Sequence[PairedCell]) -> bool:
    return any(cell.start < each.end and each.start < cell.end for each in others)


def _with_dates(each: ComparedLine, cells: list[PairedCell]) -> list[PairedCell]:
    """Excuse a date or a time in a title, which says only when the job was run."""
    dates = [PairedCell(*date.span(), None, "date") for date in DATE.finditer(each.line.text)]
    if not dates or len(each.listed.words) < 2 or len(dates) != len(DATE.findall(each.listed.text)):
        return cells
    return [
        cell._replace(status="date")
        if cell.status != "matched" and _overlaps(cell, dates)
        else cell
        for cell in cells
    ]


def _match_count(each: ComparedLine) -> int:
    return sum(cell.status == "matched" for cell in each.cells)
