"""A damaged deck gives the clean data, or a message."""

import random

import pytest
from helpers import BASE, DECKS, WINTERS, only, replaced, said
from random_decks import option_card, rows

import deckrun


def complaints(run):
    return [each.message for each in run.diagnostics if each.severity != "note"]


def numbered(deck, label="{:08}", step=10):
    cards = enumerate(deck.splitlines(), 1)
    return "".join(f"{card[:72]:72}{label.format(step * k)}\n" for k, card in cards)


@pytest.mark.parametrize("path", sorted(DECKS.glob("*.dat")), ids=lambda path: path.stem)
def test_a_clean_deck_gets_no_word_about_its_cards(cli, path):
    assert cli("cards", path).err.count("warning") == 0


@pytest.mark.parametrize(
    ("deck", "words"),
    [
        ("\n".join(card[:72] for card in WINTERS.split("\n")), "every card stops at column 72"),
        (WINTERS.replace("    8314   10651", ""), "X(47) to X(48) read 0; a card may be lost"),
        (replaced(BASE, 1, 1, "   13"), "X(13) reads 0 from what looks like the N = 0 card"),
        (replaced(WINTERS, 2, 9, "    "), "GAMMA reads 0"),
        (BASE.replace("    229", "2.3E+"), "the card seems cut short"),
        (
            BASE.replace("    0\n", "      5      7\n"),
            "if it is a data card, there is one too many",
        ),
        (numbered(WINTERS), "X(10), columns 73-80 under F8.0, reads 30 from what looks like the"),
        (numbered(WINTERS, "{:8}"), "the sequence number 30; --columns 72"),
        (numbered(BASE), "IN, columns 71-75 under I5, reads 0 from"),
        (numbered(BASE, "TRND{:04}"), "if TRND0010 in columns 73-80 is a sequence number"),
        (
            "".join(WINTERS.splitlines(True)[:2] + numbered(WINTERS, "{:8}").splitlines(True)[2:]),
            "sequence number 60",
        ),
        (replaced(BASE, 3, 5, "11O"), "is it a zero, or -116, with an overpunched sign?"),
        (replaced(BASE, 3, 5, "11}"), "is it -110, with an overpunched sign?"),
        (replaced(BASE, 3, 5, "11E"), "is it +115, with an overpunched sign?"),
        (BASE.replace("167\n", "167\f"), "column 43 holds a form feed"),
        (BASE.replace("    131", "\f   131"), "form feed"),
    ],
)
def test_damage_is_named(deck, words):
    assert any(words in each for each in complaints(deckrun.run(deck))), complaints(
        deckrun.run(deck)
    )


def test_missing_fields_stay_the_zeros_that_fortran_read():
    run = deckrun.run(replaced(BASE, 1, 1, "   14"))
    assert run.results[0].tables["observations"].column("observed")[-3:] == [229, 0, 0]


@pytest.mark.parametrize("label", ["{:08}", "TRND{:04}", "{:8}", "DECKNAME"])
def test_columns_72_ignores_sequence_numbers(label):
    run = deckrun.run(numbered(BASE, label), columns=72)
    assert (run.listing, complaints(run)) == (deckrun.run(BASE).listing, [])


LONG = f"{option_card(24, 1, 0, 0, 1, 1)}\n(4F7.0)\n" + "".join(
    f"{row}\n" for row in rows([f"{100 + k:7}" for k in range(28)], 4)
)


@pytest.mark.parametrize("label", ["{:08}", "TRND{:04}", "{:8}"])
@pytest.mark.parametrize("columns", [72, 80])
@pytest.mark.parametrize(
    ("order", "words"),
    [
        ([2, 3, 4, 5, 6, 7], None),
        ([2, 3, 5, 4, 6, 7], "out of order"),
        ([2, 3, 3, 4, 5, 6], "a card is repeated"),
        ([2, 3, 4, 6, 7, 8], "a card may be missing"),
    ],
)
def test_a_dropped_deck(order, words, columns, label):
    cards = numbered(LONG, label).splitlines(True)
    deck = LONG.splitlines(True)[0] + "".join(cards[k] for k in [1, *order])
    found = complaints(deckrun.run(deck, columns=columns))
    assert [words in each for each in found] == ([True] if words else [])


