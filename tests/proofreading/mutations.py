"""Seeded changes to a listing: wrong ones, which must not pass, and harmless ones, which must.

Each takes a random generator and a `Copy`, and changes the copy's lines. It raises `Unfit` if this
listing has nothing of the kind to change. None of it uses deckrun's own idea of rows or headings.
"""

import re
from decimal import ROUND_HALF_EVEN, Decimal
from functools import cache
from itertools import groupby, pairwise

from helpers import DECKS

import deckrun

FIGURE = re.compile(r"(?<![\w.])-?(?:\d*\.\d+(?:E[+-]\d\d)?|\d+\.?)(?![\w.])")
ROW = re.compile(r"\s*(?:[A-Za-z][A-Za-z0-9 ]*?\s)?\s*(?:[-\d.E+%]+(?:\s+|$))+")
HEADERS = [
    "- 35 -",
    "1982",
    "JOURNAL OF FORECASTING 1977 PAGE 12",
    "Table 4.6 (continued)",
    "77/03/14. 10.22.31. PAGE 3",
    "Vol. 6, No. 1, pp. 35-48",
    "TIME SERIES ANALYSIS AND FORECASTING 37",
]

# Model-made, in the manner of each system.
BEFORE_A_JOB = [
    "FTN 4.6+428   77/03/14. 10.22.31   PAGE 1",
    """\f   PROGRAM FIT    73/74   OPT=1      FTN 4.6+428    77/03/14. 10.22.31    PAGE    1
    1            PROGRAM FIT(INPUT,OUTPUT)
                 DATA A,B/1.5,2.25/
              10 FORMAT(* SUM OF RESIDUALS=*,F10.4)
                 X = 3.75
    5            END
   SYMBOLIC REFERENCE MAP (R=1)
   4137  FIT
   4152  A    REAL        4153  B    REAL
\f   LOAD MAP - FIT       CYBER LOADER 1.4-485     77/03/14. 10.22.35.   PAGE 1
   FIT     111    4160  LGO    77/03/14 FTN 4.6 428""",
    """\fFORTRAN IV G LEVEL  21      MAIN      DATE = 77073     10/22/31     PAGE 0001
        C     FIT A LINE TO 12.5 YEARS
 0001         X = 3.75
 0002         END
   SCALAR MAP
 X        A4      Y       1B0
IEF142I - STEP WAS EXECUTED - COND CODE 0000""",
]
DAYFILE = """ 10.22.30.FIT,T20.
 10.22.33.     1.615 CP SECONDS COMPILATION TIME
 10.22.39.UECP,      2.056SECS.
 .412 CP SECONDS EXECUTION TIME"""


class Unfit(Exception):
    pass


@cache
def printed(deck, corrected=False):
    return deckrun.run(deck, corrected=corrected).listing.split("\n")


class Copy:
    def __init__(self, name):
        self.deck = (DECKS / f"{name}.dat").read_text()
        self.lines = list(printed(self.deck))

    def rows(self):
        return [k for k, line in enumerate(self.lines) if is_row(line)]

    def tables(self):
        runs = groupby(enumerate(self.rows()), lambda pair: pair[1] - pair[0])
        return [rows for _, run in runs if len(rows := [k for _, k in run]) > 2]

    def headings(self):
        """Those that stand over a table, within a few lines."""
        tops = [table[0] for table in self.tables()]
        return [
            k
            for k, line in enumerate(self.lines)
            if re.search("[A-Z]{4}", line)
            and not is_row(line)
            and ("=" not in line or "FITTING" in line)
            and any(0 < top - k < 16 and not any(map(is_row, self.lines[k:top])) for top in tops)
            and "WINTERS METHOD" not in line
        ]

    def put(self, k, match, text):
        self.lines[k] = self.lines[k][: match.start()] + text + self.lines[k][match.end() :]

    def swap(self, j, k):
        if self.lines[j].split() == self.lines[k].split():
            raise Unfit
        self.lines[j], self.lines[k] = self.lines[k], self.lines[j]


def is_row(line):
    return bool(ROW.fullmatch(line)) and bool(re.search(r"\d\.|\.\d|^\s+[a-z]{3} ", line))


