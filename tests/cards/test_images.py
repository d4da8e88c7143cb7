"""Card images, keypunch codes and fixed records."""

import struct

import pytest
from helpers import BASE, DECKS, TREND, WINTERS, only, replaced, said

import deckrun

ROWS = {"&": 0x800, "-": 0x400} | {str(row): 0x200 >> row for row in range(10)}
SHARED = {" ": "", ".": "&38", ",": "038", "-": "-"} | {digit: digit for digit in "0123456789"}
for zone, letters in {"&": "ABCDEFGHI", "-": "JKLMNOPQR", "0": "/STUVWXYZ"}.items():
    SHARED |= {letter: f"{zone}{row}" for row, letter in enumerate(letters, 1)}
CODES = {
    "026": SHARED | {"(": "048", ")": "&48", "+": "&", "=": "38"},
    "029": SHARED | {"(": "&58", ")": "-58", "+": "&68", "=": "68"},
}
SIGNED = replaced(BASE, 3, 4, "+")


def punched(deck, code):
    ends = {"~eor": "789", "~eoi": "6789"}
    for card in deck.splitlines():
        holes = [ends[card]] if card in ends else [CODES[code][char] for char in card]
        yield [sum(ROWS[row] for row in each) for each in holes] + [0] * (80 - len(holes))


def cbn(card):
    halves = [half for column in card for half in divmod(column, 64)]
    first, *rest = (half | (0 if half.bit_count() % 2 else 64) for half in halves)
    return bytes([first | 128, *rest])


def jones(card):
    return b"\x82\xa1\x80" + bytes.fromhex("".join(f"{column:03x}" for column in card))


FORMS = {
    "binary": lambda cards: b"".join(
        struct.pack("<80H", *(c << 4 for c in each)) for each in cards
    ),
    "cbn": lambda cards: b"".join(map(cbn, cards)),
    "raw": lambda cards: "".join(
        f"~raw{''.join(f'{c:04o}' for c in each)}\n" for each in cards
    ).encode(),
    "h80": lambda cards: b"H80" + b"".join(map(jones, cards)),
    "h82": lambda cards: b"H82" + b"".join(jones([0, *each, 0]) for each in cards),
}
WHOLE_JOB = (DECKS / "nos-job.dat").read_text().split("\n", 1)[1]


@pytest.mark.parametrize("deck", [SIGNED, WINTERS, WHOLE_JOB], ids=["trend", "winters", "job"])
@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize("form", FORMS)
def test_images_print_the_listing_of_the_text(form, code, deck):
    image = FORMS[form](list(punched(deck, code)))
    for keypunch in (None, code):
        run = deckrun.run(image, keypunch=keypunch)
        assert run.listing == deckrun.run(deck).listing
        assert not said(run, "warning") + said(run, "error")


def test_the_first_bytes_of_each_form_as_emulators_write_them():
    cards = list(punched(BASE, "029"))
    assert FORMS["binary"](cards)[:18].hex() == "000000000000001000080000001010008000"
    assert FORMS["cbn"](cards)[:12].hex() == "c04040404040044002404040"
    assert FORMS["h80"](cards)[:14].hex() == "48383082a1800000000001000800"


@pytest.mark.parametrize(("code", "wrong"), [("026", "029"), ("029", "026")])
def test_the_wrong_code_is_an_error(code, wrong):
    assert not deckrun.run(FORMS["cbn"](list(punched(BASE, code))), keypunch=wrong).ok


@pytest.mark.parametrize("form", FORMS)
def test_a_damaged_image_is_refused(form):
    with pytest.raises(deckrun.UsageError, match="card 5"):
        deckrun.run(FORMS[form](list(punched(BASE, "029")))[:-7])


def test_a_parity_error_is_refused():
    image = bytearray(FORMS["cbn"](list(punched(BASE, "029"))))
    image[333] ^= 4
    with pytest.raises(deckrun.UsageError, match="card 3 has a parity error"):
        deckrun.run(bytes(image))


def blocks(wrap):
    return b"".join(wrap(card.ljust(80).encode()) for card in BASE.splitlines())


@pytest.mark.parametrize(
    ("image", "name"),
    [
        (blocks(lambda card: b"P\0\0\0" + card + b"P\0\0\0") + bytes(8), "SIMH tape image"),
        (b"\x40\x1f\0\0" + BASE.ljust(8000).encode() + b"\x40\x1f\0\0", "SIMH tape image"),
        (blocks(lambda card: b"P\0\0\0\xa0\0" + card), "AWS tape image"),
        (b"\xd0" + b"\x50" * 79, "BCD tape"),
        (blocks(lambda card: b"\0\x54\0\0" + card), "variable-length records"),
    ],
    ids=range(5),
)
def test_tapes_are_refused_by_name(image, name):
    with pytest.raises(deckrun.UsageError, match=name):
        deckrun.run(image)


@pytest.mark.parametrize("deck", [SIGNED.replace("+", "&"), BASE.replace("(6F7.0)", "%6F7.0<")])
def test_text_from_an_026_is_explained_and_then_runs(deck):
    assert "--keypunch 026" in only(deckrun.run(deck), "error").message
    assert deckrun.run(deck, keypunch="026").listing == deckrun.run(BASE).listing


@pytest.mark.parametrize("length", [72, 80, 81, 84])
@pytest.mark.parametrize("encoding", ["ascii", "cp037"])
@pytest.mark.parametrize("path", sorted(DECKS.glob("[stw]*.dat")), ids=lambda path: path.stem)
def test_fixed_records(path, length, encoding):
    cards = path.read_text().splitlines()
    cards = [card[:length] for card in cards]
    run = deckrun.run("".join(card.ljust(length) for card in cards).encode(encoding))
    assert run.listing == deckrun.run("\n".join(cards)).listing


def test_80_columns_with_a_short_last_card_that_81_would_divide():
    deck = "".join(card.ljust(80) for card in TREND.splitlines()).rstrip()
    assert len(deck) % 81 == 0
    assert deckrun.run(deck).listing == deckrun.run(TREND).listing


def test_cards_with_no_blank_column_are_decoded():
    deck = "".join(card.replace(" ", "0").ljust(80, "0") + "\n" for card in WINTERS.splitlines())
    image = FORMS["binary"](list(punched(deck, "029")))
    assert deckrun.run(image, program="winters").listing == deckrun.run(WINTERS).listing


def test_cbn_may_start_with_an_end_and_cut_each_card_after_its_last_hole():
    cards = [
        cbn(card[: len(text)])
        for card, text in zip(punched(BASE, "029"), BASE.splitlines(), strict=True)
    ]
    assert deckrun.run(b"\x8f" + b"".join(cards)).listing == deckrun.run(BASE).listing


def test_an_object_deck_is_decoded_and_named():
    image = FORMS["binary"]([[(k * 1237 + card) % 4096 for k in range(80)] for card in range(3)])
    assert "it is a binary card" in said(deckrun.run(image), "error")[0].message
