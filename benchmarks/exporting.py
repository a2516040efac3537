"""Loading and exporting, against bare openpyxl and against a sheet a tenth of the size."""

import io
from functools import partial

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell

from benchmarks.measuring import peak_megabytes, report, side_by_side
from benchmarks.samples import new_user, sample_sheet
from worksheets.edits.updates import whole_sheet
from worksheets.exports.excel import pages_of
from worksheets.exports.formats import export
from worksheets.exports.workbook import Cell, named_styles
from worksheets.models import Sheet
from worksheets.storage import load_document


def _grids(sheet: Sheet) -> list[list[list[Cell]]]:
    """Every cell that the export writes, with those that a merged cell covers."""
    grids = []
    for page in pages_of(load_document(sheet)):
        grid: list[list[Cell]] = [[] for _ in range(page.last_row)]
        for (row, _column), cell in sorted(page.cells.items()):
            covered = [Cell(style=cell.style)] * cell.columns
            grid[row - 1] += [cell, *covered[1:]]
            for line in grid[row : row + cell.rows - 1]:
                line += covered
        for row, key in page.ids.items():
            grid[row - 1].append(Cell(key))
        grids.append(grid)
    return grids


def _bare_openpyxl(grids: list[list[list[Cell]]]) -> None:
    """In its quickest, write-only mode, and with no merging, heights or cached values."""
    workbook = Workbook(write_only=True)
    for style in named_styles():
        workbook.add_named_style(style)
    for grid in grids:
        worksheet = workbook.create_sheet()
        for line in grid:
            cells = [WriteOnlyCell(worksheet, cell.formula or cell.value) for cell in line]
            for written, cell in zip(cells, line, strict=True):
                written.style = f"FMEA {cell.style}"
            worksheet.append(cells)
    workbook.save(io.BytesIO())


def _export(sheet: Sheet) -> bytes:
    return export(load_document(sheet), "xlsx")


def run() -> None:
    user = new_user()
    small, medium, large = (sample_sheet(rows, user) for rows in (200, 1_000, 2_000))
    bare = partial(_bare_openpyxl, _grids(medium))
    ours, theirs = side_by_side(partial(_export, medium), bare, rounds=7)
    report("1,000 rows, database to file / bare openpyxl", ours, theirs, 1.5)
    for name, job in (("loading", whole_sheet), ("exporting", _export)):
        jobs = partial(job, large), partial(job, small)
        slow, quick = side_by_side(*jobs, rounds=7)
        report(f"{name}: time at 2,000 rows / at 200", slow, quick, 10)
        most, least = map(peak_megabytes, jobs)
        report(f"{name}: peak memory at 2,000 rows / at 200", most, least, 10, "MB")
