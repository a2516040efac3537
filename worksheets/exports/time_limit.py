"""Export within a web request's time limit. A large sheet is exported in a subprocess."""

import threading
from contextlib import nullcontext
from functools import partial

from django.utils.translation import gettext as _

from fmea_common.processes import run_apart
from worksheets.domain.document import Document
from worksheets.domain.hierarchy import SHEET, count_rows
from worksheets.exports.formats import export

SECONDS = 120
# Up to here an export holds Python's lock for less time than it takes to start a process.
_FEW_ROWS = {"pdf": 300, "xlsx": 150}
# Two workbooks at once end no sooner, and an edit would wait behind both for Python's lock.
_one_workbook = threading.Lock()


def export_in_time(document: Document, extension: str, language: str | None) -> bytes:
    """Raises Refusal."""
    job = partial(export, document, extension, language)
    if extension not in _FEW_ROWS or count_rows(SHEET, document) <= _FEW_ROWS[extension]:
        with _one_workbook if extension == "xlsx" else nullcontext():
            return job()
    too_long = _(
        "This sheet is too large to export here. Download it as JSON, and use “fmea convert”."
    )
    return run_apart(job, seconds=SECONDS, too_long=too_long)
