"""A script: a workbook on standard input, and its sheets' cells as JSON on standard output.

It has a process to itself because the library lays a sheet out whole. Two cells far apart make
it ask for more memory than there is, which ends the process with no exception to catch.
"""

import io
import json
import sys
from contextlib import suppress

_MOST_MEMORY = 2 << 30
_MOST_CELLS = 5_000_000


def _text(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)
    # A formula leaves noise in the last bits, which the spreadsheet never showed.
    short = f"{cell:.13g}"
    text = short if float(short) == float(f"{cell:.15g}") else repr(cell)
    # 1.250 could be a thousand and more; 1.2500 cannot.
    return text + "0" if text[-4:-3] == "." and text[-3:].isdigit() else text


def main() -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets, cells = [], 0
    for each in book.sheets_metadata:
        if each.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(each.name)
        cells += sheet.height * sheet.width
        if cells > _MOST_CELLS:
            sys.exit(f"its sheets span more than the limit of {_MOST_CELLS:,} cells")
        above: list[list[str]] = [[]] * (sheet.start or (0, 0))[0]
        rows = above + [list(map(_text, row)) for row in sheet.to_python()]
        sheets.append([each.name, each.visible == SheetVisibleEnum.Visible, rows])
    sys.stdout.write(json.dumps(sheets))


if __name__ == "__main__":
    main()
