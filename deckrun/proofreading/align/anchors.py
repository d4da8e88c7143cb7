"""Find the anchors: runs of lines that copy the listing exactly, and so need no parsing."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from deckrun.proofreading.read.lines import Integers, Lines

_SHORTEST = 4  # fewer lines, such as a heading, may be another table's too
_SURELY_RIGHT = 200  # so many lines are no other case's
_FEW_POSTINGS = 32  # so few places are each tried; of more, only the next two
_NEAR = 4  # lines from where the last stretch would go on, which vouches for a place


class Anchor(NamedTuple):
    line: int  # its first, in the transcript
    position: int  # of that line in the listing
    length: int

    @property
    def next_line(self) -> int:
        return self.line + self.length

    @property
    def next_position(self) -> int:
        return self.position + self.length


def find_anchors(transcript: Lines, listing: Lines) -> Iterator[Anchor]:
    """Yield the anchors in order. A run that could lie in several places is left to the search."""
    line, last = 0, Anchor(0, 0, 0)
    while line < len(transcript):
        if anchor := _anchor_at(line, last, transcript, listing):
            yield anchor
            line, last = anchor.next_line, anchor
        else:
            line += 1


def _anchor_at(line: int, last: Anchor, transcript: Lines, listing: Lines) -> Anchor | None:
    keys, lines_since = transcript.keys[line:], line - last.next_line
    expected = last.next_position + lines_since
    expected_length = _common_prefix_length(keys, listing.keys[expected:])
    if expected_length == len(keys):
        return Anchor(line, expected, expected_length)

    postings = listing.with_key(keys[0])
    tries_all = len(postings) <= _FEW_POSTINGS
    if not tries_all:
        nearest = bisect_left(postings, last.next_position)
        postings = postings[nearest : nearest + 2]
    lengths = {each: _common_prefix_length(keys, listing.keys[each:]) for each in postings}
    lengths[expected] = expected_length
    length = max(lengths.values())
    longest = [each for each in lengths if lengths[each] == length]
    position = min(longest, key=lambda each: abs(each - expected))

    is_near = abs(position - expected) <= _NEAR and lines_since <= _NEAR
    is_unique = tries_all and len(longest) == 1
    if length >= _SHORTEST and (is_near or is_unique or length >= _SURELY_RIGHT):
        return Anchor(line, position, length)
    return None


def _common_prefix_length(ours: Integers, theirs: Integers) -> int:
    """Compare in growing blocks, so that the work is in proportion to the answer."""
    most = min(len(ours), len(theirs))
    done, step = 0, 32
    while done < most and ours[done] == theirs[done]:
        end = min(done + step, most)
        differs = ours[done:end] != theirs[done:end]
        if differs.any():
            return done + int(differs.argmax())
        done, step = end, 4 * step
    return done
