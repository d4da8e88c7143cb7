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


def _retyped(content: bytes) -> bytes:
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as book, zipfile.ZipFile(copy, "w") as new:
        if sum(each.file_size for each in book.infolist()) > (limit := int(sys.argv[1])):
            sys.exit(f"it unpacks to over the limit of {limit >> 20} MiB")
        parts = {name: book.read(name).decode("latin-1") for name in book.namelist()}
        if "encryption-data" in parts.get("META-INF/manifest.xml", ""):
            sys.exit("it is encrypted")
        # A library that cannot calculate stores 0 or nothing, and asks Excel to do it on opening.
        zero = "0?" * ('fullCalcOnLoad="1"' in parts.get("xl/workbook.xml", ""))
        uncomputed = re.compile(rf"{_FORMULA}(?:<\1v\s*/>|<\1v>{zero}</\1v>)?\s*</\1c>")
        for name, text in parts.items():
            if name.endswith(".xml"):
                for pattern, replacement in _RETYPINGS:
                    text = re.sub(pattern, replacement, text)
                text = uncomputed.sub(lambda m: m[0] if " t=" in m[2] else m.expand(_AS_TEXT), text)
            new.writestr(name, text.encode("latin-1"))
    return copy.getvalue()


def _failures(content: bytes) -> Iterator[tuple[str, int, int, str]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
    # xlwt names no user, and stores an empty text as each formula's result.
    failed = {(xlrd.XL_CELL_ERROR, code): text for code, text in xlrd.error_text_from_code.items()}
    failed |= {} if book.user_name else {(xlrd.XL_CELL_TEXT, ""): NO_RESULT}
    for sheet in book.sheets():
        for line, cells in enumerate(sheet.get_rows()):
            texts = (failed.get((cell.ctype, cell.value)) for cell in cells)
            yield from ((sheet.name, line, k, text) for k, text in enumerate(texts) if text)


def main() -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    content = sys.stdin.buffer.read()
    is_zipped = content.startswith(b"PK")
    failures = [] if is_zipped else list(_failures(content))
    book = CalamineWorkbook.from_filelike(io.BytesIO(_retyped(content) if is_zipped else content))
    listed = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    sheets, cells = dict[str, list[list[str]]](), 0
    for each in listed:
        sheet = book.get_sheet_by_name(each.name)
        cells += sheet.height * sheet.width
        if cells > _MOST_CELLS:
            sys.exit(f"its sheets span more than the limit of {_MOST_CELLS:,} cells")
        sheets[each.name] = [
            list(map(_text, row)) for row in sheet.to_python(skip_empty_area=False)
        ]
    for name, line, index, text in failures:
        sheets[name][line][index] = text
    shown = {each.name for each in listed if each.visible == SheetVisibleEnum.Visible}
    json.dump([[name, name in shown, rows] for name, rows in sheets.items()], sys.stdout)


if __name__ == "__main__":
    main()
