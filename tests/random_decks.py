"""Seeded decks without faults, which between them take every option path."""

import math
import random

import deckrun

COUNT = 400
_FORMATS = [
    ("(8F10.2)", 8, lambda x: f"{x:10.2f}"),
    ("(6F12.3,8X)", 6, lambda x: f"{round(x * 1000):12}"),
    ("(4(2X,E16.7))", 4, lambda x: f"{x:18.6E}"),
    ("(1X,5G15.6)", 5, lambda x: f"{x:15.4f}"),
    ("(3D20.8)", 3, lambda x: f"{x:20.7E}".replace("E", "D")),
    ("(1P4E18.5)", 4, lambda x: f"{x:18.5E}"),
    ("(10F8.0)", 10, lambda x: f"{round(x):8}"),
]


def rows(fields, per_card, margin=""):
    return [margin + "".join(fields[k : k + per_card]) for k in range(0, len(fields), per_card)]


def option_card(*values):
    return "".join(f"{value:5}" for value in values)


def _trend_case(rng):
    count = rng.randint(9, 60)
    averages, smoothing = rng.choice([0, 1, 1]), rng.choice([0, 0, 1, 2, 3])
    fitted = count - 2 * smoothing * averages
    top, rate = rng.uniform(200, 90000), rng.uniform(3, 7) / count
    values = [top / (1 + 9 * math.exp(-rate * t)) * rng.uniform(0.97, 1.03) for t in range(count)]
    if rng.random() < 0.2:
        values.reverse()
    span = rng.randint(1, 4)
    first = span // 2 + rng.randint(1, 2)
    gap = max((fitted - first - span) // 2, 1)
    flag = [int(rng.random() < 0.7) for _ in range(6)]
    text, per_card, punch = rng.choice(_FORMATS)
    card = option_card(
        *(count, rng.randint(-5, 1990), averages, smoothing, rng.choice([0, 1, 5, 20, 70])),
        *(*flag[:4], rng.randint(-4, 4), flag[4], rng.randint(-4, 4), flag[5], first, gap, span),
    )
    return [card, text, *rows([punch(x) for x in values], per_card, " " * text.startswith("(1X"))]


def _trend(rng):
    cards = [card for _ in range(rng.choice([1, 1, 2, 3])) for card in _trend_case(rng)]
    return cards + ["    0"] * rng.randint(0, 1)


def _winters(rng):
    season, search, estimate = rng.randint(1, 13), rng.randint(0, 1), rng.randint(0, 1)
    initial = rng.randint(2 * season if estimate else 2, 4 * season + 1)
    count, lead = initial + rng.randint(2, 30), rng.randint(1, min(initial, season + 4))
    factors = [rng.uniform(0.6, 1.4) for _ in range(season)]
    level, slope = rng.uniform(100, 900), rng.uniform(-0.8, 9)
    values = [
        (level + slope * t) * factors[t % season] * rng.uniform(0.9, 1.1) for t in range(count)
    ]
    constants = []
    for _ in range(3):
        lower, step = rng.randint(1, 40), rng.randint(3, 20)
        constants += [lower, step, lower + rng.randint(0, 55)] if search else [lower]
    start = [f"{level:4.0f}", f"{slope:4.1f}", *(f"{each:4.2f}" for each in factors)]
    return [
        f"{count:3}{initial:3}{search}{estimate}{season:3}{lead:3}",
        "".join(f" .{each:02}" for each in constants),
        *rows([f"{x:8.2f}" for x in values], 10),
        *([] if estimate else start),
    ]


def random_decks(program, count=COUNT):
    """Each deck with its run. Decks in which something cannot be computed are passed over."""
    rng = random.Random(program)
    while count:
        deck = "\n".join({"trend": _trend, "winters": _winters}[program](rng)) + "\n"
        run = deckrun.run(deck, program=program)
        if run.ok:
            count -= 1
            yield deck, run
