"""Stage 3: what is a difference in a placed line, and what is only damage."""

import pytest

from .stages import TABLE, compared

EQUATION = "LINEAR CURVE FITTING : Y= .32347E+02+ .52690E+02*(T)"
STATISTICS = "SUM OF RESIDUALS= -12.6451 VARIANCE= 52.6677 MAXIMUM ERROR= 7.2573"
VERDICT = "BY THE TEST AT 5 PERCENT THE MODEL IS NOT ADEQUATE"
ROW, LABELLED = "6 240.0000 229.4151 10.5849 1.1023", "YR1 13.8 15.6 17.4 19.2"
DATED = "SAMPLE CASES OF THE JOB 70/01/01"


def differences(computed, printed, phrases=None):
    trial = compared(
        [*TABLE[:6], computed, *TABLE[6:]], [*TABLE[:6], printed, *TABLE[6:]], (), phrases
    )
    return [(each.kind, each.printed) for each in trial.proof.unexplained]


@pytest.mark.parametrize(
    ("line", "old", "new", "kind"),
    [
        (EQUATION, "LINEAR", "LOGISTIC", "label"),
        (EQUATION, "LINEAR", "MODIFIED LINEAR", "label"),
        (EQUATION, "+ .5", "- .5", "figure"),
        (EQUATION, "+ .5", "-     .5", "figure"),
        (EQUATION, "+ .5", "/ .5", "figure"),
        ("Y= .56560E+05+ -.56587E+05", "+ -.", "- -.", "figure"),
        ("ALPHA= 0.2000 BETA= 0.1000 GAMMA= 0.3000", "ALPHA", "GAMMA", "label"),
        (STATISTICS, "MAXIMUM", "MINIMUM", "label"),
        (STATISTICS, " 52.6677", "**********", "unreadable"),
        (VERDICT, " NOT", "", "label"),
        (VERDICT, "ADEQUATE", "INADEQUATE", "label"),
        ("PHI 1 1.391 0.041", "PHI", "THETA", "label"),
        (ROW, "10.5849", "—10.5849", "figure"),
        (ROW, "1.1023", "1.1023-", "figure"),
        ("GEOMETRIC MEAN .11447E+03%", "%", "-%", "figure"),
        (ROW, "10.5849", "=10.5849", "unreadable"),
        (ROW, "10.5849", ".00000000E+99", "figure"),
        (LABELLED, "YR1 ", "YR1999", "figure"),
    ],
)
def test_what_is_legible_and_contradicts_counts(line, old, new, kind):
    assert [each for each, _ in differences(line, line.replace(old, new))] == [kind]


@pytest.mark.parametrize(
    ("line", "old", "new"),
    [
        (EQUATION, "LINEAR", "LlNFAB"),
        (EQUATION, "LINEAR", "LINEAL"),
        (EQUATION, "LINEAR CURVE", "LINEARCURVE"),
        (EQUATION, "FITTING", "FIT TING"),
        (EQUATION, "LINEAR CURVE ", ""),
        (EQUATION, "FITTING", "FITTING (continued)"),
        ("JAN 13.8 15.6 17.4", "JAN", "JAIV"),
        ("JAN 13.8 15.6 17.4", "JAN", "JANUARY"),
        ("JAN 13.8 15.6 17.4", "JAN ", "JAN="),
        ("Y= .56560E+05+ -.56587E+05", "+ -.", "- ."),
        (LABELLED, "YR1 ", "YR1"),
        (DATED, "70/01/01", "82/09/01"),
    ],
)
def test_damage_does_not(line, old, new):
    assert differences(line, line.replace(old, new)) == []


def test_a_programs_own_other_spelling_is_the_same_word_and_its_other_word_is_not():
    line = "ARITHMATIC MEAN= 12.3456"
    phrases = ["ARITHMETIC MEAN", "GEOMETRIC MEAN"].copy
    assert differences(line, "ARITHMETIC MEAN= 12.3456", phrases) == []
    assert differences(line, "GEOMETRIC MEAN= 12.3456", phrases) == [("label", "GEOMETRIC")]


def test_one_other_word_in_a_column_heading_counts_and_a_retyped_heading_does_not():
    def prove(heading):
        return compared(TABLE, [TABLE[0], heading, *TABLE[2:]], (), ["FORECAST"].copy).proof

    assert not prove("TIME  OBSERVED  FORECAST  RATE")
    assert prove("YEAR  OBSERVED  ESTIMATED  GROWTH")


def test_a_date_that_labels_a_row_is_compared():
    assert differences("77/03/14 12.5 13.5 14.5", "77/03/15 12.5 13.5 14.5") == [("figure", "15")]


def test_a_short_table_may_be_lost_with_the_next_title():
    first = ["TABLE OF SEASONAL MEANS", "MONTH  MEAN", "1 77.25", "2 88.75"]
    assert compared(["A JOB", "3 4.5", *first, *TABLE], [first[0], *TABLE[1:]]).proof.ok


@pytest.mark.parametrize(
    ("computed", "printed", "message"),
    [
        ("LINEAR MEAN=", "LINEAL MEAN=", None),
        ("SEASONAL MEAN=", "REGIONAL MEAN=", "the run has another word here"),
        ("FIT IS GOOD MEAN=", "FIT IS NOT GOOD MEAN=", "the run does not print that here"),
        ("FIT IS NOT GOOD MEAN=", "FIT IS GOOD MEAN=", "the printout lacks the negation"),
        ("ALPHA= 1.5 BETA=", "BETA= 1.5 ALPHA=", "two words of the line have changed places"),
        ("YR3 MEAN=", "YR4 MEAN=", "the label has another number"),
        ("LEVEL MEAN=", "SLOPE MEAN=", "that is the label of another row"),
    ],
)
def test_a_wrong_word_is_reported_as_what_it_is(computed, printed, message):
    listing = [f"{computed} 12.3456", "SLOPE MEAN= 98.7654"]
    proof = compared(listing, [f"{printed} 12.3456"], phrases=lambda: ["REGIONAL"]).proof
    found = [(each.kind, each.message.split("; ")[1]) for each in proof.unexplained[:1]]
    assert found == ([("label", message)] if message else [])
