"""Record what another implementation of TREND and WINTERS prints, for test_peer.py to hold us to.

    python tests/peer.py COMMAND

`COMMAND PROGRAM DECK` must print the deck's listing with carriage control in column 1.
"""

import hashlib
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmark import grid_deck
from random_decks import random_decks

ROOT = Path(__file__).resolve().parents[1]
DIGESTS = ROOT / "tests" / "peer_digests.json"
FAULTY = {"trend-not-computed"}


def digest(listing):
    return hashlib.sha256(listing.encode()).hexdigest()[:16]


def bundled(program):
    return [path for path in sorted(ROOT.glob(f"decks/{program}-*.dat")) if path.stem not in FAULTY]


def record(command):
    def listing_digest(program, deck):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "job.dat")
            path.write_text(deck)
            done = subprocess.run([*command, program, path], capture_output=True, check=True)
        return digest(done.stdout.decode())

    digests = {"grid": listing_digest("winters", grid_deck())}
    for program in ("trend", "winters"):
        digests |= {
            path.stem: listing_digest(program, path.read_text()) for path in bundled(program)
        }
        digests[program] = [listing_digest(program, deck) for deck, _ in random_decks(program)]
    DIGESTS.write_text(json.dumps(digests, indent=0) + "\n")


if __name__ == "__main__":
    record(sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