def pick(rng, choices, count=None):
    choices = list(choices)
    if len(choices) < (count or 1):
        raise Unfit
    return rng.sample(choices, count) if count else rng.choice(choices)


def any_figure(rng, copy, pattern=""):
    figures = [(k, each) for k, line in enumerate(copy.lines) for each in FIGURE.finditer(line)]
    return pick(rng, [pair for pair in figures if re.search(pattern, pair[1][0])])


def same_value(one, other):
    """At the precision of the first."""
    one, other = Decimal(one), Decimal(other)
    return 2 * abs(one - other) <= Decimal(1).scaleb(one.as_tuple().exponent)


def digit(rng, copy):
    k, figure = any_figure(rng, copy)
    at = pick(rng, re.finditer(r"\d", figure[0].partition("E")[0])).start()
    other = pick(rng, set_of("0123456789", figure[0][at]))
    before = squeezed(copy, range(len(copy.lines)))
    copy.put(k, figure, figure[0][:at] + other + figure[0][at + 1 :])
    if copy.lines[k].split() in before[max(k - 3, 0) : k + 4]:
        raise Unfit  # that is a line repeated and a line dropped


def set_of(choices, but):
    return [each for each in choices if each != but]


def sign(rng, copy):
    k, figure = any_figure(rng, copy, "^[^E]*[1-9]")
    text = figure[0]
    copy.put(k, figure, f" {text[1:]}" if text[0] == "-" else rng.choice([" -", " -"]) + text)


def exponent(rng, copy):
    k, figure = any_figure(rng, copy, "E")
    mantissa, _, power = figure[0].partition("E")
    copy.put(k, figure, f"{mantissa}E{int(power) + rng.choice([-1, 1]):+03}")


def blot(rng, copy):
    k = pick(rng, copy.rows())
    figure = pick(rng, [each for each in FIGURE.finditer(copy.lines[k]) if "." in each[0]])
    if not re.search(r"\d|[A-Z]{3}", copy.lines[k].replace(figure[0], "", 1)):
        raise Unfit  # with nothing else legible in it, that is a row lost and a rule drawn
    copy.put(k, figure, rng.choice(["QO.", "??.?", "**********"]))


def exchange(copy, one, other):
    if same_value(one[1][0], other[1][0]) or same_value(other[1][0], one[1][0]):
        raise Unfit
    later, earlier = sorted([one, other], key=lambda pair: -pair[1].start())
    copy.put(*later, earlier[1][0])
    copy.put(*earlier, later[1][0])


def cells_in_a_row(rng, copy):
    k = pick(rng, copy.rows())
    exchange(copy, *[(k, each) for each in pick(rng, FIGURE.finditer(copy.lines[k]), 2)])


def cells_in_a_table(rng, copy):
    rows = pick(rng, pick(rng, copy.tables()), 2)
    exchange(copy, *[(k, pick(rng, FIGURE.finditer(copy.lines[k]))) for k in rows])


def labels(rng, copy):
    rows = pick(rng, pick(rng, copy.tables()), 2)
    one, other = (re.match(r"\s*([A-Za-z]+\d*(?: [A-Z]+)*|\d+) ", copy.lines[k]) for k in rows)
    if not (one and other) or one[1] == other[1]:
        raise Unfit
    if len({" ".join(each.string[each.end() :].split()) for each in (one, other)}) == 1:
        raise Unfit
    copy.put(rows[0], one, f" {other[1]} ")
    copy.put(rows[1], other, f" {one[1]} ")


def squeezed(copy, rows):
    return [copy.lines[k].split() for k in rows]


def rows_of_two_tables(rng, copy):
    tables = pick(rng, copy.tables(), 2)
    j, k = (pick(rng, table) for table in tables)
    if is_within(copy.lines[j], copy, tables[1]) or is_within(copy.lines[k], copy, tables[0]):
        raise Unfit
    copy.swap(j, k)


def is_within(line, copy, rows):
    """Whether some row has all of the line's label and figures, in order."""

    def agrees(ours, theirs):
        both = FIGURE.fullmatch(ours) and FIGURE.fullmatch(theirs)
        return same_value(ours, theirs) if both else ours == theirs

    for theirs in map(iter, squeezed(copy, rows)):
        if all(any(agrees(ours, each) for each in theirs) for ours in line.split()):
            return True
    return False


