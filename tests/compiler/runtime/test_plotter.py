"""Calcomp's routines, and the picture that --plot makes of their work."""

import re
import sys

import numpy as np
import pytest
from helpers import DECKS, GOLDENS, only, printed, run_source, said, source

from deckrun.cards.deck import open_deck
from deckrun.cards.source import Source
from deckrun.compiler import limits
from deckrun.diagnostics import Messages
from deckrun.jobs.runner import run_deck
from deckrun.jobs.settings import Settings

FIT = DECKS / "calcomp-fit.dat"
SALES = [110, 123, 131, 148, 152, 167, 175, 189, 194, 208, 216, 229]


def sheets_of(cards):
    with open_deck(Source("job", content=cards.encode()), Settings().reading) as deck:
        return run_deck(deck, Settings(), Messages("job")).drawings


def drawn(*statements):
    (sheet,) = sheets_of(source(*statements, "END"))
    return sheet


def test_the_pen_follows_the_origin_and_the_factor():
    sheet = drawn(
        "CALL PLOT(1.,1.,-3)",
        "CALL PLOT(1.,0.,2)",
        "CALL FACTOR(2.)",
        "CALL PLOT(1.,1.,2)",
        "CALL PLOT(0.,2.,3)",
        "CALL NEWPEN(2)",
        "CALL PLOT(0.,0.,2)",
    )
    assert sheet.lines == [(1, [(1, 1), (2, 1), (3, 3)]), (2, [(1, 5), (1, 1)])]
    assert printed(
        "CALL FACTOR(2.)",
        "CALL PLOT(1.,3.,3)",
        "CALL WHERE(X,Y,F)",
        "PRINT 1,X,Y,F",
        "1 FORMAT(3F4.0)",
    ) == ["1. 3. 2."]


@pytest.mark.parametrize(
    ("decimals", "text"), [(2, "-126.46"), (0, "-126."), (-1, "-126"), (-2, "-12")]
)
def test_number_goes_on_from_the_last_lettering(decimals, text):
    sheet = drawn(
        "CALL SYMBOL(1.,1.,.5,2HX=,90.,2)", f"CALL NUMBER(999.,999.,.5,-126.456,90.,{decimals})"
    )
    assert [each.text for each in sheet.lettering] == ["X=", text]
    assert sheet.lettering[1].corner == pytest.approx((1, 2))


@pytest.mark.parametrize(
    ("values", "increment", "scale"),
    [
        ("301.,912.", 1, "240. 80."),
        ("301.,912.", -1, "960. -80."),
        ("-9.,31.", 1, "-10. 5."),
        ("0.,100.", 1, "0. 10."),
    ],
)
def test_scale_chooses_the_least_step_that_fits(values, increment, scale):
    assert printed(
        "DIMENSION A(4)",
        f"DATA A/{values},2*0./",
        f"CALL SCALE(A,10.,2,{increment})",
        "PRINT 1,A(3),A(4)",
        "1 FORMAT(2F7.0)",
    ) == [scale]


def test_the_bundled_job_prints_and_draws_the_fit_that_numpy_finds():
    curve = np.exp(np.polyval(np.polyfit(range(12), np.log(SALES), 1), range(17)))
    rows = (GOLDENS / "calcomp-fit.txt").read_text().splitlines()[-17:]
    assert [row.split()[1] for row in rows] == [f"{each:.1f}" for each in curve]
    (sheet,) = sheets_of(FIT.read_text())
    assert np.allclose(
        sheet.lines[-1].points, np.c_[np.arange(17) / 2, (curve - 100) / 50], atol=1e-4
    )
    assert [100 + 50 * each.centre[1] for each in sheet.markers] == pytest.approx(SALES)


def test_the_picture_keeps_its_proportions_and_its_lettering(cli, saved, tmp_path):
    job = source("CALL PLOT(11.5,3.5,2)", "CALL SYMBOL(1.,1.,.2,7H$SALES$,0.,7)", "END")
    assert cli(saved("job.f", job), "--plot", "a.svg").status == 0
    picture = (tmp_path / "a.svg").read_text()
    width, height = re.search(r'width="([0-9.]+)pt" height="([0-9.]+)pt"', picture).groups()
    assert (float(width), float(height), ">$SALES$<" in picture) == (12 * 72, 4 * 72, True)


def test_without_plot_it_needs_no_matplotlib_and_says_that_it_drew(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    status, _, err = cli(FIT)
    assert (status, "--plot FILE" in err) == (0, True)


def test_the_job_goes_on_past_the_limit_of_strokes(monkeypatch):
    monkeypatch.setattr(limits, "STROKES", 100)
    run = run_source("CALL AXIS(0.,0.,1HX,1,1.E9,0.,0.,1.)", "PRINT *,1")
    assert (run.listing.split(), "100 strokes" in only(run, "warning").message) == (["1"], True)


def test_a_sites_own_routine_of_the_same_name_is_not_taken_for_calcomps():
    run = run_source("CALL LINE(1,2)")
    assert (run.ok, "Calcomp's takes 6" in said(run, "warning")[0].message) == (False, True)
