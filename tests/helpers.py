"""Small tools that several test files share."""

import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from random_decks import option_card, rows

import deckrun

ROOT = Path(__file__).resolve().parents[1]
DECKS, GOLDENS = ROOT / "decks", ROOT / "golden_outputs"
PRINTOUTS, ORIGINALS = GOLDENS / "printouts", ROOT / "tests" / "originals"
TREND, WINTERS = ((DECKS / f"{name}.dat").read_text() for name in ("trend-1977", "winters-article"))
# LONG_TESTS=1 runs in full each test that otherwise takes a seeded sample.
LONG = bool(os.environ.get("LONG_TESTS"))
long_only = pytest.mark.skipif(not LONG, reason="slow; LONG_TESTS=1 runs it")
COMMAND = [sys.executable, "-m", "deckrun"]
# Bytecode is kept, or each of the many processes would compile deckrun again.
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": ""}
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


class Finished(NamedTuple):
    status: int
    out: str
    err: str


def launch(*arguments, **options):
    """Run the command in a process of its own."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": ENVIRONMENT, **options}
    return subprocess.run([*COMMAND, *map(str, arguments)], timeout=120, check=False, **options)


def started(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([*COMMAND, *map(str, arguments)], env=ENVIRONMENT, **pipes, **options)


def house_deck(program, values, *options, more=()):
    """A deck in the house style that carries every digit of the values."""
    fields = [f"{value:26.17E}" for value in values]
    cards = [f"$RUN {program}", option_card(len(values), *options)]
    cards += [f"MORE {option_card(*more)}"] if any(more) else []
    return "\n".join([*cards, "(3E26.17)", *rows(fields, 3)]) + "\n"


def result_of(deck, **options):
    run = deckrun.run(deck, **options)
    assert run.ok, [str(each) for each in run.diagnostics]
    return run.results[-1]


def said(run, severity):
    return [each for each in run.diagnostics if each.severity == severity]


def only(run, severity):
    (diagnostic,) = said(run, severity)
    return diagnostic


def replaced(deck, card, column, text):
    """The deck with `text` punched over that card from that column."""
    cards = deck.split("\n")
    old = cards[card - 1].ljust(column - 1)
    cards[card - 1] = old[: column - 1] + text + old[column - 1 + len(text) :]
    return "\n".join(cards)


BASE = """\
   12 1960    0    0    2    1
(6F7.0)
    110    123    131    148    152    167
    175    189    194    208    216    229
    0
"""


def source(*statements):
    """Cards for these statements. A leading number is a label, and a leading & continues."""
    cards = []
    for each in statements:
        label, _, rest = each.partition(" ") if each[:1].isdigit() else ("", "", each)
        cards.append(f"     &{each[1:]}" if each[:1] == "&" else f"{label:>5} {rest}")
    return "".join(card + "\n" for card in cards)


def run_source(*statements, data="", **options):
    """A main program needs no END."""
    cards = source(*statements, *["END"] * (statements[-1] != "END"))
    return deckrun.run(cards + data, program="fortran", **options)


def printed(*statements, **options):
    """The records of a run that has no error, with single blanks between their words."""
    run = run_source(*statements, **options)
    assert run.ok, [str(each) for each in run.diagnostics]
    return [" ".join(line.split()) for line in run.asa.splitlines()]
