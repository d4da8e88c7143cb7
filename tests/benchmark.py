"""Time deckrun beside a peer, and measure how its time and memory grow. For Linux and macOS.

    python tests/benchmark.py [--winters EXECUTABLE] [--trend EXECUTABLE] [--rounds N]
                              [--winters-source FILE] [--only restored|compiler]

A peer reads a deck on standard input and prints its listing. Rounds alternate between the
contenders, and each figure is the best of its rounds. Listings are written to a temporary file.
"""

import argparse
import os
import random
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
DECKRUN = [sys.executable, "-m", "deckrun", "--quiet"]
MACHINES = ("ieee", "cdc", "ibm360", "ibm7094")
VERIFIERS = ("proof", "check")
IMPORTS = [sys.executable, "-c", "import numpy, fortranformat"]


class Cost(NamedTuple):
    seconds: float
    mebibytes: float


def grid_deck(gamma_grid=" .01 .01 .99"):
    """The article's data under a search of 99 x 99 x 99 points."""
    data = (ROOT / "decks" / "winters-article.dat").read_text().splitlines()[2:]
    return "\n".join([" 48 3611 12  1", " .01 .01 .99" * 2 + gamma_grid, *data]) + "\n"


def trend_stack(count):
    """Cases with the example's options and data of their own, so that no cache can help."""
    rng = random.Random(count)
    options, format, *data, _ = (ROOT / "decks" / "trend-1977.dat").read_text().splitlines()
    example = [int(each) for each in " ".join(data).split()]
    for _ in range(count):
        scale = rng.uniform(0.2, 30)
        fields = [f"{round(each * scale * rng.uniform(0.98, 1.02)):7}" for each in example]
        yield from (options, format, *("".join(fields[k : k + 10]) for k in (0, 10, 20)))


def write_deck(path, cards):
    with path.open("w") as file:
        file.writelines(card.ljust(80) + "\n" for card in cards)


def measure(command, deck, folder):
    with deck.open() as cards, Path(folder, "listing").open("w") as listing:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, stdin=cards, stdout=listing, stderr=subprocess.DEVNULL, cwd=folder
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    if status:
        sys.exit(f"{command} failed")
    return Cost(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def show(title, cost, rival=None, name="peer"):
    beside = (
        f"   {name} {rival.seconds:5.2f} s   ratio {cost.seconds / rival.seconds:.2f}"
        if rival
        else ""
    )
    print(f"{title:<36}{cost.seconds:6.2f} s {cost.mebibytes:4.0f} MiB{beside}", flush=True)


def race(title, cards, peer, rounds, options=()):
    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder, "job.dat")
        write_deck(deck, cards.splitlines() if isinstance(cards, str) else cards)
        commands = [[*DECKRUN, "job.dat", *options], *([peer] if peer else [])]
        costs = [[measure(each, deck, folder) for each in commands] for _ in range(rounds)]
    show(title, *(min(column) for column in zip(*costs, strict=True)))


def race_verifiers(cases, rounds):
    """`proof` and `check` of a faithful copy, each beside the run itself."""
    with tempfile.TemporaryDirectory() as folder:
        deck, copy = Path(folder, "job.dat"), Path(folder, "job.txt")
        write_deck(deck, trend_stack(cases))
        subprocess.run([*DECKRUN, deck, "-o", copy], check=True)
        commands = [[*DECKRUN, deck], *([*DECKRUN[:-1], name, deck, copy] for name in VERIFIERS)]
        costs = [[measure(each, deck, folder) for each in commands] for _ in range(rounds)]
        size = copy.stat().st_size / 2**20
    run, *others = (min(column) for column in zip(*costs, strict=True))
    for name, cost in zip(VERIFIERS, others, strict=True):
        show(f"{name}, {cases:,} cases, {size:.0f} MiB", cost, run, "run")


def race_damaged(cases, rounds):
    """`proof` of a transcript with its spacing lost and one wrong digit."""
    with tempfile.TemporaryDirectory() as folder:
        deck, copy = Path(folder, "job.dat"), Path(folder, "job.txt")
        write_deck(deck, trend_stack(cases))
        whole = Path(folder, "whole.txt")
        subprocess.run([*DECKRUN, deck, "-o", whole], check=True)
        # A line at a time, since a child's peak memory starts at this process's.
        with whole.open() as lines, copy.open("w") as out:
            wrong = 1
            for number, line in enumerate(lines):
                if wrong and number > 100 * cases:
                    line, done = re.subn(r"1(?=\d{4}E)", "7", line, count=1)
                    wrong -= done
                out.write(re.sub(" +", " ", line))
        fails = ["sh", "-c", '"$@"; test $? = 1', "sh", *DECKRUN[:-1], "proof", deck, copy]
        costs = [
            [measure(each, deck, folder) for each in (fails, [*DECKRUN, deck])]
            for _ in range(rounds)
        ]
    show(f"proof of a damaged copy, {cases:,} cases", *map(min, zip(*costs, strict=True)), "run")


def race_compiler(title, source, data, rounds, machines=("ieee",)):
    """From source to listing, beside gfortran's compile and run if that is installed."""
    peer = f"gfortran -std=legacy -w -O2 {shlex.quote(str(source))} -o job && ./job"
    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder, "job.dat")
        write_deck(deck, data.splitlines())
        commands = [[*DECKRUN, deck, "--fortran", source, "--machine", each] for each in machines]
        commands += [["sh", "-c", peer]] * bool(shutil.which("gfortran"))
        costs = [[measure(each, deck, folder) for each in commands] for _ in range(rounds)]
    best = [min(column) for column in zip(*costs, strict=True)]
    for machine, cost in zip(machines, best, strict=False):
        show(f"{title}, {machine}", cost, *best[len(machines) :][:1] or [None], "gfortran")


