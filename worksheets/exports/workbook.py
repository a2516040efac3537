"""Write a workbook with openpyxl: typed text, formulas with cached values, and page setup."""

import io
import re
from collections.abc import Sequence
from itertools import chain, product
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.writer.excel import ExcelWriter

from worksheets.exports.excel_layout import (
    MARGIN,
    MARGIN_BELOW,
    PADDING,
    TALLEST_ROW,
    count_lines,
    font_size,
    lay_out,
    pages_across,
)
from worksheets.exports.excel_long_texts import with_long_texts
from worksheets.exports.excel_page import Cell, Page, address

__all__ = [
    "PADDING",
    "TALLEST_ROW",
    "Cell",
    "Page",
    "address",
    "count_lines",
    "named_styles",
    "save",
]

_A4 = 9
# Excel reads _x000D_ as a character unless its underscore is escaped.
_EXCEL_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


def named_styles() -> list[NamedStyle]:
    line = Side(style="thin", color="7F7F7F")
    box = Border(left=line, right=line, top=line, bottom=line)

    def style(name: str, across: str, *, bold: bool = False, boxed: bool = True) -> NamedStyle:
        font = Font(name="Calibri", size=font_size(name), bold=bold)
        # At the top, since the middle of a merged cell may be on a page break, or off the screen.
        where: Any = {"horizontal": across, "vertical": "center" if name == "header" else "top"}
        made = NamedStyle(f"FMEA {name}", font, alignment=Alignment(**where, wrap_text=True))
        made.border = box if boxed else Border()
        return made

    header = style("header", "center", bold=True)
    header.fill = PatternFill("solid", fgColor="DCE6F1")
    day = style("date", "center")
    day.number_format = "yyyy-mm-dd"
    return [
        header,
        day,
        style("text", "left"),
        style("number", "center"),
        style("result", "center", bold=True),
        style("title", "left", bold=True, boxed=False),
        style("heading", "left", bold=True, boxed=False),
        style("prose", "left", boxed=False),
    ]


def _new_cell(sheet: Any, style: str) -> Any:
    written = WriteOnlyCell(sheet)
    written.style = f"FMEA {style}"
    return written


def _written(sheet: Any, cell: Cell, reusable: dict[str, Any]) -> Any:
    """openpyxl writes a cell as soon as it is handed one, so one of each style serves for all."""
    written = reusable[cell.style]
    if cell.formula or not isinstance(cell.value, str):
        written.value = cell.formula or cell.value
        return written
    if cell.value.startswith(("=", "+", "-", "@", "#", "'")):
        written = _new_cell(sheet, cell.style)
        written.quotePrefix = True  # so that it stays text when it is edited in Excel
    escaped = _EXCEL_ESCAPE.sub("_x005F_", cell.value)
    written.value = escaped or None
    if cell.value:
        written._value = escaped  # openpyxl counts the escapes towards Excel's limit, and cuts
        written.data_type = "s"  # or "=1+1" would be a formula and "#N/A" an error
    return written


def _set_up_printing(sheet: Any, page: Page, breaks: list[int]) -> None:
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.paperSize, sheet.page_setup.fitToHeight = _A4, 0
    sheet.page_setup.orientation = "landscape" if page.landscape else "portrait"
    sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = MARGIN
    sheet.page_margins.bottom, sheet.page_margins.footer = MARGIN_BELOW, 0.3
    sheet.oddFooter.right.text = "&P / &N"
    if page.footer:
        sheet.oddFooter.left.text, sheet.oddFooter.left.size = page.footer, 9
    if page.header:
        sheet.print_title_rows = f"{page.header[0]}:{page.header[-1]}"
    if (across := pages_across(page)) > 1:
        sheet.page_setup.fitToWidth, sheet.print_title_cols = across, "A:A"
    sheet.row_breaks.brk = [Break(id=row) for row in breaks]


def _write_page(sheet: Any, page: Page) -> None:
    for column, width in enumerate(page.widths, start=1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    if page.ids:
        sheet.column_dimensions[get_column_letter(len(page.widths) + 1)].hidden = True
    if page.hidden:
        sheet.sheet_state = "hidden"
    sheet.sheet_view.showGridLines = False
    heights, breaks = lay_out(page)
    _set_up_printing(sheet, page, breaks)
    if page.header:
        sheet.freeze_panes = address(page.header.stop, 1)
    for cells, rule in page.rules:
        sheet.conditional_formatting.add(cells, rule)
    for validation in page.validations:
        sheet.data_validations.append(validation)

    grid = {}
    for (row, column), cell in page.cells.items():
        if cell.rows > 1 or cell.columns > 1:  # the covered cells carry the merged cell's borders
            area = product(range(row, row + cell.rows), range(column, column + cell.columns))
            grid.update(dict.fromkeys(area, Cell(style=cell.style)))
        grid[row, column] = cell
    reusable = {style: _new_cell(sheet, style) for style in {one.style for one in grid.values()}}
    for row, height in heights.items():
        sheet.row_dimensions[row].height = height
        line = (grid.get((row, column)) for column in range(1, len(page.widths) + 1))
        written = (_written(sheet, cell, reusable) if cell else None for cell in line)
        sheet.append(
            one for one in chain(written, [page.ids.get(row)])
        )  # it takes no other iterator


def _with_merges(xml: str, page: Page) -> str:
    """Written here because openpyxl takes as long over these as over a third of the cells."""
    merges = "".join(
        f'<mergeCell ref="{address(row, column)}:'
        f'{address(row + cell.rows - 1, column + cell.columns - 1)}"/>'
        for (row, column), cell in page.cells.items()
        if cell.rows > 1 or cell.columns > 1
    )
    end = "</sheetData>"
    return xml.replace(end, f"{end}<mergeCells>{merges}</mergeCells>") if merges else xml


_FORMULA_CELL = re.compile(r'<c r="([A-Z]+\d+)"([^>]*)>(<f>[^<]*</f>)<v\s*(?:/>|></v>)')


def _with_results(xml: str, page: Page) -> str:
    """openpyxl leaves formulas without a value, so previews and Protected View show none."""
    results = {address(*place): cell.value for place, cell in page.cells.items() if cell.formula}

    def fill(match: re.Match[str]) -> str:
        name, attributes, formula = match.groups()
        if results[name] is None:
            return f'<c r="{name}"{attributes} t="str">{formula}<v></v>'
        return f'<c r="{name}"{attributes}>{formula}<v>{results[name]}</v>'

    return _FORMULA_CELL.sub(fill, xml)


def save(pages: Sequence[Page], *, title: str, author: str = "") -> bytes:
    pages = with_long_texts(pages)
    workbook = Workbook(write_only=True)
    workbook.properties.title, workbook.properties.creator = title, author[:255]
    for style in named_styles():
        workbook.add_named_style(style)
    for page in pages:
        _write_page(workbook.create_sheet(page.name), page)
    plain, packed = io.BytesIO(), io.BytesIO()
    ExcelWriter(workbook, ZipFile(plain, "w")).save()
    by_path = {f"xl/worksheets/sheet{n}.xml": page for n, page in enumerate(pages, start=1)}
    with ZipFile(plain) as source, ZipFile(packed, "w", ZIP_DEFLATED) as target:
        for path in source.namelist():
            xml = source.read(path).decode()
            if path in by_path:
                xml = _with_merges(_with_results(xml, by_path[path]), by_path[path])
            target.writestr(path, xml)
    return packed.getvalue()
