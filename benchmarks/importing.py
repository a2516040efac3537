"""Reading a workbook into a document, against openpyxl merely loading it, and at two sizes."""

import io
import subprocess
import sys
from functools import partial
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook, load_workbook

from benchmarks.measuring import peak_megabytes, report, side_by_side
from benchmarks.samples import sample_document
from worksheets.domain.rows import rows_of
from worksheets.exports.formats import export
from worksheets.imports.files import read_file
from worksheets.imports.grid import MOST_CELLS
from worksheets.imports.readers import report_process, workbook_process
from worksheets.imports.readers.file_types import is_word
from worksheets.imports.tables.table import LEVELS

# A child's own peak is known only to a parent that has had no other child.
_PEAK = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def _plain(rows: int) -> bytes:
    """The least that openpyxl could have to load: one worksheet, no styles and no merges."""
    workbook, content = Workbook(write_only=True), io.BytesIO()
    sheet = workbook.create_sheet()
    sheet.append([*LEVELS, "occurrence", "severity", "detection", "RPN"])
    for row in rows_of(sample_document(rows)):
        texts = [getattr(row, level).text for level in LEVELS]
        sheet.append([*texts, *row.ratings.values(), row.risk.rpn])
    workbook.save(content)
    return content.getvalue()


def _ours(rows: int) -> bytes:
    return export(sample_document(rows), "xlsx")


def _word(rows: int) -> bytes:
    lines = [[*LEVELS, "occurrence", "severity", "detection"]]
    for row in rows_of(sample_document(rows)):
        texts = [getattr(row, level).text for level in LEVELS]
        lines.append([*texts, *map(str, row.ratings.values())])
    cell = "<w:tc><w:tcPr><w:tcW w:w='900'/></w:tcPr><w:p><w:r><w:t>{}</w:t></w:r></w:p></w:tc>"
    table = "".join(f"<w:tr>{''.join(map(cell.format, map(escape, one)))}</w:tr>" for one in lines)
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        archive.writestr("word/document.xml", f"<w:document><w:tbl>{table}</w:tbl></w:document>")
    return content.getvalue()


def _megabytes(content: bytes) -> float:
    """Python's allocations here, and all that the child process holds, on Linux."""
    script = (report_process if is_word(content) else workbook_process).__file__
    command = [sys.executable, "-c", _PEAK, sys.executable, "-P", str(script)]
    child = subprocess.run([*command, str(MOST_CELLS)], input=content, capture_output=True)
    return peak_megabytes(partial(read_file, content)) + int(child.stdout) / 1024


def run() -> None:
    for name, make in (("a plain file", _plain), ("our workbook", _ours), ("Word", _word)):
        small, medium, large = map(make, (1_000, 2_000, 10_000))
        if make is not _word:
            load = partial(load_workbook, io.BytesIO(medium))
            ours, theirs = side_by_side(partial(read_file, medium), load, rounds=7)
            report(f"{name}: 2,000 rows / load_workbook", ours, theirs, 1)
        slow, quick = side_by_side(partial(read_file, large), partial(read_file, small), rounds=3)
        report(f"{name}: time at 10,000 rows / at 1,000", slow, quick, 12)
        most, least = _megabytes(large), _megabytes(small)
        report(f"{name}: peak memory at 10,000 rows / at 1,000", most, least, 12, "MB")