def long_source(cards, routine_length):
    """Arithmetic, tests, loops and printing, in routines of the given length."""
    block = [
        *("      DO {n} I=1,9", "      A(I)=B(I+1)*X+{n}./Y", "      IF(A(I).GT.X) K=K+1"),
        *("{n:5} B(I)=SQRT(ABS(A(I)))", "      IF(K.LT.0) WRITE(6,1) K,X"),
    ]
    head = ["      DIMENSION A(10),B(10)", "      DATA X,Y/2.,3./", "    1 FORMAT(I5,F9.2)"]
    body = [line.format(n=n + 2) for n in range(routine_length // len(block)) for line in block]
    for number in range(cards // routine_length):
        yield from [f"      SUBROUTINE S{number}"] * bool(number) + [*head, *body, "      END"]


def large_job(routines=50, statements=90):
    """Like a real job: many routines that each run once, and a small one that takes the time."""
    rng = random.Random(routines)
    shapes = ["U={}*{}/(1.+{}**2)", "W(K)=.25*({}+{})", "V=SQRT(ABS({}-{}))", "IF({}.LT.{}) V=.5"]
    yield from ["DIMENSION W(12),Z(400)", "DATA W,Z,U,V/12*.75,400*.125,.25,.5/"]
    yield from (f"CALL STEP{number}(W,U,V)" for number in range(routines))
    yield from ["DO 1 L=1,750000", "1 Z(3)=SUMSQ(Z,400)/64.", "WRITE(6,2) Z(3)", "2 FORMAT(F9.4)"]
    yield from ["END", "FUNCTION SUMSQ(Z,N)", "DIMENSION Z(N)", "SUMSQ=0.", "DO 1 K=1,N"]
    yield from ["1 SUMSQ=SUMSQ+Z(K)*Z(K)", "END"]
    for number in range(routines):
        yield from [f"SUBROUTINE STEP{number}(W,U,V)", "DIMENSION W(12)", "DO 1 K=1,11"]
        for _ in range(statements):
            operands = rng.choices(["U", "V", "W(K)", "W(K+1)", f"{rng.random():.3f}"], k=3)
            yield rng.choice(shapes).format(*operands)
        yield from ["1 CONTINUE", "WRITE(6,2) U,V", "2 FORMAT(2F12.3)", "END"]


def as_card(statement):
    label, _, rest = statement.partition(" ") if statement[0].isdigit() else ("", "", statement)
    return f"{label:>5} {rest}"


def race_large_job(rounds):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.f")
        write_deck(path, map(as_card, large_job()))
        race_compiler("a large job", path, "    0", rounds, MACHINES)


def race_compile_time(rounds):
    for cards, length in ((2000, 100), (20000, 100), (2000, 2000), (20000, 20000)):
        race(f"{cards:,} cards, {length:,} a routine", long_source(cards, length), None, rounds)


def race_own_programs(winters_source, rounds):
    if winters_source:
        article = (ROOT / "decks" / "winters-article.dat").read_text()
        race_compiler("WINTERS' source", winters_source, article, rounds)
        race_compiler("the same, 970,299 points", winters_source, grid_deck(), rounds)
    heavy = ROOT / "tests" / "compiler" / "programs" / "heavy.f"
    race_compiler("a heavy job", heavy, "  700 4000", rounds, MACHINES)
    race_large_job(rounds)
    race_compile_time(1)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    for name in ("--winters", "--trend"):
        parser.add_argument(name, type=lambda path: [Path(path).resolve()], metavar="EXECUTABLE")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--winters-source", type=lambda path: Path(path).resolve(), metavar="FILE")
    parser.add_argument("--only", choices=("restored", "compiler"))
    options = parser.parse_args()
    if options.only != "compiler":
        race_restored(options, options.rounds)
    if options.only != "restored":
        race_own_programs(options.winters_source, options.rounds)


def race_restored(options, rounds):
    trend = (ROOT / "decks" / "trend-1977.dat").read_text()
    search = (ROOT / "decks" / "winters-search.dat").read_text()
    winters = (ROOT / "decks" / "winters-article.dat").read_text()

    race("WINTERS, 970,299 points", grid_deck(), options.winters, rounds)
    race("WINTERS, 9,702,990 points", grid_deck(".001.001 .99"), None, 1)
    race("TREND, 2,000 cases", trend_stack(2000), options.trend, rounds)
    race("TREND, 20,000 cases", trend_stack(20000), None, 1)
    race("TREND example, beside imports", trend, IMPORTS, 4 * rounds)
    race("WINTERS example, beside imports", winters, IMPORTS, 4 * rounds)
    race("WINTERS, 27 points, beside imports", search, IMPORTS, 4 * rounds)
    default_grid = grid_deck("  .1  .1  .9").replace(" .01 .01 .99", "  .1  .1  .9")
    period = ["--arithmetic", "period"]
    race(
        "729 points, period beside binary64",
        default_grid,
        [*DECKRUN, "job.dat"],
        4 * rounds,
        period,
    )
    race_verifiers(2000, rounds)
    race_damaged(2000, rounds)
    race_verifiers(20000, 1)


if __name__ == "__main__":
    main()
