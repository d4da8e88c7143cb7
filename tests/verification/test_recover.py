"""From a printout back to its deck."""

import os
import random
import re

import pytest
from helpers import BASE, DECKS, PRINTOUTS, TREND, WINTERS, house_deck
from random_decks import random_decks

import deckrun

# For the long mode: RECOVER_DECKS=400 pytest tests/archive/test_recover.py
COUNT = int(os.environ.get("RECOVER_DECKS", "12"))
ARTICLE = "--alpha .2 --beta .1 --gamma .1 --initial 24 --season 12 --lead 1 --estimate 1"


def without_spacing(deck, **options):
    lines = deckrun.run(deck, **options).listing.split("\n")
    return "".join(" ".join(line.split()) + "\n" for line in lines if line.strip())


@pytest.fixture
def recover(cli, saved):
    return lambda text, *options: cli("recover", saved("printout.txt", text), *options)


def prints_the_same(deck, other, **options):
    return deckrun.run(deck, **options).listing == deckrun.run(other, **options).listing


@pytest.mark.parametrize(
    "path",
    [*sorted(DECKS.glob("[tw]*.dat")), DECKS / "stacked-jobs.dat"],
    ids=lambda path: path.stem,
)
def test_every_golden_comes_back(recover, path):
    status, deck, err = recover(without_spacing(path))
    assert (status, "PASSED" in err) == (0, True)
    assert prints_the_same(deck, path)


@pytest.mark.parametrize("program", ["trend", "winters"])
def test_random_decks_come_back_unless_a_datum_has_digits_that_are_never_printed(recover, program):
    for original, run in random_decks(program, COUNT):
        status, deck, err = recover(without_spacing(original))
        data = [x for each in run.results for x in each.tables["observations"].column("observed")]
        if all(float(f"{x:.8g}") == x for x in data) and "G15.6" not in original:
            assert (status, deckrun.run(deck).listing) == (0, run.listing), original
        elif deckrun.run(deck).listing != run.listing:
            assert (status, "PASSED" in err) == (1, False), original


def test_the_1977_transcript_gives_the_deck(cli):
    status, deck, err = cli("recover", PRINTOUTS / "trend-1977.txt")
    assert (status, deck) == (0, TREND)
    assert "X(12) is 11839 in 8 of its 9 printings, against line 126" in err
    assert err.count(": printed ") == 21
    assert err.endswith("apart from the scattered damage listed above.\n")


def test_a_bare_table_asks_for_what_it_lacks(cli):
    table = PRINTOUTS / "winters-article.txt"
    status, deck, err = cli("recover", table)
    assert (status, deck) == (2, "")
    assert set(re.findall(r"--\w+", err)) == set(ARTICLE.split()[::2])

    status, deck, _ = cli("recover", table, *ARTICLE.split(), "--slack", 1)
    assert (status, deck) == (0, WINTERS)
    status, _, err = cli("recover", table, *ARTICLE.split(), "--slack", 1, "--gamma", ".11")
    assert (status, "does NOT explain" in err) == (1, True)


def test_a_table_of_trends_asks_too(recover):
    text = without_spacing(TREND)
    status, _, err = recover(text[text.index("LINEAR") : text.index("QUADRATIC")])
    assert (status, "--data-format" in err, "--linear" in err) == (2, True, False)


@pytest.mark.parametrize(
    ("deck", "right", "wrong", "words"),
    [
        (TREND, " 3886. ", " 3836. ", "X(6) is 3886 in 8 of its 9"),
        (TREND, "\n5 1\n", "\n5 7\n", "OP(5) is taken as 1"),
        (TREND, "\n3 20\n", "\n3 26\n", "OP(3) is taken as 20"),
        (TREND, "DATA 25", "DATA 26", "N is printed as 26"),
        (TREND, "DATA 25", "DATA 23", "N is taken as 25"),
        (TREND, "PERIOD 1952", "PERIOD 1852", "ORIGIN is taken as 1952"),
        (TREND, "(10F7.0,10X)", "(1OF7.O,1OX)", "the FORMAT (10F7.0,10X)"),
        (WINTERS, "\n7 2282.0000", "\n7 2232.0000", "X(7) is taken as 2282"),
        (WINTERS, "\n48 10651.0000", "\n48 10657.0000", "X(48) is taken as 10651"),
        (WINTERS, "\n17 3776", "\n71 3776", "48 values"),
    ],
    ids=lambda each: each if len(each) < 40 else "",
)
def test_a_misprint_is_outvoted(recover, deck, right, wrong, words):
    status, recovered, err = recover(without_spacing(deck).replace(right, wrong, 1))
    assert (status, recovered, words in err) == (0, deck, True)


