"""From a file's content to a sheet document: file → grids → tables → lines → tree."""

import re
from dataclasses import replace
from pathlib import Path

from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from fmea_common.input_files import FILE_LIMIT as FILE_LIMIT
from fmea_common.input_files import MEGABYTE as MEGABYTE
from fmea_common.input_files import read_limited as read_limited
from fmea_common.input_files import reading as reading
from worksheets.domain.rescaling import check_ratings_fit
from worksheets.imports.collector import collector_paused
from worksheets.imports.prose import Prose, prose_of
from worksheets.imports.readers.decoding import decode
from worksheets.imports.readers.file_types import is_word, is_workbook
from worksheets.imports.readers.json_file import parse_document, parse_json, unwrapped
from worksheets.imports.readers.reports import is_markdown, read_report
from worksheets.imports.readers.text_file import read_text
from worksheets.imports.readers.workbooks import read_workbook
from worksheets.imports.reading import Choices, Reading, read_grids, read_markdown, read_tables_of


@collector_paused()
def read_file(content: bytes, choices: Choices | None = None) -> Reading:
    """Any kind of file that we read, whatever its name. Raises Refusal."""
    choices = choices or Choices()
    if is_word(content):
        return read_tables_of(read_report(content), choices)
    if is_workbook(content):
        return read_grids(read_workbook(content), choices)
    text, doubts = decode(content)
    if (inner := unwrapped(text)) != text:
        return _read_json(inner.encode(), choices)
    if re.match(r'\s*(\{(?![%{])|\[\s*([\[\]{"]|\d+\s*[,\]]))', text):
        return _read_json(content, choices)
    if is_markdown(text):
        reading = read_markdown(read_report(text.encode()), choices)
        return replace(reading, warnings=[*doubts, *reading.warnings])
    if re.match(r"\s*<[?!a-zA-Z]", text) and re.search("</[a-zA-Z:]+>", text):
        raise Refusal(_("This is a web page or XML. Open it in Excel, and save it as .xlsx."))
    return read_grids([read_text(text, doubts)], choices)


def has_table(content: bytes) -> bool:
    try:
        read_file(content)
    except Refusal:
        return False
    return True


def read_prose(content: bytes) -> Prose:
    """The text of a Word file, such as an explanation that comes beside its table."""
    prose = prose_of(read_report(content)) if is_word(content) else None
    if not prose:
        raise Refusal(_("This is not a Word document (.docx) with text in it."))
    return prose


def _read_json(content: bytes, choices: Choices) -> Reading:
    document = parse_document(parse_json(content))
    if choices.scales:
        check_ratings_fit(document, choices.scales.top)
        document = document.model_copy(update={"scales": choices.scales})
    return Reading(document)


def read_path(path: Path, worksheet: str | None = None) -> Reading:
    with reading(path) as content:
        return read_file(content, Choices(worksheet))
