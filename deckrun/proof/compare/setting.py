"""Find rows that are right in themselves, but stand where they read as another table's.

Pages may be shuffled and lines lost, so a jump alone proves nothing. A jump is wrong when the paper
would read on across it: under a heading, in the place of the next row, or briefly in mid-table.

A member is a placed row or statement, and `k` counts the members down the transcript. Each one that
does not simply follow on is put to the five checks that `misplacements` names.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from deckrun.proof.align.candidates import NOWHERE
from deckrun.proof.align.search import Alignment
from deckrun.proof.compare.headings import Headings
from deckrun.proof.read.inputs import Inputs
from deckrun.proof.read.listing import Listing, Role
from deckrun.proof.read.transcript import Transcript

_LONGEST_STRAY = 5  # more lines than this may be a page
_LOOK_BACK = 24  # transcript lines that may lie between a heading and its first row
_FEW_LOST = 6  # lines that a transcript may drop, and still read on


class Misplacement(NamedTuple):
    at: int  # in the transcript
    message: str
    seam: range = range(0)  # the transcript lines among which a page could have begun
    successor: int = NOWHERE  # the listing line that would have begun the right page


class Structure:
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
        self._at = self._positions[self._members]
        self._first_use = np.full(len(listing) + 1, NOWHERE, np.int64)
        self._first_use[self._positions[placed[::-1]]] = placed[::-1]

    def misplacements(self) -> list[Misplacement]:
        checks = (self._wrong_heading, self._stray, self._splice, self._twin, self._order)
        verdicts = (
            next(filter(None, (check(k) for check in checks)), None) for k in self._doubtful()
        )
        found = list(filter(None, verdicts))
        claimed = {index for each in found for index in each.seam}
        return [each for each in found if not self._is_page_end(each, claimed)]

    def _is_page_end(self, misplacement: Misplacement, claimed: set[int]) -> bool:
        """What should follow a shuffled page turns up at another seam, under no other heading."""
        index = int(self._first_use[misplacement.successor])
        if not misplacement.seam or index == NOWHERE or index in claimed:
            return False
        return index in self._transcript.page_tops or self._closes_head(
            int(self._positions[index - 1])
        )

    def _doubtful(self) -> Iterator[int]:
        """Every member but those that an exact copy of the listing leads up to from a row."""
        positions, exact = self._positions, self._exact
        if not len(self._members):
            return
        broken = np.ones(len(positions), np.bool_)
        is_settled = exact | ((positions != NOWHERE) & (self._listing.roles[positions] == Role.ROW))
        broken[1:] = (np.diff(positions) != 1) | ~is_settled[:-1]
        breaks = np.cumsum(broken)
        is_row = self._listing.roles[self._at] == Role.ROW
        last_row = np.maximum.accumulate(np.where(is_row, self._members, 0))
        since = breaks[np.concatenate(([0], last_row[:-1]))]
        yield from np.flatnonzero(breaks[self._members] > since).tolist()

    def _turns_page(self, first: int, last: int) -> bool:
        return any(index in self._transcript.page_tops for index in range(first + 1, last + 1))

    def _quote(self, index: int) -> str:
        return f"'{' '.join(self._transcript.text(index).split())[:60]}'"

    def _home(self, position: int) -> str:
        listing = self._listing
        heading = [*listing.titles(position)[-1:], listing.section(position).start]
        names = dict.fromkeys(" ".join(listing.text(at).split())[:50] for at in heading)
        return f"the listing has it under '{' / '.join(names)}'"

    def _wrong_heading(self, k: int) -> Misplacement | None:
        """The nearest legible heading above a member is another table's."""
        member, position = int(self._members[k]), int(self._at[k])
        has_own = False
        for index in range(member - 1, max(member - _LOOK_BACK, 0) - 1, -1):
            placed = int(self._positions[index])
            if index + 1 in self._transcript.page_tops or self._closes_head(placed):
                return None
            standing, heading = self._headings.identify(index, position)
            if standing == "title":
                return None
            has_own |= standing == "own"
            if standing != "foreign" or not self._governs(heading, position, has_own):
                continue
            message = f"it stands under {self._quote(index)}, but {self._home(position)}"
            follows = index > 0 and 0 < heading - self._positions[index - 1] <= _FEW_LOST
            if not follows or self._is_inset(k, heading):
                return Misplacement(member, message)
            last = index
            while last + 1 < member and self._positions[last + 1] == heading + last + 1 - index:
                last += 1
            return Misplacement(
                member, message, range(index + 1, member + 1), heading + last + 1 - index
            )
        return None

    def _is_inset(self, k: int, host: int) -> bool:
        """Whether, after this member's table, the transcript goes on with the table at `host`."""
        listing, at = self._listing, self._at
        own = listing.section(int(at[k]))
        after = next((each for each in map(int, at[k:]) if each not in own), NOWHERE)
        return host < after <= self._next_member(listing.section(host).stop - 1)

    def _twin(self, k: int) -> Misplacement | None:
        """Stacked cases repeat their headings, so another case's table needs its setting too."""
        listing, position = self._listing, int(self._at[k])
        expected = self._next_member(int(self._at[k - 1])) if k else len(listing)
        if expected == len(listing) or listing.sections[expected] == listing.sections[position]:
            return None
        ours, theirs = listing.section(position), listing.section(expected)
        is_page = listing.is_top[ours.start] and listing.is_top[ours.stop : ours.stop + 1].all()
        if is_page or not self._same_head(expected, position) or self._in_one_table(k - 1, k):
            return None
        if listing.keys[position] in listing.keys[theirs.start : theirs.stop]:
            return None
        if not self._is_inset(k, expected):
            return None
        message = "it stands in one case, but the listing has it in another"
        return Misplacement(int(self._members[k]), message)

    def _same_head(self, first: int, second: int) -> bool:
        keys, ours, theirs = (
            self._listing.keys,
            self._listing.head(first),
            self._listing.head(second),
        )
        return np.array_equal(keys[ours.start : ours.stop], keys[theirs.start : theirs.stop])

    def _closes_head(self, position: int) -> bool:
        """Whether it is a row, or a statement that is no part of the heading of some rows."""
        listing = self._listing
        if position == NOWHERE or listing.roles[position] in (Role.HEADING, Role.PICTURE):
            return False
        return not listing.has_rows(position) or position not in listing.head(position)

    def _governs(self, heading: int, member: int, has_own: bool) -> bool:
        """Whether a reader would take the member to belong to that heading."""
        listing = self._listing
        if self._closes_head(heading) or listing.roles[heading] == Role.PICTURE:
            return False
        if heading == 0 and not listing.sizes[0]:
            return False  # a paper may repeat the listing's title on every page
        if has_own and 0 < listing.section(member).start - heading <= _FEW_LOST:
            return False  # a short table is lost, with the next one's title
        return listing.has_rows(heading) or not listing.has_rows(member)

    def _in_one_table(self, j: int, k: int) -> bool:
        """Stacked cases can print the same table twice, and then either copy will do."""
        listing, first, second = self._listing, int(self._at[j]), int(self._at[k])
        if listing.sections[first] == listing.sections[second]:
            return True
        table = listing.section(second)
        is_there = listing.keys[first] in listing.keys[table.start : table.stop]
        return is_there and self._same_head(first, second)

    def _could_lead_up_to(self, k: int) -> bool:
        """Whether all that its page has above it is also in its own table."""
        table = self._listing.section(int(self._at[k]))
        member = int(self._members[k])
        for index in range(member - 1, max(member - _LOOK_BACK, 0) - 1, -1):
            if self._transcript.keys[index] not in self._listing.keys[table.start : table.stop]:
                return False
            if index in self._transcript.page_tops:
                return True
        return False

    def _jumps(self, k: int) -> bool:
        """Whether a member follows another table's, with no heading or page break between."""
        if not k or self._in_one_table(k - 1, k) or self._could_lead_up_to(k):
            return False
        before, member = int(self._members[k - 1]), int(self._members[k])
        between = range(before + 1, member)[-_LOOK_BACK:]
        return not self._turns_page(before, member) and all(
            self._headings.identify(index, int(self._at[k])).standing == "unknown"
            for index in between
        )

    def _stray(self, k: int) -> Misplacement | None:
        """A few rows of one table interrupt another, which then goes on."""
        if not self._jumps(k):
            return None
        at, start = self._at, int(self._at[k - 1])
        for end in range(k + 1, min(k + _LONGEST_STRAY + 1, len(at))):
            resumes = 0 <= at[end] - start <= end - k + 2 * _FEW_LOST or self._in_one_table(
                k - 1, end
            )
            if resumes and not start <= at[k] <= at[end]:
                is_last_page = at[end - 1] == at.max() and at[end] <= self._next_member(start)
                if is_last_page and self._first_use[at[k]] == self._members[k]:
                    return None
                message = f"it stands among another table's rows; {self._home(int(at[k]))}"
                return Misplacement(int(self._members[k]), message)
        return None

    def _next_member(self, position: int) -> int:
        roles = self._listing.roles
        following = range(position + 1, len(roles))
        return next((at for at in following if roles[at] in (Role.ROW, Role.STATEMENT)), len(roles))

    def _splice(self, k: int) -> Misplacement | None:
        """A member has the label that the table above it would have had next."""
        if not self._jumps(k):
            return None
        listing, before, position = self._listing, int(self._at[k - 1]), int(self._at[k])
        rest = range(before + 1, listing.section(before).stop)
        rivals = rest[:1] if listing.roles[position] == Role.ROW else rest[-_FEW_LOST:]
        if not any(self._label(at) == self._label(position) for at in rivals):
            return None
        member = int(self._members[k])
        message = f"it reads as part of the table above it, but {self._home(position)}"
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

    def _order(self, k: int) -> Misplacement | None:
        """A row with no label is known only by its place."""
        at, sections = self._at, self._listing.sections
        if not k or at[k] >= at[k - 1] or sections[at[k]] != sections[at[k - 1]]:
            return None
        member = int(self._members[k])
        if self._is_labelled(int(at[k])) and self._is_labelled(int(at[k - 1])):
            return None
        if self._first_use[at[k]] < member or self._turns_page(int(self._members[k - 1]), member):
            return None
        sides = at[max(k - _LONGEST_STRAY, 0) : k], at[k : k + _LONGEST_STRAY]
        if all(len(side) == _LONGEST_STRAY and (np.diff(side) == 1).all() for side in sides):
            return None
        return Misplacement(member, "the listing has it before the row above it")
