"""Place the stretches of a transcript that are the listing's very characters, at array speed."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from deckrun.proof.read.lines import Integers, Lines

_SHORTEST = 4  # fewer lines, such as a heading, may be another table's too
_SURELY_RIGHT = 200  # so many lines are no other case's
_FEW_HOLDERS = 32  # so few places are each tried; of more, only the next two
_NEAR = 4  # lines from where the last stretch would go on, which vouches for a place


class Tile(NamedTuple):
    line: int
    position: int
    length: int


def tiles(transcript: Lines, listing: Lines) -> Iterator[Tile]:
    """A stretch that could lie in several places is left to the search, which looks ahead."""
    line, last = 0, Tile(0, 0, 0)
    while line < len(transcript):
        ours = transcript.keys[line:]
        after = last.position + last.length
        expected = after + line - last.line - last.length
        length = _common_length(ours, listing.keys[expected:])
        if length == len(ours):
            yield Tile(line, expected, length)
            return
        holders = listing.with_key(ours[0])
        nearest = bisect_left(holders, after)
        are_few = len(holders) <= _FEW_HOLDERS
        lengths = {
            each: _common_length(ours, listing.keys[each:])
            for each in (holders if are_few else holders[nearest : nearest + 2])
        } | {expected: length}
        length = max(lengths.values())
        best = [each for each, its in lengths.items() if its == length]
        position = min(best, key=lambda each: abs(each - expected))
        is_near = abs(position - expected) <= _NEAR and line - last.line - last.length <= _NEAR
        is_certain = is_near or length >= _SURELY_RIGHT or (are_few and len(best) == 1)
        if length >= _SHORTEST and is_certain:
            last = Tile(line, position, length)
            yield last
            line += length
        else:
            line += 1


def _common_length(ours: Integers, theirs: Integers) -> int:
    most = min(len(ours), len(theirs))
    done, step = 0, 32
    while done < most and ours[done] == theirs[done]:
        end = min(done + step, most)
        differs = ours[done:end] != theirs[done:end]
        if differs.any():
            return done + int(differs.argmax())
        done, step = end, 4 * step
    return done
