"""Helpers for the Excel tables: the title block, RPN formulas, band colours and validation."""

from collections.abc import Iterable

from django.utils.translation import gettext as _
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import PatternFill
from openpyxl.worksheet.datavalidation import DataValidation

from scales.scale_set import ScaleSet, tint
from worksheets.domain.document import Document
from worksheets.exports.byline import byline, full_title
from worksheets.exports.excel_page import Cell, Page, address


def title_block(page: Page, document: Document) -> None:
    across = len(page.widths)
    page.append(Cell(full_title(document), "title", columns=across))
    for line in byline(document):
        page.append(Cell(line, "prose", columns=across))


def product(value: int | None, factors: Iterable[str], rows: int = 1) -> Cell:
    """A live product, which is empty while one of its factors is."""
    cells = list(factors)
    formula = f'=IF(COUNT({",".join(cells)})={len(cells)},{"*".join(cells)},"")'
    return Cell(value, "result", formula, rows)


def column_range(page: Page, column: int) -> str:
    first = page.header.stop if page.header else 1
    return f"{address(first, column)}:{address(max(first, page.last_row), column)}"


def fill_of(color: str) -> PatternFill:
    shade = tint(color).removeprefix("#")
    return PatternFill("solid", fgColor=shade, bgColor=shade)


def colour_bands(page: Page, columns: Iterable[int], scales: ScaleSet) -> None:
    """As conditional formats, so that the colours follow a rating changed in Excel."""
    for column in columns:
        cells = column_range(page, column)
        top = cells.partition(":")[0]
        for band in scales.bands:
            test = f"AND(ISNUMBER({top}),{top}<={band.up_to})"
            rule = FormulaRule(formula=[test], fill=fill_of(band.color), stopIfTrue=True)
            page.rules.append((cells, rule))


def limit_ratings(page: Page, columns: Iterable[int], scales: ScaleSet) -> None:
    bounds = {"lowest": 1, "highest": scales.top}
    validation = DataValidation(
        type="whole",
        operator="between",
        formula1="1",
        formula2=str(scales.top),
        allow_blank=True,
        showErrorMessage=True,
        error=_("Enter a whole number from %(lowest)d to %(highest)d.") % bounds,
        sqref=" ".join(column_range(page, column) for column in columns),
    )
    page.validations.append(validation)
