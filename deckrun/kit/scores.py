"""Forecast errors by method, in the same tables for every program that scores its forecasts."""

from collections.abc import Mapping

from deckrun.fortran_io.spool import Spool
from deckrun.kit.tabulate import TableColumn, print_table, stacked, words
from deckrun.numerics.accuracy import MEASURES, RANKED, Scores, ranks
from deckrun.results.model import Cell, Table

_WIDTHS = dict.fromkeys(RANKED, 10) | {"ME": 12, "MAE": 12, "MSE": 17, "RMSE": 12}


def print_scores(spool: Spool, scores: Mapping[str, Scores]) -> None:
    columns = (
        TableColumn(stacked(name), [each[name] for each in scores.values()], 3, _WIDTHS[name])
        for name in RANKED
    )
    print_table(spool, _methods(scores), *columns)


def print_ranks(spool: Spool, scores: Mapping[str, Scores]) -> None:
    columns = (
        TableColumn(stacked(name), ranks(list(scores.values()), name), None, _WIDTHS[name])
        for name in RANKED
    )
    print_table(spool, _methods(scores), *columns)


def ranking_table(scores: Mapping[str, Scores]) -> Table:
    """Tabulate the methods, best first."""
    rows: list[list[Cell]] = [
        [method, rank, *(its[name] for name in MEASURES)]
        for rank, (method, its) in enumerate(scores.items(), 1)
    ]
    return Table(("method", "rank", *map(str.lower, MEASURES)), lambda: rows)


def _methods(scores: Mapping[str, Scores]) -> TableColumn:
    return TableColumn("METHOD", [words(name) for name in scores], None, 25)
