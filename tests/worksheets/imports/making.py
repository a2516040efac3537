"""Files to read, and what was read of them."""

import io
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook

from worksheets.domain.rows import rows_of
from worksheets.exports.analysis import analysis
from worksheets.imports.files import read_file
from worksheets.imports.reading import Choices

SAMPLES = Path(__file__).with_name("samples")
KEYS = ("part", "function", "mode", "effect", "cause", "occurrence", "severity", "detection")
HEADER = "Part|Function|Failure mode|Effect|Cause|Occurrence|Severity|Detection"
ROW, OTHER = "Brake|Stop|Snaps|No braking|Rust|3|9|4", "Chain|Drive|Falls|No drive|Wear|5|6|3"


def sample(name):
    return (SAMPLES / name).read_bytes()


def saved(workbook):
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def xlsx(*lines, merges=(), **more_sheets):
    """Each line has its cells between bars. `~` is a line break."""
    workbook = Workbook()
    workbook.active.title = "FMEA"
    for sheet, own in [
        (workbook.active, lines),
        *((workbook.create_sheet(name), own) for name, own in more_sheets.items()),
    ]:
        for line in own:
            sheet.append(
                [
                    int(one) if one.isdigit() else one.replace("~", "\n") or None
                    for one in line.split("|")
                ]
            )
    for area in merges:
        workbook.active.merge_cells(area)
    return saved(workbook)


def zipped(files):
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def read(content, **choices):
    return read_file(content, Choices(**choices))


def table(reading, *keys):
    """The rows, written as `xlsx` takes them."""
    rows = analysis(reading.document)["rows"]
    return ["|".join(str(row[key] or "") for key in keys or KEYS) for row in rows]


def roles(reading):
    return " ".join(column.role for column in reading.columns)


def markdown(header, *lines):
    return "\n".join(f"|{line}|" for line in (header, "---|---", *lines))


def first_row(reading):
    return rows_of(reading.document)[0]