def test_each_case_may_be_numbered_afresh():
    assert complaints(deckrun.run(numbered(BASE.removesuffix("    0\n")) * 2, columns=72)) == []


@pytest.mark.parametrize(
    "change",
    [
        lambda deck: deck.replace("\n", "\r\r\n"),
        lambda deck: deck.replace("\n ", "\n\f "),
        lambda deck: deck.replace("167\n", "167\n\f\n"),
        lambda deck: deck.replace("167\n", "167\f\n~* a comment\n"),
    ],
)
def test_form_feeds_and_doubled_returns_shift_nothing(change):
    run = deckrun.run(change(BASE))
    assert (run.listing, complaints(run)) == (deckrun.run(BASE).listing, [])


def test_an_echo_that_loses_a_digit_or_sign_gets_a_note():
    def notes(first):
        run = deckrun.run(f"    4 1960\n(2F6.0)\n{first}12345.\n 3456.34567.\n")
        return [each.message for each in said(run, "note") if "echo" in each.message]

    assert "shows -1234 as 1234." in notes("-1234.")[0]
    assert "shows 21234 as 1234." in notes("21234.")[0]
    assert notes(" 1234.") == []


def random_deck(rng, program):
    """Its cards, and which of them hold data. No value is zero, or has a point."""
    count = rng.randint(24, 31) + 30 * (program == "boxjen")
    width, per_card = (8, 10) if program == "winters" else (rng.randint(5, 8), rng.randint(1, 9))
    margin = 0 if program == "winters" else rng.choice([0, 8])
    fields = [f"{rng.randint(1, rng.choice([9, 999])):{width}}" for _ in range(count)]
    data = rows(fields, per_card, "SALES 01"[:margin])
    format = f"({f'{margin}X,' * bool(margin)}{per_card}F{width}.0)"
    options = {"trend": [], "seasonal": [0, 4], "smooth": [0, 0, 0, 3], "boxjen": [0, 1, 1]}
    if program == "winters":
        start = rng.choice([[], [" 500", "   2", "   1", "   1"]])
        head, data, tail = (
            [f"{count:3}  80{int(not start)}  2  1", "  .2  .1  .1"],
            data + start,
            [],
        )
    elif program == "forecast-a":
        head = [f"READ *SOURCE* NUMDAT={count} NUMVAR={per_card} FMT='{format}'"]
        tail = ["TREND", "STOP"][: rng.randint(1, 2)]
    else:
        head, tail = [option_card(count, *options[program]), format], ["    0"] * rng.randint(0, 1)
    return [*head, *data, *tail], range(len(head), len(head) + len(data))


def what_is_read(cli, saved, cards, program):
    done = cli("cards", saved("job.dat", "\n".join(cards) + "\n"), "--program", program)
    return [line.split()[2:5] for line in done.out.splitlines() if " F" in line[:12]], done.err


@pytest.mark.parametrize(
    "program", ["trend", "winters", "seasonal", "forecast-a", "smooth", "boxjen"]
)
def test_a_lost_doubled_or_short_card_gives_the_clean_data_or_a_message(cli, saved, program):
    rng = random.Random(program)
    for _ in range(8):
        cards, data = random_deck(rng, program)
        clean, said_of_clean = what_is_read(cli, saved, cards, program)
        assert (len(clean) >= 24, said_of_clean) == (True, "")
        for k in data:
            short = cards[k][: rng.randrange(len(cards[k]))]
            for in_its_place in ([], [cards[k]] * 2, [short]):
                damaged = [*cards[:k], *in_its_place, *cards[k + 1 :]]
                values, message = what_is_read(cli, saved, damaged, program)
                assert values == clean or "warning" in message or "error" in message, damaged


def test_a_warning_points_at_the_missing_columns():
    warning = only(
        deckrun.run(BASE.replace("    216    229", "    216"), program="trend"), "warning"
    )
    assert (warning.card, warning.columns) == (4, (36, 42))
