"""Time deckrun beside a peer, and measure how its time and memory grow. For Linux and macOS.

    python tests/benchmark.py [--winters EXECUTABLE] [--trend EXECUTABLE] [--rounds N]

A peer reads a deck on standard input and prints its listing. Rounds alternate between the
contenders, and each figure is the best of its rounds. Listings are written to a temporary file.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
DECKRUN = [sys.executable, "-m", "deckrun", "--quiet"]
IMPORTS = [sys.executable, "-c", "import numpy, fortranformat"]


class Cost(NamedTuple):
    seconds: float
    mebibytes: float


def grid_deck(gamma_grid=" .01 .01 .99"):
    """The article's data under a search of 99 x 99 x 99 points."""
    data = (ROOT / "decks" / "winters-article.dat").read_text().splitlines()[2:]
    return "\n".join([" 48 3611 12  1", " .01 .01 .99" * 2 + gamma_grid, *data]) + "\n"


def measure(command, deck, folder):
    with deck.open() as cards, Path(folder, "listing").open("w") as listing:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=cards, stdout=listing, cwd=folder)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    if status:
        sys.exit(f"{command} failed")
    return Cost(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def race(title, text, copies, peer, rounds):
    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder, "job.dat")
        with deck.open("w") as cards:
            for _ in range(copies):
                cards.writelines(card.ljust(80) + "\n" for card in text.splitlines())
        commands = [[*DECKRUN, "job.dat"], *([peer] if peer else [])]
        costs = [[measure(each, deck, folder) for each in commands] for _ in range(rounds)]
    ours, *theirs = (min(column) for column in zip(*costs, strict=True))
    beside = "".join(
        f"   peer {each.seconds:5.2f} s   ratio {ours.seconds / each.seconds:.2f}"
        for each in theirs
    )
    print(f"{title:<36}{ours.seconds:6.2f} s {ours.mebibytes:4.0f} MiB{beside}", flush=True)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    for name in ("--winters", "--trend"):
        parser.add_argument(name, type=lambda path: [Path(path).resolve()], metavar="EXECUTABLE")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    rounds = options.rounds
    trend = (ROOT / "decks" / "trend-1977.dat").read_text().removesuffix("    0\n")
    search = (ROOT / "decks" / "winters-search.dat").read_text()
    winters = (ROOT / "decks" / "winters-article.dat").read_text()

    race("WINTERS, 970,299 points", grid_deck(), 1, options.winters, rounds)
    race("WINTERS, 9,702,990 points", grid_deck(".001.001 .99"), 1, None, 1)
    race("TREND, 2,000 cases", trend, 2000, options.trend, rounds)
    race("TREND, 20,000 cases", trend, 20000, None, 1)
    race("TREND example, beside imports", trend, 1, IMPORTS, 4 * rounds)
    race("WINTERS example, beside imports", winters, 1, IMPORTS, 4 * rounds)
    race("WINTERS, 27 points, beside imports", search, 1, IMPORTS, 4 * rounds)


if __name__ == "__main__":
    main()
