"""Find rows that are right in themselves, but stand where they read as another table's.

Pages may be shuffled and lines lost, so a jump alone proves nothing. A jump is wrong when the paper
would read on across it: under a heading, in the place of the next row, or briefly in mid-table.

A member is a placed row or statement, and `k` counts the members down the transcript. Each one that
does not simply follow on is put to the five checks that `_check` names.
"""

from typing import NamedTuple

import numpy as np

from deckrun.proofreading.align.candidates import NOWHERE
from deckrun.proofreading.align.search import Alignment
from deckrun.proofreading.compare.headings import Headings
from deckrun.proofreading.read.inputs import Inputs
from deckrun.proofreading.read.lines import Integers
from deckrun.proofreading.read.listing import Listing, Role
from deckrun.proofreading.read.transcript import Transcript

_LONGEST_INTERRUPTION = 5  # more lines than this may be a page
_LOOK_BACK = 24  # transcript lines that may lie between a heading and its first row
_FEW_LOST = 6  # lines that a transcript may drop, and still read on


class Misplacement(NamedTuple):
    line: int  # in the transcript
    message: str
    seam: range = range(0)  # the transcript lines among which a page could have begun
    successor: int = NOWHERE  # the listing line that would have begun the right page


class MisplacementFinder:
    def __init__(
        self, transcript: Transcript, listing: Listing, alignment: Alignment, inputs: Inputs
    ) -> None:
        self._transcript, self._listing, self._inputs = transcript, listing, inputs
        self._headings = Headings(transcript, listing, alignment)
        self._positions, self._exact = alignment
        placed = np.flatnonzero(self._positions != NOWHERE)
        roles = listing.roles[self._positions[placed]]
        # The rows and statements: their lines in the transcript, and in the listing.
        self._members = placed[(roles == Role.ROW) | (roles == Role.STATEMENT)]
        self._member_positions = self._positions[self._members]
        self._first_use = np.full(len(listing) + 1, NOWHERE, np.int64)
        self._first_use[self._positions[placed[::-1]]] = placed[::-1]

    def misplacements(self) -> list[Misplacement]:
        found = [each for k in self._suspects() if (each := self._check(k))]
        seams = {index for each in found for index in each.seam}
        return [each for each in found if not self._is_page_end(each, seams)]

    def _check(self, k: int) -> Misplacement | None:
        return (
            self._wrong_heading(k)
            or self._interruption(k)
            or self._splice(k)
            or self._wrong_case(k)
            or self._wrong_order(k)
        )

    def _is_page_end(self, misplacement: Misplacement, seams: set[int]) -> bool:
        """Excuse a shuffled page, whose successor turns up elsewhere under no other heading."""
        index = int(self._first_use[misplacement.successor])
        if not misplacement.seam or index == NOWHERE or index in seams:
            return False
        above = int(self._positions[index - 1])
        return index in self._transcript.page_tops or self._ends_a_heading(above)

    def _suspects(self) -> list[int]:
        """Return the members, but for those that an exact copy leads up to from a row."""
        if not len(self._members):
            return []
        positions, roles = self._positions, self._listing.roles
        is_reliable = self._exact | ((positions != NOWHERE) & (roles[positions] == Role.ROW))
        follows_a_break = np.ones(len(positions), np.bool_)
        follows_a_break[1:] = (np.diff(positions) != 1) | ~is_reliable[:-1]
        breaks_so_far = np.cumsum(follows_a_break)
        is_row = roles[self._member_positions] == Role.ROW
        latest_row = np.maximum.accumulate(np.where(is_row, self._members, 0))
        previous_row = np.concatenate(([0], latest_row[:-1]))
        has_break_since = breaks_so_far[self._members] > breaks_so_far[previous_row]
        return [int(k) for k in np.flatnonzero(has_break_since)]

    def _turns_page(self, first: int, last: int) -> bool:
        return any(index in self._transcript.page_tops for index in range(first + 1, last + 1))

    def _quote(self, index: int) -> str:
        return f"'{' '.join(self._transcript.text(index).split())[:60]}'"

    def _where_it_belongs(self, position: int) -> str:
        listing = self._listing
        heading = [*listing.titles(position)[-1:], listing.section(position).start]
        names = dict.fromkeys(" ".join(listing.text(at).split())[:50] for at in heading)
        return f"the listing has it under '{' / '.join(names)}'"

    def _wrong_heading(self, k: int) -> Misplacement | None:
        """Find a member whose nearest legible heading is another table's."""
        member, position = int(self._members[k]), int(self._member_positions[k])
        has_own_heading = False
        for index in _lines_above(member):
            is_on_another_page = index + 1 in self._transcript.page_tops
            if is_on_another_page or self._ends_a_heading(int(self._positions[index])):
                return None
            relation, heading = self._headings.identify(index, position)
            if relation == "title":
                return None
            has_own_heading |= relation == "own"
            if relation == "foreign" and self._governs(heading, position, has_own_heading):
                return self._under_heading(k, index, heading)
        return None

    def _under_heading(self, k: int, index: int, heading: int) -> Misplacement:
        """Describe a member that stands under transcript line `index`, a copy of `heading`."""
        member, position = int(self._members[k]), int(self._member_positions[k])
        message = f"it stands under {self._quote(index)}, but {self._where_it_belongs(position)}"
        is_in_sequence = index > 0 and 0 < heading - self._positions[index - 1] <= _FEW_LOST
        if not is_in_sequence or self._is_inset(k, heading):
            return Misplacement(member, message)
        # The heading may end a page, after which another page has been shuffled in.
        length = 1
        while index + length < member and self._positions[index + length] == heading + length:
            length += 1
        return Misplacement(member, message, range(index + 1, member + 1), heading + length)

    def _is_inset(self, k: int, host: int) -> bool:
        """Tell whether the table at `host` goes on again after this member's table."""
        listing, later = self._listing, self._member_positions[k:]
        own_table = listing.section(int(later[0]))
        after = next((each for each in map(int, later) if each not in own_table), NOWHERE)
        return host < after <= self._next_member(listing.section(host).stop - 1)

    def _wrong_case(self, k: int) -> Misplacement | None:
        """Find a table that belongs to another of the stacked cases, whose headings are alike."""
        listing, position = self._listing, int(self._member_positions[k])
        expected = self._next_member(int(self._member_positions[k - 1])) if k else len(listing)
        if expected == len(listing) or listing.sections[expected] == listing.sections[position]:
            return None
        ours, theirs = listing.section(position), listing.section(expected)
        is_page = listing.is_top[ours.start] and listing.is_top[ours.stop : ours.stop + 1].all()
        if is_page or not self._same_head(expected, position) or self._in_one_table(k - 1, k):
            return None
        if listing.keys[position] in self._keys_of(theirs):
            return None
        if not self._is_inset(k, expected):
            return None
        message = "it stands in one case, but the listing has it in another"
        return Misplacement(int(self._members[k]), message)

    def _same_head(self, first: int, second: int) -> bool:
        listing = self._listing
        return np.array_equal(
            self._keys_of(listing.head(first)), self._keys_of(listing.head(second))
        )

    def _keys_of(self, positions: range) -> Integers:
        return self._listing.keys[positions.start : positions.stop]

    def _ends_a_heading(self, position: int) -> bool:
        """Tell whether it is a row, or a statement that is no part of a table's heading."""
        listing = self._listing
        if position == NOWHERE or listing.roles[position] in (Role.HEADING, Role.PICTURE):
            return False
        return not listing.has_rows(position) or position not in listing.head(position)

    def _governs(self, heading: int, member: int, has_own: bool) -> bool:
        """Tell whether a reader would take the member to belong to that heading."""
        listing = self._listing
        if self._ends_a_heading(heading) or listing.roles[heading] == Role.PICTURE:
            return False
        if heading == 0 and not listing.sizes[0]:
            return False  # a paper may repeat the listing's title on every page
        if has_own and 0 < listing.section(member).start - heading <= _FEW_LOST:
            return False  # a short table is lost, with the next one's title
        return listing.has_rows(heading) or not listing.has_rows(member)

    def _in_one_table(self, j: int, k: int) -> bool:
        """Tell whether two members share a table. If it is printed twice, either copy will do."""
        listing, first, second = (
            self._listing,
            int(self._member_positions[j]),
            int(self._member_positions[k]),
        )
        if listing.sections[first] == listing.sections[second]:
            return True
        table = listing.section(second)
        is_there = listing.keys[first] in self._keys_of(table)
        return is_there and self._same_head(first, second)

    def _could_lead_up_to(self, k: int) -> bool:
        """Tell whether all that its page has above a member is also in the member's table."""
        table = self._listing.section(int(self._member_positions[k]))
        member = int(self._members[k])
        for index in _lines_above(member):
            if self._transcript.keys[index] not in self._keys_of(table):
                return False
            if index in self._transcript.page_tops:
                return True
        return False

    def _jumps(self, k: int) -> bool:
        """Tell whether a member follows another table's, with no heading or page break between."""
        if not k or self._in_one_table(k - 1, k) or self._could_lead_up_to(k):
            return False
        before, member = int(self._members[k - 1]), int(self._members[k])
        between = range(before + 1, member)[-_LOOK_BACK:]
        return not self._turns_page(before, member) and all(
            self._headings.identify(index, int(self._member_positions[k])).relation == "unknown"
            for index in between
        )

    def _interruption(self, k: int) -> Misplacement | None:
        """Find a few rows of one table that interrupt another, which then goes on."""
        if not self._jumps(k) or (resumption := self._resumption(k)) is None:
            return None
        positions, member = self._member_positions, int(self._members[k])
        loses_no_row = positions[resumption] <= self._next_member(int(positions[k - 1]))
        is_last_page = positions[resumption - 1] == positions.max() and loses_no_row
        if is_last_page and self._first_use[positions[k]] == member:
            return None  # a short last page that has been shuffled in
        belongs = self._where_it_belongs(int(positions[k]))
        return Misplacement(member, f"it stands among another table's rows; {belongs}")

    def _resumption(self, k: int) -> int | None:
        """Return the member soon after `k` at which the table before `k` goes on."""
        positions, start = self._member_positions, int(self._member_positions[k - 1])
        for later in range(k + 1, min(k + _LONGEST_INTERRUPTION + 1, len(positions))):
            is_close = 0 <= positions[later] - start <= later - k + 2 * _FEW_LOST
            is_in_order = start <= positions[k] <= positions[later]
            if (is_close or self._in_one_table(k - 1, later)) and not is_in_order:
                return later
        return None

    def _next_member(self, position: int) -> int:
        roles = self._listing.roles
        following = range(position + 1, len(roles))
        return next((at for at in following if roles[at] in (Role.ROW, Role.STATEMENT)), len(roles))

    def _splice(self, k: int) -> Misplacement | None:
        """Find a member with the label that the table above it would have had next."""
        if not self._jumps(k):
            return None
        listing, before, position = (
            self._listing,
            int(self._member_positions[k - 1]),
            int(self._member_positions[k]),
        )
        rest = range(before + 1, listing.section(before).stop)
        rivals = rest[:1] if listing.roles[position] == Role.ROW else rest[-_FEW_LOST:]
        if not any(self._label(at) == self._label(position) for at in rivals):
            return None
        member = int(self._members[k])
        message = f"it reads as part of the table above it, but {self._where_it_belongs(position)}"
        return Misplacement(member, message, range(member, member + 1), before + 1)

    def _label(self, position: int) -> tuple[str, frozenset[str], int]:
        line = self._listing.line(position)
        first = line.text.split()[0] if self._is_labelled(position) else ""
        return first, line.spellings, line.size

    def _is_labelled(self, position: int) -> bool:
        line = self._listing.line(position)
        if line.words or "." not in line.figures[0].text:
            return True
        return line.figures[0] in self._inputs and line.figures[-1] not in self._inputs

    def _wrong_order(self, k: int) -> Misplacement | None:
        """Find a row that has no label, and so is known only by its place, out of its order."""
        if not k:
            return None
        positions, sections = self._member_positions, self._listing.sections
        position, above, member = int(positions[k]), int(positions[k - 1]), int(self._members[k])
        if position >= above or sections[position] != sections[above]:
            return None
        if self._is_labelled(position) and self._is_labelled(above):
            return None
        is_repeat = self._first_use[position] < member
        if is_repeat or self._turns_page(int(self._members[k - 1]), member):
            return None
        before = positions[max(k - _LONGEST_INTERRUPTION, 0) : k]
        after = positions[k : k + _LONGEST_INTERRUPTION]
        if _is_long_run(before) and _is_long_run(after):
            return None  # whole pages have changed places
        return Misplacement(member, "the listing has it before the row above it")


def _lines_above(line: int) -> range:
    return range(line - 1, max(line - _LOOK_BACK, 0) - 1, -1)


def _is_long_run(positions: Integers) -> bool:
    return len(positions) == _LONGEST_INTERRUPTION and bool((np.diff(positions) == 1).all())
