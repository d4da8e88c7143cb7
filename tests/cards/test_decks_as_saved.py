"""Decks as tapes, scans and editors leave them."""

import pytest
from helpers import TREND, WINTERS, only, replaced, said

import deckrun
from deckrun.cards import source, textfile


def each_card(change):
    return lambda deck: "".join(change(card) + "\n" for card in deck.splitlines())


def images(deck):
    return "".join(card.ljust(80) for card in deck.splitlines())


HARMLESS = {
    "CRLF": lambda deck: deck.replace("\n", "\r\n"),
    "CR": lambda deck: deck.replace("\n", "\r"),
    "no last newline": str.rstrip,
    "UTF-8 BOM": lambda deck: deck.encode("utf-8-sig"),
    "UTF-16": lambda deck: deck.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 LE, unmarked": lambda deck: deck.encode("utf-16-le"),
    "UTF-16 BE, unmarked": lambda deck: deck.encode("utf-16-be"),
    "UTF-16 and Ctrl-Z": lambda deck: deck.encode("utf-16") + b"\x1a",
    "Latin-1": lambda deck: deck.replace(" ", "\xa0").encode("latin-1"),
    "cp1252": lambda deck: deck.replace("-", "\u2013").replace(" ", "\xa0").encode("cp1252"),
    "Ctrl-Z": lambda deck: deck + "\x1a",
    "Ctrl-Z on the last card": lambda deck: deck.rstrip() + "\x1a",
    "tape padding": lambda deck: deck + "\0" * 900,
    "blank margins": lambda deck: "\n  \n" + deck + "\n \n\n",
    "padded": each_card(lambda card: card.ljust(80)),
    "padded past 80": each_card(lambda card: card.ljust(99)),
    "images": images,
    "images and a newline": lambda deck: images(deck) + "\r\n",
    "EBCDIC images": lambda deck: images(deck).encode("cp037"),
    "EBCDIC lines": lambda deck: deck.replace("\n", "\x85").encode("cp037"),
    "typographic": lambda deck: deck.replace(" ", "\xa0").replace("-", "\u2212"),
    "lower case": str.lower,
    **{mark: lambda deck, mark=mark: f"{deck}{mark}\n" for mark in ("~eor", "/*", "$ENDFILE")},
    "records around": lambda deck: f"~eor\n{deck}\n~EOR\n~eoi\n",
}


@pytest.mark.parametrize("deck", [TREND, WINTERS, TREND.removesuffix("    0\n")])
@pytest.mark.parametrize("form", HARMLESS)
def test_harmless_form_gives_the_same_listing_and_no_warning(form, deck):
    run = deckrun.run(HARMLESS[form](deck))
    assert run.listing == deckrun.run(deck).listing
    assert not said(run, "warning") + said(run, "error")


@pytest.mark.parametrize(("deck", "cards"), [(TREND, [2, 3, 4, 5]), (WINTERS, [1, 2])])
def test_sequence_numbers_are_passed_over(deck, cards):
    numbered = deck
    for card in cards:
        numbered = replaced(numbered, card, 73, f"JOB{card:04}0")
    run = deckrun.run(numbered)
    assert run.listing == deckrun.run(deck).listing
    assert not said(run, "warning")


def test_a_named_encoding_overrides_the_guess():
    deck = replaced(TREND, 3, 1, "¤").encode("cp500")
    assert "character ¤" in only(deckrun.run(deck, encoding="cp500"), "error").message
    with pytest.raises(deckrun.UsageError, match="not ascii text"):
        deckrun.run(deck, encoding="ascii")
    with pytest.raises(deckrun.UsageError, match="not a known text encoding"):
        deckrun.run(deck, encoding="hex")


@pytest.mark.parametrize(
    ("deck", "card", "columns", "words"),
    [
        (replaced(TREND, 3, 1, "  25   "), 3, (1, 7), "reads 25000, because blanks count as zeros"),
        (replaced(TREND, 3, 8, "  19 79"), 3, (8, 14), "--blanks ignore reads 1979"),
        (replaced(TREND, 3, 1, "\t 1979 ").replace("1979    1979", "1979."), 3, (1, 1), "tab"),
        (replaced(TREND, 4, 81, "12"), 4, (81, 82), "X(20), columns 64-70 under F7.0, reads 17560"),
        (replaced(TREND, 4, 1, " " * 70), 4, (1, 80), "blank, so X(11) to X(20) read 0"),
        (replaced(TREND, 1, 26, "    2"), 1, (26, 30), "OP(4), columns 26-30"),
        (replaced(TREND, 1, 11, "    0    1"), 1, (16, 20), "no effect unless OP(1) is 1"),
        (TREND.replace("    0\n", "\n") + TREND, 7, (1, 80), "6 cards left unread"),
        (WINTERS + "  99\n", 8, (1, 4), "1 card left unread"),
        (replaced(TREND, 2, 1, "(10F7.0,8X,F4.0)"), 3, (79, 82), "reaches past column 80"),
    ],
)
def test_an_ambiguous_card_runs_with_a_warning(deck, card, columns, words):
    run = deckrun.run(deck)
    warning = next(each for each in said(run, "warning") if words in each.message)
    assert (warning.card, warning.columns) == (card, columns)
    assert run.results


