"""TREND and WINTERS in their own machines' arithmetic."""

import json
import re
from decimal import ROUND_HALF_UP, Decimal

import pytest
from helpers import DECKS, GOLDENS, PRINTOUTS, TREND, WINTERS, only, replaced, result_of
from random_decks import random_decks

import deckrun
from deckrun.numerics.cdc import Cdc
from deckrun.numerics.neac import Neac
from deckrun.programs import trend, winters

TABLE = PRINTOUTS / "winters-article.txt"
ERRATA = PRINTOUTS / "winters-article-period.toml"


def floats_in(value):
    if isinstance(value, float):
        yield value
    elif isinstance(value, tuple | list | dict):
        for each in value.values() if isinstance(value, dict) else value:
            yield from floats_in(each)


@pytest.mark.parametrize("corrected", [False, True])
@pytest.mark.parametrize(
    ("program", "step", "kind"), [(trend, "analyse", Cdc), (winters, "smooth", Neac)]
)
def test_no_plain_float_leaks_into_a_result(monkeypatch, program, step, kind, corrected):
    decks = [deck for deck, _ in random_decks(program.__name__.split(".")[-1], 25)]
    real, seen = getattr(program, step), []

    def watched(*arguments):
        seen.extend([arguments, real(*arguments)])
        return seen[-1]

    monkeypatch.setattr(program, step, watched)
    for deck in decks:
        deckrun.run(deck, arithmetic="period", corrected=corrected)
    # An empty sum is a plain 0, and a statistic with no divisor a plain NaN.
    assert {type(each) for each in floats_in(seen) if abs(each) > 0} == {kind}


def test_results_are_handed_over_as_plain_floats():
    result = result_of(WINTERS, arithmetic="period")
    levels = result.tables["forecasting"].column("level")
    assert {type(each) for each in (*levels, result.values["initial_level"])} == {float}
    assert all(float(f"{each:.7g}") == each for each in levels)


def test_no_figure_of_the_1977_example_changes():
    assert deckrun.check(DECKS / "trend-1977.dat", GOLDENS / "trend-1977.txt", arithmetic="period")


def test_a_tie_in_a_moving_sum_goes_the_other_way_on_the_cdc():
    """The sum is 1123.5, which chopping leaves just short."""
    deck = "    3    1    1\n(3F7.0)\n  100.2  200.2  823.1\n"
    assert ".1124E+04" in deckrun.run(deck).listing
    assert ".1123E+04" in deckrun.run(deck, arithmetic="period").listing


@pytest.mark.parametrize(("arithmetic", "count"), [("binary64", 23), ("period", 45)])
def test_how_many_of_the_articles_levels_round_to_the_printed_ones(arithmetic, count):
    text = TABLE.read_text(encoding="utf-8").replace("?065", "4065").replace(",.", ".")
    printed = [Decimal(each.replace(",", ".")) for each in re.findall(r"\b\d{4}[.,]\d\d\b", text)]
    tables = result_of(WINTERS, arithmetic=arithmetic).tables
    levels = tables["initialisation"].column("level") + tables["forecasting"].column("level")
    rounded = [Decimal(f"{each:.4f}").quantize(Decimal(".01"), ROUND_HALF_UP) for each in levels]
    assert sum(ours == theirs for ours, theirs in zip(rounded, printed, strict=True)) == count


def test_the_article_passes_with_no_slack():
    proof = deckrun.proof(WINTERS, TABLE, errata=ERRATA, arithmetic="period")
    damage = deckrun.proof(WINTERS, TABLE, errata=TABLE.with_suffix(".toml"), slack=1).explained
    beyond = {(each.line, each.printed) for each in proof.explained}
    assert proof.ok
    assert len(beyond - {(each.line, each.printed) for each in damage}) == 9


def test_proof_says_when_the_other_arithmetic_would_do_better():
    assert "--arithmetic period would remove 24" in deckrun.proof(WINTERS, TABLE).summary
    modern = deckrun.run(WINTERS).listing
    assert "--arithmetic binary64" in deckrun.proof(WINTERS, modern, arithmetic="period").summary
    assert "arithmetic" not in deckrun.proof(WINTERS, modern.replace("3460.0", "3760.0")).summary


def test_each_point_of_a_search_scores_as_a_run_with_its_constants_does():
    """With LT = 1, the search scores one period more than N1."""
    searched = result_of(DECKS / "winters-search.dat", arithmetic="period")
    cards = (DECKS / "winters-search.dat").read_text().split("\n")
    initial = int(searched.inputs["initial"])
    for _, *constants, score in list(searched.tables["grid"].rows())[::4]:
        cards[1] = "".join(f"{each:4}" for each in constants)
        tables = result_of(replaced("\n".join(cards), 1, 7, "0"), arithmetic="period").tables
        errors = tables["initialisation"].column("error") + tables["forecasting"].column("error")
        total = Neac(0)
        for error in errors[: initial + 1]:
            total += Neac(error) * error
        assert total == score


def test_the_arithmetic_is_named_and_reaches_every_command(cli, saved, tmp_path):
    deck, period = saved("job.dat", WINTERS), ("--arithmetic", "period")
    assert (
        json.loads(cli(deck, "--format", "json", *period).out)["provenance"]["arithmetic"]
        == "period"
    )
    cli(deck, "-o", "job.txt", *period)
    assert [cli("check", deck, "job.txt", *each).status for each in (period, ())] == [0, 1]
    assert cli("proof", deck, "job.txt", "--report", "p.html", *period).status == 0
    assert "arithmetic period" in (tmp_path / "p.html").read_text(encoding="utf-8")
    assert cli("recover", "job.txt", *period)[:2] == (0, WINTERS)
    status, _, err = cli("recover", "job.txt")
    assert (status, "--arithmetic period would remove" in err) == (1, True)


def test_the_other_programs_say_that_it_changes_nothing():
    deck = DECKS / "smooth-table-10.dat"
    run = deckrun.run(deck, arithmetic="period")
    assert "changes nothing in SMOOTH" in only(run, "note").message
    assert run.listing == deckrun.run(deck).listing
    with pytest.raises(deckrun.UsageError):
        deckrun.run(TREND, arithmetic="cdc")
