"""Write a workbook with openpyxl: typed text, formulas with cached values, and row heights."""

import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, product
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

TALLEST_ROW = 409  # Excel's limit, in points
PADDING = 5
_FONT_SIZES = {"title": 15, "heading": 12}
_A4 = 9
# Excel reads _x000D_ as a character unless its underscore is escaped.
_EXCEL_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


class Cell(NamedTuple):
    """With a formula, `value` is its result."""

    value: str | int | float | None = None
    style: str = "text"
    formula: str | None = None
    rows: int = 1
    columns: int = 1


@dataclass
class Page:
    """A worksheet that is being laid out. Rows and columns count from 1."""

    name: str
    widths: Sequence[float]
    landscape: bool = True
    header: range | None = None  # rows that stay on screen and repeat on paper
    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)
    rules: list[tuple[str, Any]] = field(default_factory=list)  # conditional formats
    validations: list[Any] = field(default_factory=list)
    last_row: int = 0
    hidden: bool = False
    ids: dict[int, str] = field(default_factory=dict)  # by row, in a hidden last column

    def put(self, row: int, column: int, cell: Cell) -> None:
        self.cells[row, column] = cell
        self.last_row = max(self.last_row, row + cell.rows - 1)

    def append(self, *cells: Cell, gap: int = 0) -> int:
        """Put cells side by side under everything else, and return their row."""
        row, column = self.last_row + 1 + gap, 1
        for cell in cells:
            self.put(row, column, cell)
            column += cell.columns
        return row


def address(row: int, column: int) -> str:
    return f"{get_column_letter(column)}{row}"


def named_styles() -> list[NamedStyle]:
    line = Side(style="thin", color="7F7F7F")
    box = Border(left=line, right=line, top=line, bottom=line)

    def style(name: str, across: str, *, bold: bool = False, boxed: bool = True) -> NamedStyle:
        font = Font(name="Calibri", size=_FONT_SIZES.get(name, 10), bold=bold)
        where: Any = {"horizontal": across, "vertical": "center" if boxed else "top"}
        made = NamedStyle(f"FMEA {name}", font, alignment=Alignment(**where, wrap_text=True))
        made.border = box if boxed else Border()
        return made

    header = style("header", "center", bold=True)
    header.fill = PatternFill("solid", fgColor="DCE6F1")
    return [
        header,
        style("text", "left"),
        style("number", "center"),
        style("result", "center", bold=True),
        style("title", "left", bold=True, boxed=False),
        style("heading", "left", bold=True, boxed=False),
        style("prose", "left", boxed=False),
    ]


@lru_cache(maxsize=1024)
def count_lines(text: str, width: float) -> int:
    """How many lines the text wraps to in a column. It errs on the high side."""
    # A column's width counts digits. Capitals are wider, and so is Cyrillic.
    wide = sum(map(str.isupper, text)) + sum(map(text.count, "mwжмшщюљњф"))
    letter = (0.93 if text.isascii() else 1.0) + 0.4 * wide / max(len(text), 1)
    fits = max(1, int((width - 0.5) / letter))
    lines = 0
    for paragraph in text.split("\n"):
        used = fits  # so that the first word starts a line
        for word in paragraph.split(" "):
            if used + 1 + len(word) <= fits:
                used += 1 + len(word)
            else:
                broken, last = divmod(max(len(word), 1) - 1, fits)
                lines, used = lines + 1 + broken, last + 1
    return lines


def _row_heights(page: Page) -> dict[int, float]:
    """Excel does not grow merged cells to fit, so every height is worked out here."""
    heights = dict.fromkeys(range(1, page.last_row + 1), 18.0)
    # Short spans first, so that a long one adds only what they have left lacking.
    for (row, column), cell in sorted(page.cells.items(), key=lambda item: item[1].rows):
        if not cell.value or not isinstance(cell.value, str) or page.hidden:
            continue
        size = _FONT_SIZES.get(cell.style, 10)
        width = sum(page.widths[column - 1 : column - 1 + cell.columns]) * 10 / size
        needed = count_lines(cell.value, width) * size * 1.3 + PADDING
        covered = range(row, row + cell.rows)
        if (lacking := needed - sum(heights[index] for index in covered)) > 0:
            for index in covered:
                heights[index] = min(TALLEST_ROW, heights[index] + math.ceil(lacking / cell.rows))
    return heights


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
    written.value = _EXCEL_ESCAPE.sub("_x005F_", cell.value) or None
    if cell.value:
        written.data_type = "s"  # or "=1+1" would be a formula and "#N/A" an error
    return written


def _write_page(sheet: Any, page: Page) -> None:
    for column, width in enumerate(page.widths, start=1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    if page.ids:
        sheet.column_dimensions[get_column_letter(len(page.widths) + 1)].hidden = True
    if page.hidden:
        sheet.sheet_state = "hidden"
    sheet.sheet_view.showGridLines = False
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.paperSize, sheet.page_setup.fitToHeight = _A4, 0
    sheet.page_setup.orientation = "landscape" if page.landscape else "portrait"
    sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = 0.5
    sheet.page_margins.bottom, sheet.page_margins.footer = 0.7, 0.3
    sheet.oddFooter.right.text = "&P / &N"
    if page.header:
        sheet.freeze_panes = address(page.header.stop, 1)
        sheet.print_title_rows = f"{page.header[0]}:{page.header[-1]}"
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
    for row, height in _row_heights(page).items():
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
