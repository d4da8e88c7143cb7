"""A script: a workbook on standard input, and its sheets' cells as JSON on standard output.

It has a process to itself because calamine lays a sheet out whole. Two cells far apart make it
ask for more memory than there is, which ends the process with no exception to catch.

Calamine gives an error cell, or a formula with no stored result, as an empty cell. So in a zipped
workbook such cells are first retyped as text, and in an .xls they are looked up with xlrd.
"""

import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress

_MOST_MEMORY = 2 << 30
_MOST_CELLS = 5_000_000
NO_RESULT = "#UNCOMPUTED!"

_FORMULA = r"<((?:\w+:)?)c\b([^>]*)>\s*<\1f\b(?:[^>]*/>|[^>]*>[^<]*</\1f>)\s*"
_AS_TEXT = rf'<\1c\2 t="str"><\1v>{NO_RESULT}</\1v></\1c>'
_AS_OPEN_TEXT = rf'\1 office:value-type="string" office:string-value="{NO_RESULT}"/>'
_RETYPINGS = [
    (r'(<(?:\w+:)?c\b[^>]*) t="e"', r'\1 t="str"'),
    (r'(<(?:\w+:)?c\b[^>]*) t="n"', r"\1"),  # the default, which would clash with a second type
    # OpenDocument's error has an empty value, and its name as the text shown.
    (r'( office:string-value="")? calcext:value-type="error"', ""),
    (r"(<table:table-cell(?![^>]*value-type)[^>]* table:formula=[^>]*)/>", _AS_OPEN_TEXT),
]


def _text(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)
    # A formula leaves noise in the last bits, which the spreadsheet never showed.
    short = f"{cell:.13g}"
    text = short if float(short) == float(f"{cell:.15g}") else repr(cell)
    # 1.250 could be a thousand and more; 1.2500 cannot.
    return text + "0" if text[-4:-3] == "." and text[-3:].isdigit() else text


def _with_errors_as_text(content: bytes, most_bytes: int) -> bytes:
    """Copy a zipped workbook, retyping its error cells and uncomputed formulas as text."""
    parts = _unzip(content, most_bytes)
    if "encryption-data" in parts.get("META-INF/manifest.xml", ""):
        sys.exit("it is encrypted")
    # A library that cannot calculate stores 0 or nothing, and asks Excel to do it on opening.
    placeholder = "0?" if 'fullCalcOnLoad="1"' in parts.get("xl/workbook.xml", "") else ""
    uncomputed = re.compile(rf"{_FORMULA}(?:<\1v\s*/>|<\1v>{placeholder}</\1v>)?\s*</\1c>")
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as book:
        for name, text in parts.items():
            if name.endswith(".xml"):
                text = _retype_cells(text, uncomputed)
            book.writestr(name, text.encode("latin-1"))
    return copy.getvalue()


def _unzip(content: bytes, most_bytes: int) -> dict[str, str]:
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        if sum(each.file_size for each in book.infolist()) > most_bytes:
            sys.exit(f"it unpacks to over the limit of {most_bytes >> 20} MiB")
        return {name: book.read(name).decode("latin-1") for name in book.namelist()}


def _retype_cells(xml: str, uncomputed: re.Pattern[str]) -> str:
    def as_text(cell: re.Match[str]) -> str:
        has_type = " t=" in cell[2]
        return cell[0] if has_type else cell.expand(_AS_TEXT)

    for pattern, replacement in _RETYPINGS:
        xml = re.sub(pattern, replacement, xml)
    return uncomputed.sub(as_text, xml)


def _xls_error_cells(content: bytes) -> Iterator[tuple[str, int, int, str]]:
    """Yield the sheet, the row, the column and the text of each error cell."""
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
    errors = {(xlrd.XL_CELL_ERROR, code): text for code, text in xlrd.error_text_from_code.items()}
    if not book.user_name:  # xlwt names no user, and stores an empty text as each formula's result
        errors[xlrd.XL_CELL_TEXT, ""] = NO_RESULT
    for sheet in book.sheets():
        for row, cells in enumerate(sheet.get_rows()):
            for column, cell in enumerate(cells):
                if text := errors.get((cell.ctype, cell.value)):
                    yield sheet.name, row, column, text


def _limit_memory() -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))


def _read_sheets(content: bytes) -> tuple[dict[str, list[list[str]]], set[str]]:
    """Return each worksheet's cells by its name, and the names of the visible ones."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    listed = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    sheets = {}
    cell_count = 0
    for each in listed:
        sheet = book.get_sheet_by_name(each.name)
        cell_count += sheet.height * sheet.width
        if cell_count > _MOST_CELLS:
            sys.exit(f"its sheets span more than the limit of {_MOST_CELLS:,} cells")
        rows = sheet.to_python(skip_empty_area=False)
        sheets[each.name] = [[_text(cell) for cell in row] for row in rows]
    return sheets, {each.name for each in listed if each.visible == SheetVisibleEnum.Visible}


def main() -> None:
    _limit_memory()
    content = sys.stdin.buffer.read()
    if content.startswith(b"PK"):
        sheets, visible = _read_sheets(_with_errors_as_text(content, most_bytes=int(sys.argv[1])))
    else:
        error_cells = list(_xls_error_cells(content))
        sheets, visible = _read_sheets(content)
        for name, row, column, text in error_cells:
            sheets[name][row][column] = text
    json.dump([[name, name in visible, rows] for name, rows in sheets.items()], sys.stdout)


if __name__ == "__main__":
    main()
