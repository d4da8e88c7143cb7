"""Workbooks, as other libraries write them."""

import io
import sys
import zipfile
from datetime import date

import openpyxl
import pytest
import xlwt
from helpers import ROOT

VALUES = [0.1, 1.125, 0.1 + 0.2, 1234, 1 / 3, 2.5, 7, 8]
ROWS = [["date", "x"], *([date(1976 + k // 4, k % 4 * 3 + 1, 1), x] for k, x in enumerate(VALUES))]


def xlsx(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def xls(data):
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet, as_date = book.add_sheet("data"), xlwt.easyxf(num_format_str="mmm-yy")
    for line, row in enumerate(data):
        for column, cell in enumerate(row):
            sheet.write(line, column, cell, as_date if isinstance(cell, date) else xlwt.XFStyle())
    book.save(saved)
    return saved.getvalue()


def zipped(members):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return saved.getvalue()


def ods(data):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string" office:string-value="{value}"/>'
        kind, key = ("date", "date-value") if isinstance(value, date) else ("float", "value")
        return f'<table:table-cell office:value-type="{kind}" office:{key}="{value}"/>'

    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in data)
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f'<table:table table:name="data">{rows}</table:table>',
        }
    )


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_a_workbook_gives_the_deck_of_its_csv(cli, saved, write):
    text = "".join(f"{day},{x}\n" for day, x in ROWS).replace("0.30000000000000004", "0.3")
    expected = cli("punch", "seasonal", saved("table.csv", text))
    assert "    8    0    4 1976    1" in expected.out
    assert cli("punch", "seasonal", saved("book", write(data=ROWS))) == expected


def test_years_that_are_numbers_and_a_grid_below_empty_rows(cli, saved):
    sales = ROOT / "docs" / "sales.csv"
    header, *rows = (line.split(",") for line in sales.read_text().split())
    across = zip(header, *([int(cell) for cell in row] for row in rows), strict=True)
    book = saved("book.xlsx", xlsx(data=[[], [], *([None, *row] for row in across)]))
    assert cli("punch", "trend", book) == cli("punch", "trend", sales)


def test_one_of_several_sheets_must_be_chosen(cli, saved):
    book = saved("book.xlsx", xlsx(Notes=[["made up"]], North=ROWS, South=ROWS[:6]))
    status, _, err = cli("punch", "trend", book)
    assert status == 2
    assert "3 (North), 4 (South)" in err
    for sheet in ("south", "4"):
        assert cli("punch", "trend", book, "--sheet", sheet).out.startswith("    5")
    assert "no sheet is called 'East'" in cli("punch", "trend", book, "--sheet", "East").err


def test_a_gap_names_the_sheets_own_row(cli, saved):
    book = saved("book.xlsx", xlsx(data=[[], *ROWS[:3], [ROWS[3][0], "#N/A"], *ROWS[4:]]))
    assert "row 5 has no value" in cli("punch", "trend", book).err


def far_apart():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (lambda: zipped({"xl/sheet.xml": bytes(65 << 20)}), "over the limit of 64 MiB"),
        (far_apart, "cells"),
        (lambda: xlsx(data=ROWS)[:-99], "cannot be read as a workbook"),
        (lambda: xls(ROWS)[:600], "cannot be read as a workbook"),
        (lambda: zipped({"word/document.xml": "<a/>"}), "cannot be read as a workbook"),
    ],
)
def test_a_bad_workbook_is_refused(cli, saved, content, words):
    status, out, err = cli("punch", "trend", saved("book.xlsx", content()))
    assert (status, out) == (2, "")
    assert words in err


def test_the_extra_is_named_when_it_is_missing(cli, saved, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    assert "deckrun[excel]" in cli("punch", "trend", saved("book.xlsx", xlsx(data=ROWS))).err