def tables(rng, copy):
    first, second = sorted(pick(rng, copy.tables(), 2))
    if is_within(copy.lines[first[0]], copy, second) or is_within(
        copy.lines[second[0]], copy, first
    ):
        raise Unfit
    above = [" ".join(copy.lines[table[0] - 3 : table[0]]) for table in (first, second)]
    if above[0] == above[1] and re.search("FORECAST VALUE BY|SUM", above[0]):
        raise Unfit  # each fills a page with the same heading, so that is a shuffle of pages
    one, other = (slice(table[0], table[-1] + 1) for table in (first, second))
    copy.lines[other], copy.lines[one] = copy.lines[one], copy.lines[other]


def headings(rng, copy):
    j, k = sorted(pick(rng, copy.headings(), 2))
    if not any(map(is_row, copy.lines[j:k])):
        raise Unfit
    for ours, theirs in ((j, k), (k, j)):
        beside = (line.split() for line in copy.lines[max(ours - 4, 0) : ours + 5])
        if copy.lines[theirs].split() in beside:
            raise Unfit  # that heading is this table's too
    ejects = [copy.lines[at].startswith("\f") for at in (j, k)]
    copy.swap(j, k)
    for at, eject in zip((j, k), ejects, strict=True):
        copy.lines[at] = "\f" * eject + copy.lines[at].lstrip("\f")


def with_other_data(rng, copy):
    cards = copy.deck.split("\n")
    first = 3 if cards[0].startswith("$") else 2
    k = rng.randrange(first, max(len(cards) - 2, first + 1))
    at = pick(rng, re.finditer("[1-8]", cards[k])).start()
    cards[k] = cards[k][:at] + str(int(cards[k][at]) + 1) + cards[k][at + 1 :]
    return printed("\n".join(cards))


def rows_of_another_run(rng, copy):
    foreign = pick(rng, filter(is_row, with_other_data(rng, copy)), rng.randint(1, 5))
    if all(is_within(line, copy, copy.rows()) for line in foreign):
        raise Unfit
    at = rng.choice([len(copy.lines), rng.randrange(len(copy.lines))])
    copy.lines[at:at] = foreign


def replace_all(copy, lines):
    """Unless the other run's figures are all in this one."""
    everything = range(len(copy.lines))
    ours = set(copy.lines)
    others = [line for line in lines if line not in ours and FIGURE.search(line)]
    if all(is_within(line, copy, everything) for line in others):
        raise Unfit
    copy.lines = list(lines)


def another_deck(rng, copy):
    replace_all(copy, with_other_data(rng, copy))


def another_option(rng, copy):
    cards = copy.deck.split("\n")
    k = int(cards[0].startswith("$"))
    at = pick(rng, re.finditer(r"\d", cards[k][5:])).start() + 5
    cards[k] = cards[k][:at] + pick(rng, set_of("0123", cards[k][at])) + cards[k][at + 1 :]
    replace_all(copy, printed("\n".join(cards)))


def another_mode(rng, copy):
    replace_all(copy, printed(copy.deck, corrected=True))