def test_blanks_can_be_ignored():
    run = deckrun.run(replaced(TREND, 3, 1, "1773   "), blanks="ignore")
    assert run.listing == deckrun.run(TREND).listing
    assert not said(run, "warning")


def test_repeats_of_a_warning_are_folded():
    deck = replaced(TREND, 3, 1, "  1773   1979   2236 ")
    assert str(only(deckrun.run(deck), "warning")).split("\n")[0].endswith("(and 2 more like it)")


def test_an_error_shows_the_card_and_a_caret(cli, saved):
    saved("job.dat", replaced(TREND, 3, 20, "O"))
    status, out, err = cli("job.dat")
    assert (status, out) == (1, "")
    assert err.splitlines() == [
        "job.dat:3:15: error: X(3), columns 15-21 under F7.0, holds the letter O; is it a zero?",
        "   1773   1979   22O6   2700   3250   3886   4913   6027   7700   9167",
        "              ^^^^^^^",
    ]


@pytest.mark.parametrize(
    ("deck", "card", "words"),
    [
        (replaced(TREND, 3, 4, "l"), 3, "is it a 1?"),
        (replaced(TREND, 1, 7, "I"), 1, "ORIGIN, columns 6-10 under I5, holds the letter I"),
        (replaced(TREND, 1, 1, "  25."), 1, "takes a whole number"),
        ("$RUN SMOOTH\n" + replaced(TREND, 1, 1, "  -25"), 2, "must be at least 0"),
        (replaced(TREND, 3, 1, "    nan"), 3, "'nan'"),
        (replaced(TREND, 3, 1, "1773,1979,"), 3, "deckrun punch"),
        ("year,sales\n1952,1773\n", 1, "deckrun punch"),
        ("1952,1773\n1953,1979\n", 1, "deckrun punch"),
        ("hello\nworld\n", 1, "--program"),
        ("\n".join(TREND.split("\n")[:4]), 4, "wanted 25 values of X (observation) under"),
        ("\n".join([*TREND.split("\n")[:4], "/*", TREND]), 4, "and found 20"),
        (TREND.split("\n")[0], 1, "FORMAT card is missing"),
        (replaced(TREND, 2, 12, " "), 2, "closing parenthesis is missing"),
        (replaced(TREND, 2, 1, "(10I7)"), 2, "no real data field"),
        (replaced(TREND, 2, 1, "(I7,9F7.0)"), 2, "I7 cannot read a real value"),
        ("$RUN HOLT\n" + TREND, 1, "'HOLT', which is no program"),
        ("$RUN TREND\n", 1, "no card follows"),
    ],
)
def test_a_bad_deck_is_explained(deck, card, words):
    error = only(deckrun.run(deck), "error")
    assert words in error.message
    assert error.card == card


def test_what_was_printed_before_an_error_is_kept():
    run = deckrun.run(TREND.removesuffix("    0\n") + replaced(TREND, 3, 20, "O"))
    assert run.listing == deckrun.run(TREND).listing
    assert only(run, "error").card == 8


def test_a_bad_job_does_not_stop_the_next():
    run = deckrun.run(f"$run trend\n{replaced(TREND, 3, 20, 'O')}\n$Run Winters\n\n{WINTERS}")
    assert run.listing == deckrun.run(WINTERS).listing
    assert [(each.program, each.job) for each in run.results] == [("winters", 2)]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b" \n\n", "empty"),
        (bytes(range(256)) * 4, "binary"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1\0\0\0\1\0\x08\x02", "binary"),
        (b"1\n" * (textfile.MAX_LINES + 1), "limit of 1,000,000 lines"),
        (None, "No such file"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_an_unreadable_file_is_refused(cli, saved, content, words):
    if content is not None:
        saved("job.dat", content)
    status, out, err = cli("job.dat")
    assert (status, out) == (2, "")
    assert err.startswith("job.dat: error: ")
    assert words in err


def test_too_large_a_file_is_refused_unread(cli, tmp_path):
    with (tmp_path / "job.dat").open("wb") as file:
        file.truncate(source.MAX_BYTES + 1)
    assert "over the limit of 64 MiB" in cli("job.dat").err


def test_control_characters_are_made_visible(cli, saved):
    echoed = "    2\n(4H    ,2F4.0)\n \x1b[2   1   2\n"
    saved("job\x1b.dat", echoed + replaced(TREND, 3, 1, "\x07\u202e"))
    _, out, err = cli("job\x1b.dat")
    assert "␛[2  1.  2." in out
    assert "␇" in err
    assert not set(out + err) & set("\x1b\x07\u202e")
