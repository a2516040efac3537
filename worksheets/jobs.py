"""Exporting for a web request. A large sheet gets a process of its own."""

from functools import partial

from django.utils.translation import gettext as _

from scales.processes import run_apart
from worksheets.document import Document
from worksheets.exports.formats import export
from worksheets.hierarchy import SHEET, count_rows

SECONDS = 120
# Up to here an export holds Python's lock for less time than it takes to start a process.
_FEW_ROWS = {"pdf": 300, "xlsx": 150}


def export_in_time(document: Document, extension: str, language: str | None) -> bytes:
    """Raises Refusal."""
    job = partial(export, document, extension, language)
    if extension not in _FEW_ROWS or count_rows(SHEET, document) <= _FEW_ROWS[extension]:
        return job()
    too_long = _(
        "This sheet is too large to export here. Download it as JSON, and use “fmea convert”."
    )
    return run_apart(job, seconds=SECONDS, too_long=too_long)
