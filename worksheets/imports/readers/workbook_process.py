"""The child process of `workbooks.py`: a workbook on standard input, its cells on standard output.

It imports nothing of ours, so that it starts at once.
"""

import io
import marshal
import sys
from contextlib import suppress
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

MEMORY = 640 * 1024 * 1024
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def _text(value: object) -> str:
    if type(value) is float:
        return f"{value:.15g}"
    return str(value).upper() if type(value) is bool else str(value)


def _worksheets(content: bytes, most_cells: int) -> list[dict[str, Any]]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    found: list[dict[str, Any]] = []
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet, rows = workbook.get_sheet_by_name(about.name), {}
        if sheet.start is not None:
            margin = [""] * sheet.start[1]
            for number, row in enumerate(sheet.iter_rows()):
                if row.count("") == len(row):
                    continue
                cells = margin + [one.strip() if type(one) is str else _text(one) for one in row]
                while cells and not cells[-1]:
                    cells.pop()
                if cells:
                    rows[number] = cells
                if (most_cells := most_cells - len(cells)) < 0:
                    raise MemoryError
        merges = [(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
        hidden = about.visible != SheetVisibleEnum.Visible
        found.append({"name": about.name, "rows": rows, "merges": merges, "hidden": hidden})
    if content.startswith(_OLD_EXCEL):
        with suppress(Exception):  # the cells are read already
            _add_errors({one["name"]: one["rows"] for one in found}, content)
    return found


def _add_errors(sheets: dict[str, dict[int, list[str]]], content: bytes) -> None:
    """calamine gives an error such as #N/A as a blank."""
    from xlrd import biffh, open_workbook

    book = open_workbook(file_contents=content, ragged_rows=True, logfile=io.StringIO())
    for sheet in book.sheets():
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == biffh.XL_CELL_ERROR:
                    cells = sheets[sheet.name].setdefault(row, [])
                    cells += [""] * (column + 1 - len(cells))
                    cells[column] = biffh.error_text_from_code[sheet.cell_value(row, column)]


def main() -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has this limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    answer: object
    try:
        answer = _worksheets(sys.stdin.buffer.read(), int(sys.argv[1]))
    except PasswordError:
        answer = "password"
    sys.stdout.buffer.write(marshal.dumps(answer))


if __name__ == "__main__":
    main()
