"""From a file's content to a sheet document: file → grid → header → columns → tree."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from worksheets.domain.rescaling import check_ratings_fit
from worksheets.imports.readers.decoding import decode
from worksheets.imports.readers.file_types import MEGABYTE, is_workbook
from worksheets.imports.readers.json_file import parse_document, parse_json
from worksheets.imports.readers.text_file import read_text
from worksheets.imports.readers.workbooks import read_workbook
from worksheets.imports.reading import Choices, Reading, read_grids

FILE_LIMIT = 10 * MEGABYTE


def read_limited(file: IO[bytes]) -> bytes:
    content = file.read(FILE_LIMIT + 1)
    if len(content) > FILE_LIMIT:
        message = _("The file is larger than the limit of %(limit)d MB.")
        raise Refusal(message % {"limit": FILE_LIMIT // MEGABYTE})
    if not content.strip():
        raise Refusal(_("The file is empty."))
    return content


def read_file(content: bytes, choices: Choices | None = None) -> Reading:
    """Any kind of file that we read, whatever its name. Raises Refusal."""
    choices = choices or Choices()
    if is_workbook(content):
        return read_grids(read_workbook(content), choices)
    text, doubts = decode(content)
    if re.match(r'\s*(\{|\[\s*([\[\]{"]|\d+\s*[,\]]))', text):
        return _read_json(content, choices)
    if re.match(r"\s*<[?!a-zA-Z]", text) and re.search("</[a-zA-Z:]+>", text):
        raise Refusal(_("This is a web page or XML. Open it in Excel, and save it as .xlsx."))
    return read_grids([read_text(text, doubts)], choices)


def _read_json(content: bytes, choices: Choices) -> Reading:
    document = parse_document(parse_json(content))
    if choices.scales:
        check_ratings_fit(document, choices.scales.top)
        document = document.model_copy(update={"scales": choices.scales})
    return Reading(document)


@contextmanager
def reading(path: Path) -> Iterator[bytes]:
    """A file's content. Any refusal within gets the file's name in front."""
    try:
        with path.open("rb") as file:
            content = read_limited(file)
        yield content
    except FileNotFoundError:
        message = _("There is no such file.")
        raise Refusal(f"{path}: {message}") from None
    except Refusal as refusal:
        raise Refusal(f"{path}: {refusal}") from None


def read_path(path: Path, worksheet: str | None = None) -> Reading:
    with reading(path) as content:
        return read_file(content, Choices(worksheet))
