"""Call the stages on plain lines."""

from deckrun.proofreading.judge.verdict import Comparison
from deckrun.proofreading.read.errata import Errata
from deckrun.proofreading.read.inputs import Inputs
from deckrun.proofreading.read.listing import Listing
from deckrun.proofreading.read.transcript import Transcript

ROWS = [
    f"{1950 + k} {100 + 17.3 * k:.1f} {(k + 3) ** 1.5:.4f} {90 / (k + 7):.4f}" for k in range(30)
]
TABLE = ["LINEAR CURVE FITTING", "TIME  OBSERVED  ESTIMATED  RATE", *ROWS]


def listing_of(lines):
    return Listing(["".join(f" {line}\n" for line in lines)])


def transcript_of(lines):
    return Transcript([(1, list(lines))])


def compared(listing, transcript, inputs=(), phrases=None):
    return Comparison(
        listing_of(listing), Inputs(inputs), transcript_of(transcript), Errata(), 0, phrases=phrases
    )
