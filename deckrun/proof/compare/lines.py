"""Compare the placed lines with the listing, a table at a time."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from deckrun.proof.align.candidates import NOWHERE
from deckrun.proof.align.search import Alignment
from deckrun.proof.compare import blots
from deckrun.proof.compare.columns import PairedLine, Votes
from deckrun.proof.compare.figures import PairedCell, Pairing
from deckrun.proof.compare.labels import renumbered, wrong_label
from deckrun.proof.compare.sentences import contradictions
from deckrun.proof.compare.signs import with_signs
from deckrun.proof.read.furniture import DATE, has_furniture, looks_like_results
from deckrun.proof.read.listing import Listing, Role
from deckrun.proof.read.tokens import ListingLine, Pins, TranscriptLine, listing_line, squeezed
from deckrun.proof.read.transcript import Transcript
from deckrun.proof.read.wording import Wording

_MOST_JOINED_LINES = 3  # that a scan runs into one
_MOST_ROWS_AT_ONCE = 2000  # bounds the memory for a long table


class Examined(NamedTuple):
    at: int  # in the transcript
    line: TranscriptLine
    positions: range  # in the listing; several if the scan has joined lines
    other: ListingLine  # those lines as one
    cells: list[PairedCell]


class Examiner:
    def __init__(
        self,
        transcript: Transcript,
        listing: Listing,
        alignment: Alignment,
        slack: int,
        pins: Mapping[int, Pins],
        wording: Wording,
    ) -> None:
        """`pins` are by line number."""
        self._transcript, self._listing, self._slack, self._pins = transcript, listing, slack, pins
        self._positions, self._exact = alignment
        self._wording = wording
        self._used = set() if self._exact.all() else set(self._positions.tolist())

    def inexact_lines(self) -> Iterator[Examined]:
        placed = np.flatnonzero(self._positions != NOWHERE)
        at = self._positions[placed]
        # A table that is printed in two halves, or again, may have other columns the second time.
        starts = np.ones(len(placed), np.bool_)
        starts[1:] = (np.diff(self._listing.sections[at]) != 0) | (np.diff(at) < -2)
        starts[::_MOST_ROWS_AT_ONCE] = True
        edges = np.append(np.flatnonzero(starts), len(placed))
        for table in np.unique((np.cumsum(starts) - 1)[~self._exact[placed]]).tolist():
            lines = placed[edges[table] : edges[table + 1]]
            exact = self._exact[lines]
            whole_rows = self._positions[lines[exact]]
            sizes = self._listing.sizes[whole_rows[self._listing.roles[whole_rows] == Role.ROW]]
            widest = self._listing.sizes[self._positions[lines]].max()
            yield from self._table(lines[~exact].tolist(), int((sizes == widest).sum()))

    def paired(self, index: int) -> Examined:
        """If figures are left over, the scan may have joined lines: try the free neighbours."""
        line, position = self._transcript.line(index), int(self._positions[index])
        alone = self._attempt(index, range(position, position + 1))
        if len(line.pieces) <= len(alone.other.figures) or _matches(alone) == len(alone.cells):
            return alone
        joined = (self._attempt(index, run) for run in self._runs_around(position))
        return max([alone, *joined], key=_matches)

    def _attempt(self, index: int, positions: range) -> Examined:
        listing, line = self._listing, self._transcript.line(index)
        if len(positions) == 1:
            other = listing.line(positions.start)
        else:
            other = listing_line("  ".join(map(listing.text, positions)))
        return Examined(index, line, positions, other, self._pairing(line, other).cells())

    def _pairing(self, line: TranscriptLine, other: ListingLine) -> Pairing:
        return Pairing(line, other, self._slack, self._pins.get(line.number, ()))

    def _runs_around(self, position: int) -> Iterator[range]:
        end = len(self._listing)
        for length in range(2, _MOST_JOINED_LINES + 1):
            for first in range(max(position - length + 1, 0), min(position, end - length) + 1):
                run = range(first, first + length)
                if all(at == position or at not in self._used for at in run):
                    yield run

    def _table(self, indices: Sequence[int], complete: int) -> Iterator[Examined]:
        lines = list(map(self.paired, indices))
        rows = {each.at: self._row(each) for each in lines if self._is_row(each)}
        votes = Votes(list(rows.values()), complete)
        for each in lines:
            yield each._replace(cells=self._judged(each, rows.get(each.at), votes))

    def _is_row(self, each: Examined) -> bool:
        return len(each.positions) == 1 and self._listing.roles[each.positions.start] == Role.ROW

    def _row(self, each: Examined) -> PairedLine:
        left = right = each.cells
        if len(each.cells) < each.other.size:
            pairing = self._pairing(each.line, each.other)
            left, right = pairing.slid(each.cells, -1), pairing.slid(each.cells, 1)
        return PairedLine(each.other, self._listing.columns(each.positions.start), left, right)

    def _judged(self, each: Examined, row: PairedLine | None, votes: Votes) -> list[PairedCell]:
        line, other, listing = each.line, each.other, self._listing
        if not other.figures and not looks_like_results(line, listing.labels):
            # A page's header may have the words of a title, and the page's number.
            return [] if has_furniture(line) else self._contradictions(each)

        def is_expected(figure: int) -> bool:
            return row is None or votes.is_transcribed(row.columns[figure])

        has_blanks = row is not None and listing.has_blank_cells(each.positions.start)
        cells = votes.enforced(row) if row else each.cells
        cells = with_signs(line, other, cells, has_blanks)
        cells = blots.with_blots(line, other, cells, is_expected, self._slack)
        pins = {printed for printed, _ in self._pins.get(line.number, ())}
        if not any(squeezed(line.text[cell.start : cell.end]) in pins for cell in cells[:1]):
            cells = blots.with_garbled_label(line, other, cells)
        if listing.roles[each.positions.start] == Role.HEADING:
            wrong = renumbered(line, other)
        else:
            wrong = wrong_label(line, other, listing.labels)
        if wrong:
            return [PairedCell(wrong[0].start, wrong[0].end, None, "label", wrong[1].text), *cells]
        words = [word for word in self._contradictions(each) if not _overlaps(word, cells)]
        return [*words, *(cells if row else _with_dates(each, cells))]

    def _contradictions(self, each: Examined) -> list[PairedCell]:
        if not each.line.words:
            return []
        listing, first = self._listing, each.positions.start
        shape = listing.shapes[listing.shape_ids[first]]
        heads_columns = shape.role == Role.HEADING and not (shape.is_title or each.other.size)
        around = range(max(first - 1, 0), min(each.positions.stop + 1, len(listing)))
        nearby = {spelling for at in around for spelling in listing.line(at).spellings}
        return contradictions(each.line, each.other, self._wording, nearby, heads_columns)


def _overlaps(cell: PairedCell, others: Sequence[PairedCell]) -> bool:
    return any(cell.start < each.end and each.start < cell.end for each in others)


def _with_dates(each: Examined, cells: list[PairedCell]) -> list[PairedCell]:
    """In a title, a date or a time says when the job was run, and is no result."""
    dates = [PairedCell(*date.span(), None, "date") for date in DATE.finditer(each.line.text)]
    if not dates or len(each.other.words) < 2 or len(dates) != len(DATE.findall(each.other.text)):
        return cells
    return [
        cell._replace(status="date")
        if cell.status != "matched" and _overlaps(cell, dates)
        else cell
        for cell in cells
    ]


def _matches(each: Examined) -> int:
    return sum(cell.status == "matched" for cell in each.cells)