@pytest.mark.parametrize(
    ("deck", "right", "wrong"),
    [
        (TREND, "NB= 3", "NB= 4"),
        (TREND, "ND2= -1", "ND2= 1"),
        (WINTERS, "BETA= 0.1000", "BETA= 0.1500"),
        (WINTERS, "LEAD TIME IS 1", "LEAD TIME IS 2"),
    ],
    ids=lambda each: each if len(each) < 40 else "",
)
def test_a_wrong_card_is_not_taken_for_damage(recover, deck, right, wrong):
    status, _, err = recover(without_spacing(deck).replace(right, wrong, 1))
    assert (status, "does NOT explain" in err) == (1, True)


@pytest.mark.parametrize(
    "cards",
    [
        ["(2F6.0)", "-1234.12345.", "23456.34567."],
        ["(4F4.0)", "1.252.753.504.25"],
        ["(2F3.0)", "123234", "345456"],
        ["(5HSALES,1X,2F6.1)", "SALES   1105  1230", "SALES   1317  1480"],
        ["(2P2F8.1/)", " 11000.0 12300.0", "", " 13100.0 14800.0", ""],
    ],
    ids=["column 1 lost", "rounded", "asterisks", "text", "scaled"],
)
def test_the_tables_mend_an_echo_that_lost_digits(recover, cards):
    original = "\n".join(["    4 1960    0    0    1    1", *cards, "    0\n"])
    status, deck, _ = recover(without_spacing(original))
    assert (status, deck.split("\n")[1]) == (0, cards[0])
    assert prints_the_same(deck, original)


def test_digits_that_were_never_printed_are_not_passed_off_as_damage(recover):
    values = [100 + 7 * k + random.Random(k).random() for k in range(15)]
    original = house_deck("TREND", values, 1, 0, 0, 9, 1, 1, 1).replace("(3E26.17)", "(3F26.1)")
    status, _, err = recover(without_spacing(original))
    assert (status, "assumed to have no more digits" in err) == (1, True)


def test_a_lost_row_is_asked_for(recover):
    text = re.sub(r"\n11 5764.*", "", without_spacing(WINTERS))
    assert "add --value 11=X" in recover(text).err
    assert recover(text, "--value", "11=5764")[:2] == (0, WINTERS)


def test_a_corrected_run_is_recognised(recover):
    status, deck, err = recover(without_spacing(TREND, corrected=True))
    assert (status, deck, "--corrected" in err) == (0, TREND, True)


def test_the_input_is_not_overwritten_and_other_text_is_refused(recover):
    assert recover(without_spacing(BASE), "-o", "printout.txt").status == 2
    assert "no TREND or WINTERS printout" in recover("Dear reader,\n").err
    assert recover(without_spacing(BASE), "--program", "smooth").status == 2


def with_each(pattern, change, text):
    changed = re.sub(pattern, lambda match: change(match[0]), text)
    assert changed != text
    return changed


def negated(figure):
    return figure[1:] if figure[0] == "-" else f"-{figure}"


@pytest.mark.parametrize(
    ("deck", "pattern", "change"),
    [
        (TREND, r"(?<=SQUARE VALUE= )\S+", lambda figure: f"1{figure}"),
        (WINTERS, r"(?<=DEVIATION= )\S+", lambda figure: f"{float(figure) * 0.9574:.4f}"),
        (WINTERS, r"(?m)(?<= )-?\d+\.\d{4}(?= -?\d\.\d{4} -?\d\.\d{4}$)", negated),
    ],
    ids=["chi-square", "divisor", "signs"],
)
def test_a_systematic_difference_is_not_called_scattered(recover, deck, pattern, change):
    status, _, err = recover(with_each(pattern, change, without_spacing(deck)))
    assert (status, "another version of the program" in err) == (1, True)


def test_n_is_said_to_be_assumed_only_if_the_printout_is_cut_short(recover):
    whole = without_spacing(WINTERS)
    assert "N is assumed" not in recover(whole).err
    assert "N is assumed to be 43" in recover(whole[: whole.index("\n44 ") + 1]).err


def test_a_misread_format_is_shown_by_the_echos_spacing(recover):
    status, _, err = recover(deckrun.run(TREND).listing.replace("10F7.0,10X", "10F8.0"))
    assert (status, "are 7 columns wide" in err) == (1, True)


def test_a_datum_that_nothing_checks_is_named(recover):
    status, _, err = recover(without_spacing(WINTERS).replace("\n1 2851.", "\n1 2351."))
    assert (status, "Nothing checks X(1):" in err) == (1, True)


def test_a_year_beside_a_row_is_not_its_period(recover):
    _, deck, _ = recover(without_spacing(WINTERS).replace("\n1 2851.", "\n2516 1 2851."))
    assert prints_the_same(deck, WINTERS)


@pytest.mark.parametrize("words", ["UNCORRECTED RUN", "Forecasting by Winters' method 37"])
def test_a_caption_changes_nothing(recover, words):
    status, deck, err = recover(without_spacing(WINTERS).replace("\n12 ", f"\n{words}\n12 ", 1))
    assert (status, "--corrected" in err, prints_the_same(deck, WINTERS)) == (0, False, True)
