"""The file formats that a sheet can be written in."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from django.utils import translation

from worksheets.domain.document import Document
from worksheets.exports.byline import begins_with
from worksheets.exports.csv_file import write_csv
from worksheets.exports.excel import write_excel
from worksheets.exports.json_file import write_json
from worksheets.exports.pdf import write_pdf


@dataclass(frozen=True)
class Format:
    content_type: str
    write: Callable[[Document], bytes]


FORMATS = {
    "xlsx": Format(
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", write_excel
    ),
    "pdf": Format("application/pdf", write_pdf),
    "csv": Format("text/csv; charset=utf-8", write_csv),
    "json": Format("application/json", write_json),
}


def export(document: Document, extension: str, language: str | None = None) -> bytes:
    """The file's content, with headings in this language or else in the sheet's own."""
    with translation.override(language or document.language):
        return FORMATS[extension].write(document)


def file_name(title: str, extension: str, kind: str = "FMEA") -> str:
    """A name that every system accepts, and that names no folder."""
    words = re.sub(r"[^\w()+,-]+", " ", title).strip(" -")[:80].strip()
    stem = words if begins_with(words, kind) else f"{kind} {words}".strip()
    return f"{stem}.{extension}"
