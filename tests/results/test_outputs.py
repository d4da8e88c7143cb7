"""JSON, CSV and plots."""

import hashlib
import io
import json
import sys

import pandas as pd
import pytest
from helpers import DECKS, ENVIRONMENT, TREND, launch, result_of
from matplotlib.figure import Figure

import deckrun
from deckrun.results.csv_output import HEADER, CsvWriter
from deckrun.results.model import Chart, Result, Trace, table_of
from deckrun.results.plot import draw_panel

ONE_OF_EACH = [
    *("trend-1977", "winters-search", "seasonal-1", "seasonal-monthly"),
    *("forecast-a-methods", "smooth-all-methods", "boxjen-sunspots"),
]


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_json_and_csv_carry_every_figure_at_full_precision(cli, name):
    deck = DECKS / f"{name}.dat"
    results = deckrun.run(deck).results
    document = strict(cli(deck, "--format", "json").out)
    text = cli(deck, "--format", "csv").out
    frame = pd.read_csv(io.StringIO(text), converters={"value": lambda cell: float(cell or "nan")})
    assert tuple(frame.columns) == HEADER
    assert pd.read_csv(io.StringIO(text))["value"].dtype == float
    assert not frame.duplicated(list(HEADER[:6])).any()
    for result, entry in zip(results, document["results"], strict=True):
        assert (entry["inputs"], entry["values"]) == (result.inputs, result.values)
        for title, table in result.tables.items():
            rows = [list(row) for row in table.rows()]
            assert entry["tables"][title] == {"columns": list(table.columns), "rows": rows}
            listed = frame[(frame["case"] == result.case) & (frame["table"] == title)]["value"]
            assert list(listed) == [cell for row in rows for cell in row[1:] if cell is not None]


def test_json_says_where_it_came_from_and_what_went_wrong(cli):
    deck = DECKS / "trend-not-computed.dat"
    status, out, _ = cli(deck, "--format", "json", "--corrected")
    document = strict(out)
    provenance = document["provenance"]
    assert (status, document["schema"], document["schema_version"]) == (1, "deckrun-results", 1)
    assert provenance["deck_sha256"] == hashlib.sha256(deck.read_bytes()).hexdigest()
    assert (provenance["deckrun_version"], provenance["mode"]) == (deckrun.__version__, "corrected")
    assert [each["severity"] for each in provenance["diagnostics"]] == ["error"] * 4


def test_text_never_becomes_a_formula():
    pieces = []
    inputs = {"a": "=1+1", "b": " @x", "c": "(F7.0)", "d": -1.5}
    tables = {"t": table_of(name=["-x"], value=["+y"])}
    CsvWriter(pieces.append).add(
        Result(program="p", job=1, case=1, inputs=inputs, values={}, tables=tables)
    )
    ends = [line.split(",", 4)[4] for line in "".join(pieces).splitlines()[1:]]
    assert ends == [",a,,'=1+1", ",b,,' @x", ",c,,(F7.0)", ",d,-1.5,", "'-x,value,,'+y"]


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("a.json", b"{"),
        ("a.CSV", b"program,"),
        ("a.pdf", b"%PDF"),
        ("a.asa", b"1\n"),
        ("a.lst", b"\f"),
    ],
)
def test_the_suffix_chooses_the_format(cli, saved, tmp_path, name, start):
    assert cli(saved("job.dat", TREND), "-o", name).status == 0
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("name", "labels"),
    list(
        zip(
            ONE_OF_EACH,
            [
                ("Gompertz curve", "forecast"),
                ("hold-out", "Tracking signals"),
                ("imposed",),
                ("link relative",),
                ("Decomposition", "winters forecast"),
                ("Triple smoothing",),
                ("Partial autocorrelation", "95% interval"),
            ],
            strict=True,
        )
    ),
)
def test_every_program_is_plotted(cli, tmp_path, name, labels):
    assert cli(DECKS / f"{name}.dat", "--plot", "chart.svg").status == 0
    drawing = (tmp_path / "chart.svg").read_text(encoding="utf-8")
    assert [label for label in labels if label not in drawing] == []


def test_a_png_is_drawn_beside_the_listing(cli, tmp_path):
    deck = DECKS / "winters-article.dat"
    assert cli(deck, "--plot", "chart.png").out == deckrun.run(deck).listing
    assert (tmp_path / "chart.png").read_bytes().startswith(b"\x89PNG")


def test_an_exploding_curve_does_not_flatten_the_observations():
    axes = Figure().add_subplot()
    traces = [
        Trace("data", [1, 2], [10, 20], "observed"),
        Trace("up", [3, 4], [30, 1e30], "forecast"),
    ]
    draw_panel(axes, Chart("Curve", "time", traces))
    assert axes.get_ylim()[1] < 60
    assert "off the scale" in axes.get_title()


@pytest.mark.parametrize(
    ("library", "extra", "arguments"),
    [
        ("reportlab", "pdf", ["trend-1977.dat", "-o", "a.pdf"]),
        ("matplotlib", "plot", ["trend-1977.dat", "--plot", "a.png"]),
        ("statsmodels", "arima", ["boxjen-sunspots.dat"]),
    ],
)
def test_a_missing_extra_gives_the_install_command(cli, monkeypatch, library, extra, arguments):
    monkeypatch.setitem(sys.modules, library, None)
    status, out, err = cli(DECKS / arguments[0], *arguments[1:])
    assert status
    assert not out
    assert f"pip install '.[{extra}]'" in err


def test_a_table_is_read_by_column_name():
    table = result_of(TREND).tables["linear_forecast"]
    assert table.column("time")[0] == 1977
    with pytest.raises(KeyError):
        table.column("year")


@pytest.mark.parametrize(
    ("variables", "settings"),
    [
        ({"MPLBACKEND": "module://matplotlib_inline.backend_inline"}, b""),
        ({"MPLBACKEND": "inline"}, b""),
        ({}, b"text.usetex: True\nlines.linewidth: 9\nsavefig.bbox: tight\n"),
        ({}, b"no such key: 1\n\xff\n"),
    ],
)
def test_a_plot_does_not_depend_on_the_users_settings(cli, saved, tmp_path, variables, settings):
    deck = DECKS / "winters-article.dat"
    plain = cli(deck, "--plot", "plain.svg")
    saved("matplotlibrc", settings)
    done = launch(deck, "--plot", "own.svg", env=ENVIRONMENT | variables)
    assert (done.returncode, done.stdout.decode()) == (0, plain.out)
    assert b"matplotlibrc" not in done.stderr
    assert (tmp_path / "own.svg").read_bytes() == (tmp_path / "plain.svg").read_bytes()


def test_a_plot_that_fails_does_not_lose_the_listing(cli, tmp_path, monkeypatch):
    def fail(*_, **__):
        raise RuntimeError("no fonts")

    monkeypatch.setattr(Figure, "savefig", fail)
    status, _, err = cli(DECKS / "trend-1977.dat", "-o", "listing.txt", "--plot", "fit.png")
    assert (status, "no fonts" in err) == (1, True)
    assert [path.name for path in tmp_path.iterdir()] == ["listing.txt"]