def without_a_column(rng, copy, table):
    """Blank out one column, though not the first, and give what each row has lost."""
    figures = list(FIGURE.finditer(copy.lines[table[len(table) // 2]]))
    column = pick(rng, figures[1:])
    lost = {}
    for k in table:
        for each in FIGURE.finditer(copy.lines[k]):
            if each.start() < column.end() and column.start() < each.end():
                lost[k] = each
                copy.put(k, each, " " * len(each[0]))
    return lost


def the_missing_columns_figure(rng, copy):
    lost = without_a_column(rng, copy, pick(rng, copy.tables()))
    telling = [
        k
        for k in lost
        if not any(same_value(lost[k][0], each) for each in FIGURE.findall(copy.lines[k]))
    ]
    k = pick(rng, telling if len(telling) > 3 else [])
    figures = list(FIGURE.finditer(copy.lines[k]))
    figure = pick(rng, [each for each in figures if each.start() > lost[k].start()][:1])
    copy.put(k, figure, lost[k][0])


def any_word(rng, copy):
    """In a line with figures, or in a title. Column headings may be retyped."""
    words = [
        (k, word)
        for k, line in enumerate(copy.lines)
        if re.search(r"= *-?\d*\.\d", line) or re.fullmatch(r"\s*(?:[A-Z]+ ){3,}[A-Z]+", line)
        for word in re.finditer(r"\b[A-Z]{4,}\b", line)
    ]
    return pick(rng, words)


def another_word(rng, copy):
    k, word = any_word(rng, copy)
    others = ["LOGISTIC", "SPECIFIED", "THETA", "QUADRATIC", "MEDIAN", "WEEKLY"]
    unlike = [each for each in others if len(set(each) & set(word[0])) < 2]
    copy.put(k, word, pick(rng, [each for each in unlike if each not in copy.lines[k]]))


def negation(rng, copy):
    k, word = any_word(rng, copy)
    if " NOT " in copy.lines[k]:
        copy.lines[k] = copy.lines[k].replace(" NOT ", " ", 1)
    else:
        copy.put(k, word, f"NOT {word[0]}")


def any_positive(rng, copy):
    k = pick(rng, copy.rows())
    return k, pick(
        rng, [f for f in FIGURE.finditer(copy.lines[k]) if re.match(r"\d*\.\d*[1-9]", f[0])]
    )


def another_minus(rng, copy):
    k, figure = any_positive(rng, copy)
    if copy.lines[k][figure.end() :].lstrip().startswith("-"):
        raise Unfit  # a dash between the two is then the second one's
    follows_a_figure = re.search(r"\d +$", copy.lines[k][: figure.start()])
    copy.put(
        k, figure, rng.choice(["—{}", "{}-", *["={}"] * bool(follows_a_figure)]).format(figure[0])
    )


def operator(rng, copy):
    pluses = [
        (k, each)
        for k, line in enumerate(copy.lines)
        for each in re.finditer(r"(?<!E)\+(?= +\d*\.\d*[1-9])", line)
    ]
    copy.put(*pick(rng, pluses), "-")


def overflow_beside_a_label(rng, copy):
    values = [
        (k, each)
        for k, line in enumerate(copy.lines)
        for each in re.finditer(r"(?<=[A-Z]{3}=) *-?\d*\.\d+(?!\S)", line)
    ]
    copy.put(*pick(rng, values), "*" * 10)


def zero_with_an_exponent(rng, copy):
    k, figure = any_positive(rng, copy)
    if float(figure[0]) < 1:
        raise Unfit
    copy.put(k, figure, ".00000000E+99")


def figure_dressed_as_furniture(rng, copy):
    word = rng.choice(["LEVEL", "TABLE", "PAGE", "NO", "VERSION"])
    copy.lines.insert(rng.randrange(len(copy.lines)), f" {word} 98765.{rng.randrange(1000, 9999)}")


def digit_below_a_banner(rng, copy):
    digit(rng, copy)
    system_lines(rng, copy)


WRONG = [
    *(another_word, negation, another_minus, operator, overflow_beside_a_label),
    *(zero_with_an_exponent, figure_dressed_as_furniture, digit_below_a_banner),
    *(digit, sign, exponent, blot, cells_in_a_row, cells_in_a_table, labels, rows_of_two_tables),
    *(tables, headings, rows_of_another_run, another_deck, another_option, another_mode),
    the_missing_columns_figure,
]


def unchanged(rng, copy):
    pass


def dropped_rows(rng, copy):
    gone = {k for table in copy.tables() for k in rng.sample(table, rng.randrange(len(table)))}
    copy.lines = [line for k, line in enumerate(copy.lines) if k not in gone]


def dropped_lines(rng, copy):
    step = rng.randint(7, 50)
    del copy.lines[rng.randrange(step) :: step]


def dropped_headings(rng, copy):
    copy.lines = list(filter(is_row, copy.lines))


def dropped_columns(rng, copy):
    for table in copy.tables():
        if rng.random() < 0.7 and len(FIGURE.findall(copy.lines[table[len(table) // 2]])) > 2:
            without_a_column(rng, copy, table)


def excerpt(rng, copy):
    """With a few rows of results in it, or it would rightly be inconclusive."""
    rows = copy.rows()
    first = rng.randrange(len(rows))
    last = rng.randrange(first, len(rows))
    copy.lines = copy.lines[max(rows[first] - rng.randrange(9), 0) : rows[last] + rng.randint(1, 9)]
    results = re.findall(r"\.\d{7}[1-9]E|\d\.\d{3}[1-9]\b", " ".join(copy.lines))
    pick(rng, set(results), 8)


def repeated_lines(rng, copy):
    for k in sorted(rng.sample(range(len(copy.lines)), 5), reverse=True):
        copy.lines.insert(k, copy.lines[k])


def labelled_rows_reordered(rng, copy):
    j, k = pick(rng, pick(rng, copy.tables()), 2)
    if not all(re.match(r"\s*(?:[A-Za-z]+\d*|\d+) ", copy.lines[at]) for at in (j, k)):
        raise Unfit
    copy.swap(j, k)


def shuffled(rng, copy, cuts, mark):
    edges = sorted({0, *cuts, len(copy.lines)})
    pages = [copy.lines[start:end] for start, end in pairwise(edges)]
    rng.shuffle(pages)
    copy.lines = [line for page in pages for line in (mark + page[0].lstrip("\f"), *page[1:])]


def pages_shuffled(rng, copy):
    """At the listing's own page breaks, which the transcript does not mark."""
    shuffled(rng, copy, [k for k, line in enumerate(copy.lines) if line.startswith("\f")], "")


def sheets_shuffled(rng, copy):
    """Wherever the sheets happened to end, each marked by a form feed."""
    shuffled(rng, copy, range(0, len(copy.lines), rng.randint(20, 66)), "\f")


def page_headers(rng, copy):
    for k in sorted(rng.sample(range(len(copy.lines)), 6), reverse=True):
        copy.lines.insert(k, rng.choice(HEADERS))


def garbled_labels(rng, copy):
    for k in pick(rng, copy.rows(), 5):
        if label := re.match(r"\s*(?:[A-Za-z]{3,}|\d{4})(?= )", copy.lines[k]):
            copy.put(k, label, f"{label[0][:-2]}{rng.choice(['~x', 'Z', 'q?'])}{label[0][-1]}")


def fewer_digits(rng, copy):
    def rounded(figure):
        value = Decimal(figure[0])
        if len(value.as_tuple().digits) < 6:
            return figure[0]
        return (
            f"{value.quantize(Decimal(1).scaleb(value.adjusted() - 4), ROUND_HALF_EVEN):f}"
            if abs(value) < 1e5
            else figure[0]
        )

    for k in copy.rows():
        copy.lines[k] = FIGURE.sub(rounded, copy.lines[k])


def system_lines(rng, copy):
    copy.lines = [*rng.choice(BEFORE_A_JOB).split("\n"), *copy.lines, *DAYFILE.split("\n")]


HARMLESS = [
    system_lines,
    *(unchanged, dropped_rows, dropped_lines, dropped_headings, dropped_columns, excerpt),
    *(repeated_lines, labelled_rows_reordered, pages_shuffled, sheets_shuffled, page_headers),
    *(garbled_labels, fewer_digits),
]


def _each_figure(change):
    return lambda text: FIGURE.sub(lambda figure: change(figure[0]), text)


# One of these is laid over every trial, wrong or harmless.
SPELLINGS = {
    "as printed": str,
    "single blanks": lambda text: re.sub(" +", " ", text),
    "tabs": lambda text: re.sub(" +", "\t", text),
    "spaced exponents": lambda text: re.sub(r"(?<=\d)E([+-])", r" E \1 ", text),
    "a blank before the point": _each_figure(lambda text: re.sub(r"(\d)\.(\d)", r"\1 .\2", text)),
    "split digits": _each_figure(lambda text: re.sub(r"(\.\d{3})(\d)", r"\1 \2", text)),
    "decimal commas": _each_figure(lambda text: re.sub(r"(\d)\.(\d)", r"\1,\2", text)),
    "leading zeros, lower case": lambda text: re.sub(r"(?<=[ -])\.(\d)", r"0.\1", text).lower(),
    "l and O": _each_figure(lambda text: re.sub(r"(?<=\d\d)10", "lO", text)),
    "full width": lambda text: re.sub("[!-~]", lambda char: chr(ord(char[0]) + 0xFEE0), text),
}
