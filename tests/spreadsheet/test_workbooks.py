"""Workbooks, as other libraries write them."""

import io
import sys
import zipfile
from datetime import date

import openpyxl
import pytest
import xlsxwriter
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
    assert cli("punch", "seasonal", saved("book", write(data=ROWS))).out == expected.out


def test_years_that_are_numbers_and_a_grid_below_empty_rows(cli, saved):
    sales = ROOT / "docs" / "sales.csv"
    header, *rows = (line.split(",") for line in sales.read_text().split())
    across = zip(header, *([int(cell) for cell in row] for row in rows), strict=True)
    book = saved("book.xlsx", xlsx(data=[[], [], *([None, *row] for row in across)]))
    assert cli("punch", "trend", book).out == cli("punch", "trend", sales).out != ""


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
    assert "row 5 holds '#N/A'" in cli("punch", "trend", book).err


def xls_with_error(data):
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("data")
    for line, (cell,) in enumerate(data):
        if cell == "#DIV/0!":
            sheet.row(line).set_cell_error(0, 7)
        else:
            sheet.write(line, 0, xlwt.Formula(cell[1:]) if str(cell)[0] == "=" else cell)
    book.save(saved)
    return saved.getvalue()


def by_xlsxwriter(data):
    """It stores 0 as a formula's result."""
    with xlsxwriter.Workbook(saved := io.BytesIO()) as book:
        book.add_worksheet().write_column(0, 0, [cell for (cell,) in data])
    return saved.getvalue()


def ods_with_error(data):
    """The two cells as LibreOffice, and a library that cannot calculate, write them."""
    with zipfile.ZipFile(io.BytesIO(ods(data))) as book:
        members = {name: book.read(name).decode() for name in book.namelist()}
    error = 'value="" calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>'
    content = members["content.xml"].replace('value="#DIV/0!"/>', error)
    formula = 'office:value-type="string" office:string-value="=A3*2"'
    return zipped(members | {"content.xml": content.replace(formula, 'table:formula="of:=1"')})


@pytest.mark.parametrize("line", [2, 5])
@pytest.mark.parametrize(
    ("write", "cell", "words"),
    [
        *(
            (write, "#DIV/0!", "holds '#DIV/0!'")
            for write in (xlsx, xls_with_error, ods_with_error)
        ),
        *(
            (write, "=A3*2", "holds a formula with no stored result")
            for write in (xlsx, xls_with_error, ods_with_error, by_xlsxwriter)
        ),
    ],
)
def test_a_failed_cell_at_either_end_is_not_an_empty_one(cli, saved, write, cell, words, line):
    rows = [["sales"], [10.5], [11.9], [13.2], [14.1]]
    assert cli("punch", "trend", saved("book", write(data=rows))).status == 0
    rows[line - 1] = [cell]
    status, out, err = cli("punch", "trend", saved("book", write(data=rows)))
    assert (status, out) == (1, "")
    assert f"row {line} {words}" in err


def test_an_error_ends_a_row_of_years_only_if_it_is_named_as_missing(cli, saved):
    book = saved("book.xlsx", xlsx(data=[["", 1961, 1962, 1963, 1964], ["x", 5, 6, 8, "#N/A"]]))
    assert "row 2 under 1964 holds '#N/A'" in cli("punch", "trend", book).err
    assert "3 values from row x" in cli("punch", "trend", book, "--missing", "#N/A").err


def test_years_merged_over_their_quarters(cli, saved):
    rows = [[None, 1961, None, None, None, 1962], [None, *["Q1", "Q2", "Q3", "Q4"] * 2]]
    book = saved("book.xlsx", xlsx(data=[*rows, ["sales", *range(11, 19)]]))
    note = "8 values from row sales, columns 2 to 9, quarterly from January 1961: 11 ... 18"
    assert note in cli("punch", "trend", book).err


def test_a_per_cent_that_was_typed_as_text_is_refused(cli, saved):
    book = saved("book.xlsx", xlsx(data=[["rate"], [0.132], ["14.1%"], [1.58]]))
    assert "row 3 holds 14.1%" in cli("punch", "trend", book).err


def encrypted_xls():
    """A FILEPASS record, in place of the padding of the WRITEACCESS record."""
    content = xls(ROWS)
    at = content.index(b"\x5c\x00\x70\x00")
    return content[:at] + b"\x2f\x00\x70\x00\x01\x00" + content[at + 6 :]


def encrypted_xlsx():
    """It is a compound file, whose stream has this name and not the name Workbook."""
    old, new = (each.encode("utf-16-le") for each in ("Workbook", "EncryptedPackage"))
    return xls(ROWS).replace(old.ljust(len(new), b"\0"), new)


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
        (encrypted_xls, "is encrypted"),
        (encrypted_xlsx, "is encrypted"),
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
